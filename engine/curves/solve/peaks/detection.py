"""Where a run of points has peaks: where it bends down further than its noise can explain.

The bend is the second derivative after smoothing by a Gaussian, tried at widths from one point
upwards. It ignores a sloping baseline, and shows a shoulder as a peak of its own.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from engine.curves.solve.peaks.model import HEIGHT
from engine.data.numeric import Flags, Floats, Ints

CLEAR = 5.0  # in standard deviations: noise goes so far once in three million
_SCALE_STEP = 1.5
_MAD = 0.6745
_WINDOW = 41


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Points at distinct, ascending `x`. They are smoothed by their number, whatever the steps."""

    x: Floats
    y: Floats

    @classmethod
    def of(cls, x: Floats, y: Floats) -> Spectrum:
        """Points at one x are averaged."""
        distinct, which = np.unique(x, return_inverse=True)
        return cls(distinct, np.bincount(which, y) / np.bincount(which))

    @cached_property
    def scales(self) -> Floats:
        """The standard deviations of the smoothing, in points."""
        count = 1 + int(math.log(max(len(self.x) / 7, 1), _SCALE_STEP))
        return np.asarray(_SCALE_STEP ** np.arange(count))

    @cached_property
    def bends(self) -> Floats:
        """A line for each scale s: −s² times the second derivative of the smoothed y."""
        filters = (s**2 * self._angles * np.exp(-(s**2) * self._angles / 2) for s in self.scales)
        return np.array([np.fft.irfft(self._waves * each)[: len(self.y)] for each in filters])

    @cached_property
    def _waves(self) -> NDArray[np.complex128]:
        """Of y and its mirror image, which join without a step."""
        return np.fft.rfft(np.concatenate([self.y, self.y[::-1]]))

    @cached_property
    def _angles(self) -> Floats:
        """The squared angular frequency of each wave."""
        return np.square(np.linspace(0, np.pi, len(self.y) + 1))

    @cached_property
    def noise(self) -> Floats:
        """The standard deviation of each point, as white noise that would bend as much."""
        return self.white * self.colour

    @cached_property
    def white(self) -> Floats:
        """The noise as it seems from point to point."""
        rough = np.abs(np.diff(self.y, 4)) / (math.sqrt(70) * _MAD)
        steps = np.diff(np.unique(self.y))
        # Rounded numbers can be all alike for long stretches, and exact ones have no noise.
        least = max(steps.min() / 2 if len(steps) > 2 else 0, 2e-5 * np.ptp(self.y), 1e-300)
        usual = max(float(np.median(rough)), least)
        size = min(_WINDOW, len(rough))
        local = np.median(sliding_window_view(rough, size)[:: 1 + size // 4], axis=1)
        middles = 2 + size // 2 + (1 + size // 4) * np.arange(len(local))
        return np.maximum(np.interp(np.arange(len(self.y)), middles, local), usual)

    @cached_property
    def colour(self) -> float:
        """How much more the noise bends than it seems from point to point.

        Noise that an instrument has smoothed grows with the scale. So does the trace of peaks, but
        unevenly along x, and least in a sixth derivative. It is followed for as long as it is even.
        """
        colour = 1.0
        for scale in self.scales[self.scales <= max(min(len(self.y) / 40, 12), 1.5)]:
            band = (scale**2 * self._angles) ** 3 * np.exp(-(scale**2) * self._angles / 2)
            passed = np.fft.irfft(self._waves * band)[: len(self.y)] / np.sqrt(np.mean(band**2))
            low, high = np.quantile(np.abs(passed) / self.white, [0.3, 0.7]) / [0.385, 1.036]
            if high > 1.6 * low:
                break
            colour = max(colour, low)
        tallest = (self.bends / self.white / self._gains[:, None]).max()
        # Peaks that are all alike and close together are as even as noise, but they lean.
        swamped = tallest < 2 * CLEAR * colour and abs(self.lean) > 0.3 and colour > 2 * CLEAR
        return colour if colour > 1.4 + 6 / math.sqrt(len(self.y)) and not swamped else 1.0

    @cached_property
    def _gains(self) -> Floats:
        """The bend's standard deviation at each scale, for white noise of 1."""
        return np.sqrt(3 / (8 * math.sqrt(math.pi) * self.scales))

    @cached_property
    def lean(self) -> float:
        """About 0.8 for peaks, -0.8 for dips, and 0 for waves, steps and noise."""
        cubes = []
        for scale, bend in zip(self.scales, self.bends, strict=True):
            end = int(3 * scale)  # a sloping run bends where it is mirrored
            cubes.append(bend[end:-end] ** 3 if scale <= max(len(bend) / 14, 1) else bend[:0])
        every = np.concatenate(cubes)
        return float(every.sum() / (np.abs(every).sum() + 1e-300))

    def significance(self, left: Spectrum | None = None) -> Floats:
        """Each bend in standard deviations: its own, or those of what a fit has `left` of it."""
        # The more points, the further noise goes somewhere.
        many = max((math.sqrt(2 * math.log(len(self.y))) + 1.2) / CLEAR, 1)
        noise = self.noise if left is None else self.noise_of(left)
        return np.asarray((left or self).bends / (many * noise) / self._gains[:, None])

    def noise_of(self, left: Spectrum) -> Floats:
        """Noise may grow with the signal, as that of counts does. A fit shows how much."""
        squares, curve = np.square(np.diff(left.y, 4)) / 70, self.y - left.y
        usual, level = self.white.min() ** 2, np.abs(curve - np.median(curve))
        # In blocks, so that a growth which only chance gives is seen as such.
        blocks = np.add.reduceat(squares - usual, np.arange(0, len(squares), 5))
        weights = np.add.reduceat(level[2:-2], np.arange(0, len(squares), 5))
        if not blocks @ weights > 12 * usual * np.linalg.norm(weights):
            return self.noise
        growth = max(blocks.sum(), 0) / weights.sum() + blocks @ weights / (weights @ weights)
        grown: Floats = self.colour * np.sqrt(usual + growth / 2 * level)
        return np.maximum(self.noise, grown)

    def candidates(self) -> Floats:
        """A list of likely peaks, the tallest first."""
        found: list[int] = []
        levels: list[int] = []
        for level, z in enumerate(self.significance()):
            scale = self.scales[level]
            places = _maxima(z, self.bends[level])
            for place in places[(places > scale) & (places < len(z) - 1 - scale)].tolist():
                start, end = _stretch(self.bends[level], place)
                # A bend that holds a peak found at a finer scale is that peak's.
                earlier = (at for at, fine in zip(found, levels, strict=True) if fine < level)
                if not any(start - scale / 2 <= at <= end + scale / 2 for at in earlier):
                    found.append(place)
                    levels.append(level)
        peaks = self._measured(np.array(found, dtype=np.intp), levels)
        return peaks[np.argsort(-peaks[:, HEIGHT], kind="stable")]

    def are_summits(self, peaks: Floats) -> Flags:
        """Which peaks have lower ground on both sides, unlike the shoulder of a step."""
        summits = np.zeros(len(peaks), dtype=bool)
        for at, (centre, height, width, _) in enumerate(peaks):
            along = centre + width * np.linspace(-3.25, 3.25, 13 * 6).reshape(13, 6)
            levels = np.interp(along, self.x, self.y).mean(axis=1)
            summits[at] = levels[6] - max(levels[:6].min(), levels[7:].min()) > height / 3
        return summits

    def peaks_at(self, centres: Floats) -> Floats:
        """A list of peaks at these places, as wide as the points there suggest."""
        places = np.rint(np.interp(centres, self.x, np.arange(len(self.x)))).astype(np.intp)
        z = self.significance()[:, places]
        clear = (z > CLEAR).any(axis=0)
        peaks = self._measured(places, np.argmax(z > CLEAR, axis=0).tolist())
        typical = peaks[clear] if clear.any() else self.candidates()[:5]
        width = np.median(typical[:, 2]) if len(typical) else np.ptp(self.x) / 20
        peaks[~clear, 1:3] = np.ptp(self.y) / 10, width
        peaks[:, 0] = centres
        return peaks

    def _measured(self, places: Ints, levels: list[int]) -> Floats:
        """A Gaussian of standard deviation w bends most at the scale √2·w, by 0.385 its height."""
        peaks, numbers = np.zeros((len(places), 4)), np.arange(len(self.x))
        for at, (place, level) in enumerate(zip(places.tolist(), levels, strict=True)):
            room = np.abs(np.delete(places, at) - place).min(initial=len(self.x))
            bends = self.bends[:, place]
            last = min(int(np.searchsorted(self.scales, room / 2)), len(self.scales) - 1)
            while level < last and bends[level + 1] > bends[level]:
                level += 1
            half = 1.177 * self.scales[level] / math.sqrt(2)
            left, right = np.interp([place - half, place + half], numbers, self.x)
            peaks[at, :3] = self.x[place], bends[level] / 0.385, right - left
        return peaks


def _maxima(z: Floats, bend: Floats) -> Ints:
    """The clear maxima of `bend`, of which those with no clear dip between them count as one."""
    inner = bend[1:-1]
    kept: list[int] = []
    tops = (inner > bend[:-2]) & (inner >= bend[2:]) & (z[1:-1] > CLEAR)
    for at in (1 + np.flatnonzero(tops)).tolist():
        if kept:
            lower, higher = (at, kept[-1]) if bend[at] < bend[kept[-1]] else (kept[-1], at)
            dip = 1 - bend[kept[-1] : at].min() / bend[lower]
            if dip < 1 and (dip < 0.5 or dip * z[lower] < CLEAR + 2):
                kept[-1] = higher
                continue
        kept.append(at)
    return np.array(kept, dtype=np.intp)


def _stretch(bend: Floats, place: int) -> tuple[int, int]:
    """The points around `place` that bend down."""
    start = np.flatnonzero(bend[:place] <= 0).max(initial=0)
    return int(start), place + int(np.flatnonzero(bend[place:] <= 0).min(initial=len(bend) - place))
