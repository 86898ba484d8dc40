"""On which side of its peak a match reverberates. Sound cannot arrive before it was sent."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import fft

from engine.delays.solve.whitened.paths import Paths
from engine.delays.solve.whitened.weighting import Correlations


class Reverberation(NamedTuple):
    """The power that no path accounts for: long before the peak, just before it and just after."""

    chance: float = 1.0
    before: float = 1.0
    after: float = 1.0

    @property
    def both_ways(self) -> bool:
        """Then the source is a microphone in the same room."""
        return self.before > 2.5 * self.chance and self.after < 3 * self.before

    @property
    def one_way(self) -> bool:
        """Then the recording holds the source, even if no peak stands out."""
        return self.after > 4 * max(self.before, self.chance)


def reverberation(sums: Correlations, paths: Paths, far: int) -> Reverberation:
    """`far` is how many lags before the peak the sums reach."""
    near, gap = far // 10, round(10 * paths.response.resolution)
    if near < 2 * gap:
        return Reverberation()
    taps, first = paths.taps()
    placed = np.bincount((first + np.arange(len(taps))) % len(sums.own), taps, len(sums.own))
    left = sums.cross - fft.irfft(fft.rfft(sums.own) * fft.rfft(placed), len(placed))
    least = (1e-3 * np.abs(sums.cross).max()) ** 2  # below this it is the fit's own error
    ranges = (-far, -2 * far // 3), (-near, -gap), (gap, near)
    return Reverberation(*(max(np.median(left[np.arange(*r)] ** 2), least) for r in ranges))
