"""The answer, followed by all other findings."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from engine.delays.assess.assessment import Assessment, OnsetAssessment
from engine.delays.assess.plain import PlainAssessment
from engine.delays.assess.whitened import WhitenedAssessment
from engine.delays.report.findings import common, plain, plain_doubts, pulses, whitened
from engine.delays.setup.time_axis import interval_words
from engine.delays.solve.solution import Arrival
from engine.prose import counted, roughly
from engine.result import Finding

_LEADS = {"problem": "Do not rely on this delay. ", "warning": "This delay is doubtful. "}


def findings(fit: Assessment) -> list[Finding]:
    """The first states the answer, and is only good news if nothing casts doubt on the delay."""
    doubtful = list(doubts(fit))
    level = doubtful[0].level if doubtful else "good"
    if failure := _failure(fit):
        headline = Finding("problem", failure)
    else:
        headline = Finding(level, _LEADS.get(level, "") + _answer(fit))
    return [headline, *doubtful, *_remarks(fit), *fit.problem.findings]


def doubts(fit: Assessment) -> Iterator[Finding]:
    """Reasons not to trust the delay, the gravest first."""
    if fit.repeat is not None:
        yield common.repeating(fit, fit.repeat)
    elif fit.arrivals and not fit.track.moves:
        if isinstance(fit, PlainAssessment):
            yield from plain_doubts.doubts(fit)
        elif isinstance(fit, WhitenedAssessment):
            yield from whitened.doubts(fit)
        elif isinstance(fit, OnsetAssessment):
            yield from pulses.onset_doubts(fit)


def _remarks(fit: Assessment) -> Iterator[Finding]:
    if isinstance(fit, PlainAssessment):
        yield from plain.remarks(fit)
    elif isinstance(fit, WhitenedAssessment):
        yield from whitened.remarks(fit)
    yield from pulses.remarks(fit)
    yield from common.remarks(fit)


def _failure(fit: Assessment) -> str:
    if not fit.converged:
        return (
            f"The fit did not converge in {counted(fit.iterations, 'iteration')}, so its delays "
            "are not to be relied on. Try another stretch, a narrower range or a fixed λ."
        )
    if not (fit.arrivals or fit.track.moves):
        return "No arrival is left at this fixed λ. Lower it, or leave it empty to estimate it."
    return ""


def _answer(fit: Assessment) -> str:
    if fit.track.moves:
        return common.track_summary(fit)
    problem, first, strongest = fit.problem, fit.first, fit.arrivals[0]
    if isinstance(fit, OnsetAssessment):
        return f"From the onset of the pulse sent to that of the one heard is {_delay(fit, first)}."
    if fit.series and problem.settings.procedure == "pulse-echo":
        return pulses.spacing_words(fit, fit.series)
    if fit.microphones:
        parts = [f'The delay of "{problem.names[1]}" is {_delay(fit, first)}.']
    else:
        which = "first" if len(fit.arrivals) > 1 else "only"
        which = "strongest" if first != min(fit.arrivals) else which
        parts = [
            f"The {which} arrival is at {_delay(fit, first)}, with gain {roughly(first.gain)}."
        ]
    if first != strongest:
        where = problem.lag_words(strongest.delay)
        parts.append(f"The strongest is at {where}, with gain {roughly(strongest.gain)}.")
    others = [each for each in fit.arrivals if each not in (first, strongest)]
    if len(others) == 1:
        where = problem.lag_words(others[0].delay)
        parts.append(f"The other is at {where}, with gain {roughly(others[0].gain)}.")
    elif others:
        parts.append(
            f"There are {len(others)} {'weaker ones' if first == strongest else 'others'}."
        )
    if direction := common.direction_words(fit):
        parts.append(direction)
    if isinstance(fit, WhitenedAssessment) and (drift := whitened.drift_words(fit)):
        parts.append(drift)
    ratio = fit.levels.signal_to_noise_db
    if not fit.microphones and math.isfinite(ratio):
        rest = "noise and reverberation are" if len(others) > 4 else "noise is"
        parts.append(
            f"The {rest} {abs(ratio):.1f} dB {'below' if ratio > 0 else 'above'} the sound."
        )
    return " ".join(parts)


def _delay(fit: Assessment, arrival: Arrival) -> str:
    words, half = fit.problem.lag_words(arrival.delay), 1.96 * arrival.std_error
    if math.isnan(half):
        return words
    if fit.problem.timed:
        rate = fit.problem.rate
        return f"{words}, 95% interval {interval_words(arrival.delay / rate, half / rate)}"
    places = int(np.clip(1 - np.log10(max(half, 1e-9)), 2, 4))
    ends = f"{arrival.delay - half:,.{places}f} to {arrival.delay + half:,.{places}f}"
    return f"{words}, 95% interval {ends} samples"
