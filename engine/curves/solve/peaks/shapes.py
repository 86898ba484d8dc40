"""Peak shapes, each scaled to a height of 1 at 0 and a full width of 1 at half height.

So a peak's parameters are its true centre, height and FWHM, whatever its shape. Some shapes have
one further parameter, their `form`.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import erfc, erfcx, wofz

from engine.data.numeric import Floats

# A curve of area 1 at t for some form, and its slopes by t and by the form.
Density = Callable[[Floats, Any], tuple[Floats, Floats, Any]]

_ROOT_2, _ROOT_2PI = math.sqrt(2), math.sqrt(2 * math.pi)
_SIGMA = 1 / math.sqrt(8 * math.log(2))  # of a Gaussian whose FWHM is 1
_DEGREE = 48


@dataclass(frozen=True, eq=False)
class Shape:
    """`forms` holds the lowest form, the one that fits start from, and the highest.

    Further than `reach` widths before and after its centre, a peak is lost in rounding.
    `parts` gives, for a form, the widths by which the density is usually described.
    """

    density: Density
    forms: tuple[float, ...] = ()
    reach: tuple[float, float] = (math.inf, math.inf)
    parts: Callable[[float], dict[str, float]] = lambda form: {}

    @property
    def first_form(self) -> float:
        return self.forms[1] if self.forms else 0.0

    def profile(self, u: Floats, form: float) -> tuple[Floats, Floats, Any]:
        """The peak at `u` widths from its centre, and its slopes by `u` and by the form."""
        (apex, width, top), (d_apex, d_width, d_top) = self._landmarks(form)
        value, by_t, by_form = self.density(apex + width * u, form)
        if self.forms:
            by_form = (by_form + by_t * (d_apex + d_width * u) - value * (d_top / top)) / top
        return value / top, by_t * (width / top), by_form

    def area(self, form: float) -> tuple[float, float]:
        """The area, and the slope of its logarithm by the form."""
        (_, width, top), (_, d_width, d_top) = self._landmarks(form)
        return float(1 / (width * top)), float(-d_width / width - d_top / top)

    def widths(self, form: float) -> dict[str, float]:
        """The `parts` of a peak whose FWHM is 1."""
        return {name: each / self._landmarks(form)[0, 1] for name, each in self.parts(form).items()}

    def _landmarks(self, form: float) -> Floats:
        """Where the density has its apex, its FWHM and its height; and their slopes by the form."""
        if not self.forms:
            return np.array([[0, 1, self.density(np.zeros(1), 0.0)[0][0]], [0, 0, 0]])
        low, _, high = self.forms
        angle = math.acos(min(max((2 * form - low - high) / (high - low), -1), 1))
        return np.asarray(np.cos(angle * np.arange(_DEGREE + 1)) @ self._series)

    @cached_property
    def _series(self) -> Floats:
        """The landmarks have no formulas, so they are found once, as Chebyshev series."""
        low, _, high = self.forms
        nodes = chebyshev.chebpts1(_DEGREE + 1)
        forms = (low + high + nodes * (high - low)) / 2
        far = np.full(len(nodes), 100.0)
        apex = _crossing(lambda t: self.density(t, forms)[1], -far / 100, far)
        top = self.density(apex, forms)[0]
        left, right = (
            _crossing(lambda t: self.density(t, forms)[0] - top / 2, apex, end)
            for end in (-far, far)
        )
        series = chebyshev.chebfit(nodes, np.array([apex, right - left, top]).T, _DEGREE)
        return np.array(
            [series, np.vstack([chebyshev.chebder(series, 1, 2 / (high - low)), [0] * 3])]
        )


def _crossing(function: Callable[[Floats], Floats], above: Floats, below: Floats) -> Floats:
    """By halving, between places where `function` is `above` and `below` zero."""
    for _ in range(60):
        middle = (above + below) / 2
        positive = function(middle) > 0
        above, below = np.where(positive, middle, above), np.where(positive, below, middle)
    return above


def _gaussian(t: Floats, form: Any) -> tuple[Floats, Floats, Any]:
    value = np.exp(-0.5 * np.square(t / _SIGMA)) / (_SIGMA * _ROOT_2PI)
    return value, value * t / -(_SIGMA**2), 0.0


def _lorentzian(t: Floats, form: Any) -> tuple[Floats, Floats, Any]:
    bell = 1 / (1 + 4 * np.square(t))
    return 2 / math.pi * bell, -16 / math.pi * t * np.square(bell), 0.0


def _pseudo_voigt(t: Floats, form: Any) -> tuple[Floats, Floats, Any]:
    """The form is η, the Lorentzian's share of the area."""
    gauss, gauss_slope, _ = _gaussian(t, 0)
    lorentz, lorentz_slope, _ = _lorentzian(t, 0)
    excess = lorentz - gauss
    return gauss + form * excess, gauss_slope + form * (lorentz_slope - gauss_slope), excess


def _voigt(t: Floats, form: Any) -> tuple[Floats, Floats, Any]:
    """A Lorentzian of FWHM `form` blurred by a Gaussian of FWHM √(1 − form): together about 1."""
    spread = _SIGMA * _ROOT_2 * np.sqrt(1 - form)
    z = (t + 0.5j * form) / spread
    faddeeva = wofz(z)
    slope = 2j / math.sqrt(math.pi) - 2 * z * faddeeva
    by_form = 0.5j * slope / spread + (z * slope + faddeeva) / (2 * (1 - form))
    scale = spread * math.sqrt(math.pi)
    return faddeeva.real / scale, slope.real / (spread * scale), by_form.real / scale


def _tailing(t: Floats, form: Any) -> tuple[Floats, Floats, Any]:
    """The exponentially modified Gaussian, with σ = 1 and τ = exp(form).

    Written one way before its peak and another after, neither of which overflows (Kalambet and
    others 2011, Journal of Chemometrics 25, 352).
    """
    rate = np.exp(-form)
    z, bell = (rate - t) / _ROOT_2, np.exp(-0.5 * np.square(t))
    value, before = np.exp(np.minimum(rate * (rate / 2 - t), 0)), z > 0
    value[~before] *= erfc(z[~before])
    value[before] = bell[before] * erfcx(z[before])
    value *= rate / 2
    slope = rate * (bell / _ROOT_2PI - value)
    return value, slope, rate * slope + value * (rate * t - 1)


SHAPES = {
    "gaussian": Shape(_gaussian, reach=(3.7, 3.7)),
    "lorentzian": Shape(_lorentzian),
    "pseudo-voigt": Shape(_pseudo_voigt, (0.0, 0.3, 1.0)),
    "voigt": Shape(
        _voigt,
        (0.0, 0.3, 0.999),
        parts=lambda form: {"gaussian_fwhm": math.sqrt(1 - form), "lorentzian_fwhm": form},
    ),
    "tailing": Shape(
        _tailing,
        (math.log(0.05), math.log(0.8), math.log(20)),
        (3.7, 45),
        lambda form: {"sigma": 1.0, "tau": math.exp(form)},
    ),
}
