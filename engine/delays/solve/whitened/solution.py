"""BRAND at the lags around likely paths, and the arrivals that its filter holds."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from engine.data.numeric import Floats, Ints
from engine.delays.solve.moments import Moments
from engine.delays.solve.sampling.channel import Checkpoint
from engine.delays.solve.solution import Solution
from engine.delays.solve.whitened.paths import Paths, convincing, settle

_MOST_STEPS = 30  # on each side of a path


@dataclass(eq=False, kw_only=True)
class WhitenedSolution(Solution):
    """`paths` are at first the likely ones, and in the end those that BRAND bears out.

    They count from the `bulk` delay, while the lags and arrivals count from zero.
    """

    bulk: int
    paths: Paths

    def find_arrivals(self, single: bool, checkpoint: Checkpoint) -> None:
        """Merge the filter's lags into paths and refine those; if `single`, only the strongest."""
        lags, gains = self.lags - self.bulk, self.state.gains
        nearest = _nearest(self.paths, lags)
        sums = np.bincount(nearest, gains)
        if sums.any():
            delays = np.bincount(nearest, gains * lags)[sums > 0] / sums[sums > 0]
            delays = delays[[sums[sums > 0].argmax()]] if single else delays
            self.paths = convincing(settle(replace(self.paths, delays=delays), checkpoint, 5))
            self.arrivals = self.paths.arrivals(self.bulk)


def around(paths: Paths, bulk: int, step: float | None) -> WhitenedSolution:
    """Ready for BRAND, at multiples of `step`. A lag takes the sign of the nearest path."""
    sums = paths.response
    step = step or max(
        2.0 ** np.floor(np.log2(min(sums.resolution / 4, 0.5 / sums.frequency))), 0.25
    )
    # Within a ringing pulse, the next lobe is the other way up.
    side = min(1.5 * sums.resolution, 2 / sums.frequency)
    steps = int(np.clip(side / step, 1, _MOST_STEPS))
    places = np.unique(
        np.rint((paths.delays + bulk) / step)[:, None] + np.arange(-steps, steps + 1)
    )
    lags: Floats = np.round(places * step, 9).astype(np.float64)
    lags = lags[(lags - bulk > sums.low - step) & (lags - bulk < sums.high + step)]
    signs = np.sign(paths.gains)[_nearest(paths, lags - bulk)]
    gram, cross = sums.normal_equations(sums.turns(lags - bulk) * signs)
    # The sums are cut to the lags in range, which can leave a perfect fit a shade too good.
    energy = max(sums.energy, paths.explained) * (1 + 1e-4)
    moments = Moments(gram, cross, energy, sums.points)
    return WhitenedSolution(
        lags=lags, step=step, moments=moments, signs=signs, bulk=bulk, paths=paths
    )


def _nearest(paths: Paths, lags: Floats) -> Ints:
    return np.asarray(np.abs(lags[:, None] - paths.delays).argmin(axis=1), int)
