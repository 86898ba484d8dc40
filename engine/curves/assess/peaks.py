"""What is known of each fitted peak, how surely, and where the fit is in doubt."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from engine.curves.assess.uncertainty import Uncertainty, uncertainty_of
from engine.curves.solve.peaks.detection import CLEAR, Spectrum
from engine.curves.solve.peaks.model import CENTRE, FORM, HEIGHT, WIDTH, PeakSystem
from engine.curves.solve.peaks.series import PeakFit
from engine.data.numeric import Flags, Floats, Ints

_VISIBLE = 0.01  # of a peak's height: a smaller miss leaves its area right to a few per cent


@dataclass(frozen=True, eq=False)
class SetPeaks:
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

    @property
    def is_mixed(self) -> bool:
        """Whether points at the same x scatter far more than their means do along x."""
        mean, count = Spectrum.of(self.x, self.misses), len(self.x)
        if count < 1.5 * len(mean.x):
            return False
        within = np.square(self.misses - np.interp(self.x, mean.x, mean.y)).sum()
        return bool(
            within / (count - len(mean.x)) > 6 * np.mean(mean.white**2) * count / len(mean.x)
        )

    @cached_property
    def loose(self) -> Flags:
        return np.asarray(self.spread.loose[self.at][self._places[:, :FORM]].any(axis=1))

    @cached_property
    def faint(self) -> Flags:
        """Peaks that would not stand clear of the noise even with no neighbours."""
        shapes = self.parts[:-1] * self.system.root_weights[self._rows]
        return np.asarray(np.linalg.norm(shapes, axis=1) < 3 * self.spread.scatter[self.at])

    @cached_property
    def blended(self) -> Flags:
        """For each peak, whether it cannot be told from the next."""
        (area, roots), blended = self._propagated["area"], np.zeros(len(self.peaks), dtype=bool)
        error = np.linalg.norm(roots, axis=1)
        correlation = (roots[1:] * roots[:-1]).sum(axis=1) / (error[1:] * error[:-1] + 1e-300)
        unsure, widths = (
            (error * self.widening("area") > 0.1 * np.abs(area)) | self.loose,
            self.peaks[:, WIDTH],
        )
        apart = np.diff(self.peaks[:, CENTRE]) / (widths[1:] + widths[:-1])
        # A narrow peak on a broad one is distinct, however near their centres.
        close = apart < 0.25 * np.exp(-np.abs(np.diff(np.log(widths))))
        adrift = self.loose | self.faint
        tied = (correlation < -0.6) | adrift[1:] | adrift[:-1]
        blended[:-1] = close | (tied & (unsure[1:] | unsure[:-1]) & (apart < 0.6))
        if self.system.shared.any():  # in a series, a peak may well be absent from one set
            blended[:-1] &= ~(self.faint[1:] | self.faint[:-1])
        return blended

    @cached_property
    def vague(self) -> Flags:
        """Peaks whose area is uncertain by a third."""
        value, error = self.measures["area"][:2]
        return np.asarray(~(error < np.abs(value) / 3) & ~self.faint & (not self.is_exact))

    @cached_property
    def cut_off(self) -> Flags:
        """Peaks that the points end in, before they have fallen to half their height."""
        return np.asarray(np.abs(self.parts[:-1, [0, -1]]).max(axis=1) > self.peaks[:, HEIGHT] / 2)

    @cached_property
    def saturated(self) -> Flags:
        """Peaks with a flat top at the highest reading, as when a detector is overloaded."""
        y = self.system.model.sign * self.system.y[self._rows]
        top = (self._near & (y == y.max())).sum(axis=1)
        # Rounded readings are flat at the top too, but then the next ones down are as many.
        below = np.unique(y, return_counts=True)[1][-4:-1].max(initial=0)
        return np.asarray((top > 3) & (top > 3 * below - 3) & (len(np.unique(y)) > 20))

    @cached_property
    def spiky(self) -> Flags:
        """Peaks with hardly a point above half their height."""
        high = np.abs(self.parts[:-1]) > self.peaks[:, HEIGHT, None] / 3
        return np.asarray((high.sum(axis=1) < 2) & ~self.faint)

    @cached_property
    def misfit(self) -> Floats:
        """For each peak, the share of its height by which the curve misses more than noise does."""
        clear, heights = self._clear_misses, self.peaks[:, HEIGHT]
        sizes = np.abs(self.parts[:-1])
        own = self._near & (sizes >= sizes.max(axis=0, initial=0) / 2)
        tops = (own * sizes.sum(axis=0)).max(axis=1)
        worst = (own * clear).max(axis=1) / np.maximum(tops, heights)
        return np.where(worst > _VISIBLE, worst, 0)

    @cached_property
    def stray(self) -> tuple[float, float] | None:
        """The place and size of the worst clear miss away from all peaks."""
        clear = self._clear_misses * ~self._near.any(axis=0)
        worst = int(np.argmax(clear))
        visible = clear[worst] > 2 * _VISIBLE * self.peaks[:, HEIGHT].max(initial=0)
        return (float(self.x[worst]), float(clear[worst])) if visible else None

    @cached_property
    def _near(self) -> Flags:
        """For each peak, the points that it covers."""
        return np.abs(self.x - self.peaks[:, CENTRE, None]) < 1.5 * self.peaks[:, WIDTH, None]

    @cached_property
    def _clear_misses(self) -> Floats:
        """The height of what is left at each point, where that is more than noise."""
        left, data = (Spectrum.of(self.x, y) for y in (self.misses, self.system.y[self._rows]))
        clear = np.abs(data.significance(left)) > CLEAR
        heights = np.where(clear, np.abs(left.bends), 0).max(axis=0) / 0.385
        return np.asarray(np.interp(self.x, left.x, heights)).clip(0, np.abs(self.misses).max())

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


def assess_peaks(fits: list[PeakFit], absolute: bool) -> list[SetPeaks]:
    sets = []
    for system, solution in fits:
        spread = uncertainty_of(system, solution, absolute, "off")
        residuals = np.split(system.residuals(solution.values), system.edges[1:-1])
        sets += [
            SetPeaks(system, solution.values[at], spread, at, own, solution.converged, absolute)
            for at, own in enumerate(residuals)
        ]
    return sets
