"""A fit together with its diagnostics."""

from __future__ import annotations

from dataclasses import dataclass, field

from engine.data.numeric import Floats
from engine.delays.assess import comparisons
from engine.delays.assess.colouring import is_coloured
from engine.delays.assess.movement import Track, other_delay
from engine.delays.assess.periodicity import repeat_of, rests_on_one_click
from engine.delays.setup.problem import Problem
from engine.delays.setup.survey import Survey
from engine.delays.solve.channel import Checkpoint
from engine.delays.solve.residual import fitted
from engine.delays.solve.solution import Solution


@dataclass(eq=False)
class Assessment:
    """`moved_to` is a delay that only parts of the recording have, and `repeat` the period of a
    sound that repeats itself; `one_click` says that the match rests on one of several.
    `coloured` says that the recording calls for negative gains too.
    """

    problem: Problem
    survey: Survey
    solution: Solution
    track: Track
    comparisons: dict[str, Floats] = field(default_factory=dict)
    moved_to: int | None = None
    repeat: int | None = None
    one_click: bool = False
    coloured: bool = False


def has_delay(survey: Survey, solution: Solution, fixed_lambda: bool) -> bool:
    """Whether there is any delay to report, be it a doubtful one."""
    if not solution.arrivals:
        return survey.clear and fixed_lambda  # the findings blame that λ
    if survey.clear:
        return solution.arrivals[0].clearance > 2.5
    # Smooth or tonal signals match at many lags, so that none stands out however good the fit.
    return survey.passed_over is None and solution.explained > 0.9


def assess(
    problem: Problem, survey: Survey, solution: Solution, track: Track, checkpoint: Checkpoint
) -> Assessment:
    found = Assessment(problem, survey, solution, track)
    found.comparisons = comparisons.older_methods(problem, solution, survey.lag, checkpoint)
    if not solution.arrivals:
        return found
    lag = round(solution.arrivals[0].delay)
    source = problem.source.later(lag)
    part = source.loudest(solution.rows, 2**18, checkpoint)
    sound = fitted(problem.source, part, solution.grid, solution.sign * solution.state.gains)
    heard = problem.observed.cut(part.start, part.stop)
    around = source.cut(part.start - len(part), part.stop + len(part))
    found.repeat = repeat_of(sound, heard)
    found.one_click = rests_on_one_click(solution.sign * around, heard)
    if found.repeat is None:
        found.moved_to = other_delay(problem, solution.rows, lag, checkpoint)
    found.coloured = is_coloured(solution, found.comparisons, checkpoint)
    return found
