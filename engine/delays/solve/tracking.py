"""The strongest delay in each frame of a long recording."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from engine.data.numeric import Floats
from engine.delays.solve.matching import match_near
from engine.delays.solve.sampling.channel import Channel, Checkpoint
from engine.delays.solve.solution import Arrival

# From the source, the recording, a frame's rows and its match: its arrival and noise variance.
FrameFit = Callable[[Channel, Channel, range, int, Checkpoint], tuple[Arrival, float] | None]

SILENT, UNCLEAR, AT_EDGE = "silent", "no clear match", "at or beyond the edge of the range"


class Frame(NamedTuple):
    """`middle` is in samples. A frame with no delay has a `remark` that says why."""

    middle: float
    delay: float = math.nan
    std_error: float = math.nan
    gain: float = math.nan
    noise_variance: float = math.nan
    remark: str = ""


class Plan(NamedTuple):
    """`lags` count from each frame's own bulk delay, unless they are `anchored` at zero."""

    rows: range
    frame: int
    lags: Floats
    step: float
    anchored: bool


class Tracker:
    """Fits frames in turn. With no range given, the lags follow the delay as it moves."""

    def __init__(
        self, source: Channel, observed: Channel, plan: Plan, lag: int, fit: FrameFit
    ) -> None:
        self._source, self._observed, self._plan, self._fit = source, observed, plan, fit
        self._bulk = lag
        self._last: int | None = None

    def frames(self, checkpoint: Checkpoint) -> Iterator[Frame]:
        rows, length = self._plan.rows, self._plan.frame
        for start in range(rows.start, rows.stop - length + 1, length):
            checkpoint()
            yield self._frame(range(start, start + length), checkpoint)

    def _frame(self, rows: range, checkpoint: Checkpoint) -> Frame:
        lags = self._plan.lags
        blank = Frame((rows.start + rows.stop) / 2)
        if not np.ptp(self._observed.cut(rows.start, rows.stop)):
            return blank._replace(remark=SILENT)
        lag = self._find(rows)
        if lag is None:
            return blank._replace(remark=UNCLEAR)
        if self._plan.anchored and not lags[0] <= lag <= lags[-1]:
            return blank._replace(remark=AT_EDGE)
        shift = 0 if self._plan.anchored else lag
        fitted = self._fit(self._source.later(shift), self._observed, rows, lag - shift, checkpoint)
        if fitted is None:
            return blank._replace(remark=UNCLEAR)
        best, noise_variance = fitted
        if min(best.delay - lags[0], lags[-1] - best.delay) < 0.99 * min(self._plan.step, 0.5):
            return blank._replace(remark=AT_EDGE)
        self._last = lag
        return Frame(blank.middle, shift + best.delay, best.std_error, best.gain, noise_variance)

    def _find(self, rows: range) -> int | None:
        """The frame's own bulk delay: near the last one found or, failing that, the overall one."""
        lags = self._plan.lags
        if self._plan.anchored:
            reach = round(lags[-1] - lags[0]) + len(rows) // 2
            match = match_near(self._source, self._observed, rows, round(lags.mean()), reach)
            inside = match.best(lags[0], lags[-1])
            if match.clear and abs(match.at(match.lag)) > 1.5 * abs(match.at(inside)):
                return match.lag
            return inside if match.stands_out(inside, lags[-1] - lags[0]) else None
        # A drifting delay may start far from the overall one.
        reach = 16 * len(rows) if self._last is None else len(rows) // 2
        for centre in dict.fromkeys([self._bulk if self._last is None else self._last, self._bulk]):
            match = match_near(self._source, self._observed, rows, centre, reach)
            near = match.best(centre + lags[0], centre + lags[-1])
            # In a room, a reflection may match a little better for a frame or two.
            steady = abs(match.at(near)) > abs(match.at(match.lag)) / 2
            if steady and match.stands_out(near, lags[-1] - lags[0]):
                return near
            if match.stands_out(match.lag, by=6):
                return match.lag
        return None
