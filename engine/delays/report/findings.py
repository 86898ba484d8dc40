"""What the fit found and how far to trust it, in plain sentences."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np

from engine.delays.assess.assessment import Assessment
from engine.delays.assess.comparisons import MOST_DECONVOLVED
from engine.delays.report.warnings import delay_warnings
from engine.delays.solve.arrivals import Arrival
from engine.prose import counted, listed, roughly, rounded
from engine.result import Finding, Level

_LEADS = {"problem": "Do not rely on this delay. ", "warning": "This delay is doubtful. "}
_NO_TRACK = (
    "No frame gave a clear delay. Use longer frames. A sweep or a tune may not be trackable at "
    "all, since each frame holds little more than one tone."
)


def findings(fit: Assessment) -> list[Finding]:
    """The first states the answer, and is only good news if nothing casts doubt on the delay."""
    doubtful = list(delay_warnings(fit))
    headline = _headline(fit, doubtful[0].level if doubtful else "good")
    return [headline, *doubtful, *_remarks(fit), *fit.problem.findings]


def _headline(fit: Assessment, level: Level) -> Finding:
    problem, found, state = fit.problem, fit.solution.arrivals, fit.solution.state
    if not state.converged:
        text = (
            f"The fit did not converge in {counted(state.iteration, 'iteration')}, so its delays "
            "are not to be relied on. Try another stretch, a narrower range or a fixed λ."
        )
        return Finding("problem", text)
    if fit.track.moves:
        return _track_summary(fit, level)
    if not found:
        text = "No arrival is left at this fixed λ. Lower it, or leave it empty to estimate it."
        return Finding("problem", text)
    text = f"The strongest arrival is at {problem.lag_words(found[0].delay)}, 95% interval "
    text += f"{_interval(found[0])} samples, with gain {roughly(found[0].gain)}. "
    if len(found) == 2:
        text += f"The other is at {problem.lag_words(found[1].delay)}, with gain "
        text += f"{roughly(found[1].gain)}. "
    elif len(found) > 2:
        text += f"There are {len(found) - 1} weaker ones. "
    ratio = fit.solution.signal_to_noise_db
    text += f"The noise is {abs(ratio):.1f} dB {'below' if ratio > 0 else 'above'} the sound."
    return Finding(level, _LEADS.get(level, "") + text)


def _interval(arrival: Arrival) -> str:
    half = 1.96 * arrival.std_error
    places = int(np.clip(1 - np.log10(max(half, 1e-9)), 2, 4))
    return f"{arrival.delay - half:,.{places}f} to {arrival.delay + half:,.{places}f}"


def _remarks(fit: Assessment) -> Iterator[Finding]:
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
    if fit.track.frames and not len(fit.track.delays):
        yield Finding("warning", _NO_TRACK)
    elif fit.track.erratic:
        text = (
            "The track jumps about and is not to be relied on: reflections or other sounds "
            "compete with the direct one. Use longer frames, or a narrower range of lags."
        )
        yield Finding("warning", text)
    elif fit.track.frames and not fit.track.moves:
        yield _track_summary(fit, "note")
    elif fit.track.frames and found:
        text = "The delay moves, so the arrivals of the whole stretch blend several delays."
        yield Finding("note", f"{text} Read the track instead.")
    if settings.spacing is not None and found and not fit.track.moves:
        yield _direction(fit)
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


def _echoes(fit: Assessment) -> Iterator[Finding]:
    """What the list of arrivals lacks, or has too many of."""
    problem, survey, (best, *weaker) = fit.problem, fit.survey, fit.solution.arrivals
    if survey.grid.at_edge(best.delay):  # the rest are then stand-ins for what lies beyond
        return
    if fit.coloured:
        text = (
            "The recording is not just delayed copies of the source: a loudspeaker, a filter, an "
            "inverted echo or echoes in the source itself have that effect. Gains are then rough, "
            "and the delay can be off by more than its standard error."
        )
        more = " The weaker arrivals may be artefacts, so extra paths count from the strongest."
        yield Finding("warning", text + more) if weaker else Finding("note", text)
    # Artefacts reach the edge of any range, so an automatic one is not to blame for them.
    at_edge = any(survey.grid.at_edge(each.delay) for each in weaker)
    if at_edge and (fit.problem.settings.range is not None or not fit.coloured):
        text = (
            "A weaker arrival is at the edge of the range, and may lie beyond it. Widen the range."
        )
        yield Finding("warning", text)
    if survey.opposite is not None and survey.opposite > best.delay:
        text = (
            f"An echo of the opposite polarity arrives at {problem.lag_words(survey.opposite)}. It "
            "is not listed, because gains cannot be negative. To fit it alone, give a range of "
            "lags around it."
        )
        yield Finding("warning", text)
    if best.delay < -0.5 and not problem.together and fit.problem.settings.spacing is None:
        text = (
            f'The delay is negative: the sound is earlier in "{problem.names[1]}" than in '
            f'"{problem.names[0]}". If you did not expect that, swap the source and the recording.'
        )
        yield Finding("note", text)


def _track_summary(fit: Assessment, level: Level) -> Finding:
    problem, delays = fit.problem, fit.track.delays
    text = (
        f"The delay was tracked in {len(delays):,} of {counted(len(fit.track.frames), 'frame')}. "
        f"It lies between {problem.lag_words(delays.min())} and {problem.lag_words(delays.max())}."
    )
    if fit.problem.settings.spacing is not None:
        low, high = fit.problem.directions(np.array([delays.min(), delays.max()]))
        if np.isfinite([low, high]).all():
            text += f" That is {low:.1f}° to {high:.1f}° from straight ahead."
    blank = Counter(frame.remark for frame in fit.track.frames if frame.remark)
    if blank:
        reasons = listed([f"{remark} ({count:,})" for remark, count in blank.items()])
        text += f" The other frames have no delay: {reasons}."
    return Finding(level, _LEADS.get(level, "") + text)


def _direction(fit: Assessment) -> Finding:
    delay = np.array([fit.solution.arrivals[0].delay])
    angle, names = float(fit.problem.directions(delay)[0]), fit.problem.names
    if np.isnan(angle):
        text = (
            f"No direction fits: the delay means a path difference of "
            f"{roughly(abs(fit.problem.metres(delay)[0]))} m, more than the microphones' spacing. "
            "Check the spacing (in metres), the speed of sound and the sample rate."
        )
        return Finding("warning", text)
    text = (
        f"The direction of the sound is {abs(angle):.1f}° from straight ahead, towards "
        f'"{names[angle < 0]}". That assumes a distant source and nothing between the '
        "microphones, such as a head; front and back cannot be told apart."
    )
    return Finding("note", text)
