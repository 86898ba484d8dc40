"""The strongest delay in each frame of a long recording."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.data.numeric import Floats
from engine.delays.solve import brand
from engine.delays.solve.arrivals import CLEAR, arrivals
from engine.delays.solve.channel import Channel, Checkpoint, usable_rows
from engine.delays.solve.grid import Grid
from engine.delays.solve.matching import Match, find_match
from engine.delays.solve.moments import moments
from engine.delays.solve.nonnegative import Solver
from engine.delays.solve.residual import noise_of

_REACH = 24  # a shorter interpolator than the whole stretch's: a frame's noise hides the difference
TOLERANCE = 1e-2  # of λ and σ²; it moves a delay by far less than its standard error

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
    sparseness: float | None
    solver: Solver


class Tracker:
    """Fits frames in turn. With no range given, the lags follow the delay as it moves."""

    def __init__(self, source: Channel, observed: Channel, plan: Plan, lag: int, sign: int) -> None:
        self._source, self._observed, self._plan, self._sign = source, observed, plan, sign
        self._bulk = lag
        self._last: int | None = None
        self._levels: tuple[float, float] | None = None
        self._given = plan.anchored
        self._grid = Grid(plan.lags, plan.step, _REACH)

    def frames(self, checkpoint: Checkpoint) -> Iterator[Frame]:
        rows, length = self._plan.rows, self._plan.frame
        for start in range(rows.start, rows.stop - length + 1, length):
            checkpoint()
            yield self._frame(range(start, start + length), checkpoint)

    def _frame(self, rows: range, checkpoint: Checkpoint) -> Frame:
        grid = self._grid
        blank = Frame((rows.start + rows.stop) / 2)
        if not np.ptp(self._observed.cut(rows.start, rows.stop)):
            return blank._replace(remark=SILENT)
        lag = self._find(rows)
        if lag is None:
            return blank._replace(remark=UNCLEAR)
        if self._given and not grid.lags[0] <= lag <= grid.lags[-1]:
            return blank._replace(remark=AT_EDGE)
        shift = 0 if self._given else lag
        source = self._source.later(shift)
        rows = usable_rows(source, rows, grid.lags[0], grid.lags[-1], checkpoint)
        if len(rows) < 32:
            return blank._replace(remark=UNCLEAR)
        sums = moments(source, self._observed, rows, grid, checkpoint)
        sums = sums if self._sign > 0 else sums.inverted()
        if not sums.usable:
            return blank._replace(remark=UNCLEAR)
        fixed = self._plan.sparseness
        start = brand.first_guess(sums, fixed)
        if self._levels:  # the last frame's λ and σ² save about half the iterations
            start = brand.State(start.gains, *self._levels)
        *_, state = brand.iterate(
            sums,
            start,
            fixed=fixed is not None,
            solver=self._plan.solver,
            tolerance=TOLERANCE,
            checkpoint=checkpoint,
        )
        if not (state.converged and state.gains.any()):
            return blank._replace(remark=UNCLEAR)
        noise = noise_of(source, self._observed, rows, grid, self._sign * state.gains)
        found = arrivals(sums, grid, state, noise, fixed is not None, faintest=0.2)
        if not found or found[0].clearance < CLEAR:
            return blank._replace(remark=UNCLEAR)
        if grid.at_edge(found[0].delay):
            return blank._replace(remark=AT_EDGE)
        self._last, best = lag, found[0]
        self._levels = state.sparseness, state.noise_variance
        return Frame(
            blank.middle, shift + best.delay, best.std_error, best.gain, state.noise_variance
        )

    def _find(self, rows: range) -> int | None:
        """The frame's own bulk delay: near the last one found or, failing that, the overall one."""
        lags = self._grid.lags
        if self._given:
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


def match_near(source: Channel, observed: Channel, rows: range, lag: int, reach: int) -> Match:
    columns = range(rows.start - lag - reach, rows.stop - lag + reach)
    return find_match(source, columns, observed, rows)
