"""Before a whitened fit: the clock drift, the lags to look at, and the likely paths among them."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from engine.delays.setup.lags import WIDEST, Window, chosen_range
from engine.delays.setup.problem import Problem
from engine.delays.solve.matching import Match, find_match
from engine.delays.solve.sampling.channel import Channel, Checkpoint
from engine.delays.solve.sampling.drift import Drift, find_drift, stretched
from engine.delays.solve.whitened.microphones import onset_response
from engine.delays.solve.whitened.paths import Paths, highest_path, likely_paths
from engine.delays.solve.whitened.reverberation import Reverberation, reverberation
from engine.delays.solve.whitened.weighting import correlations

_EARLY = 0.04  # seconds on each side of the best match: the early echoes of a room
_NEAR = 0.003  # seconds: microphones up to a metre apart
_ONSET = 0.032  # seconds in a frame that is weighed for its onset
_MARGIN = 128  # samples beyond the lags, for a filter's tail
STEADY = 6  # samples of drift in all, up to which one delay describes the whole stretch


@dataclass(frozen=True, eq=False)
class Search:
    """`paths` count from the `bulk` delay. `beyond` is a strong match outside their lags.

    `source` has been freed of any clear drift, so that delays are those at the row `anchor`.
    `brief` says that it is one pulse. Only microphones have an `onset_frame`.
    """

    source: Channel
    match: Match
    brief: bool
    drift: Drift | None
    anchor: float | None
    bulk: int
    paths: Paths
    beyond: int | None
    onset_frame: int
    room: Reverberation

    @property
    def microphones(self) -> bool:
        return self.onset_frame > 0


def search(problem: Problem, match: Match, brief: bool, checkpoint: Checkpoint) -> Search | None:
    """None if the signals share nothing at the lags that are allowed."""
    settings, source, observed = problem.settings, problem.source, problem.observed
    given, allowed = chosen_range(settings), problem.allowed_lags
    limits = given or allowed
    bulk = match.best(*limits) if limits else match.lag
    drift = None if brief else find_drift(source, observed, problem.rows, bulk, checkpoint)
    anchor = None
    if drift and drift.clear:
        anchor = _anchor(source.later(bulk), problem.rows, drift)
        if allowed and not given:  # the clocks may have agreed at any instant
            limits = allowed[0] - drift.total, allowed[1] + drift.total
        source = stretched(source, drift.rate, anchor - bulk, checkpoint)
        if drift.total > STEADY:  # it smeared the parts from which it was measured
            bulk = find_match(source, source.rows, observed, problem.rows, checkpoint).lag
            rest = find_drift(source, observed, problem.rows, bulk, checkpoint)
            if rest and rest.total < STEADY:
                drift = rest._replace(rate=drift.rate + rest.rate)
                source = (
                    stretched(source, rest.rate, anchor - bulk, checkpoint)
                    if rest.clear
                    else source
                )
        match = find_match(source, source.rows, observed, problem.rows, checkpoint)
        bulk = match.best(*limits) if limits else match.lag
    if not _overlaps(problem, source.later(bulk), brief):
        return None
    microphones = settings.procedure == "microphones" or (
        settings.procedure == "auto" and allowed is not None
    )
    room = Reverberation()
    if not microphones:
        paths, frame = None, 0
        if not given or (settings.procedure == "auto" and not brief):
            # What the signals are shows only once their strong paths are fitted, in range or not.
            lags = _echo_lags(problem, match, brief, checkpoint)
            paths, room = _from_source(problem, source, match.lag, lags, brief, checkpoint)
            microphones = settings.procedure == "auto" and room.both_ways
        if given and not microphones:
            bulk = int(np.clip(bulk, np.ceil(given[0]), given[1]))
            paths, _ = _from_source(problem, source, bulk, given, brief, checkpoint)
            room = room if bulk == match.lag else Reverberation()
    if microphones:
        bulk, paths, frame = _between_microphones(problem, source, match, limits, checkpoint)
    if paths is None:
        return None
    lags = bulk + paths.plain.low, bulk + paths.plain.high
    beyond = _beyond(match, lags, bool(limits) or microphones, checkpoint)
    if settings.procedure == "pulse-echo" and beyond is not None and beyond < len(source):
        beyond = None  # the pulse's own tail
    return Search(source, match, brief, drift, anchor, bulk, paths, beyond, frame, room)


def _from_source(
    problem: Problem, source: Channel, bulk: int, lags: Window, brief: bool, checkpoint: Checkpoint
) -> tuple[Paths | None, Reverberation]:
    source, low, high = source.later(bulk), lags[0] - bulk, lags[1] - bulk
    shared = len(source.within(problem.rows))
    if not _overlaps(problem, source, brief):
        return None, Reverberation()
    far = 0 if brief else min(round(10 * _early(problem)), shared // 4)
    margin = max(_MARGIN, len(source) if brief else 0)
    reach = range(min(int(low), -far) - 2 * margin, max(int(high), far // 10) + 2 * margin)
    sums = correlations(source, problem.observed, problem.rows, reach, brief, checkpoint)
    response = sums.response(low, high, margin)
    if len(response.bins) < 8:
        return None, Reverberation()
    paths = likely_paths(response, checkpoint)
    return paths, reverberation(sums, paths, far)


def _overlaps(problem: Problem, source: Channel, brief: bool) -> bool:
    rows = source.within(problem.rows)
    if len(rows) < (2 if brief else 32):
        return False
    return all(each.energy(rows.start, rows.stop) > 0 for each in (source, problem.observed))


def _anchor(source: Channel, rows: range, drift: Drift) -> float:
    """The middle of the sound or, if the delay moves far, its start."""
    rows = source.within(rows)
    if drift.total > STEADY:
        return rows.start
    ends = np.linspace(rows.start, rows.stop, 65).astype(int)
    energies = np.array([source.energy(start, stop) for start, stop in pairwise(ends.tolist())])
    sound = energies - 0.999 * energies.min() + 1e-300  # the quietest part shows the noise
    return float(np.average((ends[1:] + ends[:-1]) / 2, weights=sound))


def _early(problem: Problem) -> float:
    return float(np.clip(_EARLY * problem.rate, 640, 2048))


def _echo_lags(problem: Problem, match: Match, brief: bool, checkpoint: Checkpoint) -> Window:
    """Around the best match, and out to clear matches further off as long as there is room."""
    source, rows = problem.source, problem.rows
    # A pulse of many samples fills little of the band, which leaves room for more lags.
    widest = min(max(512 * len(source), WIDEST), 2**21) if brief else WIDEST
    side = min(max(_early(problem), 64 * match.width), widest / 4)
    if brief:  # at least half of the pulse must be in the recording
        middle = source.start + len(source) // 2
        first, last = rows.start - middle, rows.stop - middle
        if last - first <= widest:
            return first, last
        side = widest / 4
    else:
        first, last = match.first, match.first + len(match.curve)
        side = min(side, len(source.later(match.lag).within(rows)) / 3)
    low, high, spare = match.lag - side, match.lag + side, min(side, 32 * match.width)
    for peak in _strong(match, 0.05, checkpoint):
        if max(high, peak + spare) - min(low, peak - spare) <= widest:
            low, high = min(low, peak - spare), max(high, peak + spare)
    return max(low, first), min(high, last)


def _strong(match: Match, share: float, checkpoint: Checkpoint) -> list[int]:
    """The clear matches that reach this share of the best, the highest first."""
    least = share * abs(match.at(match.lag))
    peaks = match.peaks(24, checkpoint) if match.clear else []
    return [peak for peak in peaks if abs(match.at(peak)) > least and match.stands_out(peak)]


def _beyond(match: Match, lags: Window, limited: bool, checkpoint: Checkpoint) -> int | None:
    """Beyond `limited` lags, only a match that is better than any within them counts."""
    if limited:
        better = abs(match.at(match.lag)) > abs(match.at(match.best(*lags)))
        return match.lag if match.clear and better else None
    return min(
        (p for p in _strong(match, 0.3, checkpoint) if not lags[0] <= p <= lags[1]), default=None
    )


def _between_microphones(
    problem: Problem, source: Channel, match: Match, limits: Window | None, checkpoint: Checkpoint
) -> tuple[int, Paths, int]:
    """The bulk delay, the one path, and the length of the frames."""
    near = max(min(_NEAR * problem.rate, 256), 16, 4 * match.width)
    # Reflections may match better than the direct sound, which for one recorder lies near zero.
    windows = [limits] if limits else [(-near, near), (match.lag - near, match.lag + near)]
    found: list[tuple[float, int, Paths, int]] = []
    for low, high in windows[: 1 if abs(match.lag) < near / 2 else 2]:
        bulk = round((low + high) / 2)
        if high - low > 4 * near:  # frames must be long beside the lags
            bulk = match.best(low, high)
            low, high = max(low, bulk - 2 * near), min(high, bulk + 2 * near)
        rows = source.later(bulk).within(problem.rows)
        if found and len(rows) < 32:
            continue
        length = max(min(_ONSET * problem.rate, 2048, len(rows) / 8), 4 * (high - low), 128)
        frame = 2 ** round(np.log2(length))
        rows = rows or problem.rows[:1]
        response = onset_response(
            source.later(bulk), problem.observed, rows, frame, low - bulk, high - bulk, checkpoint
        )
        upright, inverted = highest_path(response, 1), highest_path(response, -1)
        paths = inverted if -inverted.gains[0] > 1.3 * upright.gains[0] else upright
        found.append((abs(paths.gains[0]) * (1 if found else 1.5), bulk, paths, frame))
    return max(found, key=lambda each: each[0])[1:]
