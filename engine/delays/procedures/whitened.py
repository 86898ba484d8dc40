"""BRAND on whitened signals: a source and its echoes, two microphones, or one trace."""

from __future__ import annotations

from dataclasses import replace

from engine.delays.assess.assessment import Assessment
from engine.delays.assess.comparisons import correlation_curves
from engine.delays.assess.movement import Track
from engine.delays.assess.whitened import WhitenedAssessment, assess
from engine.delays.procedures.onset import onset_delay
from engine.delays.procedures.watch import Watch
from engine.delays.report.findings.common import refusal
from engine.delays.setup.lags import chosen_range, tracking_plan
from engine.delays.setup.problem import Problem
from engine.delays.setup.search import Search, search
from engine.delays.solve.matching import Match, find_match
from engine.delays.solve.tracking import Tracker
from engine.delays.solve.waveforms.pulses import lone_pulse
from engine.delays.solve.whitened.frames import WhitenedFrames
from engine.delays.solve.whitened.solution import around


def fit(problem: Problem, watch: Watch) -> Assessment:
    found = estimate(problem, watch, tracked=problem.settings.track)
    if isinstance(found, WhitenedAssessment):
        watch.say("Comparing with other methods")
        found.lags, found.curves = correlation_curves(
            problem, found.search.source, found.solution, watch.checkpoint
        )
    return found


def estimate(
    problem: Problem, watch: Watch, match: Match | None = None, tracked: bool = False
) -> Assessment:
    """`match` is that of the two signals, if it is known already."""
    settings = problem.settings
    watch.say("Looking for the bulk delay")
    one_trace = settings.procedure == "pulse-echo"
    pulse = problem.source.rows if one_trace else None
    if settings.procedure in ("auto", "source") and settings.spacing is None:
        pulse = lone_pulse(problem.source)
    if pulse:
        problem, match = replace(problem, source=problem.source.part(pulse)), None
        if ringing := onset_delay(problem):
            return ringing
    source, observed = problem.source, problem.observed
    match = match or find_match(source, source.rows, observed, problem.rows, watch.checkpoint)
    found = search(problem, match, bool(pulse), watch.checkpoint)
    if found is None:
        raise refusal(problem, match.lag if match.clear else None)
    solution = around(found.paths, found.bulk, settings.step)
    if not solution.moments.usable:
        raise refusal(problem, found.beyond)
    watch.run_brand(problem, solution)
    solution.find_arrivals(found.microphones, watch.checkpoint)
    track = Track(found.match.width)
    if tracked and not one_trace:
        watch.follow(problem, solution, _tracker(problem, found), track)
    watch.say("Checking for other delays")
    assessed = assess(problem, found, solution, track, watch.checkpoint)
    if not (track.moves or assessed.has_delay):
        raise refusal(problem, found.beyond)
    return assessed


def _tracker(problem: Problem, found: Search) -> Tracker:
    settings, width = problem.settings, found.match.width
    within = chosen_range(settings) or problem.allowed_lags
    plan = tracking_plan(settings, problem.rows, width, within)
    first = min(found.paths.arrivals(found.bulk))
    frames = WhitenedFrames(plan, 1 if first.gain > 0 else -1, found.onset_frame, 2 * width + 2)
    return Tracker(problem.source, problem.observed, plan, round(first.delay), frames)
