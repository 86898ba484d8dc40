"""What would stop a fit, as far as can be told without reading the samples through."""

from __future__ import annotations

import numpy as np

from engine.data import Table
from engine.delays.settings import DelaySettings
from engine.delays.setup.lags import chosen_lags
from engine.delays.setup.traces import Trace, own_rate, time_column, trace_named, uneven_row
from engine.errors import InputError
from engine.method import Inputs
from engine.prose import counted, rounded

FEWEST_SAMPLES = 32
_MOST_SAMPLES = 2**30  # after resampling


def check(inputs: Inputs, settings: DelaySettings) -> list[InputError]:
    source, observed = chosen_traces(inputs, settings)
    if source.name == observed.name:
        text = f'"{source.name}" is both the source and the recording. Choose another for one.'
        return [InputError(text, "observed")]
    _check_trace(source, "source", settings)
    _check_trace(observed, "observed", settings)
    if settings.rate is None:
        text = "The columns have no sample rate. Give the number of rows a second."
        return [InputError(text, "rate")]
    if source.column and observed.column:
        rates = own_rate(source.data), own_rate(observed.data)
        if rates[0] and rates[1] and abs(rates[0] / rates[1] - 1) > 1e-3:
            raise InputError(
                f'The times of "{source.data.name}" and "{observed.data.name}" have different '
                "steps. Put both tables on one time step.",
                "rate",
            )
    rows = chosen_rows(settings, round(_length(observed, settings.rate)))
    if settings.track and settings.frame > len(rows):
        raise InputError(
            f"The stretch has {counted(len(rows), 'sample')}, fewer than one frame. "
            "Shorten the frame, or turn tracking off.",
            "frame",
        )
    chosen_lags(settings)
    return []


def chosen_traces(inputs: Inputs, settings: DelaySettings) -> tuple[Trace, Trace]:
    named = {"source": settings.source, "observed": settings.observed}
    found = [trace_named(inputs, name, role) for role, name in named.items() if name is not None]
    if len(found) < 2:
        raise InputError(
            f'"{inputs.data[0].name}" does not hold two signals. A delay needs a source and a '
            "recording: add a second file, or use a stereo file or two columns of numbers.",
            "data",
        )
    return found[0], found[1]


def chosen_rows(settings: DelaySettings, length: int) -> range:
    """The stretch, as samples of a recording that has `length` of them."""
    assert settings.stretch is not None and settings.rate is not None
    start, stop = (round(min(max(end * settings.rate, 0), length)) for end in settings.stretch)
    if stop - start < FEWEST_SAMPLES:
        raise InputError(
            f"The stretch must run forwards and hold at least {FEWEST_SAMPLES} samples. "
            f"Choose it between 0 and {rounded(length / settings.rate)} s.",
            "stretch",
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
    times = time_column(table)
    if missing.any():
        fault = f'Row {int(missing.argmax()) + 1:,} of "{trace.column.name}" has no number'
        remedy = "Fill it in, or delete it with the rows before or after it."
    elif table.excluded:
        fault = f"Row {min(table.excluded) + 1:,} is excluded"
        remedy = "Include it again, and use the stretch to leave a part out."
    elif times is not None and (row := uneven_row(times)) is not None:
        fault = f'"{times.name}" jumps or stands still at row {row + 1:,}'
        remedy = "Mend the times, or delete that column and give the sample rate."
    else:
        return
    raise InputError(
        f'{fault} in "{table.name}", and a signal needs evenly spaced samples. {remedy}', role
    )
