"""Reasons not to trust a delay from the paper's procedure."""

from __future__ import annotations

from collections.abc import Iterator

from engine.delays.assess.plain import PlainAssessment
from engine.delays.report.findings import common
from engine.delays.solve.solution import CLEAR
from engine.prose import counted
from engine.result import Finding


def doubts(fit: PlainAssessment) -> Iterator[Finding]:
    """The gravest first."""
    if doubt := _misplaced(fit) or _weak(fit) or _rivalled(fit):
        yield doubt
    elif fit.solution.either_way_up:
        text = (
            "The recording fits about as well inverted, at a slightly different delay. Check "
            "the polarity, or use a sound with a wider band of frequencies."
        )
        yield Finding("warning", text)
    elif fit.coloured and fit.solution.sign < 0:
        text = (
            "The recording looks both filtered and inverted. A filter's phase shift can do "
            "that, and it then adds to the delay. Filter both signals alike, or neither."
        )
        yield Finding("warning", text)
    if other := fit.contradicted_by:
        text = (
            f"Whitened, the signals give {counted(len(other.arrivals), 'arrival')}, the first at "
            f"{fit.problem.lag_words(other.first.delay)}, and that is the likelier answer. Choose "
            'the procedure "Tell from the signals" (on the command line, add --auto).'
        )
        yield Finding("warning", text)


def _strays(fit: PlainAssessment) -> bool:
    """Whether the fit has no arrival at the best match."""
    found = fit.survey
    return all(abs(each.delay - found.lag) > 2 * found.width + 3 for each in fit.solution.arrivals)


def _misplaced(fit: PlainAssessment) -> Finding | None:
    """The delay may lie elsewhere."""
    problem, found, given = fit.problem, fit.survey, fit.problem.settings.range is not None
    at_edge = found.grid.at_edge(fit.solution.arrivals[0].delay)
    # An automatic range surrounds the best match, so only another force pulls the fit to its edge.
    pulled = _strays(fit) or (at_edge and not given)
    if pulled and found.decisive and found.passed_over is None:
        text = (
            f"With all frequencies weighted alike, the best match is at "
            f"{problem.lag_words(found.lag)}, far from the fitted delay. Hum or rumble may be "
            "steering the fit: filter it out of both signals."
        )
        return Finding("problem", text)
    if at_edge:
        return common.at_edge(fit)
    if found.passed_over is not None:
        where = f"The signals match better at {problem.lag_words(found.passed_over)}"
        text = (
            f"{where}, beyond the edge of the range of lags. Widen the range, unless you meant "
            "to leave that arrival out."
            if given
            else f"{where}. That was taken for a reflection, since a match nearly as good lies "
            "close to zero, as for two microphones. To fit it, give a range of lags around it."
        )
        return Finding("problem" if found.outweighed else "warning", text)
    return common.moved(fit)


def _weak(fit: PlainAssessment) -> Finding | None:
    """The delay rests on too little."""
    found, best = fit.survey, fit.solution.arrivals[0]
    convincing = found.decisive or (
        found.clear and fit.solution.explained > 0.5 and best.clearance > 20
    )
    if not convincing or _strays(fit) or best.clearance < CLEAR:
        text = common.WEAK
    elif fit.solution.explained > max(0.5, 1.4 * fit.solution.explained_by_arrivals):
        text = (
            "The filter does not come apart into distinct arrivals, so those listed describe it "
            "poorly. Use a sound with a wider band of frequencies, or a wider range of lags."
        )
    else:
        return common.one_click(fit) or common.little_overlap(fit)
    return Finding("warning", text)


def _rivalled(fit: PlainAssessment) -> Finding | None:
    """Another arrival has as good a claim."""
    problem, found, (best, *others) = fit.problem, fit.survey, fit.solution.arrivals
    apart = [each for each in others if abs(each.delay - best.delay) > 2 * found.width + 3]
    if found.opposite is not None and found.opposite < best.delay:
        text = (
            f"A sound of the opposite polarity arrives earlier, at "
            f"{problem.lag_words(found.opposite)}. That may be the direct sound, and the fitted "
            "one a reflection. To fit it, give a range of lags around it."
        )
    elif fit.coloured and apart and apart[0].gain > 0.75 * best.gain:
        text = (
            f"The arrival at {problem.lag_words(apart[0].delay)} is nearly as strong, and the "
            "gains are too rough to rank the two. Compare the phase transform, under Other methods."
        )
    else:
        return None
    return Finding("warning", text)
