"""How far to trust a fit of whitened signals."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.data.numeric import Floats
from engine.delays.assess.assessment import Assessment, Levels
from engine.delays.assess.echo_series import echo_series
from engine.delays.assess.movement import Track
from engine.delays.setup.problem import Problem
from engine.delays.setup.search import STEADY, Search
from engine.delays.solve.sampling.channel import Checkpoint
from engine.delays.solve.sampling.resampling import filtered
from engine.delays.solve.solution import Arrival
from engine.delays.solve.waveforms.pulses import earlier_pulse
from engine.delays.solve.whitened.microphones import with_reflections
from engine.delays.solve.whitened.paths import DISPERSED, Paths
from engine.delays.solve.whitened.solution import WhitenedSolution


@dataclass(eq=False, kw_only=True)
class WhitenedAssessment(Assessment):
    """`rival` is another delay with nearly as good a claim to be the first arrival.

    `related` signals hold one sound, even if the room hides its delay.
    In one trace, an `earlier_pulse` comes that many samples before the chosen one.
    """

    search: Search
    solution: WhitenedSolution
    rival: float | None = None
    related: bool = False
    earlier_pulse: int | None = None

    @property
    def first(self) -> Arrival:
        """In one trace, the first echo of the series: what comes earlier may be ringing."""
        if self.repeat is not None:  # nothing is first in a cycle
            return self.arrivals[0]
        one_trace = self.problem.settings.procedure == "pulse-echo"
        members = self.series.delays if self.series and one_trace else None
        return min(each for each in self.arrivals if members is None or each.delay in members)

    @property
    def filtered(self) -> bool:
        """Whether all arrivals have passed through a filter, such as a loudspeaker."""
        return self.solution.paths.shape is not None

    @property
    def resolution(self) -> float:
        return self.solution.paths.response.resolution

    @property
    def half_cycle(self) -> float:
        return math.pi / self.solution.paths.response.frequency

    @property
    def lags_searched(self) -> tuple[float, float]:
        sums = self.solution.paths.plain
        return sums.low + self.search.bulk, sums.high + self.search.bulk

    @property
    def drifts_far(self) -> bool:
        drift = self.drift
        return bool(drift and drift.clear and drift.total > STEADY)

    @property
    def has_delay(self) -> bool:
        """Whether there is any delay to report, be it a doubtful one."""
        if not self.arrivals:
            return self.search.match.clear and bool(self.problem.settings.sparseness)
        if self.repeat is not None and self.levels.explained > 0.5:
            return True
        if self.related or (self.microphones and not self.weak):
            return True
        if self.search.beyond is not None and not self._stands_out(3):
            return False
        fits = self.search.brief or self.levels.explained > 0.2
        return self._stands_out(3) or (fits and self.arrivals[0].clearance > self._chance + 2.5)

    @property
    def weak(self) -> bool:
        """Whether unrelated signals could match as well."""
        clearance = self.arrivals[0].clearance
        if self.microphones:
            return clearance < 6 or not (self.related or self._stands_out(4))
        if self.related:
            return clearance < 9
        if self.search.brief:
            return clearance < self._chance + 4
        return not self._stands_out(8) and not (clearance > 30 and self.levels.explained > 0.5)

    @property
    def at_edge(self) -> bool:
        return min(abs(self.first.delay - end) for end in self.lags_searched) < 0.2

    @property
    def may_skip_cycles(self) -> bool:
        """Whether a narrow band fits about as well half a cycle away, and the other way up."""
        sums = self.solution.paths.response
        likeness = -(sums.power @ np.cos(sums.frequencies * self.half_cycle)) / sums.power.sum()
        strong = [
            each for each in self.arrivals if abs(each.gain) > 0.4 * abs(self.arrivals[0].gain)
        ]
        clearance = min(each.clearance for each in [self.first, *strong])
        return bool(likeness > 0.7 and clearance**2 * (1 - likeness**2) < 25)

    @property
    def rings(self) -> bool:
        """Whether a pulse came through a filter so narrow that it has no one instant."""
        is_series = self.series is not None and self.problem.settings.procedure == "pulse-echo"
        narrow = self.resolution > 4 * self.half_cycle
        return self.search.brief and self.filtered and narrow and not is_series

    @property
    def _chance(self) -> float:
        """The clearance that chance reaches among all lags."""
        return math.sqrt(2 * math.log(len(self.search.match.curve)))

    def _stands_out(self, by: float) -> bool:
        match, delay = self.search.match, self.arrivals[0].delay
        sums, side = self.solution.paths.plain, self.resolution + 1
        limited = self.microphones or self.problem.settings.range is not None
        among = sums.high - sums.low if limited else math.inf
        return match.stands_out(match.best(delay - side, delay + side), among, by)


def assess(
    problem: Problem,
    search: Search,
    solution: WhitenedSolution,
    track: Track,
    checkpoint: Checkpoint,
) -> WhitenedAssessment:
    paths, arrivals, source = solution.paths, solution.arrivals, search.source.later(search.bulk)
    rows = source.within(problem.rows)
    if search.brief:
        reached = source.start + int(paths.plain.low), source.rows.stop + int(paths.plain.high)
        rows = range(max(reached[0], problem.rows.start), min(reached[1], problem.rows.stop))
    rows = rows or problem.rows
    part = problem.observed.loudest(rows, 2**18, checkpoint)
    heard = problem.observed.cut(part.start, part.stop)
    heard -= heard.mean()
    sound = filtered(source, part, *paths.taps()) * bool(arrivals)
    sound -= sound.mean()
    if search.microphones and sound.any():  # the fit is of phases alone
        scale = float(sound @ heard / (sound @ sound))
        sound, (best,) = sound * scale, arrivals
        arrivals = [with_reflections(best, paths.plain)._replace(gain=best.gain * abs(scale))]
    elif arrivals:
        arrivals = _with_honest_errors(arrivals, paths)
    if search.drift and search.drift.clear:  # the delays lie on a line, with an error of its own
        swing = search.drift.std_error * search.drift.points / 2
        arrivals = [each._replace(std_error=math.hypot(each.std_error, swing)) for each in arrivals]
    noise = max(float(np.var(heard - sound)), 1e-12 * float(heard.var()), 1e-300)
    explained = max(1 - noise / max(float(heard.var()), 1e-300), 0)
    found = WhitenedAssessment(
        problem=problem,
        arrivals=arrivals,
        levels=Levels(noise, float(sound.var()), explained, len(rows)),
        converged=solution.state.converged,
        iterations=solution.state.iteration,
        polarity=-1 if arrivals and min(arrivals).gain < 0 else 1,
        microphones=search.microphones,
        track=track,
        drift=search.drift,
        search=search,
        related=search.room.one_way,
        solution=solution,
    )
    if not arrivals:
        return found
    one_trace = problem.settings.procedure == "pulse-echo"
    if search.brief:
        found.series = echo_series(solution.arrivals, paths, search.bulk, one_trace)
        if one_trace:
            found.earlier_pulse = earlier_pulse(problem.observed, search.source.rows)
    elif sound.any():
        # The strongest path alone: a periodic sound's other periods are fitted as echoes.
        strongest = replace(paths, gains=paths.gains * (abs(paths.gains) == abs(paths.gains).max()))
        alone = filtered(source, part, *strongest.taps())
        found.look_for_rivals(search.source, rows, part, alone, checkpoint)
        if found.repeat and search.match.is_unrepeated(found.arrivals[0].delay, found.repeat):
            found.repeat = None  # it is only a hum that repeats
    if search.microphones:
        found.related = _loud_together(source.cut(part.start, part.stop), heard)
    lag = _rival_peak(paths) if search.microphones else None if one_trace else _precursor(paths)
    found.rival = None if lag is None else lag + search.bulk
    return found


def _with_honest_errors(arrivals: list[Arrival], paths: Paths) -> list[Arrival]:
    """A filter has a delay of its own, which the data cannot tell from that of the path.

    One that is too slight to be fitted still shows, as a delay that depends on frequency.
    """
    if paths.shape is not None or paths.dispersion > DISPERSED:
        return [each._replace(std_error=math.nan) for each in arrivals]
    return arrivals


def _loud_together(one: Floats, other: Floats, count: int = 64) -> bool:
    if len(one) < 32 * count:
        return False
    levels = np.array([[p.std() for p in np.array_split(each, count)] for each in (one, other)])
    return bool(np.ptp(levels, axis=1).all() and np.corrcoef(levels)[0, 1] > 0.8)


def _rival_peak(paths: Paths) -> float | None:
    """Another peak of the same sign that is nearly as high as the one path."""
    sums = paths.plain
    heights = sums.curve(sums.cross).real * sums.allowed / paths.gains[0]
    inner = heights[1:-1]
    tops: Floats = inner * ((inner > heights[:-2]) & (inner >= heights[2:]))
    tops[np.abs(sums.lags[1:-1] - paths.delays[0]) < 1 / sums.frequency] = 0
    return float(sums.lags[1 + tops.argmax()]) if tops.max() > 0.75 else None


def _precursor(paths: Paths) -> float | None:
    """A sizeable peak before the first arrival, too unsure to be listed."""
    # Without the filter, which may have been fitted to a cluster of later echoes.
    sums, fitted = paths.plain, paths.train * (1 if paths.shape is None else paths.shape)
    heights = np.abs(sums.curve(sums.cross - sums.power * fitted))
    early = sums.allowed & (sums.lags < paths.delays.min() - 4 * paths.response.resolution)
    if early.any():
        highest = np.abs(sums.curve(sums.cross)).max()
        early &= (heights > 5 * np.median(heights[early])) & (heights > 0.25 * highest)
    return float(sums.lags[(heights * early).argmax()]) if early.any() else None
