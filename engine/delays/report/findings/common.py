"""What any procedure may have to say: of repeats, tracks, directions and channels."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np

from engine.delays.assess.assessment import Assessment
from engine.delays.setup.lags import chosen_range
from engine.delays.setup.problem import Problem
from engine.delays.setup.survey import NEAR
from engine.errors import InputError
from engine.prose import counted, listed, quoted, roughly
from engine.result import Finding

WEAK = (
    "The match is weak: unrelated sounds can agree this well by chance. Use a longer "
    "stretch, or a sound with a wider band of frequencies."
)
ECHO_AT_EDGE = (
    "A weaker arrival is at the edge of the range, and may lie beyond it. Widen the range."
)
_ANOTHER = " The other procedures (--auto) also allow for a room or a ringing transducer."
_NO_TRACK = (
    "No frame gave a clear delay. Use longer frames. A sweep or a tune may not be trackable at "
    "all, since each frame holds little more than one tone."
)


def refusal(problem: Problem, elsewhere: int | None) -> InputError:
    """There is no delay to give, though there may be a match `elsewhere` than was searched."""
    settings = problem.settings
    if elsewhere is not None and settings.range is not None:
        return InputError(
            f"The best match lies beyond the edge of the range of lags, at "
            f"{problem.lag_words(elsewhere)}, and nothing within it stands out. Widen the "
            "range, or leave it out so that it is centred on the bulk delay.",
            "range",
        )
    if elsewhere is not None and problem.allowed_lags and settings.procedure != "plain":
        return InputError(beyond_spacing(problem, elsewhere), "spacing")
    if settings.procedure == "pulse-echo":
        text = "No echo of the pulse stands out from the noise. Drag over one whole, early pulse."
        return InputError(text, "pulse")
    return InputError(
        f'"{problem.names[0]}" and "{problem.names[1]}" look unrelated: no delay stands out from '
        "chance. Check that they are the right channels and that both hold the sound, not just "
        "noise or a steady tone. If the sound is faint, use a longer stretch."
        + (_ANOTHER if settings.procedure == "plain" else ""),
        "observed",
    )


def beyond_spacing(problem: Problem, lag: float) -> str:
    return (
        f"No direction fits the best match: {problem.lag_words(lag)} means a path difference of "
        f"{roughly(abs(problem.metres(np.array([lag]))[0]))} m, more than the microphones' "
        "spacing. Check the spacing (in metres), the speed of sound and the sample rate, and "
        "that both recordings start at one instant."
    )


def repeating(fit: Assessment, period: float) -> Finding:
    problem = fit.problem
    text = (
        f'"{problem.names[0]}" repeats itself about every {problem.lag_words(period)}, as a '
        "tone or a loop does, so the delay is ambiguous: others, whole periods away, fit as well. "
        "Use a sound that does not repeat, such as speech, noise or one sweep."
    )
    # A range narrower than the period says which repeat the user means.
    limits = chosen_range(problem.settings) or (problem.allowed_lags if fit.microphones else None)
    settled = limits is not None and period > limits[1] - limits[0]
    text += f" The delay given is the one {_nearest(limits)}." if limits and settled else ""
    return Finding("warning" if settled else "problem", text)


def _nearest(limits: tuple[float, float]) -> str:
    return "nearest zero" if limits[0] == -limits[1] else "within the range of lags"


def at_edge(fit: Assessment) -> Finding:
    given = fit.problem.settings.range is not None
    text = (
        "The best lag is at the edge of the range, so the true delay may lie beyond it. "
        f"{'Widen the' if given else 'Give a wider'} range of lags."
    )
    return Finding("problem", text)


def moved(fit: Assessment) -> Finding | None:
    if fit.moved_to is None:
        return None
    text = (
        f"The delay changes during the stretch: in parts it is "
        f"{fit.problem.lag_words(fit.moved_to)}. The arrivals listed blend those delays. "
        "Track the delay over time, or choose a shorter stretch."
    )
    return Finding("warning", text)


def one_click(fit: Assessment) -> Finding | None:
    if not (fit.one_click and abs(fit.arrivals[0].delay) > NEAR * fit.problem.rate):
        return None
    text = (
        "The match rests on one brief sound, and the rest of the source has no counterpart. "
        "Any click resembles any other: check on the waveforms that it is the same one."
    )
    return Finding("warning", text)


def little_overlap(fit: Assessment) -> Finding | None:
    problem, points = fit.problem, fit.levels.points
    if points >= min(len(problem.rows) / 10, len(problem.source) / 10, 2048):
        return None
    text = (
        f"At this delay the signals overlap by only {counted(points, 'sample')}, which may agree "
        "by chance. Give a range of lags, or use longer signals."
    )
    return Finding("warning", text)


def swapped(fit: Assessment) -> Iterator[Finding]:
    problem = fit.problem
    if fit.arrivals[0].delay < -0.5 and not problem.together and problem.settings.spacing is None:
        text = (
            f'The delay is negative: the sound is earlier in "{problem.names[1]}" than in '
            f'"{problem.names[0]}". If you did not expect that, swap the source and the recording.'
        )
        yield Finding("note", text)


def remarks(fit: Assessment) -> Iterator[Finding]:
    track = fit.track
    if track.frames and not len(track.delays):
        yield Finding("warning", _NO_TRACK)
    elif track.erratic:
        text = (
            "The track jumps about and is not to be relied on: reflections or other sounds "
            "compete with the direct one. Use longer frames, or a narrower range of lags."
        )
        yield Finding("warning", text)
    elif track.frames and not track.moves:
        yield Finding("note", track_summary(fit))
    elif track.frames and fit.arrivals:
        text = "The delay moves, so the arrivals of the whole stretch blend several delays."
        yield Finding("note", f"{text} Read the track instead.")
    if fit.problem.directed and fit.arrivals and not track.moves:
        if direction_words(fit):
            text = (
                "The direction assumes a distant source and nothing between the microphones, "
                "such as a head. Front and back cannot be told apart."
            )
            yield Finding("note", text)
        else:
            yield Finding("warning", beyond_spacing(fit.problem, fit.first.delay))
    yield from _channels(fit)


def track_summary(fit: Assessment) -> str:
    problem, delays = fit.problem, fit.track.delays
    text = (
        f"The delay was tracked in {len(delays):,} of {counted(len(fit.track.frames), 'frame')}. "
        f"It lies between {problem.lag_words(delays.min())} and {problem.lag_words(delays.max())}."
    )
    if problem.directed:
        low, high = problem.directions(np.array([delays.min(), delays.max()]))
        if np.isfinite([low, high]).all():
            text += f" That is {low:.1f}° to {high:.1f}° from straight ahead."
    elif fit.drift and fit.drift.clear:
        text += f" As a clock drift, that is {roughly(1e6 * fit.drift.rate)} ppm."
    blank = Counter(frame.remark for frame in fit.track.frames if frame.remark)
    if blank:
        reasons = listed([f"{remark} ({count:,})" for remark, count in blank.items()])
        text += f" The other frames have no delay: {reasons}."
    return text


def direction_words(fit: Assessment) -> str:
    """Nothing if there is no spacing, or no direction fits."""
    if not fit.problem.directed:
        return ""
    angle, low, high = fit.direction
    if np.isnan(angle):
        return ""
    ends = (low, high) if angle >= 0 else (-high, -low)
    interval = f" ({ends[0]:.1f}° to {ends[1]:.1f}°)" if np.isfinite(low) else ""
    return (
        f"The direction is {abs(angle):.1f}°{interval} from straight ahead, towards "
        f'"{fit.problem.names[int(angle < 0)]}".'
    )


def _channels(fit: Assessment) -> Iterator[Finding]:
    if not fit.channels:
        return
    others = [each for each in fit.channels if each.name != fit.problem.names[1]]
    text = f'The table of channels gives the delay of each against "{fit.problem.names[0]}".'
    if lacking := [each.name for each in others if each.arrival is None]:
        text += f" None was found for {quoted(lacking)}."
    yield Finding("note", text)
    if doubtful := [each.name for each in others if each.arrival and each.reason]:
        yield Finding(
            "warning", f"The delay of {quoted(doubtful)} is doubtful; the table says why."
        )
