"""The strongest delay in each frame of a long recording."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.delays import brand
from engine.delays.arrivals import CLEAR, arrivals
from engine.delays.grid import Grid
from engine.delays.lags import chosen_lags, lags_in, step_for, usable_rows
from engine.delays.matching import Match, find_match
from engine.delays.moments import moments
from engine.delays.nonnegative import SOLVERS, Pulse
from engine.delays.pair import Pair
from engine.delays.residual import noise_of
from engine.delays.settings import DelaySettings

_HALF = 20  # samples on each side of a frame's own bulk delay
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


class Tracker:
    """Fits frames in turn. With no range given, the lags follow the delay as it moves."""

    def __init__(
        self, pair: Pair, settings: DelaySettings, lag: int, width: int, sign: int
    ) -> None:
        self._pair, self._settings, self._sign = pair, settings, sign
        self._bulk = lag
        self._last: int | None = None
        self._levels: tuple[float, float] | None = None
        self._given = chosen_lags(settings)
        step = settings.step or step_for(width)
        half = min(max(_HALF, 4 * width), 200, settings.frame // 8, 500 * step)
        lags, step = self._given or lags_in([(-half, half)], step, "step")
        self._grid = Grid(lags, step, _REACH)

    def frames(self, pulse: Pulse) -> Iterator[Frame]:
        rows, length = self._pair.rows, self._settings.frame
        for start in range(rows.start, rows.stop - length + 1, length):
            pulse()
            yield self._frame(range(start, start + length), pulse)

    def _frame(self, rows: range, pulse: Pulse) -> Frame:
        pair, grid = self._pair, self._grid
        blank = Frame((rows.start + rows.stop) / 2)
        if not np.ptp(pair.observed.cut(rows.start, rows.stop)):
            return blank._replace(remark=SILENT)
        lag = self._find(rows)
        if lag is None:
            return blank._replace(remark=UNCLEAR)
        if self._given and not grid.lags[0] <= lag <= grid.lags[-1]:
            return blank._replace(remark=AT_EDGE)
        shift = 0 if self._given else lag
        source = pair.source.later(shift)
        rows = usable_rows(source, rows, grid.lags[0], grid.lags[-1], pulse)
        if len(rows) < 32:
            return blank._replace(remark=UNCLEAR)
        sums = moments(source, pair.observed, rows, grid, pulse)
        sums = sums if self._sign > 0 else sums.inverted()
        if not sums.usable:
            return blank._replace(remark=UNCLEAR)
        fixed = self._settings.sparseness
        start = brand.first_guess(sums, fixed)
        if self._levels:  # the last frame's λ and σ² save about half the iterations
            start = brand.State(start.gains, *self._levels)
        *_, state = brand.iterate(
            sums,
            start,
            fixed=fixed is not None,
            solver=SOLVERS[self._settings.solver],
            tolerance=TOLERANCE,
            pulse=pulse,
        )
        if not (state.converged and state.gains.any()):
            return blank._replace(remark=UNCLEAR)
        noise = noise_of(source, pair.observed, rows, grid, self._sign * state.gains)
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
            match = match_near(self._pair, rows, round(lags.mean()), reach)
            inside = match.best(lags[0], lags[-1])
            if match.clear and abs(match.at(match.lag)) > 1.5 * abs(match.at(inside)):
                return match.lag
            return inside if match.stands_out(inside, lags[-1] - lags[0]) else None
        # A drifting delay may start far from the overall one.
        reach = 16 * len(rows) if self._last is None else len(rows) // 2
        for centre in dict.fromkeys([self._bulk if self._last is None else self._last, self._bulk]):
            match = match_near(self._pair, rows, centre, reach)
            near = match.best(centre + lags[0], centre + lags[-1])
            # In a room, a reflection may match a little better for a frame or two.
            steady = abs(match.at(near)) > abs(match.at(match.lag)) / 2
            if steady and match.stands_out(near, lags[-1] - lags[0]):
                return near
            if match.stands_out(match.lag, by=6):
                return match.lag
        return None


def match_near(pair: Pair, rows: range, lag: int, reach: int) -> Match:
    columns = range(rows.start - lag - reach, rows.stop - lag + reach)
    return find_match(pair.source, columns, pair.observed, rows)


def other_delay(pair: Pair, rows: range, lag: int, pulse: Pulse) -> int | None:
    """A delay that some parts of the stretch have in place of `lag`, if the delay moves."""
    length = min(max(2048, len(rows) // 16), 8192)
    count = min(len(rows) // length, 24)
    others, clear = [], 0
    for start in np.linspace(rows.start, rows.stop - length, count).astype(int).tolist():
        pulse()
        match = match_near(pair, range(start, start + length), lag, length)
        if match.stands_out(match.lag, by=8):
            clear += 1
            here = match.best(lag - 1, lag + 1)
            if abs(match.at(here)) < abs(match.at(match.lag)) / 3:
                others.append(match.lag)
    moved = len(others) >= max(1, clear / 5)
    return max(others, key=lambda other: abs(other - lag)) if moved else None
