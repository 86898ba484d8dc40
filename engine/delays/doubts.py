"""Reasons not to trust a delay, or to give none at all."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from engine.delays.arrivals import CLEAR
from engine.delays.pair import Pair
from engine.delays.settings import DelaySettings
from engine.delays.solution import Solution
from engine.delays.survey import NEAR, Survey
from engine.errors import InputError
from engine.prose import counted
from engine.result import Finding


def has_delay(solution: Solution) -> bool:
    """Whether there is any delay to report, be it a doubtful one."""
    found = solution.survey
    if solution.moves:
        return True
    if not solution.arrivals:
        return found.clear and bool(solution.settings.sparseness)  # the findings blame that λ
    if found.clear:
        return solution.arrivals[0].clearance > 2.5
    # Smooth or tonal signals match at many lags, so that none stands out however good the fit.
    return found.passed_over is None and solution.explained > 0.9


def refusal(pair: Pair, settings: DelaySettings, found: Survey) -> InputError:
    if found.passed_over is not None and settings.range is not None:
        return InputError(
            f"The best match lies beyond the edge of the range of lags, at "
            f"{pair.lag_words(found.passed_over)}, and nothing within it stands out. Widen the "
            "range, or leave it out so that it is centred on the bulk delay.",
            "range",
        )
    return InputError(
        f'"{pair.names[0]}" and "{pair.names[1]}" look unrelated: no delay stands out from '
        "chance. Check that they are the right channels and that both hold the sound, not just "
        "noise or a steady tone. If the sound is faint, use a longer stretch.",
        "observed",
    )


def doubts(solution: Solution) -> Iterator[Finding]:
    """The gravest first."""
    if solution.repeat is not None:
        yield _repeating(solution, solution.repeat)
    elif solution.arrivals and not solution.moves:
        if doubt := _misplaced(solution) or _weak(solution) or _rivalled(solution):
            yield doubt
        elif solution.either_way_up:
            text = (
                "The recording fits about as well inverted, at a slightly different delay. Check "
                "the polarity, or use a sound with a wider band of frequencies."
            )
            yield Finding("warning", text)
        elif solution.coloured and solution.sign < 0:
            text = (
                "The recording looks both filtered and inverted. A filter's phase shift can do "
                "that, and it then adds to the delay. Filter both signals alike, or neither."
            )
            yield Finding("warning", text)


def _repeating(solution: Solution, period: int) -> Finding:
    pair = solution.pair
    text = (
        f'"{pair.names[0]}" repeats itself about every {pair.lag_words(period)}, as a tone or a '
        "loop does, so the delay is ambiguous: others, whole periods away, fit as well. Use a "
        "sound that does not repeat, such as speech, noise or one sweep."
    )
    # A range narrower than the period says which repeat the user means.
    settled = solution.settings.range is not None and period > np.ptp(solution.survey.grid.lags)
    return Finding("warning" if settled else "problem", text)


def _strays(solution: Solution) -> bool:
    """Whether the fit has no arrival at the best match."""
    found = solution.survey
    return all(abs(each.delay - found.lag) > 2 * found.width + 3 for each in solution.arrivals)


def _misplaced(solution: Solution) -> Finding | None:
    """The delay may lie elsewhere."""
    pair, found, given = solution.pair, solution.survey, solution.settings.range is not None
    at_edge = found.grid.at_edge(solution.arrivals[0].delay)
    # An automatic range surrounds the best match, so only another force pulls the fit to its edge.
    pulled = _strays(solution) or (at_edge and not given)
    if pulled and found.decisive and found.passed_over is None:
        text = (
            f"With all frequencies weighted alike, the best match is at "
            f"{pair.lag_words(found.lag)}, far from the fitted delay. Hum or rumble may be "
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
        where = f"The signals match better at {pair.lag_words(found.passed_over)}"
        text = (
            f"{where}, beyond the edge of the range of lags. Widen the range, unless you meant "
            "to leave that arrival out."
            if given
            else f"{where}. That was taken for a reflection, since a match nearly as good lies "
            "close to zero, as for two microphones. To fit it, give a range of lags around it."
        )
        return Finding("problem" if found.outweighed else "warning", text)
    if solution.moved_to is not None:
        text = (
            f"The delay changes during the stretch: in parts it is "
            f"{pair.lag_words(solution.moved_to)}. The arrivals listed blend those delays. "
            "Track the delay over time, or choose a shorter stretch."
        )
        return Finding("warning", text)
    return None


def _weak(solution: Solution) -> Finding | None:
    """The delay rests on too little."""
    pair, found, best = solution.pair, solution.survey, solution.arrivals[0]
    convincing = found.decisive or (
        found.clear and solution.explained > 0.5 and best.clearance > 20
    )
    if not convincing or _strays(solution) or best.clearance < CLEAR:
        text = (
            "The match is weak: unrelated sounds can agree this well by chance. Use a longer "
            "stretch, or a sound with a wider band of frequencies."
        )
    elif solution.explained > max(0.5, 1.4 * solution.explained_by_arrivals):
        text = (
            "The filter does not come apart into distinct arrivals, so those listed describe it "
            "poorly. Use a sound with a wider band of frequencies, or a wider range of lags."
        )
    elif solution.one_click and abs(best.delay) > NEAR * pair.rate:
        text = (
            "The match rests on one brief sound, and the rest of the source has no counterpart. "
            "Any click resembles any other: check on the waveforms that it is the same one."
        )
    elif len(solution.rows) < min(len(pair.rows) / 10, len(pair.source) / 10, 2048):
        text = (
            f"At this delay the signals overlap by only {counted(len(solution.rows), 'sample')}, "
            "which may agree by chance. Give a range of lags, or use longer signals."
        )
    else:
        return None
    return Finding("warning", text)


def _rivalled(solution: Solution) -> Finding | None:
    """Another arrival has as good a claim."""
    pair, found, (best, *others) = solution.pair, solution.survey, solution.arrivals
    apart = [each for each in others if abs(each.delay - best.delay) > 2 * found.width + 3]
    if found.opposite is not None and found.opposite < best.delay:
        text = (
            f"A sound of the opposite polarity arrives earlier, at "
            f"{pair.lag_words(found.opposite)}. That may be the direct sound, and the fitted one "
            "a reflection. To fit it, give a range of lags around it."
        )
    elif solution.coloured and apart and apart[0].gain > 0.75 * best.gain:
        text = (
            f"The arrival at {pair.lag_words(apart[0].delay)} is nearly as strong, and the gains "
            "are too rough to rank the two. Compare the phase transform, under Other methods."
        )
    else:
        return None
    return Finding("warning", text)
