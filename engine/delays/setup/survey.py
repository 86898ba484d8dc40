"""Before the fit: where the recording matches the source, and so which lags to fit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from engine.delays.setup.lags import Window, chosen_lags, lags_in, step_for
from engine.delays.setup.problem import Problem
from engine.delays.solve.grid import Grid
from engine.delays.solve.matching import Match
from engine.delays.solve.sampling.channel import Checkpoint

NEAR = 0.002  # seconds: microphones up to 70 cm apart
_LONGEST_ECHO = 2**16  # samples
_MOST_ECHOES = 12
_ROOM = 2000  # lags that an automatic range may take


@dataclass(frozen=True, eq=False)
class Survey:
    """`lag` is the best match among the grid's lags: `clear` of chance, or even `decisive`.

    `passed_over` is a better match elsewhere, and `outweighed` says that it is far better.
    An automatic range has `windows`: the bulk delay's, and then one for each likely echo.
    `opposite` is a strong echo that it leaves out for being the other way up.
    """

    grid: Grid
    lag: int
    width: int
    clear: bool
    decisive: bool
    passed_over: int | None
    outweighed: bool
    windows: Sequence[Window]
    opposite: int | None

    def revised(self, delays: Sequence[float]) -> Survey | None:
        """Without the windows that have no arrival, and wider around an arrival at an edge."""
        if not self.windows:
            return None
        windows = list(self.windows[:1])
        windows += [w for w in self.windows[1:] if any(w[0] <= d <= w[1] for d in delays)]
        side = max(6, 3 * self.width)
        for delay in delays:
            inside = any(low + 1 < delay < high - 1 for low, high in windows)
            if not inside and _has_room(windows, side, self.grid.step):
                windows.append((round(delay) - side, round(delay) + side))
        if windows == self.windows:
            return None
        return replace(self, grid=Grid(*lags_in(windows, self.grid.step, "step")), windows=windows)


def survey(problem: Problem, match: Match, checkpoint: Checkpoint) -> Survey:
    settings = problem.settings
    given = chosen_lags(settings)
    windows: list[Window] = []
    if given is None:
        step = settings.step or step_for(match.width)
        lag, among, windows = _windows(problem, match, step, checkpoint)
        lags, step = lags_in(windows, step, "step")
    else:
        lags, step = given
        lag, among = match.best(lags[0], lags[-1]), lags[-1] - lags[0]
    best, here = abs(match.at(match.lag)) if match.clear else 0, abs(match.at(lag))
    return Survey(
        Grid(lags, step),
        lag,
        match.width,
        match.stands_out(lag, among),
        match.stands_out(lag, among, by=8),
        match.lag if best > here else None,
        best > 2 * here,
        windows,
        _opposite(match, checkpoint) if among == len(match.curve) else None,
    )


def _opposite(match: Match, checkpoint: Checkpoint) -> int | None:
    """The earliest strong match whose sign is not that of the best."""
    side, best = max(6, 3 * match.width, 3 * match.ringing), match.at(match.lag)
    # Flattening the spectrum gives each echo a ghost of the other sign, up to a third of the best.
    strong = [
        peak
        for peak in (match.peaks(_MOST_ECHOES, checkpoint) if match.clear else [])
        if match.at(peak) / best < -0.4
        and match.best(peak - side, peak + side) == peak
        and match.stands_out(peak, by=8)
    ]
    return min(strong, default=None)


def _windows(
    problem: Problem, match: Match, step: float, checkpoint: Checkpoint
) -> tuple[int, float, list[Window]]:
    """The bulk delay, among how many lags it was chosen, and the windows around it and echoes."""
    # Each lag costs a little accuracy, so a short stretch gets few.
    half = max(20, min(len(problem.rows) / 100, 64), 6 * match.width, 3 * match.ringing)
    half = math.ceil(min(half, 600, _ROOM / 3 * step, len(problem.rows) / 6))
    lag, near = match.lag, min(NEAR * problem.rate, 400)
    close = match.best(-near, near)
    rivals = abs(match.at(close)) > abs(match.at(lag)) / 2 and match.stands_out(close, 2 * near)
    if rivals and _faint(problem, lag, checkpoint):
        # Two microphones in a room. Each hears reflections that match the other's direct sound,
        # and may do so better than the direct sound itself.
        return close, 2 * near, [(close - half, close + half)]
    windows: list[Window] = [(lag - half, lag + half)]
    side = min(max(6, 3 * match.width, match.ringing), half)
    for peak in match.peaks(3 * _MOST_ECHOES, checkpoint) if match.clear else []:
        covered = any(low + side / 2 <= peak <= high - side / 2 for low, high in windows)
        if covered or len(windows) > _MOST_ECHOES or not _has_room(windows, side, step):
            continue
        if match.at(peak) * match.at(lag) > 0 and match.stands_out(peak):
            windows += (
                [(peak - side, peak + side)]
                if _within_reach(problem, lag, peak, checkpoint)
                else []
            )
    return lag, len(match.curve), windows


def _has_room(windows: Sequence[Window], side: int, step: float) -> bool:
    return (sum(high - low for low, high in windows) + 2 * side) / step <= _ROOM


def _within_reach(problem: Problem, lag: int, echo: int, checkpoint: Checkpoint) -> bool:
    """An echo further off would leave too little of a long source overlapping at both delays."""
    if abs(echo - lag) > _LONGEST_ECHO:
        return False
    if abs(echo - lag) < min(len(problem.rows), len(problem.source)) / 5:
        return True
    rows = problem.rows
    heard = [problem.source.later(k).energy(rows.start, rows.stop, checkpoint) for k in (lag, echo)]
    return heard[1] > 0.9 * heard[0]


def _faint(problem: Problem, lag: int, checkpoint: Checkpoint) -> bool:
    """Whether the source at this lag accounts for under a fifth of the recording's power."""
    shared = problem.source.later(lag).within(problem.rows)
    part = problem.observed.loudest(shared, 2**19, checkpoint)
    sent = problem.source.cut(part.start - lag, part.stop - lag)
    heard = problem.observed.cut(part.start, part.stop)
    return bool((sent @ heard) ** 2 < 0.2 * (sent @ sent) * (heard @ heard))
