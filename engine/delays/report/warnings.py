"""Reasons not to trust a delay, or to give none at all."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from engine.delays.assess.assessment import Assessment
from engine.delays.setup.problem import Problem
from engine.delays.setup.survey import NEAR, Survey
from engine.delays.solve.arrivals import CLEAR
from engine.errors import InputError
from engine.prose import counted
from engine.result import Finding


def refusal(problem: Problem, found: Survey) -> InputError:
    if found.passed_over is not None and problem.settings.range is not None:
        return InputError(
            f"The best match lies beyond the edge of the range of lags, at "
            f"{problem.lag_words(found.passed_over)}, and nothing within it stands out. Widen the "
            "range, or leave it out so that it is centred on the bulk delay.",
            "range",
        )
    return InputError(
        f'"{problem.names[0]}" and "{problem.names[1]}" look unrelated: no delay stands out from '
        "chance. Check that they are the right channels and that both hold the sound, not just "
        "noise or a steady tone. If the sound is faint, use a longer stretch.",
        "observed",
    )


def delay_warnings(fit: Assessment) -> Iterator[Finding]:
    """The gravest first."""
    if fit.repeat is not None:
        yield _repeating(fit, fit.repeat)
    elif fit.solution.arrivals and not fit.track.moves:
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


def _repeating(fit: Assessment, period: int) -> Finding:
    problem = fit.problem
    text = (
        f'"{problem.names[0]}" repeats itself about every {problem.lag_words(period)}, as a '
        "tone or a loop does, so the delay is ambiguous: others, whole periods away, fit as well. "
        "Use a sound that does not repeat, such as speech, noise or one sweep."
    )
    # A range narrower than the period says which repeat the user means.
    settled = fit.problem.settings.range is not None and period > np.ptp(fit.survey.grid.lags)
    return Finding("warning" if settled else "problem", text)


def _strays(fit: Assessment) -> bool:
    """Whether the fit has no arrival at the best match."""
    found = fit.survey
    return all(abs(each.delay - found.lag) > 2 * found.width + 3 for each in fit.solution.arrivals)


def _misplaced(fit: Assessment) -> Finding | None:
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
        text = (
            "The best lag is at the edge of the range, so the true delay may lie beyond it. "
            f"{'Widen the' if given else 'Give a wider'} range of lags."
        )
        return Finding("problem", text)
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
    if fit.moved_to is not None:
        text = (
            f"The delay changes during the stretch: in parts it is "
            f"{problem.lag_words(fit.moved_to)}. The arrivals listed blend those delays. "
            "Track the delay over time, or choose a shorter stretch."
        )
        return Finding("warning", text)
    return None


def _weak(fit: Assessment) -> Finding | None:
    """The delay rests on too little."""
    problem, found, best = fit.problem, fit.survey, fit.solution.arrivals[0]
    convincing = found.decisive or (
        found.clear and fit.solution.explained > 0.5 and best.clearance > 20
    )
    if not convincing or _strays(fit) or best.clearance < CLEAR:
        text = (
            "The match is weak: unrelated sounds can agree this well by chance. Use a longer "
            "stretch, or a sound with a wider band of frequencies."
        )
    elif fit.solution.explained > max(0.5, 1.4 * fit.solution.explained_by_arrivals):
        text = (
            "The filter does not come apart into distinct arrivals, so those listed describe it "
            "poorly. Use a sound with a wider band of frequencies, or a wider range of lags."
        )
    elif fit.one_click and abs(best.delay) > NEAR * problem.rate:
        text = (
            "The match rests on one brief sound, and the rest of the source has no counterpart. "
            "Any click resembles any other: check on the waveforms that it is the same one."
        )
    elif len(fit.solution.rows) < min(len(problem.rows) / 10, len(problem.source) / 10, 2048):
        text = (
            f"At this delay the signals overlap by only "
            f"{counted(len(fit.solution.rows), 'sample')}, which may agree by chance. Give a "
            "range of lags, or use longer signals."
        )
    else:
        return None
    return Finding("warning", text)


def _rivalled(fit: Assessment) -> Finding | None:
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
