"""Which peaks, which shape and which baseline: the simplest fit that the points call for."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.peaks.descent import Trial, Watch, descended
from engine.curves.solve.peaks.detection import CLEAR, Spectrum
from engine.curves.solve.peaks.model import (
    CENTRE,
    FORM,
    HEIGHT,
    WIDTH,
    Baseline,
    PeakModel,
)
from engine.curves.solve.peaks.shapes import SHAPES
from engine.data.numeric import Flags, Floats

MOST_FOUND = 100
_MOST_HIDDEN = 3
_TRIAL_STEPS = 12
_FAINT = 0.005  # of the tallest peak


@dataclass(frozen=True, eq=False)
class Selection:
    """For the `points` of one set. `shapes` and `baselines` are the choices, the simplest first.

    The peaks are at the `centres` if there are any; else `count` are found, or as many as show.
    """

    points: LeastSquares
    model: PeakModel
    shapes: Sequence[str]
    baselines: Sequence[Baseline]
    count: int = 0
    centres: Sequence[float] = ()
    watch: Watch = lambda system, values: None

    @cached_property
    def spectrum(self) -> Spectrum:
        return Spectrum.of(self.points.x["x"], self.model.sign * self.points.y)

    def first_look(self, steps: int) -> Trial:
        """The first steps of a fit with the simplest shape and baseline."""
        model = replace(self.model, shape=self.shapes[0], baseline=self.baselines[0])
        return descended(self.points, model, _formed(self._first_peaks, model), most=steps)

    def best(self) -> Trial:
        first = replace(self.model, shape=self.shapes[0], baseline=self.baselines[0])
        simplest = self._fit(first, _formed(self._first_peaks, first))
        while simplest.system.count < self.count:
            simplest = self._with_another(simplest)
        straight = self._completed(self._best_shape(simplest))
        best = self._best_baseline(straight)
        if best is not straight:
            best = self._completed(self._best_shape(best))
        if self._free and not self.is_clean(best):
            # A hidden peak makes another shape look right, so the simplest gets a chance too.
            plain = [self._reshaped(best, self.shapes[0])] * (best.model.shape != self.shapes[0])
            best = min([best, *map(self._with_hidden, [best, *plain])], key=self._score)
        return best

    def is_clean(self, fit: Trial) -> bool:
        """Whether nothing but noise is left."""
        return bool(np.abs(self._leftovers(fit)).max() < CLEAR)

    @property
    def _free(self) -> bool:
        return not self.count and not len(self.centres)

    @cached_property
    def _candidates(self) -> Floats:
        most = self.count or min(MOST_FOUND, len(self.spectrum.x) // 6)
        return self.spectrum.candidates()[:most]

    @cached_property
    def _first_peaks(self) -> Floats:
        """Faint ones wait, since the misfit of tall ones would drag them off."""
        if len(self.centres):
            return self.spectrum.peaks_at(np.array(self.centres))
        heights = self._candidates[:, HEIGHT]
        tall = heights >= self._free * _FAINT * heights.max(initial=0)
        return self._candidates.compress(tall, axis=0)

    def _best_shape(self, best: Trial) -> Trial:
        for shape in [each for each in self.shapes if each != best.model.shape]:
            # A Voigt is slow, and worth trying only where its likeness has done best.
            if shape != "voigt" or best.model.shape == "pseudo-voigt":
                best = min(best, self._reshaped(best, shape), key=self._score)
        return self._settled(best)

    def _reshaped(self, fit: Trial, shape: str) -> Trial:
        """Peaks that have wandered off under the wrong shape start afresh."""
        model, peaks = replace(fit.model, shape=shape), fit.peaks
        if len(peaks) == len(self._first_peaks) and len(_lacking(peaks, self._first_peaks)):
            peaks = self._first_peaks
        return descended(self.points, model, _formed(peaks, model), self.watch, _TRIAL_STEPS)

    def _best_baseline(self, first: Trial) -> Trial:
        best = latest = first
        for at, baseline in enumerate(self.baselines[1:]):
            bent = self._on_baseline(latest, baseline)
            if bent is None:
                break
            # Where the peaks are not quite of their shape, a baseline gains a little by
            # following them, and takes from their areas.
            needed = self.is_clean(bent) or self._excess(bent) < 0.6 * self._excess(best)
            fewer = bent.system.count < best.system.count
            if self._score(bent) < self._score(best) and (needed or fewer):
                best = bent
            elif (
                self.is_clean(best)
                and at
                and not _wide(best.peaks, np.ptp(self.spectrum.x) / 8).any()
            ):
                # A curved baseline that only just suffices leaves a bias in the areas.
                spare = (
                    best is not first and best is latest and bent.system.count == best.system.count
                )
                return bent if spare else best
            latest = min(bent, best, key=self._score)
        return best

    def _on_baseline(self, fit: Trial, baseline: Baseline) -> Trial | None:
        """None if the baseline would not be plausible."""
        span, starts = np.ptp(self.spectrum.x), [fit.peaks]
        if not len(self.centres):
            # Wide peaks may have stood in for a curved baseline, which may have hidden others.
            lacking = _lacking(fit.peaks, _formed(self._first_peaks, fit.model))
            peaks = np.vstack([fit.peaks, lacking])[: self.count or None]
            wide = _wide(peaks, span / (4 + baseline.pieces))
            starts = [peaks, peaks[~wide]] if wide.any() else [peaks]
        tried = (
            self._settled(self._fit(replace(fit.model, baseline=baseline), each)) for each in starts
        )
        plausible = (each for each in tried if _is_plausible(each, self.spectrum))
        return min(plausible, key=self._score, default=None)

    def _settled(self, fit: Trial) -> Trial:
        if fit.iterations >= _TRIAL_STEPS - 3:
            fit = self._fit(fit.model, fit.peaks)
        while fit.system.count < self.count:
            fit = self._with_another(fit)
        return self._pruned(fit) if self._free else fit

    def _fit(self, model: PeakModel, peaks: Floats) -> Trial:
        return descended(self.points, model, peaks, self.watch)

    def _score(self, fit: Trial) -> float:
        """The Bayesian information criterion."""
        count = len(self.points.y)
        return count * math.log(self._variance(fit)) + len(fit.values) * math.log(count)

    def _variance(self, fit: Trial) -> float:
        return fit.rss / len(self.points.y) + self._unseen

    @cached_property
    def _unseen(self) -> float:
        """Smoothed noise disturbs a peak more than its variance says. Exact points get a little."""
        spectrum, points = self.spectrum, self.points
        more = np.interp(points.x["x"], spectrum.x, spectrum.noise**2 - spectrum.white**2)
        return (
            float(np.mean((more + (1e-5 * np.ptp(points.y)) ** 2) * points.root_weights**2))
            + 1e-300
        )

    def _excess(self, fit: Trial) -> float:
        """The part of the sum of squares that is not noise from point to point."""
        weighted = fit.residuals * self.points.root_weights
        return float(weighted[1:] @ weighted[:-1])

    def _leftovers(self, fit: Trial) -> Floats:
        return self.spectrum.significance(Spectrum.of(self.points.x["x"], fit.residuals).bends)

    def _pruned(self, fit: Trial) -> Trial:
        """Without the peaks that are lost in the residuals, or that neighbours can replace."""
        while fit.system.count:
            peaks, variance = fit.peaks, self._variance(fit)
            alone, together = fit.height_over_error(variance)
            lost = (alone < CLEAR) | self._are_ground(fit)
            if lost.any():
                fit = self._fit(fit.model, peaks[~lost])
                continue
            doubtful = [at for at in np.argsort(together)[:2] if together[at] < CLEAR]
            fewer = (self._fit(fit.model, np.delete(peaks, at, axis=0)) for at in doubtful)
            limit = fit.rss + CLEAR**2 * variance
            if (simpler := next((each for each in fewer if each.rss < limit), None)) is None:
                break
            fit = simpler
        return fit

    def _are_ground(self, fit: Trial) -> Flags:
        """Peaks that have spread out or slid off the end, to do the work of a baseline."""
        x, centres, widths = self.spectrum.x, fit.peaks[:, CENTRE], fit.peaks[:, WIDTH]
        room = np.minimum(centres - x[0], x[-1] - centres)
        off = (room <= 0) | ((room < widths / 2) & (widths > np.ptp(x) / 4))
        pieces = fit.model.baseline.pieces
        return np.asarray(
            off | _wide(fit.peaks, np.ptp(x) / (2 + 1.5 * pieces) if pieces else np.inf)
        )

    def _completed(self, fit: Trial) -> Trial:
        """With the peaks that are not in the fit, and still stand out from its residuals."""
        if not self._free or self.is_clean(fit):
            return fit
        x, peaks = self.spectrum.x, fit.peaks
        # Between tall neighbours, a small peak shows only once they are taken away.
        left = Spectrum.of(self.points.x["x"], fit.residuals).candidates()[:MOST_FOUND]
        apart = np.abs(left[:, CENTRE, None] - peaks[:, CENTRE]) > 1.2 * peaks[:, WIDTH]
        left = left[
            apart.all(axis=1) & ~_wide(np.vstack([left, peaks]), np.ptp(x) / 20)[: len(left)]
        ]
        lacking = _lacking(peaks, self._candidates)
        lacking = _formed(np.vstack([lacking, _lacking(lacking, left)]), fit.model)
        places = np.searchsorted(x, lacking[:, CENTRE])
        weights = np.interp(lacking[:, CENTRE], self.points.x["x"], self.points.root_weights)
        scatter = math.sqrt(fit.rss / len(self.points.y)) / weights
        # Less than the scatter is believed only where that is noise, and not misfit.
        believed = (lacking[:, HEIGHT] > 3 * scatter) | (scatter < 2 * self.spectrum.noise[places])
        lacking = lacking[believed & (self._leftovers(fit).max(axis=0) > CLEAR)[places]]
        if not len(lacking):
            return fit
        richer = self._fit(fit.model, np.vstack([peaks, lacking])[:MOST_FOUND])
        moved = np.abs(
            richer.peaks[len(peaks) :, CENTRE] - lacking[: MOST_FOUND - len(peaks), CENTRE]
        )
        # One that runs off is patching the shape of another.
        stayed = np.append([True] * len(peaks), moved < lacking[: len(moved), WIDTH]).astype(bool)
        richer = richer if stayed.all() else self._fit(fit.model, richer.peaks[stayed])
        return min(fit, self._best_shape(richer), key=self._score)

    def _with_hidden(self, fit: Trial) -> Trial:
        """With peaks that show only in the residuals, if that leaves nothing but noise.

        Short of that, they would as likely be patching up a wrong shape.
        """
        richer = fit
        for _ in range(_MOST_HIDDEN):
            before, richer = richer, self._with_another(richer)
            if self.is_clean(richer):
                return self._pruned(richer)
            left, was = (np.abs(self._leftovers(each)).max() for each in (richer, before))
            if left > was / 1.5:
                break
        return fit

    def _with_another(self, fit: Trial) -> Trial:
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
        return min((self._fit(fit.model, each) for each in starts), key=lambda each: each.rss)


def _formed(peaks: Floats, model: PeakModel) -> Floats:
    """With the form that fits of this shape start from."""
    return np.column_stack([peaks[:, :FORM], np.full(len(peaks), SHAPES[model.shape].first_form)])


def _lacking(peaks: Floats, candidates: Floats) -> Floats:
    """The `candidates` that are left once each of the `peaks` has claimed the nearest."""
    apart = np.abs(candidates[:, CENTRE, None] - peaks[:, CENTRE])
    claimed = (apart == apart.min(axis=0, initial=np.inf)) & (apart < peaks[:, WIDTH])
    taken = claimed | (apart < candidates[:, WIDTH, None] / 2)
    return candidates.compress(~taken.any(axis=1), axis=0)


def _wide(peaks: Floats, width: float) -> Flags:
    """Wider than `width`, and than the narrowest by far."""
    widths = peaks[:, WIDTH]
    return np.asarray(widths > max(width, 2.5 * widths.min(initial=math.inf)))


def _is_plausible(fit: Trial, spectrum: Spectrum) -> bool:
    """A baseline neither dives far below the points, nor bends as readily as a large peak."""
    peaks, pieces = fit.peaks, fit.model.baseline.pieces
    large = peaks[peaks[:, HEIGHT] > 0.1 * peaks[:, HEIGHT].max(initial=0)]
    stiff = pieces <= 1 or np.ptp(spectrum.x) / pieces > 3.5 * large[:, WIDTH].max(initial=0)
    ground = fit.model.sign * fit.values[fit.system.first_term :] @ fit.system.basis(spectrum.x)
    return bool(stiff and ground.min() > spectrum.y.min() - 0.1 * np.ptp(spectrum.y))
