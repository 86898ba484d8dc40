"""How far to trust a fit by the paper's procedure."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from engine.delays.assess import comparisons
from engine.delays.assess.assessment import Assessment, Levels
from engine.delays.assess.colouring import is_coloured
from engine.delays.assess.movement import Track
from engine.delays.assess.whitened import WhitenedAssessment
from engine.delays.setup.problem import Problem
from engine.delays.setup.survey import Survey
from engine.delays.solve.plain.residual import fitted
from engine.delays.solve.plain.solution import PlainSolution
from engine.delays.solve.sampling.channel import Checkpoint
from engine.delays.solve.solution import Arrival


@dataclass(eq=False, kw_only=True)
class PlainAssessment(Assessment):
    """`coloured` says that the recording calls for negative gains too.

    `contradicted_by` is a fit of the whitened signals that has another first arrival, or far fewer.
    `first_place` is that of the arrival that such a fit bears out as the first.
    """

    survey: Survey
    solution: PlainSolution
    coloured: bool = False
    contradicted_by: Assessment | None = None
    first_place: int = 0

    @property
    def first(self) -> Arrival:
        return self.arrivals[self.first_place]


def has_delay(survey: Survey, solution: PlainSolution, fixed_lambda: bool) -> bool:
    """Whether there is any delay to report, be it a doubtful one."""
    if not solution.arrivals:
        return survey.clear and fixed_lambda  # the findings blame that λ
    if survey.clear:
        return solution.arrivals[0].clearance > 2.5
    # Smooth or tonal signals match at many lags, so that none stands out however good the fit.
    return survey.passed_over is None and solution.explained > 0.9


def assess(
    problem: Problem, survey: Survey, solution: PlainSolution, track: Track, checkpoint: Checkpoint
) -> PlainAssessment:
    gains, sums = solution.state.gains, solution.moments
    power = float(gains @ sums.gram @ gains) / sums.points
    older = comparisons.older_methods(problem, solution, survey.lag, checkpoint)
    found = PlainAssessment(
        problem=problem,
        arrivals=solution.arrivals,
        levels=Levels(solution.state.noise_variance, power, solution.explained, sums.points),
        converged=solution.state.converged,
        iterations=solution.state.iteration,
        polarity=solution.sign,
        track=track,
        lags=solution.lags,
        curves={"brand": gains, **older},
        survey=survey,
        solution=solution,
    )
    if solution.arrivals:
        source = problem.source.later(round(solution.arrivals[0].delay))
        part = source.loudest(solution.rows, 2**18, checkpoint)
        sound = fitted(problem.source, part, solution.grid, solution.sign * gains)
        found.look_for_rivals(problem.source, solution.rows, part, sound, checkpoint)
        found.coloured = is_coloured(solution, older, checkpoint)
    return found


def weigh_against(fit: PlainAssessment, second: Assessment) -> None:
    """Compare with the whitened fit. The standard errors stay only if the paper's model holds."""
    fit.drift, holds = second.drift, False
    if not isinstance(second, WhitenedAssessment):
        fit.contradicted_by = second
    elif not second.arrivals or second.weak or fit.repeat is not None:
        holds = not fit.coloured and fit.repeat is None
    else:
        ours, theirs = (np.array(each.arrivals).T for each in (fit, second))
        apart = np.abs(ours[0][:, None] - theirs[0]) / max(second.resolution, 1)
        to_first = apart[:, theirs[0].argmin()]
        # Arrivals this close are one to the whitened fit, which then lies between them.
        near = np.flatnonzero(to_first < 3)
        if len(near) and 0 not in near and not (second.microphones or fit.problem.directed):
            fit.first_place = int(near[0])
        unborne = ours[1][apart.min(axis=1) > 3].sum() > ours[1][0] / 4
        if to_first[fit.first_place] > (3 if len(near) > 1 else 1) or unborne:
            fit.contradicted_by = second
        elif not (second.microphones or fit.coloured or (second.drift and second.drift.clear)):
            twin = second.arrivals[int(apart[0].argmin())]
            # A standard error that the whitened fit withholds is NaN, which agrees with nothing.
            agrees = abs(twin.delay - ours[0][0]) < 3 * math.hypot(ours[2][0], twin.std_error)
            holds = len(near) > 1 or (agrees and len(second.arrivals) <= len(fit.arrivals))
    if not holds:
        fit.arrivals = [each._replace(std_error=math.nan) for each in fit.arrivals]
