"""What would stop a fit, as far as can be told without reading the samples through."""

from __future__ import annotations

import numpy as np

from engine.data import Table
from engine.delays.settings import ELAPSED, DelaySettings
from engine.delays.setup.lags import check_range
from engine.delays.setup.time_axis import seconds_in, symbol, time_axis
from engine.delays.setup.traces import Trace, trace_named
from engine.errors import InputError
from engine.method import Inputs
from engine.prose import counted, rounded

FEWEST_SAMPLES = 32
_MOST_SAMPLES = 2**30  # after resampling


def check(inputs: Inputs, settings: DelaySettings) -> list[InputError]:
    source, observed = chosen_traces(inputs, settings)
    one_trace = settings.procedure == "pulse-echo"
    if source.name == observed.name and not one_trace:
        text = f'"{source.name}" is both the source and the recording. Choose another for one.'
        return [InputError(text, "observed")]
    _check_trace(source, "observed" if one_trace else "source", settings)
    _check_trace(observed, "observed", settings)
    if settings.rate is None:
        text = "The columns have no sample rate. Give the number of rows a second."
        return [InputError(text, "rate")]
    if source.column and observed.column:
        rates = source.own_rate, observed.own_rate
        if rates[0] and rates[1] and abs(rates[0] / rates[1] - 1) > 1e-3:
            raise InputError(
                f'The times of "{source.data.name}" and "{observed.data.name}" have different '
                "steps. Put both tables on one time step.",
                "rate",
            )
    rows = chosen_rows(settings, observed)
    if one_trace:
        pulse_rows(settings, observed)
    elif settings.track and settings.frame > len(rows):
        raise InputError(
            f"The stretch has {counted(len(rows), 'sample')}, fewer than one frame. "
            "Shorten the frame, or turn tracking off.",
            "frame",
        )
    check_range(settings)
    return []


def chosen_traces(inputs: Inputs, settings: DelaySettings) -> tuple[Trace, Trace]:
    """The source and the recording. A pulse and its echoes are in one trace, which is both."""
    named = {"source": settings.source, "observed": settings.observed}
    if settings.procedure == "pulse-echo":
        named["source"] = settings.observed
    found = [trace_named(inputs, name, role) for role, name in named.items() if name is not None]
    if len(found) < 2:
        raise InputError(
            f'"{inputs.data[0].name}" does not hold two signals. A delay needs a source and a '
            "recording: add a second file, or use a stereo file or two columns of numbers. If one "
            "trace holds a pulse and its echoes, choose that procedure.",
            "data",
        )
    return found[0], found[1]


def time_at(settings: DelaySettings, trace: Trace, row: float) -> float:
    """The instant of a row of the recording, as the stretch and the pulse are given."""
    assert settings.rate is not None
    if settings.time_unit == ELAPSED:
        return row / settings.rate
    return (row / settings.rate + trace.start(settings.rate)) / seconds_in(settings.time_unit)


def chosen_rows(settings: DelaySettings, trace: Trace) -> range:
    """The stretch, as samples of the recording."""
    assert settings.stretch is not None
    return _rows(settings, trace, "stretch", settings.stretch, FEWEST_SAMPLES)


def pulse_rows(settings: DelaySettings, trace: Trace) -> range:
    if settings.pulse is None:
        raise InputError(
            f'No pulse stands out in "{trace.name}". Drag over the first one on the waveform. To '
            "compare two signals instead, add the second and choose another procedure.",
            "pulse",
        )
    rows = _rows(settings, trace, "pulse", settings.pulse, 4)
    if chosen_rows(settings, trace).stop - rows.stop < max(FEWEST_SAMPLES, len(rows) // 2):
        text = "The pulse leaves no room for echoes after it. Shorten it, or widen the stretch."
        raise InputError(text, "pulse")
    return rows


def _rows(
    settings: DelaySettings, trace: Trace, name: str, ends: tuple[float, float], fewest: int
) -> range:
    assert settings.rate is not None
    length = round(_length(trace, settings.rate))
    first, last = time_at(settings, trace, 0), time_at(settings, trace, length)
    shares = ((end - first) / (last - first) for end in ends)
    start, stop = (round(min(max(share, 0), 1) * length) for share in shares)
    if stop - start < fewest:
        raise InputError(
            f"The {name} must run forwards and hold at least {fewest} samples. Choose it "
            f"between {rounded(first)} and {rounded(last)} {symbol(settings.time_unit)}.",
            name,
        )
    return range(start, stop)


def _length(trace: Trace, rate: float) -> float:
    return len(trace.samples) * rate / trace.rate(rate)


def _check_trace(trace: Trace, role: str, settings: DelaySettings) -> None:
    if isinstance(trace.data, Table):
        _check_rows(trace, trace.data, role)
    elif not trace.data.rate > 0:
        raise InputError(f'The sample rate of "{trace.data.name}" must be above 0.', role)
    if len(trace.samples) < FEWEST_SAMPLES:
        raise InputError(
            f'"{trace.name}" has only {counted(len(trace.samples), "sample")}. '
            f"Use a signal with at least {FEWEST_SAMPLES}.",
            role,
        )
    if settings.rate and settings.rate != trace.rate(settings.rate):
        fits = FEWEST_SAMPLES <= _length(trace, settings.rate) <= _MOST_SAMPLES
        if not (fits and 1 / 100 <= settings.rate / trace.rate(settings.rate) <= 100):
            raise InputError(
                f'"{trace.name}" cannot be resampled from {rounded(trace.rate(settings.rate))} Hz '
                f"to {rounded(settings.rate)} Hz. Use a rate nearer its own.",
                "rate",
            )


def _check_rows(trace: Trace, table: Table, role: str) -> None:
    """A signal cannot skip a row: all later samples would be early."""
    assert trace.column is not None
    missing = ~np.isfinite(trace.samples)
    times = time_axis(table)
    if missing.any():
        fault = f'Row {int(missing.argmax()) + 1:,} of "{trace.column.name}" has no number'
        remedy = "Fill it in, or delete it with the rows before or after it."
    elif table.excluded:
        fault = f"Row {min(table.excluded) + 1:,} is excluded"
        remedy = "Include it again, and use the stretch to leave a part out."
    elif times is not None and (row := times.uneven_row) is not None:
        fault = f'"{times.name}" jumps or stands still at row {row + 1:,}'
        remedy = "Mend the times, or delete that column and give the sample rate."
    else:
        return
    raise InputError(
        f'{fault} in "{table.name}", and a signal needs evenly spaced samples. {remedy}', role
    )
