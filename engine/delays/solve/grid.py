"""Lags that need not be whole samples.

The source delayed by such a lag is a windowed-sinc blend of the source delayed by whole samples,
the `taps`. So sums are found exactly for the taps, and blended afterwards.
"""

from __future__ import annotations

import numpy as np
from scipy.special import i0

from engine.data.numeric import Floats
from engine.delays.solve.sampling.channel import Checkpoint, blocks, no_checkpoint

_PLACES = np.linspace(0, 1, 4097)
_KAISER = i0(6 * np.sqrt(1 - _PLACES**2)) / i0(6)


class Grid:
    """Ascending lags in samples, each blended from the taps within `reach` of it."""

    def __init__(self, lags: Floats, step: float, reach: int = 128) -> None:
        self.lags, self.step, self._reach = lags, step, reach
        near = np.unique(np.floor(lags).astype(int))[:, None] + np.arange(1 - reach, reach + 1)
        self.taps = np.unique(near)
        self._blends = []
        for start, stop in blocks(0, len(lags), 256):
            first, last = np.searchsorted(self.taps, [lags[start] - reach, lags[stop - 1] + reach])
            taps = slice(first, last)
            self._blends.append((taps, slice(start, stop), self.weights(lags[start:stop], taps)))

    def weights(self, lags: Floats, taps: slice = slice(None)) -> Floats:
        """A column for each of any lags within the grid, and a row for each tap."""
        away = self.taps[taps, None] - lags
        window = np.interp(np.abs(away) / self._reach, _PLACES, _KAISER, right=0)
        return np.asarray(np.sinc(away) * window, np.float64)

    def blend(self, at_taps: Floats, checkpoint: Checkpoint = no_checkpoint) -> Floats:
        """Values at the taps, along the last axis, interpolated to the lags."""
        at_lags = np.empty((*at_taps.shape[:-1], len(self.lags)))
        for taps, lags, weights in self._blends:
            checkpoint()
            at_lags[..., lags] = at_taps[..., taps] @ weights
        return at_lags

    def spread(self, at_lags: Floats) -> Floats:
        """The filter on every whole lag from the first tap to the last that equals this one."""
        whole = np.zeros(self.taps[-1] - self.taps[0] + 1)
        for taps, lags, weights in self._blends:
            whole[self.taps[taps] - self.taps[0]] += weights @ at_lags[lags]
        return whole

    def within(self, lags: Floats) -> Floats:
        """These lags, each moved onto the grid's nearest if it is beyond an end or in a gap."""
        nearest = self.lags[np.abs(self.lags - lags[:, None]).argmin(axis=1)]
        kept = np.where(np.abs(lags - nearest) > self.step, nearest, lags)
        return np.clip(kept, self.lags[0], self.lags[-1])

    def at_edge(self, lag: float) -> bool:
        """Whether `lag` is within a step of an end, where a delay beyond it would pile up."""
        return bool(min(lag - self.lags[0], self.lags[-1] - lag) < 0.99 * min(self.step, 0.5))
