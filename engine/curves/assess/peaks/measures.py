"""What is known of each fitted peak, and how surely."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from engine.curves.assess.uncertainty import Uncertainty
from engine.curves.solve.peaks.model import CENTRE, FORM, HEIGHT, WIDTH, PeakSystem
from engine.data.numeric import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Measures:
    """The peaks of set number `at` in a fit, from left to right."""

    system: PeakSystem
    values: Floats
    spread: Uncertainty
    at: int
    weighted: Floats  # the residuals whose squares were summed
    converged: bool
    absolute: bool

    @cached_property
    def x(self) -> Floats:
        return self.system.x["x"][self._rows]

    @cached_property
    def parts(self) -> Floats:
        return self.parts_at(self.x)

    def parts_at(self, x: Floats) -> Floats:
        """Each peak's curve, and then the baseline."""
        return self.system.parts(self.values, x).take(np.append(self._order, -1), axis=0)

    @cached_property
    def peaks(self) -> Floats:
        return self.system.peaks(self.values)[self._order]

    @cached_property
    def measures(self) -> dict[str, Floats]:
        """For each quantity four lines: its values, their errors and the ends of 95% intervals."""
        found = {}
        for name, (value, roots) in self._propagated.items():
            error = np.linalg.norm(roots, axis=1) * self.widening(name)
            error[(error == 0) | self.loose] = np.nan
            reach = self.quantile * error
            found[name] = np.array([value, error, value - reach, value + reach])
        return found

    @property
    def straight_baseline(self) -> dict[str, list[float]]:
        """Its value at x = 0 and its slope, each as the four lines of `measures` are."""
        system, first = self.system, self.system.first_term
        if system.model.baseline.terms > 2:
            return {}
        run = system.span[1] - system.span[0]
        at_zero, further = system.basis(np.array([0.0, run])).T
        found = {}
        for name, mix in {"baseline": at_zero, "slope": (further - at_zero) / run}.items():
            value = mix @ self.values[first:]
            error = np.linalg.norm(mix @ self.spread.roots[self.at, first:]) * np.sqrt(self.memory)
            found[name] = [
                value,
                error,
                value - self.quantile * error,
                value + self.quantile * error,
            ]
        return dict(list(found.items())[: system.model.baseline.terms])

    @property
    def quantile(self) -> float:
        if self.absolute or self.memory == 1:
            return float(self.spread.quantile[self.at])
        return float(stdtrit(max(self.spread.freedom[self.at] / self.memory, 3), 0.975))

    @cached_property
    def memory(self) -> float:
        """How many neighbouring residuals are worth one; 1 unless they clearly go together."""
        z = self.weighted
        likeness = np.fft.irfft(np.abs(np.fft.rfft(z, 2 * len(z))) ** 2)[: len(z)]
        products = z[1:] * z[:-1]
        if self.is_exact or not products.sum() > 3.3 * np.linalg.norm(products):
            return 1.0
        return float(2 * likeness[: np.argmax(likeness < 0)].sum() / likeness[0] - 1)

    @cached_property
    def is_even(self) -> bool:
        """Whether the residuals are independent noise of one size, as least squares takes them."""
        under = np.abs(self.parts[:-1]) * self.system.root_weights[self._rows]
        under /= under.sum(axis=1, keepdims=True) + 1e-300
        count = 1 / (np.square(under).sum(axis=1) + 1e-300)
        ratio = under @ np.square(self.weighted) / np.mean(np.square(self.weighted))
        # A χ² over its degrees of freedom has a cube root that is nearly normal.
        larger = (np.cbrt(ratio) - 1) * np.sqrt(4.5 * count) > 4
        return self.is_exact or (self.memory == 1 and not larger.any())

    def widening(self, name: str) -> Floats:
        """The factor on each peak's error of this quantity.

        Unless the residuals are even, each counts by its point's pull on the quantity, as in a
        sandwich estimate.
        """
        roots = self._propagated[name][1]
        if self.is_even:
            return np.ones(len(roots))
        pulls, squares = self._pulls
        weights = np.square(roots @ pulls)
        local = weights @ squares / (weights.sum(axis=1) + 1e-300)
        # Less scatter than is usual along the run is never believed.
        variance = np.maximum(local, np.median(squares) / 0.455) * self.memory
        factor = np.sqrt(variance) / self.spread.scatter[self.at]
        return np.asarray(np.maximum(factor, 1) if self.absolute else factor)

    @cached_property
    def _pulls(self) -> tuple[Floats, Floats]:
        """Each point's pull on the roots of the covariance, and its square without that pull."""
        values = np.broadcast_to(self.values, self.system.held.shape)
        slopes = self.system.weighted_slopes(values, self._rows)[:-1]
        pulls = np.nan_to_num(self.spread.roots[self.at].T) @ slopes / self.spread.scatter[self.at]
        left = np.maximum(1 - np.square(pulls).sum(axis=0), 0.3)
        return pulls, np.square(self.weighted / left)

    @property
    def is_exact(self) -> bool:
        """Whether the residuals are no more than the rounding of computed points."""
        return bool(np.abs(self.misses).max() <= 1e-5 * np.ptp(self.system.y[self._rows]))

    @cached_property
    def misses(self) -> Floats:
        return np.asarray(self.system.y[self._rows] - self.parts.sum(axis=0))

    @cached_property
    def loose(self) -> Flags:
        return np.asarray(self.spread.loose[self.at][self._places[:, :FORM]].any(axis=1))

    @cached_property
    def _propagated(self) -> dict[str, tuple[Floats, Floats]]:
        """Each quantity with a root of its covariance, by the delta method."""
        shape, sign = self.system.shape, self.system.model.sign
        centre, height, width, form = self.peaks.T
        roots = np.zeros((4, len(centre), self.spread.roots.shape[2]))
        roots[: self._places.shape[1]] = self.spread.roots[self.at][self._places.T]
        roots = np.nan_to_num(roots)
        unit, by_form = np.array([shape.area(each) for each in form]).reshape(-1, 2).T
        area = height * width * unit
        by_area = (width * unit)[:, None] * roots[HEIGHT] + (height * unit)[:, None] * roots[WIDTH]
        by_area += (area * by_form)[:, None] * roots[FORM]
        share = area / (area.sum() or 1)
        by_share = (by_area - share[:, None] * by_area.sum(axis=0)) / (area.sum() or 1)
        found = {
            "centre": (centre, roots[CENTRE]),
            "height": (sign * height, roots[HEIGHT]),
            "fwhm": (width, roots[WIDTH]),
            "area": (sign * area, by_area),
            "share": (100 * share, 100 * by_share),
        }
        if shape.forms and not shape.parts(shape.first_form):
            found["eta"] = form, roots[FORM]
        for name in shape.parts(shape.first_form):
            part, before = (
                np.array([shape.widths(f - step)[name] for f in form]) for step in (0, 1e-6)
            )
            slope = width * (part - before) / 1e-6
            found[name] = width * part, part[:, None] * roots[WIDTH] + slope[:, None] * roots[FORM]
        return found

    @property
    def _rows(self) -> slice:
        return slice(*self.system.edges[self.at : self.at + 2])

    @cached_property
    def _order(self) -> Ints:
        return np.argsort(self.system.peaks(self.values)[:, CENTRE], kind="stable")

    @property
    def _places(self) -> Ints:
        return self.system.peak_places[self._order]
