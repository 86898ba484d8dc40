"""One fit from end to end: survey, BRAND, arrivals, the older methods and the track."""

from __future__ import annotations

from time import monotonic

from engine.delays import brand, comparisons, doubts, polarity, report
from engine.delays.arrivals import arrivals
from engine.delays.check import FEWEST_SAMPLES
from engine.delays.colouring import is_coloured
from engine.delays.findings import findings
from engine.delays.lags import usable_rows
from engine.delays.moments import moments
from engine.delays.nonnegative import SOLVERS, Pulse
from engine.delays.pair import Pair, load_pair
from engine.delays.repeats import repeat_of, rests_on_one_click
from engine.delays.residual import fitted, noise_of
from engine.delays.settings import DelaySettings
from engine.delays.solution import Solution
from engine.delays.survey import Survey, survey
from engine.delays.tracking import Tracker, other_delay
from engine.method import Inputs
from engine.progress import Progress, Step
from engine.result import Result


class _Watch:
    """Turns the solvers' very frequent pulses into a repeat of the last step now and then."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._step, self._due = progress, Step(""), 0.0

    def say(self, step: Step) -> None:
        self._step, self._due = step, monotonic() + 0.02
        self._progress(step)

    def pulse(self) -> None:
        if monotonic() > self._due:
            self.say(self._step)


def fit(inputs: Inputs, settings: DelaySettings, progress: Progress) -> Result:
    watch = _Watch(progress)
    watch.say(Step("Reading the samples"))
    pair = load_pair(inputs, settings, watch.pulse)
    watch.say(Step("Looking for the bulk delay"))
    found = survey(pair, settings, watch.pulse)
    solution = _solve(pair, settings, found, watch)
    revised = found.revised([each.delay for each in solution.arrivals])
    if revised is not None:
        del solution  # its matrices may be large
        solution = _solve(pair, settings, revised, watch)
    watch.say(Step("Checking for other delays"))
    _look_for_rivals(solution, watch.pulse)
    if settings.track:
        _track(solution, watch)
    if not doubts.has_delay(solution):
        raise doubts.refusal(pair, settings, found)
    watch.say(Step("Running the older methods"))
    _compare(solution, watch.pulse)
    solution.coloured = bool(solution.arrivals) and is_coloured(solution, watch.pulse)
    return report.result(solution, findings(solution))


def _solve(pair: Pair, settings: DelaySettings, found: Survey, watch: _Watch) -> Solution:
    """The fit the right way up or, if that is clearly better, with the recording inverted."""
    watch.say(Step("Correlating the signals"))
    lags = found.grid.lags
    rows = usable_rows(pair.source, pair.rows, lags[0], lags[-1], watch.pulse)
    if len(rows) < FEWEST_SAMPLES:
        raise doubts.refusal(pair, settings, found)
    sums = moments(pair.source, pair.observed, rows, found.grid, watch.pulse)
    upright = Solution(pair, settings, found, rows, sums, 1)
    inverted = Solution(pair, settings, found, rows, sums.inverted(), -1)
    shares = [polarity.trial(each.moments, watch.pulse) for each in (upright, inverted)]
    if not shares[0] and (found.outweighed or not shares[1]):
        raise doubts.refusal(pair, settings, found)
    if found.outweighed or polarity.clearly_better(shares[0], shares[1]):
        return _run(upright, watch)
    if polarity.clearly_better(shares[1], shares[0]):
        return _run(inverted, watch)
    return polarity.simpler(_run(upright, watch), _run(inverted, watch))


def _run(solution: Solution, watch: _Watch) -> Solution:
    pair, settings, rows, pulse = solution.pair, solution.settings, solution.rows, watch.pulse
    grid = solution.survey.grid
    start = brand.first_guess(solution.moments, settings.sparseness)
    solution.states.append(start)
    fixed, solver = settings.sparseness is not None, SOLVERS[settings.solver]
    for state in brand.iterate(solution.moments, start, fixed=fixed, solver=solver, pulse=pulse):
        solution.states.append(state)
        watch.say(Step(f"Iteration {state.iteration}", None, lambda: report.preview(solution)))
    if state.gains.any():
        noise = noise_of(pair.source, pair.observed, rows, grid, solution.sign * state.gains, pulse)
        solution.arrivals = arrivals(solution.moments, grid, state, noise, fixed, pulse=pulse)
    return solution


def _look_for_rivals(solution: Solution, pulse: Pulse) -> None:
    if not solution.arrivals:
        return
    pair, lag = solution.pair, round(solution.arrivals[0].delay)
    source = pair.source.later(lag)
    part = source.loudest(solution.rows, 2**18, pulse)
    sound = fitted(pair.source, part, solution.survey.grid, solution.sign * solution.state.gains)
    heard = pair.observed.cut(part.start, part.stop)
    around = source.cut(part.start - len(part), part.stop + len(part))
    solution.repeat = repeat_of(sound, heard)
    solution.one_click = rests_on_one_click(solution.sign * around, heard)
    if solution.repeat is None:
        solution.moved_to = other_delay(pair, solution.rows, lag, pulse)


def _track(solution: Solution, watch: _Watch) -> None:
    pair, found = solution.pair, solution.survey
    tracker = Tracker(pair, solution.settings, found.lag, found.width, solution.sign)
    count = len(pair.rows) // solution.settings.frame
    for number, frame in enumerate(tracker.frames(watch.pulse), 1):
        solution.frames.append(frame)
        text = f"Tracking frame {number:,} of {count:,}"
        watch.say(Step(text, number / count, lambda: report.preview(solution)))


def _compare(solution: Solution, pulse: Pulse) -> None:
    pair, found, sums = solution.pair, solution.survey, solution.moments
    phases = comparisons.phase_transform(
        pair.source, pair.observed, solution.rows, found.grid, found.lag, pulse
    )
    delays = [each.delay for each in solution.arrivals]
    curves = (
        comparisons.cross_correlation(sums),
        solution.sign * phases,
        *comparisons.deconvolutions(sums, found.grid, delays or [found.lag], pulse),
    )
    solution.comparisons = dict(zip(comparisons.NAMES, curves, strict=True))
