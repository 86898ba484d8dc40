"""The source and the recording at one sample rate, and what is amiss with their samples."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from engine.data.numeric import Floats
from engine.data.quantities import unit_factor
from engine.delays.settings import AIR, DelaySettings, has_microphones
from engine.delays.setup.check import chosen_rows, chosen_traces, pulse_rows
from engine.delays.setup.time_axis import time_words
from engine.delays.setup.traces import Trace
from engine.delays.solve.sampling.channel import Channel, Checkpoint, Samples, blocks
from engine.delays.solve.sampling.resampling import resampled, retimed
from engine.errors import InputError
from engine.method import Inputs
from engine.prose import counted, rounded
from engine.result import Finding


@dataclass(frozen=True, eq=False)
class Problem:
    """`rows` is the chosen stretch of the recording; `together`, that they share a data set.

    The source is in the recording's unit and on its clock, whose first sample is at `start` s.
    A `timed` recording is a table, whose reader thinks in its times sooner than in samples.
    """

    settings: DelaySettings
    source: Channel
    observed: Channel
    rows: range
    rate: float
    start: float
    names: tuple[str, str]
    together: bool
    timed: bool
    findings: tuple[Finding, ...]

    def lag_words(self, lag: float) -> str:
        """'16.50 samples (1.031 ms)'."""
        shown = round(lag, 2) + 0.0
        samples = f"{shown:,.0f}" if lag == round(lag) else f"{shown:,.2f}"
        time = time_words(lag / self.rate if shown else 0, 1 / self.rate)
        samples += " sample" if abs(lag) == 1 else " samples"
        return f"{time} ({samples})" if self.timed else f"{samples} ({time})"

    @property
    def sound_speed(self) -> float:
        return self.settings.sound_speed or AIR

    @property
    def directed(self) -> bool:
        """Whether there is a spacing of microphones to give a direction."""
        return self.settings.spacing is not None and has_microphones(self.settings)

    @property
    def allowed_lags(self) -> tuple[float, float] | None:
        """What the microphones' spacing allows, with some room for its own error."""
        if self.settings.spacing is None or not self.directed:
            return None
        most = min(1.03 * self.settings.spacing / self.sound_speed * self.rate + 1, len(self.rows))
        return -most, most

    def metres(self, delays: Floats) -> Floats:
        return delays * self.sound_speed / self.rate

    def directions(self, delays: Floats, slack: Floats | float = 0.25) -> Floats:
        """Degrees from straight ahead towards the source's microphone; NaN where none fits.

        A sound from the very side may be measured too late, by up to `slack` samples.
        """
        assert self.settings.spacing is not None
        possible = self.metres(np.abs(delays) - slack) <= self.settings.spacing
        sines = np.clip(self.metres(delays) / self.settings.spacing, -1, 1)
        return np.where(possible, np.degrees(np.arcsin(sines)), np.nan)


def load_problem(inputs: Inputs, settings: DelaySettings, checkpoint: Checkpoint) -> Problem:
    assert settings.rate is not None
    rate, findings = settings.rate, list[Finding]()
    source, observed = chosen_traces(inputs, settings)
    rows = chosen_rows(settings, observed)
    if settings.procedure == "pulse-echo":
        pulse = pulse_rows(settings, observed)
        rows = range(max(rows.start, pulse.stop), rows.stop)
        used = range(pulse.start, rows.stop)
        heard = _channel(observed, rate, used, "observed", findings, checkpoint)
        sent = heard.part(pulse)
        if not np.ptp(sent.samples):
            raise InputError("The chosen pulse is flat. Drag over one on the waveform.", "pulse")
    else:
        sent = _channel(source, rate, None, "source", findings, checkpoint)
        heard = _channel(observed, rate, rows, "observed", findings, checkpoint)
        sent = _in_unit_of(sent, source, observed, findings)
        sent = _on_clock_of(sent, source, observed, rate, findings, checkpoint)
        if abs(len(sent) - len(heard)) > 1:
            lengths = " and ".join(time_words(len(each) / rate, 1 / rate) for each in (sent, heard))
            text = (
                f"The source and the recording differ in length ({lengths}), so they were trimmed "
                "to the part in which they overlap."
            )
            findings.append(Finding("note", text))
    names, together = (source.name, observed.name), source.data is observed.data
    start, timed = observed.start(rate), observed.column is not None
    return Problem(settings, sent, heard, rows, rate, start, names, together, timed, (*findings,))


def _channel(
    trace: Trace,
    rate: float,
    rows: range | None,
    role: str,
    findings: list[Finding],
    checkpoint: Checkpoint,
) -> Channel:
    """The trace at this rate. What is amiss in those `rows`, or in all, joins the `findings`."""
    samples, own = trace.samples, trace.rate(rate)
    used = samples[int(rows.start * own / rate) : int(rows.stop * own / rate)] if rows else samples
    findings += _inspect(trace, used, role, checkpoint)
    if own != rate:
        samples = resampled(samples, rate / own, checkpoint)
        text = (
            f'"{trace.name}" was resampled from {rounded(own)} Hz to {rounded(rate)} Hz. '
            f"Delays in samples are counted at {rounded(rate)} Hz."
        )
        findings.append(Finding("note", text))
    return Channel.of(samples)


def _in_unit_of(sent: Channel, source: Trace, observed: Trace, findings: list[Finding]) -> Channel:
    factor = unit_factor(source.unit, observed.unit)
    if factor is None or factor == 1:
        return sent
    text = f"The source is in {source.unit} and the recording in {observed.unit}."
    findings.append(Finding("note", f"{text} The gains allow for that."))
    return Channel.of(sent.samples * factor)


def _on_clock_of(
    sent: Channel,
    source: Trace,
    observed: Trace,
    rate: float,
    findings: list[Finding],
    checkpoint: Checkpoint,
) -> Channel:
    """Two tables with times share a clock, as the traces of one oscilloscope do."""
    if not all(each.column and each.own_rate for each in (source, observed)):
        return sent
    starts = source.start(rate), observed.start(rate)
    later = (starts[0] - starts[1]) * rate
    if abs(later) < 0.005:
        return sent
    times = [time_words(start, 1 / rate) for start in starts]
    text = (
        f'"{source.name}" starts at {times[0]} and "{observed.name}" at {times[1]}. Delays are '
        "counted on that common time axis."
    )
    findings.append(Finding("note", text))
    if abs(part := math.remainder(later, 1)) >= 0.005:
        sent = retimed(sent, lambda instants: instants - part, checkpoint)
    return sent.later(round(later - part))


def _inspect(trace: Trace, samples: Samples, role: str, checkpoint: Checkpoint) -> list[Finding]:
    """Refuse silence, and warn of clipping."""
    ends = []
    for start, stop in blocks(0, len(samples), 2**20):
        checkpoint()
        piece = np.ascontiguousarray(samples[start:stop])
        ends += [piece.min(), piece.max()]
    low, high = float(np.min(ends or 0)), float(np.max(ends or 0))
    if not np.isfinite([low, high]).all():
        raise InputError(f'"{trace.name}" has samples that are not numbers. Mend them.', role)
    if low == high:
        part = " in the chosen stretch" if len(samples) < len(trace.samples) - 1 else ""
        raise InputError(
            f'"{trace.name}" is silent{part}, so it has no delay. Choose a '
            f"{'stretch' if part else 'channel'} with sound in it.",
            "stretch" if part else role,
        )
    if not 1e-60 < high - low < 1e60:
        raise InputError(f'The values of "{trace.name}" are too extreme. Rescale them.', role)
    # Clipped samples pile up at an extreme: more sit on it than just inside it.
    margin, counts = (high - low) / 100, np.zeros((2, 2), int)
    for start, stop in blocks(0, len(samples), 2**20):
        checkpoint()
        piece = np.ascontiguousarray(samples[start:stop])
        tests = (piece == low, piece <= low + margin), (piece == high, piece >= high - margin)
        counts += [[np.count_nonzero(test) for test in side] for side in tests]
    fewest = max(5, len(samples) / 10_000)
    clipped = sum(int(at) for at, near in counts if fewest <= at < near < 2 * at)
    if not clipped:
        return []
    text = (
        f'"{trace.name}" is clipped: {counted(clipped, "sample")} ({clipped / len(samples):.2%}) '
        "are at its limit. That distorts the gains and can add false arrivals. Record it again "
        "more quietly, or choose a stretch without clipping."
    )
    return [Finding("warning", text)]
