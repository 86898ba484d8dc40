"""A whitened fit that allows for periodic signals, which match at many delays.

Of those, the one nearest zero is the likeliest, so the range of lags is set around it.
"""

from __future__ import annotations

import contextlib
from dataclasses import replace

from engine.delays.assess.assessment import Assessment, Levels
from engine.delays.procedures import whitened
from engine.delays.procedures.watch import Watch
from engine.delays.report.findings.common import refusal
from engine.delays.setup.lags import WIDEST, Window, chosen_range
from engine.delays.setup.problem import Problem
from engine.delays.solve.waveforms.tone import Tone, shared_tone
from engine.errors import InputError


def fit(problem: Problem, watch: Watch) -> Assessment:
    if problem.settings.procedure == "pulse-echo" or problem.directed:
        return whitened.fit(problem, watch)
    given = problem.settings.range is not None
    tone = shared_tone(problem.source, problem.observed, problem.rows)
    if tone and not problem.settings.track:
        return _by_phase(problem, tone)
    found = whitened.fit(problem, watch)
    if found.repeat and not given:
        side = min(0.49 * found.repeat, WIDEST / 2)
        with contextlib.suppress(InputError):
            nearest = whitened.fit(_within(problem, (-side, side)), watch)
            nearest.repeat, found = found.repeat, nearest
    return found


def _by_phase(problem: Problem, tone: Tone) -> Assessment:
    """One frequency cannot be whitened, and shows no echoes."""
    given = chosen_range(problem.settings)
    low, high = given or (-0.499 * tone.period, 0.499 * tone.period)
    periods = round(((low + high) / 2 - tone.arrival.delay) / tone.period)
    delay = tone.arrival.delay + periods * tone.period
    if given and not low <= delay <= high:
        raise refusal(problem, round(delay))
    explained = tone.power / (tone.power + tone.noise_variance)
    return Assessment(
        problem=_within(problem, (low, high)),
        arrivals=[tone.arrival._replace(delay=delay)],
        levels=Levels(tone.noise_variance, tone.power, explained, tone.points),
        converged=True,
        iterations=1,
        repeat=tone.period,
    )


def _within(problem: Problem, lags: Window) -> Problem:
    return replace(problem, settings=replace(problem.settings, range=lags, range_unit="samples"))
