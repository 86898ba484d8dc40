"""What is said of ultrasound: the spacing of echoes, a thickness, and an onset."""

from __future__ import annotations

import math
from collections.abc import Iterator

from engine.delays.assess.assessment import Assessment, OnsetAssessment
from engine.delays.assess.echo_series import EchoSeries
from engine.delays.assess.whitened import WhitenedAssessment
from engine.delays.setup.time_axis import interval_words, time_words
from engine.prose import counted, roughly, rounded
from engine.result import Finding


def spacing_words(fit: Assessment, series: EchoSeries) -> str:
    problem, step = fit.problem, 1 / fit.problem.rate
    spacing = time_words(series.spacing * step, step)
    echoes = counted(sum(delay != 0 for delay in series.delays), "echo", "echoes")
    text = f"The echo comes {spacing} after the pulse"
    if len(series.delays) > 2:
        text = f"{echoes} come every {spacing}"
    if math.isfinite(series.margin):
        text += f", 95% interval {interval_words(series.spacing * step, series.margin * step)}"
    if (metres := fit.thickness) is None:
        return f"{text}. Give the speed of sound to get a thickness."
    unit, size = ("m", 1) if metres >= 1 else ("mm", 1000)
    margin = size * metres * series.margin / series.spacing
    within = f" (± {roughly(margin, 2)})" if math.isfinite(margin) else ""
    return (
        f"{text}. At {rounded(problem.sound_speed)} m/s, there and back, that is a thickness of "
        f"{size * metres:#.4g} {unit}{within}."
    )


def series_doubt(fit: WhitenedAssessment) -> Finding | None:
    series, problem = fit.series, fit.problem
    if series is None or problem.settings.procedure != "pulse-echo":
        return None
    # What an earlier, strong echo stands for, only the user can tell.
    others = [each for each in fit.arrivals if each.delay not in series.delays]
    members = [abs(each.gain) for each in fit.arrivals if each.delay in series.delays]
    rivals = [each for each in others if abs(each.gain) > max(members) / 2]
    if rivals:
        text = (
            f"A strong echo {problem.lag_words(rivals[0].delay)} after the pulse does not fit "
            "that spacing: there may be a flaw or a second layer, or the pulse may be only part "
            "of one. Check the marks on the trace, and narrow the stretch to the echoes you mean."
        )
    elif series.margin > 0.05 * series.spacing:
        text = (
            "The echoes are not quite evenly spaced, or change their shape on the way. Check the "
            "marks on the trace, and narrow the stretch to the first clear echoes."
        )
    elif len(series.delays) > 2 or math.isclose(
        fit.earlier_pulse or 0, series.spacing, rel_tol=0.1
    ):
        return None
    elif fit.earlier_pulse is not None:
        text = (
            "There is only one echo, and an earlier pulse that does not share its spacing. Check "
            "on the waveform that the pulse and the echo are from the two faces that you mean."
        )
    elif fit.filtered:
        text = (
            "The only echo has another shape than the pulse, so the time between them is rough, "
            "and includes any delay in the probe. Record two echoes or more."
        )
    else:
        return None
    return Finding("warning", text)


def onset_doubts(fit: OnsetAssessment) -> Iterator[Finding]:
    if fit.first.clearance < 15 or fit.first.std_error > 1.5 * fit.onset.period:
        text = (
            "The pulse does not rise clearly from what comes before it, so its onset may be off "
            "by several cycles. Average several traces, or narrow the stretch to this pulse."
        )
        yield Finding("warning", text)


def remarks(fit: Assessment) -> Iterator[Finding]:
    problem = fit.problem
    if isinstance(fit, OnsetAssessment):
        hertz, step = problem.rate / fit.onset.period, 1 / problem.rate
        unit, size = ("MHz", 1e6) if hertz >= 1e6 else ("kHz", 1e3) if hertz >= 1e3 else ("Hz", 1)
        text = (
            f'This is an onset, not the delay of a copy: "{problem.names[1]}" rings at '
            f"{roughly(hertz / size)} {unit} and builds up over many cycles, as a narrow-band "
            f"transducer does. Its rise was traced back to "
            f"{time_words(problem.start + fit.instant * step, step)}, and may be off by about a "
            f"cycle ({time_words(1 / hertz, 1 / hertz)})."
        )
        yield Finding("note", text)
    elif fit.series and problem.settings.procedure != "pulse-echo":
        yield Finding("note", spacing_words(fit, fit.series))
