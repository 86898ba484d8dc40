"""Which fitted peaks are in doubt, and where the curve misses the points."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.curves.assess.peaks.measures import Measures
from engine.curves.assess.uncertainty import uncertainty_of
from engine.curves.solve.peaks.detection import CLEAR, Spectrum
from engine.curves.solve.peaks.model import CENTRE, HEIGHT, WIDTH
from engine.curves.solve.peaks.series import PeakFit
from engine.data.numeric import Flags, Floats

_VISIBLE = 0.01  # of a peak's height: a smaller miss leaves its area right to a few per cent


@dataclass(frozen=True, eq=False)
class SetPeaks(Measures):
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
