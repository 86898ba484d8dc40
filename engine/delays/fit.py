"""One fit from end to end: survey, BRAND, arrivals, the older methods and the track."""

from __future__ import annotations

from time import monotonic

from engine.delays.assess.assessment import assess, has_delay
from engine.delays.assess.movement import Track
from engine.delays.report.preview import preview
from engine.delays.report.result import result
from engine.delays.report.warnings import refusal
from engine.delays.settings import DelaySettings
from engine.delays.setup.check import FEWEST_SAMPLES
from engine.delays.setup.lags import tracking_plan
from engine.delays.setup.problem import Problem, load_problem
from engine.delays.setup.survey import Survey, survey
from engine.delays.solve import brand, polarity
from engine.delays.solve.arrivals import arrivals
from engine.delays.solve.channel import usable_rows
from engine.delays.solve.moments import moments
from engine.delays.solve.nonnegative import SOLVERS
from engine.delays.solve.residual import noise_of
from engine.delays.solve.solution import Solution
from engine.delays.solve.tracking import Tracker
from engine.method import Inputs
from engine.progress import Progress, Step
from engine.result import Result


class _Watch:
    """Turns the solvers' very frequent checkpoints into a repeat of the last step now and then."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._step, self._due = progress, Step(""), 0.0

    def say(self, step: Step) -> None:
        self._step, self._due = step, monotonic() + 0.02
        self._progress(step)

    def checkpoint(self) -> None:
        if monotonic() > self._due:
            self.say(self._step)


def fit(inputs: Inputs, settings: DelaySettings, progress: Progress) -> Result:
    watch = _Watch(progress)
    watch.say(Step("Reading the samples"))
    problem = load_problem(inputs, settings, watch.checkpoint)
    watch.say(Step("Looking for the bulk delay"))
    found = survey(problem, settings, watch.checkpoint)
    solution = _solve(problem, found, watch)
    revised = found.revised([each.delay for each in solution.arrivals])
    if revised is not None:
        del solution  # its matrices may be large
        found, solution = revised, _solve(problem, revised, watch)
    track = _track(problem, found, solution, watch) if settings.track else Track(found.width)
    if not (track.moves or has_delay(found, solution, bool(settings.sparseness))):
        raise refusal(problem, found)
    watch.say(Step("Checking for other delays"))
    return result(assess(problem, found, solution, track, watch.checkpoint))


def _solve(problem: Problem, found: Survey, watch: _Watch) -> Solution:
    """The fit the right way up or, if that is clearly better, with the recording inverted."""
    watch.say(Step("Correlating the signals"))
    lags = found.grid.lags
    rows = usable_rows(problem.source, problem.rows, lags[0], lags[-1], watch.checkpoint)
    if len(rows) < FEWEST_SAMPLES:
        raise refusal(problem, found)
    sums = moments(problem.source, problem.observed, rows, found.grid, watch.checkpoint)
    upright = Solution(found.grid, rows, sums, 1)
    inverted = Solution(found.grid, rows, sums.inverted(), -1)
    shares = [polarity.trial(each.moments, watch.checkpoint) for each in (upright, inverted)]
    if not shares[0] and (found.outweighed or not shares[1]):
        raise refusal(problem, found)
    if found.outweighed or polarity.clearly_better(shares[0], shares[1]):
        return _run(problem, upright, watch)
    if polarity.clearly_better(shares[1], shares[0]):
        return _run(problem, inverted, watch)
    return polarity.simpler(_run(problem, upright, watch), _run(problem, inverted, watch))


def _run(problem: Problem, solution: Solution, watch: _Watch) -> Solution:
    settings, rows, checkpoint = problem.settings, solution.rows, watch.checkpoint
    grid = solution.grid
    start = brand.first_guess(solution.moments, settings.sparseness)
    solution.states.append(start)
    fixed, solver = settings.sparseness is not None, SOLVERS[settings.solver]
    for state in brand.iterate(
        solution.moments, start, fixed=fixed, solver=solver, checkpoint=checkpoint
    ):
        solution.states.append(state)
        watch.say(
            Step(f"Iteration {state.iteration}", None, lambda: preview(problem, solution, Track(0)))
        )
    if state.gains.any():
        noise = noise_of(
            problem.source, problem.observed, rows, grid, solution.sign * state.gains, checkpoint
        )
        solution.arrivals = arrivals(
            solution.moments, grid, state, noise, fixed, checkpoint=checkpoint
        )
    return solution


def _track(problem: Problem, found: Survey, solution: Solution, watch: _Watch) -> Track:
    plan, track = tracking_plan(problem.settings, problem.rows, found.width), Track(found.width)
    tracker = Tracker(problem.source, problem.observed, plan, found.lag, solution.sign)
    count = len(plan.rows) // plan.frame
    for number, frame in enumerate(tracker.frames(watch.checkpoint), 1):
        track.frames.append(frame)
        text = f"Tracking frame {number:,} of {count:,}"
        watch.say(Step(text, number / count, lambda: preview(problem, solution, track)))
    return track
