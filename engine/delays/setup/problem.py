"""The source and the recording at one sample rate, and what is amiss with their samples."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.data.numeric import Floats
from engine.delays.settings import DelaySettings
from engine.delays.setup.check import chosen_rows, chosen_traces
from engine.delays.setup.resampling import resampled
from engine.delays.setup.traces import Trace
from engine.delays.solve.channel import Channel, Checkpoint, Samples, blocks
from engine.errors import InputError
from engine.method import Inputs
from engine.prose import counted, rounded
from engine.result import Finding


@dataclass(frozen=True, eq=False)
class Problem:
    """`rows` is the chosen stretch of the recording; `together`, that they share a data set."""

    settings: DelaySettings
    source: Channel
    observed: Channel
    rows: range
    rate: float
    names: tuple[str, str]
    together: bool
    findings: tuple[Finding, ...]

    def lag_words(self, lag: float) -> str:
        """'16.50 samples (1.031 ms)'."""
        shown = round(lag, 2) + 0.0
        samples = f"{shown:,.0f}" if lag == round(lag) else f"{shown:,.2f}"
        milliseconds = 1000 * lag / self.rate if shown else 0
        time = f"{milliseconds:,.2f}" if abs(milliseconds) >= 10 else f"{milliseconds:.4g}"
        return f"{samples} sample{'' if abs(lag) == 1 else 's'} ({time} ms)"

    def metres(self, delays: Floats) -> Floats:
        return delays * self.settings.sound_speed / self.rate

    def directions(self, delays: Floats) -> Floats:
        """Degrees from straight ahead towards the source's microphone; NaN where none fits."""
        assert self.settings.spacing is not None
        # A sound from the very side may be measured a fraction of a sample too late.
        possible = self.metres(np.abs(delays) - 0.25) <= self.settings.spacing
        sines = np.clip(self.metres(delays) / self.settings.spacing, -1, 1)
        return np.where(possible, np.degrees(np.arcsin(sines)), np.nan)


def load_problem(inputs: Inputs, settings: DelaySettings, checkpoint: Checkpoint) -> Problem:
    assert settings.rate is not None
    rate, findings, channels = settings.rate, [], []
    source, observed = chosen_traces(inputs, settings)
    for trace, role in (source, "source"), (observed, "observed"):
        samples, own = trace.samples, trace.rate(rate)
        used = range(len(samples))
        if trace is observed:
            rows = chosen_rows(settings, round(len(samples) * rate / own))
            used = range(int(rows.start * own / rate), int(rows.stop * own / rate))
        findings += _inspect(trace, samples[used.start : used.stop], role, checkpoint)
        if own != rate:
            samples = resampled(samples, rate / own, checkpoint)
            text = (
                f'"{trace.name}" was resampled from {rounded(own)} Hz to {rounded(rate)} Hz. '
                f"Delays in samples are counted at {rounded(rate)} Hz."
            )
            findings.append(Finding("note", text))
        channels.append(Channel.of(samples))
    if abs(len(channels[0]) - len(channels[1])) > 1:
        lengths = " and ".join(f"{rounded(len(each) / rate, 4)} s" for each in channels)
        text = (
            f"The source and the recording differ in length ({lengths}), so they were trimmed to "
            "the part in which they overlap."
        )
        findings.append(Finding("note", text))
    names, together = (source.name, observed.name), source.data is observed.data
    return Problem(settings, channels[0], channels[1], rows, rate, names, together, tuple(findings))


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
