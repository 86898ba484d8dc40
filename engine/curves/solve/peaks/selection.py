"""Which peaks, which shape and which baseline: the simplest fit that the points call for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.peaks.census import MOST_FOUND, Census, formed, lacking, wide
from engine.curves.solve.peaks.descent import Trial, Watch
from engine.curves.solve.peaks.detection import Spectrum
from engine.curves.solve.peaks.model import HEIGHT, WIDTH, Baseline, PeakModel
from engine.data.numeric import Floats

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
    def census(self) -> Census:
        return Census(self.points, self.model.sign, self.watch)

    def first_look(self, steps: int) -> Trial:
        """The first steps of a fit with the simplest shape and baseline."""
        model = replace(self.model, shape=self.shapes[0], baseline=self.baselines[0])
        return self.census.fit(model, formed(self._first_peaks, model), steps)

    def best(self) -> Trial:
        best = self._search()
        # Unweighted, the noise under a tall peak can pass for a second one, and hide small ones.
        if (weighted := self.census.reweighted(best)) is not None:
            again = replace(self, points=weighted)
            if again.census.is_clean(found := again._search()):
                best = self.census.fit(found.model, found.peaks)
        if not len(best.values):  # no peak and no baseline: there must be something to fit
            best = self.census.fit(replace(best.model, baseline=Baseline(0)), best.peaks)
        return best

    def _search(self) -> Trial:
        census = self.census
        straight = self._completed(self._best_shape(self._counted(self.first_look(40))))
        fits = [straight]
        if (bent := self._best_baseline(straight)) is not straight:
            fits = [self._completed(self._best_shape(bent)), straight]
        best = fits[0]
        # A hidden peak makes another shape or a bent baseline look right, so those get a chance.
        fits += [self._reshaped(best, n) for n in self.shapes[:1] if n != best.model.shape]
        for fit in fits if self._free and not (census.is_clean(best) and bent is straight) else ():
            if not census.is_tired and not census.is_clean(fit):
                richer = census.with_hidden(fit)
                best = best if richer is fit else min(best, richer, key=census.score)
        return best

    @property
    def _free(self) -> bool:
        return not self.count and not len(self.centres)

    @cached_property
    def _candidates(self) -> Floats:
        spectrum = self.census.spectrum
        return spectrum.candidates()[: self.count or min(MOST_FOUND, len(spectrum.x) // 6)]

    @cached_property
    def _first_peaks(self) -> Floats:
        """Faint ones wait, since the misfit of tall ones would drag them off."""
        if len(self.centres):
            return self.census.spectrum.peaks_at(np.array(self.centres))
        heights = self._candidates[:, HEIGHT]
        tall = heights >= self._free * _FAINT * heights.max(initial=0)
        return self._candidates.compress(tall, axis=0)

    def _counted(self, fit: Trial) -> Trial:
        while fit.system.count < self.count:
            fit = self.census.with_another(fit)
        return fit

    def _settled(self, fit: Trial) -> Trial:
        if fit.iterations >= _TRIAL_STEPS - 3:
            fit = self.census.fit(fit.model, fit.peaks)
        return self.census.pruned(fit) if self._free else self._counted(fit)

    def _completed(self, fit: Trial) -> Trial:
        richer = self.census.completed(fit, self._candidates) if self._free else fit
        return fit if richer is fit else self._best_shape(richer)

    def _best_shape(self, best: Trial) -> Trial:
        tired = self.census.is_tired and not self.count
        for shape in [each for each in self.shapes if each != best.model.shape and not tired]:
            # A Voigt is slow, and worth trying only where its likeness has done best.
            if shape != "voigt" or (
                best.model.shape == "pseudo-voigt" and not self.census.is_tired
            ):
                best = min(best, self._reshaped(best, shape), key=self.census.score)
        return self._settled(best)

    def _reshaped(self, fit: Trial, shape: str) -> Trial:
        """Peaks that have wandered off under the wrong shape start afresh."""
        model, peaks = replace(fit.model, shape=shape), fit.peaks
        if len(peaks) == len(self._first_peaks) and len(lacking(peaks, self._first_peaks)):
            peaks = self._first_peaks
        return self.census.fit(model, formed(peaks, model), _TRIAL_STEPS)

    def _best_baseline(self, first: Trial) -> Trial:
        census, best, latest = self.census, first, first
        for at, baseline in enumerate(self.baselines[1:]):
            if census.is_tired and at % 3 != 2:
                continue
            if (bent := self._on_baseline(latest, baseline)) is None:
                if at > 2:
                    break
                continue
            # Where the peaks are not quite of their shape, a baseline gains a little by
            # following them, and takes from their areas.
            needed = census.is_clean(bent) or _pattern(bent) < 0.6 * _pattern(best)
            fewer = bent.system.count < best.system.count
            broad = wide(best.peaks, np.ptp(census.spectrum.x) / 8).any()
            if census.score(bent) < census.score(best) and (needed or fewer):
                best = bent
            elif at and not broad and census.is_clean(best):
                # A curved baseline that only just suffices leaves a bias in the areas.
                spare = best is not first and best is latest
                return bent if spare and bent.system.count == best.system.count else best
            latest = min(bent, best, key=census.score)
        return best

    def _on_baseline(self, fit: Trial, baseline: Baseline) -> Trial | None:
        """None if the baseline would not be plausible."""
        census, starts = self.census, [fit.peaks]
        if not len(self.centres) and not census.is_tired:
            # Wide peaks may have stood in for a curved baseline, which may have hidden others.
            lost = lacking(fit.peaks, formed(self._first_peaks, fit.model))
            peaks = np.vstack([fit.peaks, lost])[: self.count or None]
            broad = wide(peaks, np.ptp(census.spectrum.x) / (4 + baseline.pieces))
            starts = [peaks, peaks[~broad]] if broad.any() else [peaks]
        model = replace(fit.model, baseline=baseline)
        tried = (self._settled(census.fit(model, each)) for each in starts)
        plausible = (each for each in tried if _is_plausible(each, census.spectrum))
        return min(plausible, key=census.score, default=None)


def _pattern(fit: Trial) -> float:
    """The part of the sum of squares that is not noise from point to point."""
    weighted = fit.residuals * fit.system.root_weights
    return float(weighted[1:] @ weighted[:-1])


def _is_plausible(fit: Trial, spectrum: Spectrum) -> bool:
    """A baseline neither dives far below the points, nor bends as readily as a large peak."""
    peaks, pieces = fit.peaks, fit.model.baseline.pieces
    large = peaks[peaks[:, HEIGHT] > 0.1 * peaks[:, HEIGHT].max(initial=0)]
    stiff = pieces <= 1 or np.ptp(spectrum.x) / pieces > 3.5 * large[:, WIDTH].max(initial=0)
    ground = fit.model.sign * fit.values[fit.system.first_term :] @ fit.system.basis(spectrum.x)
    return bool(stiff and ground.min() > spectrum.y.min() - 0.1 * np.ptp(spectrum.y))
