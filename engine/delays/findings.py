"""What the fit found and how far to trust it, in plain sentences."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np

from engine.delays.pair import Pair
from engine.delays.settings import Settings
from engine.delays.solution import Solution
from engine.delays.survey import Survey
from engine.errors import InputError
from engine.prose import counted, listed, rounded
from engine.result import Finding, Level

_WELL_EXPLAINED = 0.9


def clearly_better(explained: float, other: float) -> bool:
    """Whether one fit explains more of a recording than another does, beyond a near tie."""
    return explained > 1.25 * other or 1 - other > 1.5 * (1 - explained)


def has_delay(solution: Solution) -> bool:
    """Whether there is any delay to report, be it a doubtful one."""
    found = solution.survey
    if len(solution.tracked) >= max(2, len(solution.frames) / 10):
        return True
    if found.clear and solution.settings.sparseness and not solution.arrivals:
        return True  # the findings blame the fixed λ
    if found.passed_over is not None and not found.clear:
        return False
    return bool(solution.arrivals) and (found.clear or solution.explained > _WELL_EXPLAINED)


def refusal(pair: Pair, settings: Settings, found: Survey) -> InputError:
    if found.repeat is not None:
        return InputError(f"No delay can be told. {_repeating(pair, found.repeat)}", "source")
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
        "noise or a steady tone. A longer stretch bears more noise.",
        "observed",
    )


def findings(solution: Solution) -> list[Finding]:
    """The first says what happened, and is only good news if nothing casts doubt on the delay."""
    doubts = sorted(_doubts(solution), key=lambda doubt: doubt.level != "problem")
    headline = _headline(solution, doubts[0].level if doubts else "good")
    others = [*_remarks(solution), *solution.pair.findings]
    return [headline, *doubts, *sorted(others, key=lambda each: each.level == "note")]


def _headline(solution: Solution, level: Level) -> Finding:
    pair, found, state = solution.pair, solution.arrivals, solution.state
    if not state.converged:
        text = (
            f"The fit did not converge in {counted(state.iteration, 'iteration')}, so its delays "
            "are not to be relied on. Try another stretch, a narrower range or a fixed λ."
        )
        return Finding("problem", text)
    if len(solution.tracked) and (_moves(solution) or not found):
        return _track_summary(solution, level)
    if not found:
        text = "No arrival is left at this fixed λ. Lower it, or leave it empty to estimate it."
        return Finding("problem", text)
    text = f"The strongest arrival is at {pair.lag_words(found[0].delay)}, with gain "
    text += f"{found[0].gain:.3g}. "
    if len(found) == 2:
        text += f"The other is at {pair.lag_words(found[1].delay)}, with gain {found[1].gain:.3g}. "
    elif len(found) > 2:
        text += f"There are {len(found) - 1} weaker ones. "
    ratio = solution.signal_to_noise_db
    text += f"The noise is {abs(ratio):.1f} dB {'below' if ratio > 0 else 'above'} the sound. "
    text += f"Converged in {counted(state.iteration, 'iteration')}."
    lead = {"problem": "Do not rely on this delay. ", "warning": "This delay is doubtful. "}
    return Finding(level, lead.get(level, "") + text)


def _doubts(solution: Solution) -> Iterator[Finding]:
    pair, found, given = solution.pair, solution.survey, solution.settings.range is not None
    if found.repeat is not None:
        within = not given or found.repeat <= np.ptp(found.grid.lags)
        yield Finding("problem" if within else "warning", _repeating(pair, found.repeat))
        return
    if not solution.arrivals or _moves(solution):
        return
    best = solution.arrivals[0]
    if found.grid.at_edge(best.delay):
        text = (
            "The best lag is at the edge of the range, so the true delay may lie beyond it. "
            f"{'Widen the' if given else 'Give a wider'} range of lags."
        )
        yield Finding("problem", text)
    elif found.passed_over is not None:
        where = f"The signals match better at {pair.lag_words(found.passed_over)}"
        text = (
            f"{where}, beyond the edge of the range of lags. Widen the range, unless you meant "
            "to leave that arrival out."
            if given
            else f"{where}. That was taken for a reflection, since a match nearly as good lies "
            "close to zero, as for two microphones. To fit it, give a range of lags around it."
        )
        yield Finding("warning", text)
    elif solution.moved_to is not None:
        text = (
            f"The delay changes during the stretch: in parts it is "
            f"{pair.lag_words(solution.moved_to)}. The arrivals listed blend those delays. "
            "Track the delay over time, or choose a shorter stretch."
        )
        yield Finding("warning", text)
    elif not found.clear or best.clearance < 6 or not (found.decisive or solution.explained > 0.5):
        text = (
            "The match is weak: unrelated sounds can agree this well by chance. Use a longer "
            "stretch, or a sound with a wider band of frequencies."
        )
        yield Finding("warning", text)
    elif all(abs(each.delay - found.lag) > 2 * found.width + 1 for each in solution.arrivals):
        text = (
            f"With all frequencies weighted alike, the best match is at "
            f"{pair.lag_words(found.lag)}, where the fit has no arrival. Hum or rumble may be "
            "steering the fit: filter it out of both signals."
        )
        yield Finding("warning", text)
    if not clearly_better(solution.this_way_up, solution.other_way_up):
        text = (
            "The recording fits about as well inverted, at a slightly different delay. Check the "
            "polarity, or use a sound with a wider band of frequencies."
        )
        yield Finding("warning", text)


def _remarks(solution: Solution) -> Iterator[Finding]:
    pair, settings, found = solution.pair, solution.settings, solution.arrivals
    if solution.sign < 0:
        text = (
            f'"{pair.names[1]}" is inverted: its polarity is opposite to the source\'s. It was '
            "turned the right way up for the fit, so the gains are given as positive. Check the "
            "wiring if you did not expect this."
        )
        yield Finding("warning", text)
    if any(solution.survey.grid.at_edge(each.delay) for each in found[1:]):
        text = (
            "A weaker arrival is at the edge of the range, and may lie beyond it. Widen the range."
        )
        yield Finding("warning", text)
    if solution.frames and not len(solution.tracked):
        yield Finding("warning", "No frame gave a clear delay. Use longer frames.")
    elif solution.frames and found and not _moves(solution):
        yield _track_summary(solution, "note")
    elif solution.frames and found:
        text = "The delay moves, so the arrivals of the whole stretch blend several delays."
        yield Finding("note", f"{text} Read the track instead.")
    if settings.spacing is not None and found and not _moves(solution):
        yield _direction(solution)
    if pair.together or settings.spacing is not None:
        text = (
            f'"{pair.names[0]}" stands in for the source. If it is a microphone, with noise and '
            "echoes of its own, the fit is only approximate: trust the strongest delay more than "
            "the gains and the weaker arrivals."
        )
        yield Finding("note", text)
    if found and solution.explained < 0.5 and not _moves(solution):
        text = (
            f"The filter explains {solution.explained:.0%} of the recording's power. The rest "
            "counts as noise, and includes any reverberation outside the range of lags."
        )
        yield Finding("note", text)
    if settings.range is None:
        lags = solution.survey.grid.lags
        gaps = np.count_nonzero(np.diff(lags) > 1.5 * solution.survey.grid.step)
        text = (
            f"The range was centred on the bulk delay of {pair.lag_words(solution.survey.lag)}: "
            f"{counted(len(lags), 'lag')} from {rounded(lags[0], 12)} to {rounded(lags[-1], 12)} "
            f"samples in steps of {rounded(solution.survey.grid.step)}"
        )
        yield Finding("note", text + (", leaving out those far from any echo." if gaps else "."))


def _repeating(pair: Pair, period: int) -> str:
    return (
        f'"{pair.names[0]}" repeats itself about every {pair.lag_words(period)}, as a tone or a '
        "loop does, so the delay is ambiguous: others, whole periods away, fit as well. Use a "
        "sound that does not repeat, such as speech, noise or one sweep."
    )


def _moves(solution: Solution) -> bool:
    """Whether the tracked delay changes by more than a sample, a few stray frames aside."""
    delays = solution.tracked
    return len(delays) > 1 and bool(np.ptp(np.percentile(delays, [10, 90])) > 1)


def _track_summary(solution: Solution, level: Level) -> Finding:
    pair, delays = solution.pair, solution.tracked
    text = (
        f"The delay was tracked in {len(delays):,} of {counted(len(solution.frames), 'frame')}. "
        f"It lies between {pair.lag_words(delays.min())} and {pair.lag_words(delays.max())}."
    )
    blank = Counter(frame.remark for frame in solution.frames if frame.remark)
    if blank:
        reasons = listed([f"{remark} ({count:,})" for remark, count in blank.items()])
        text += f" The other frames have no delay: {reasons}."
    return Finding(level, text)


def _direction(solution: Solution) -> Finding:
    delay = np.array([solution.arrivals[0].delay])
    angle, names = float(solution.directions(delay)[0]), solution.pair.names
    if np.isnan(angle):
        text = (
            f"No direction fits: the delay means a path difference of "
            f"{abs(solution.metres(delay)[0]):.3g} m, more than the microphones' spacing. Check "
            "the spacing (in metres), the speed of sound and the sample rate."
        )
        return Finding("warning", text)
    text = (
        f"The direction of the sound is {abs(angle):.1f}° from straight ahead, towards "
        f'"{names[angle < 0]}". That assumes a distant source and nothing between the '
        "microphones, such as a head; front and back cannot be told apart."
    )
    return Finding("note", text)
