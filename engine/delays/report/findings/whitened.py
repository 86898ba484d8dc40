"""Doubts and remarks about a fit of whitened signals."""

from __future__ import annotations

import math
from collections.abc import Iterator

from engine.delays.assess.whitened import WhitenedAssessment
from engine.delays.report.findings import common, pulses
from engine.delays.setup.time_axis import time_words
from engine.prose import roughly
from engine.result import Finding


def doubts(fit: WhitenedAssessment) -> Iterator[Finding]:
    """The gravest alone: the others often follow from it."""
    found = (
        _misplaced(fit)
        or common.moved(fit)
        or _weak(fit)
        or common.one_click(fit)
        or common.little_overlap(fit)
        or _rivalled(fit)
        or pulses.series_doubt(fit)
    )
    if found:
        yield found


def _misplaced(fit: WhitenedAssessment) -> Finding | None:
    problem, beyond, match = fit.problem, fit.search.beyond, fit.search.match
    given = problem.settings.range is not None
    if fit.at_edge and (given or not problem.directed):
        return common.at_edge(fit)
    if beyond is None:
        return None
    here = match.best(fit.arrivals[0].delay - 1, fit.arrivals[0].delay + 1)
    outweighed = abs(match.at(beyond)) > 2 * abs(match.at(here))
    where = problem.lag_words(beyond)
    if given:
        text = (
            f"The signals match better at {where}, beyond the edge of the range of lags. Widen "
            "the range, unless you meant to leave that arrival out."
        )
        return Finding("problem" if outweighed else "warning", text)
    if fit.microphones:
        if not outweighed:  # a reflection, as is usual in a room
            return None
        if problem.directed:
            return Finding("problem", common.beyond_spacing(problem, beyond))
    elif beyond > fit.first.delay:
        return None
    text = f"The signals also match well at {where}. To fit that, give a range of lags around it."
    return Finding("warning", text)


def _weak(fit: WhitenedAssessment) -> Finding | None:
    text = (
        "The direct sound hardly stands out from reflections and noise, which can give any "
        "delay. Move nearer the source, or use a longer stretch."
    )
    return Finding("warning", text if fit.related else common.WEAK) if fit.weak else None


def _rivalled(fit: WhitenedAssessment) -> Finding | None:
    problem = fit.problem
    if fit.rival is not None and fit.microphones:
        text = (
            f"The signals match nearly as well at {problem.lag_words(fit.rival)}: there may be "
            "a second source, or a strong reflection. Choose a stretch with one clear sound."
        )
    elif fit.rival is not None:
        text = (
            f"Something may arrive earlier, at {problem.lag_words(fit.rival)}, too unclearly to "
            "be listed. Look at the whitened response, or use a longer stretch."
        )
    elif fit.rings:
        text = (
            "The recording rings, so this is the delay of its height and not of its onset, which "
            "is earlier and could not be traced. Average several traces, or narrow the stretch."
        )
    elif fit.may_skip_cycles:
        text = (
            "The band is so narrow that the next half cycle fits about as well: the delay may be "
            f"off by steps of {problem.lag_words(fit.half_cycle)}. Use a shorter pulse, or "
            "average several traces."
        )
    elif problem.directed and fit.drifts_far:
        text = "The delay changes, so the direction is only that at the start. Track it over time."
    else:
        return None
    return Finding("warning", text)


def drift_words(fit: WhitenedAssessment) -> str:
    problem, drift, anchor = fit.problem, fit.drift, fit.search.anchor
    if drift is None or anchor is None:
        return ""
    at = time_words(problem.start + anchor / problem.rate, 10 * len(problem.rows) / problem.rate)
    at = "the start" if fit.drifts_far else f"{at}, the middle of the sound"
    return (
        f"That is at {at}: the clocks drift by {roughly(1e6 * drift.rate)} ppm "
        f"(± {roughly(1.96e6 * drift.std_error, 2)}), or the source moves steadily, which "
        f"{'adds' if drift.rate > 0 else 'takes off'} "
        f"{problem.lag_words(drift.total)} from start to end."
    )


def remarks(fit: WhitenedAssessment) -> Iterator[Finding]:
    problem, beyond = fit.problem, fit.search.beyond
    if not fit.arrivals or fit.track.moves or fit.repeat is not None:
        return
    if fit.polarity < 0 and problem.settings.procedure != "pulse-echo":
        text = (
            f'The first arrival is inverted in "{problem.names[1]}", so its gain is negative. If '
            "you did not expect that, check the wiring; a reflection or a filter can also do it."
        )
        yield Finding("warning" if fit.microphones else "note", text)
    if fit.microphones:
        text = (
            "The signals were taken as two microphones, neither a clean source, so there is one "
            "delay and no list of echoes. The start of each sound counts most."
        )
        yield Finding("note", text)
    elif math.isnan(fit.first.std_error):
        text = (
            "The sound was filtered on its way, as by a loudspeaker, a transducer or a room's "
            "walls. A filter's own delay cannot be told from the path's, so the delays include it "
            "and have no standard error. Differences between them are not affected."
            if fit.filtered
            else "The delay differs a little between frequencies, so it has no standard error."
        )
        yield Finding("note", text)
    edges = [abs(each.delay - end) for each in fit.arrivals[1:] for end in fit.lags_searched]
    if problem.settings.range is not None and min(edges, default=math.inf) < 3 * fit.resolution:
        yield Finding("warning", common.ECHO_AT_EDGE)
    yield from common.swapped(fit)
    if not fit.microphones:
        low, high = (problem.lag_words(round(end)) for end in fit.lags_searched)
        text = (
            f"Arrivals were sought from {low} to {high}. Two that are less than "
            f"{problem.lag_words(round(2 * fit.resolution, 1))} apart count as one."
        )
        if len(fit.arrivals) > 40:
            text += " Only the clearest are listed."
        yield Finding("note", text)
        if beyond is not None and beyond > fit.first.delay and problem.settings.range is None:
            text = (
                f"A strong echo at {problem.lag_words(beyond)} is too far off to be fitted with "
                "the others. To fit it, give a range of lags around it."
            )
            yield Finding("warning", text)
