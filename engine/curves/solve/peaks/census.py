"""How many peaks there are: which of a fit's can go, and which it lacks."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.peaks.descent import Trial, Watch, descended
from engine.curves.solve.peaks.detection import CLEAR, Spectrum
from engine.curves.solve.peaks.model import CENTRE, FORM, HEIGHT, WIDTH, PeakModel
from engine.curves.solve.peaks.shapes import SHAPES
from engine.data.numeric import Flags, Floats

MOST_FOUND = 100
_MOST_HIDDEN = 3
# Values of peaks at points, some seconds' worth. Counted, not timed, so that results repeat.
_PATIENCE = 6e7


class Census:
    """Trial fits of the `points` of one set, in which the peaks point in the direction `sign`."""

    def __init__(self, points: LeastSquares, sign: float, watch: Watch) -> None:
        self.points, self._watch = points, watch
        self.spectrum = Spectrum.of(points.x["x"], sign * points.y)
        self._work = 0.0

    @property
    def is_tired(self) -> bool:
        """A rich spectrum could be refined for hours. From here on, only what is needed is done."""
        return self._work > _PATIENCE

    def fit(self, model: PeakModel, peaks: Floats, most: int = 40) -> Trial:
        size = len(self.points.y) * max(len(peaks), 1)
        steps = int(np.clip(_PATIENCE / 10 / size, min(most, 8), most))
        fit = descended(self.points, model, peaks, self._watch, steps)
        self._work += size * (fit.iterations + 2)
        return fit

    def score(self, fit: Trial) -> float:
        """The Bayesian information criterion."""
        count = len(self.points.y)
        return count * math.log(self._variance(fit)) + len(fit.values) * math.log(count)

    def is_clean(self, fit: Trial) -> bool:
        """Whether nothing but noise is left."""
        return bool(np.abs(self._leftovers(fit)).max() < CLEAR)

    def reweighted(self, fit: Trial) -> LeastSquares | None:
        """The points weighted by their noise, if they have no weights and it is far from even."""
        noise = self.spectrum.noise_of(self._left(fit))
        uneven = noise.max() > 2.5 * noise.min()
        if np.ptp(self.points.root_weights) or self.points.misfit or self.is_tired or not uneven:
            return None
        weights = 1 / np.interp(self.points.x["x"], self.spectrum.x, noise)
        return replace(self.points, root_weights=weights)

    def pruned(self, fit: Trial) -> Trial:
        """Without the peaks that are lost in the residuals, or that neighbours can replace."""
        while fit.system.count:
            peaks, variance = fit.peaks, self._variance(fit)
            alone, together = fit.height_over_error(variance)
            lost = (alone < CLEAR) | self._are_ground(fit)
            if self.is_tired:  # in one go: the most doubtful of each group of neighbours
                near = np.abs(peaks[:, CENTRE, None] - peaks[:, CENTRE]) < 2 * peaks[:, WIDTH]
                lost |= (together < 2) & (together <= np.where(near, together, np.inf).min(axis=0))
                return self.fit(fit.model, peaks[~lost]) if lost.any() else fit
            if lost.any():
                fit = self.fit(fit.model, peaks[~lost])
                continue
            doubtful = [at for at in np.argsort(together)[:2] if together[at] < CLEAR]
            fewer = (self.fit(fit.model, np.delete(peaks, at, axis=0)) for at in doubtful)
            limit = fit.rss + CLEAR**2 * variance
            if (simpler := next((each for each in fewer if each.rss < limit), None)) is None:
                break
            fit = simpler
        return fit

    def completed(self, fit: Trial, candidates: Floats) -> Trial:
        """With the peaks that are not in the fit, and still stand out from its residuals."""
        x, peaks = self.spectrum.x, fit.peaks
        if self.is_clean(fit):
            return fit
        # Between tall neighbours, a small peak shows only once they are taken away.
        left = self._left(fit).candidates()[:MOST_FOUND]
        apart = np.abs(left[:, CENTRE, None] - peaks[:, CENTRE]) > 1.2 * peaks[:, WIDTH]
        broad = wide(np.vstack([left, peaks]), np.ptp(x) / 20)[: len(left)]
        new = lacking(peaks, candidates)
        new = formed(np.vstack([new, lacking(new, left[apart.all(axis=1) & ~broad])]), fit.model)
        places = np.searchsorted(x, new[:, CENTRE])
        weights = np.interp(new[:, CENTRE], self.points.x["x"], self.points.root_weights)
        scatter = math.sqrt(fit.rss / len(self.points.y)) / weights
        # Less than the scatter is believed only where that is noise, and not misfit.
        believed = (new[:, HEIGHT] > 3 * scatter) | (scatter < 2 * self.spectrum.noise[places])
        believed &= self._leftovers(fit).max(axis=0)[places] > CLEAR
        new = new[believed][: max(MOST_FOUND - len(peaks), 0)]
        if not len(new):
            return fit
        richer = self.fit(fit.model, np.vstack([peaks, new]))
        # One that runs off is patching the shape of another.
        ran = np.abs(richer.peaks[len(peaks) :, CENTRE] - new[:, CENTRE]) > new[:, WIDTH]
        if ran.any():
            richer = self.fit(fit.model, np.delete(richer.peaks, len(peaks) + ran.nonzero()[0], 0))
        return min(fit, self.pruned(richer), key=self.score)

    def with_hidden(self, fit: Trial) -> Trial:
        """With peaks that show only in the residuals, if that leaves nothing but noise.

        Short of that, they would as likely be patching up a wrong shape.
        """
        richer = fit
        for _ in range(_MOST_HIDDEN):
            before, richer = richer, self.with_another(richer)
            if self.is_clean(richer):
                return self.pruned(richer)
            left, was = (np.abs(self._leftovers(each)).max() for each in (richer, before))
            if left > was / 1.5:
                break
        return fit

    def with_another(self, fit: Trial) -> Trial:
        """A peak more: where most is left over, or by splitting the peak that is nearest there."""
        z, peaks, x = self._leftovers(fit), fit.peaks, self.spectrum.x
        level, place = np.unravel_index(np.argmax(z), z.shape)
        step = np.gradient(x)[place] * self.spectrum.scales[level]
        new = [x[place], np.ptp(self.points.y) / 10, 2 * step, fit.system.shape.first_form]
        near = np.argsort(np.abs(peaks[:, CENTRE] - x[place]) / peaks[:, WIDTH])[:1]
        starts = [np.vstack([peaks, new])]
        if len(peaks) and z.max() < CLEAR - 1:  # a blend is likelier than a peak in the noise
            starts, near = [], np.argsort(-peaks[:, WIDTH] * np.sqrt(peaks[:, HEIGHT]))[:3]
        for at in near:
            halves = np.array([peaks[at], peaks[at]]) * [1, 0.6, 0.8, 1]
            halves[:, CENTRE] += peaks[at, WIDTH] * np.array([-0.25, 0.25])
            starts.append(np.vstack([np.delete(peaks, at, axis=0), halves]))
        tried = starts[:1] if self.is_tired else starts
        return min((self.fit(fit.model, each) for each in tried), key=lambda each: each.rss)

    def _variance(self, fit: Trial) -> float:
        # Where no counts are expected there is no deviance, which makes the rest no surer.
        least = 1.0 if self.points.misfit else 1e-300
        return max(fit.rss / len(self.points.y), least) + self._unseen

    @cached_property
    def _unseen(self) -> float:
        """Smoothed noise disturbs a peak more than its variance says. Exact points get a little."""
        spectrum, points = self.spectrum, self.points
        more = np.interp(points.x["x"], spectrum.x, spectrum.noise**2 - spectrum.white**2)
        return float(np.mean((more + (1e-5 * np.ptp(points.y)) ** 2) * points.root_weights**2))

    def _leftovers(self, fit: Trial) -> Floats:
        return self.spectrum.significance(self._left(fit))

    def _left(self, fit: Trial) -> Spectrum:
        return Spectrum.of(self.points.x["x"], fit.residuals)

    def _are_ground(self, fit: Trial) -> Flags:
        """Peaks that have spread out or slid off the end, to do the work of a baseline."""
        x, centres, widths = self.spectrum.x, fit.peaks[:, CENTRE], fit.peaks[:, WIDTH]
        room, pieces = np.minimum(centres - x[0], x[-1] - centres), fit.model.baseline.pieces
        off = (room <= 0) | ((room < widths / 2) & (widths > np.ptp(x) / 4))
        return np.asarray(
            off | wide(fit.peaks, np.ptp(x) / (2 + 1.5 * pieces) if pieces else np.inf)
        )


def formed(peaks: Floats, model: PeakModel) -> Floats:
    """With the form that fits of this shape start from."""
    return np.column_stack([peaks[:, :FORM], np.full(len(peaks), SHAPES[model.shape].first_form)])


def lacking(peaks: Floats, candidates: Floats) -> Floats:
    """The `candidates` that are left once each of the `peaks` has claimed the nearest."""
    apart = np.abs(candidates[:, CENTRE, None] - peaks[:, CENTRE])
    claimed = (apart == apart.min(axis=0, initial=np.inf)) & (apart < peaks[:, WIDTH])
    taken = claimed | (apart < candidates[:, WIDTH, None] / 2)
    return candidates.compress(~taken.any(axis=1), axis=0)


def wide(peaks: Floats, width: float) -> Flags:
    """Wider than `width`, and than the narrowest by far."""
    widths = peaks[:, WIDTH]
    return np.asarray(widths > max(width, 2.5 * widths.min(initial=math.inf)))
