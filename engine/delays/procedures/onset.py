"""The delay of a ringing transducer: from the start of the pulse sent to that of the one heard."""

from __future__ import annotations

import math

import numpy as np

from engine.data.numeric import Floats
from engine.delays.assess.assessment import Levels, OnsetAssessment
from engine.delays.setup.lags import chosen_range
from engine.delays.setup.problem import Problem
from engine.delays.solve.solution import Arrival
from engine.delays.solve.waveforms.onset import onset, ringing, rings_up
from engine.delays.solve.waveforms.pulses import LONGEST, pulses


def onset_delay(problem: Problem) -> OnsetAssessment | None:
    """None unless the recording rings up. The source must be one pulse."""
    source, rows = problem.source, problem.rows
    if given := chosen_range(problem.settings):
        first = max(rows.start, source.start + math.floor(given[0]))
        rows = range(first, rows.stop)
    rows = rows[:LONGEST]
    if len(rows) < 32:
        return None
    heard = problem.observed.cut(rows.start, rows.stop)
    found = pulses(heard, faintest=0.03) if heard.any() else []
    # Crosstalk from the drive is there at once, and may be the higher.
    found = [each for each in found if rows.start + each.rows.stop > source.rows.stop]
    highest = max((each.height for each in found), default=0)
    found = [each for each in found if each.height > highest / 5]
    if not found or (problem.settings.procedure == "pulse-echo" and len(found) > 1):
        return None  # echoes are timed against one another
    # Quiet on both sides keeps the envelope of the one from wrapping round.
    sent_rows = range(source.start - len(source), source.rows.stop + len(source))
    sent = source.cut(sent_rows.start, sent_rows.stop)
    if not rings_up(sent, _around(heard, max(found, key=lambda each: each.height).rows)[1]):
        return None
    pieces = (_around(heard, each.rows) for each in found)
    start, piece = next(each for each in pieces if rings_up(sent, each[1]))
    sending, hearing = onset(sent), onset(piece)
    instant = rows.start + start + hearing.instant
    delay = instant - sent_rows.start - sending.instant
    if given and not given[0] <= delay <= given[1]:
        return None
    height, noise = float(np.abs(piece).max()), max(hearing.noise_variance, 1e-300)
    arrival = Arrival(
        delay,
        height / float(np.abs(sent).max()),
        math.hypot(sending.std_error, hearing.std_error),
        height / math.sqrt(noise),
    )
    power = float(np.mean(piece**2))
    return OnsetAssessment(
        problem=problem,
        arrivals=[arrival],
        levels=Levels(noise, max(power - noise, 0), max(1 - noise / power, 0), len(hearing.curve)),
        converged=hearing.converged,
        iterations=hearing.iterations,
        onset=hearing,
        instant=instant,
        first_row=rows.start + start,
        heard=piece,
    )


def _around(heard: Floats, rows: range) -> tuple[int, Floats]:
    """A pulse with what leads up to it, and its first row."""
    rise = ringing(heard[rows.start : rows.stop])
    start = max(rows.start - round(rise.rise + 4 * rise.period), 0)
    return start, heard[start : rows.stop]
