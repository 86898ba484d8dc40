"""One fit from end to end: survey, BRAND, arrivals, the older methods and the track."""

from __future__ import annotations

from dataclasses import replace
from time import monotonic

import numpy as np

from engine.delays import brand, comparisons, findings, report
from engine.delays.arrivals import arrivals, noise_of
from engine.delays.check import FEWEST_SAMPLES
from engine.delays.lags import usable_rows
from engine.delays.moments import Moments, moments
from engine.delays.nonnegative import SOLVERS, Pulse, active_set
from engine.delays.pair import load_pair
from engine.delays.settings import Settings
from engine.delays.solution import Solution
from engine.delays.survey import survey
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


def fit(inputs: Inputs, settings: Settings, progress: Progress) -> Result:
    watch = _Watch(progress)
    watch.say(Step("Reading the samples"))
    pair = load_pair(inputs, settings, watch.pulse)
    watch.say(Step("Looking for the bulk delay"))
    found = survey(pair, settings, watch.pulse)
    watch.say(Step("Correlating the signals"))
    lags = found.grid.lags
    rows = usable_rows(pair.source, pair.rows, lags[0], lags[-1])
    if len(rows) < FEWEST_SAMPLES:
        raise findings.refusal(pair, settings, found)
    sums = moments(pair.source, pair.observed, rows, found.grid, watch.pulse)
    upright, inverted = (_explained(each, watch.pulse) for each in (sums, sums.inverted()))
    if not max(upright, inverted) > 0:
        raise findings.refusal(pair, settings, found)
    solution = Solution(pair, settings, found, rows, sums, 1, upright, inverted)
    if findings.clearly_better(inverted, upright):
        solution = Solution(pair, settings, found, rows, sums.inverted(), -1, inverted, upright)
    _iterate(solution, watch)
    if settings.track:
        _track(solution, watch)
    watch.say(Step("Listing the arrivals"))
    _list_arrivals(solution, watch.pulse)
    if not findings.has_delay(solution):
        raise findings.refusal(pair, settings, found)
    watch.say(Step("Running the older methods"))
    _compare(solution, watch.pulse)
    return report.result(solution, findings.findings(solution))


def _explained(sums: Moments, pulse: Pulse) -> float:
    """The share of the recording that a sparse filter explains this way up.

    Given enough lags, a filter of positive gains can imitate a negative one; the price on gain,
    here a tenth of that which would silence the filter, keeps it from doing so.
    """
    if not sums.usable:
        return 0.0
    linear = np.abs(sums.cross).max() / 10 - sums.cross
    gains = active_set(sums.gram, linear, np.zeros(len(linear)), pulse)
    return max(1 - sums.misfit(gains) / sums.energy, 1e-15)


def _iterate(solution: Solution, watch: _Watch) -> None:
    settings, start = solution.settings, brand.first_guess(solution.moments)
    if settings.sparseness is not None:
        start = replace(start, sparseness=settings.sparseness)
    solution.states.append(start)
    for state in brand.iterate(
        solution.moments,
        start,
        fixed=settings.sparseness is not None,
        solver=SOLVERS[settings.solver],
        pulse=watch.pulse,
    ):
        solution.states.append(state)
        watch.say(Step(f"Iteration {state.iteration}", None, lambda: report.preview(solution)))


def _list_arrivals(solution: Solution, pulse: Pulse) -> None:
    pair, grid, state = solution.pair, solution.survey.grid, solution.state
    if not state.gains.any():
        return
    noise = noise_of(pair.source, pair.observed, solution.rows, grid, solution.sign * state.gains)
    solution.arrivals = arrivals(
        solution.moments, grid, state.gains, state.noise_variance, noise, pulse
    )
    if solution.arrivals and solution.survey.repeat is None:
        lag = round(solution.arrivals[0].delay)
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
    curves = (
        comparisons.cross_correlation(sums),
        solution.sign * phases,
        comparisons.linear_deconvolution(sums),
        comparisons.nonnegative_deconvolution(sums, solution.state.gains, pulse),
    )
    solution.comparisons = dict(zip(comparisons.NAMES, curves, strict=True))
