"""The paper's procedure: BRAND on the signals as they are."""

from __future__ import annotations

import contextlib
from dataclasses import replace

from engine.delays.assess.movement import Track
from engine.delays.assess.plain import PlainAssessment, assess, has_delay, weigh_against
from engine.delays.procedures import whitened
from engine.delays.procedures.watch import Watch
from engine.delays.report.findings.common import refusal
from engine.delays.setup.check import FEWEST_SAMPLES
from engine.delays.setup.lags import chosen_range, tracking_plan
from engine.delays.setup.problem import Problem
from engine.delays.setup.survey import Survey, survey
from engine.delays.solve.matching import find_match
from engine.delays.solve.moments import moments
from engine.delays.solve.nonnegative import SOLVERS
from engine.delays.solve.plain import polarity
from engine.delays.solve.plain.arrivals import arrivals
from engine.delays.solve.plain.frames import PlainFrames
from engine.delays.solve.plain.residual import noise_of
from engine.delays.solve.plain.solution import PlainSolution
from engine.delays.solve.sampling.channel import usable_rows
from engine.delays.solve.sampling.drift import find_drift
from engine.delays.solve.tracking import Tracker
from engine.errors import InputError


def fit(problem: Problem, watch: Watch) -> PlainAssessment:
    settings, source, observed = problem.settings, problem.source, problem.observed
    watch.say("Looking for the bulk delay")
    match = find_match(source, source.rows, observed, problem.rows, watch.checkpoint)
    found = survey(problem, match, watch.checkpoint)
    solution = _solve(problem, found, watch)
    revised = found.revised([each.delay for each in solution.arrivals])
    if revised is not None:
        del solution  # its matrices may be large
        found, solution = revised, _solve(problem, revised, watch)
    track = Track(found.width)
    if settings.track:
        plan = tracking_plan(settings, problem.rows, found.width, chosen_range(settings))
        frames = PlainFrames(plan, solution.sign, settings.sparseness, SOLVERS[settings.solver])
        watch.follow(problem, solution, Tracker(source, observed, plan, found.lag, frames), track)
    if not (track.moves or has_delay(found, solution, bool(settings.sparseness))):
        raise refusal(problem, found.passed_over)
    watch.say("Checking for other delays")
    assessed = assess(problem, found, solution, track, watch.checkpoint)
    if track.moves:
        assessed.drift = find_drift(source, observed, problem.rows, found.lag, watch.checkpoint)
    elif solution.arrivals and not settings.track:  # frames check the fit, and must be quick
        free = replace(settings, procedure="auto", step=None, sparseness=None, solver="fast")
        with contextlib.suppress(InputError):  # then it has no opinion
            second = replace(problem, settings=replace(free, spacing=None))
            weigh_against(assessed, whitened.estimate(second, watch.aside(), match))
    return assessed


def _solve(problem: Problem, found: Survey, watch: Watch) -> PlainSolution:
    """The fit the right way up or, if that is clearly better, with the recording inverted."""
    watch.say("Correlating the signals")
    grid = found.grid
    rows = usable_rows(problem.source, problem.rows, grid.lags[0], grid.lags[-1], watch.checkpoint)
    if len(rows) < FEWEST_SAMPLES:
        raise refusal(problem, found.passed_over)
    sums = moments(problem.source, problem.observed, rows, grid, watch.checkpoint)
    upright, inverted = (
        PlainSolution(lags=grid.lags, step=grid.step, moments=each, grid=grid, rows=rows, sign=sign)
        for each, sign in ((sums, 1), (sums.inverted(), -1))
    )
    shares = [polarity.trial(each.moments, watch.checkpoint) for each in (upright, inverted)]
    if not shares[0] and (found.outweighed or not shares[1]):
        raise refusal(problem, found.passed_over)
    if found.outweighed or polarity.clearly_better(shares[0], shares[1]):
        return _run(problem, upright, watch)
    if polarity.clearly_better(shares[1], shares[0]):
        return _run(problem, inverted, watch)
    return polarity.simpler(_run(problem, upright, watch), _run(problem, inverted, watch))


def _run(problem: Problem, solution: PlainSolution, watch: Watch) -> PlainSolution:
    watch.run_brand(problem, solution)
    grid, state, checkpoint = solution.grid, solution.state, watch.checkpoint
    if state.gains.any():
        gains, fixed = solution.sign * state.gains, problem.settings.sparseness is not None
        noise = noise_of(problem.source, problem.observed, solution.rows, grid, gains, checkpoint)
        solution.arrivals = arrivals(
            solution.moments, grid, state, noise, fixed, checkpoint=checkpoint
        )
    return solution
