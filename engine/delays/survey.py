"""Before the fit: where the recording matches the source, and so which lags to fit."""

from __future__ import annotations

from dataclasses import dataclass

from engine.delays.lags import Window, chosen_lags, lags_in
from engine.delays.matching import Match, find_match
from engine.delays.moments import Grid
from engine.delays.nonnegative import Pulse
from engine.delays.pair import Pair
from engine.delays.repeats import repeat_of
from engine.delays.settings import Settings

_NEAR = 0.002  # seconds: microphones up to 70 cm apart
_LONGEST_ECHO = 2**16  # samples
_MOST_ECHOES = 8


@dataclass(frozen=True, eq=False)
class Survey:
    """`lag` is the best match among the grid's lags, and `passed_over` a better one elsewhere.

    It is `clear` of chance, or even `decisive`; `repeat` is the period of a repeating source.
    """

    grid: Grid
    lag: int
    width: int
    clear: bool
    decisive: bool
    passed_over: int | None
    repeat: int | None


def survey(pair: Pair, settings: Settings, pulse: Pulse) -> Survey:
    match = find_match(pair.source, range(len(pair.source)), pair.observed, pair.rows, pulse)
    given = chosen_lags(settings)
    if given is None:
        lag, among, windows = _windows(pair, match, settings.step)
        lags, step = lags_in(windows, settings.step, "step")
    else:
        lags, step = given
        lag, among = match.best(lags[0], lags[-1]), lags[-1] - lags[0]
    pulse()
    better = match.clear and abs(match.at(match.lag)) > abs(match.at(lag))
    return Survey(
        Grid(lags, step),
        lag,
        match.width,
        match.stands_out(lag, among),
        match.stands_out(lag, among, by=8),
        match.lag if better else None,
        repeat_of(pair.source, pair.observed, pair.rows, match.lag if better else lag),
    )


def _windows(pair: Pair, match: Match, step: float | None) -> tuple[int, float, list[Window]]:
    """The bulk delay, among how many lags it was chosen, and the windows around it and echoes."""
    near = min(_NEAR * pair.rate, 100)
    half = max(32, near, 6 * match.width)
    half = round(max(min(half, 400, 1000 * (step or 1), len(pair.rows) / 6), 4))
    lag, best = match.lag, abs(match.at(match.lag))
    close = match.best(-near, near)
    if abs(match.at(close)) > best / 2 and match.stands_out(close, 2 * near) and _faint(pair, lag):
        # Two microphones in a room. Each hears reflections that match the other's direct sound,
        # and may do so better than the direct sound itself.
        return close, 2 * near, [(close - half, close + half)]
    windows: list[Window] = [(lag - half, lag + half)]
    side = min(max(6, 3 * match.width), half // 2)
    for peak in match.peaks(3 * _MOST_ECHOES) if match.clear else []:
        covered = any(low + side / 2 <= peak <= high - side / 2 for low, high in windows)
        echo = match.at(peak) / match.at(lag) > 0.02 and abs(peak - lag) < _LONGEST_ECHO
        room = len(windows) <= _MOST_ECHOES and (half + side * len(windows)) < 1500 * (step or 1)
        if echo and room and not covered and match.stands_out(peak):
            windows.append((peak - side, peak + side))
    return lag, len(match.curve), windows


def _faint(pair: Pair, lag: int) -> bool:
    """Whether the source at this lag accounts for under a fifth of the recording's power."""
    shared = range(max(pair.rows.start, lag), min(pair.rows.stop, lag + len(pair.source)))
    part = pair.observed.loudest(shared, 2**19)
    sent = pair.source.cut(part.start - lag, part.stop - lag)
    heard = pair.observed.cut(part.start, part.stop)
    return bool((sent @ heard) ** 2 < 0.2 * (sent @ sent) * (heard @ heard))
