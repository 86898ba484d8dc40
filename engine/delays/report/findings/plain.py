"""Remarks on a fit by the paper's procedure."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from engine.delays.assess.comparisons import MOST_DECONVOLVED
from engine.delays.assess.plain import PlainAssessment
from engine.delays.report.findings.common import ECHO_AT_EDGE, swapped
from engine.prose import counted, rounded
from engine.result import Finding


def remarks(fit: PlainAssessment) -> Iterator[Finding]:
    problem, settings, found = fit.problem, fit.problem.settings, fit.solution.arrivals
    if fit.solution.sign < 0 and fit.repeat is None:
        text = (
            f'"{problem.names[1]}" is inverted: its polarity is opposite to the source\'s. It was '
            "turned the right way up for the fit, so the gains are given as positive. Check the "
            "wiring if you did not expect this; a filter's phase shift can also cause it."
        )
        yield Finding("warning", text)
    if found and not fit.track.moves and fit.repeat is None:
        yield from _echoes(fit)
    if found and math.isnan(fit.arrivals[0].std_error):
        text = (
            "No standard errors are given: they would assume clean copies of the source in steady "
            "noise, and these signals are not that. The other procedures allow for more."
        )
        yield Finding("note", text)
    if problem.together or settings.spacing is not None:
        text = (
            f'"{problem.names[0]}" stands in for the source. If it is a microphone, with noise and '
            "echoes of its own, the fit is only approximate: trust the strongest delay more than "
            "the gains and the weaker arrivals."
        )
        yield Finding("note", text)
    if found and fit.solution.explained < 0.5 and not fit.track.moves:
        text = (
            f"The filter explains {fit.solution.explained:.0%} of the recording's power. The rest "
            "counts as noise, and includes any reverberation outside the range of lags. Weaker "
            "arrivals may be artefacts of it."
        )
        yield Finding("note", text)
    if fit.survey.width >= 6 and fit.repeat is None and not fit.track.moves:
        text = (
            "The sound changes slowly for its sample rate, so arrivals less than about "
            f"{problem.lag_words(2 * fit.survey.width)} apart may show as one between them."
        )
        yield Finding("note", text)
    if len(fit.survey.grid.lags) > MOST_DECONVOLVED:
        text = "The two plain deconvolutions shown for comparison use only the"
        yield Finding("note", f"{text} {MOST_DECONVOLVED:,} lags nearest the arrivals.")
    if settings.range is None:
        lags = fit.survey.grid.lags
        gaps = np.count_nonzero(np.diff(lags) > 1.5 * fit.survey.grid.step)
        text = (
            f"The range was centred on the bulk delay of {problem.lag_words(fit.survey.lag)}: "
            f"{counted(len(lags), 'lag')} from {rounded(lags[0], 12)} to {rounded(lags[-1], 12)} "
            f"samples in steps of {rounded(fit.survey.grid.step)}"
        )
        yield Finding("note", text + (", leaving out those far from any echo." if gaps else "."))


def _echoes(fit: PlainAssessment) -> Iterator[Finding]:
    """What the list of arrivals lacks, or has too many of."""
    problem, survey, (best, *weaker) = fit.problem, fit.survey, fit.solution.arrivals
    if survey.grid.at_edge(best.delay):  # the rest are then stand-ins for what lies beyond
        return
    if fit.coloured:
        text = (
            "The recording is not just delayed copies of the source: a loudspeaker, a filter, an "
            "inverted echo or echoes in the source itself have that effect. Gains are then rough, "
            "and the delay can be a little off."
        )
        more = " The weaker arrivals may be artefacts, so extra paths count from the strongest."
        yield Finding("warning", text + more) if weaker else Finding("note", text)
    # Artefacts reach the edge of any range, so an automatic one is not to blame for them.
    at_edge = any(survey.grid.at_edge(each.delay) for each in weaker)
    if at_edge and (fit.problem.settings.range is not None or not fit.coloured):
        yield Finding("warning", ECHO_AT_EDGE)
    if survey.opposite is not None and survey.opposite > best.delay:
        text = (
            f"An echo of the opposite polarity arrives at {problem.lag_words(survey.opposite)}. It "
            "is not listed, because gains cannot be negative. To fit it alone, give a range of "
            "lags around it."
        )
        yield Finding("warning", text)
    yield from swapped(fit)
