"""The channels and columns that can serve as source or recording, and their sample rates."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from engine.data import NumberColumn, Signal, Table
from engine.data.names import find_name
from engine.delays.solve.channel import Samples
from engine.errors import InputError
from engine.method import Inputs
from engine.prose import quoted

_SECONDS = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "us": 1e-6, "μs": 1e-6, "ns": 1e-9}
_UNIT = "|".join(_SECONDS)
_TIME = re.compile(rf"(?:time|t|seconds)(?:[ _(\[/]+({_UNIT})[)\]]?)?")
_COUNTER = re.compile(r"(time|index|sample)\b.*|time_.*|t|n|i|row|#")


@dataclass(frozen=True, eq=False)
class Trace:
    """One channel of a recording, or one `column` of a table."""

    name: str
    data: Signal | Table
    samples: Samples
    column: NumberColumn | None = None

    def rate(self, of_tables: float) -> float:
        return self.data.rate if isinstance(self.data, Signal) else of_tables

    @property
    def counts_rows(self) -> bool:
        """Whether it is a column of times or row numbers, and so no signal."""
        if self.column is None:
            return False
        if _COUNTER.fullmatch(self.column.name.casefold().strip()):
            return True
        steps = np.diff(self.samples[:1000])
        return len(steps) > 0 and bool(np.ptp(steps) < 0.5 * steps.min())


def traces(inputs: Inputs) -> dict[str, Trace]:
    found = []
    for data in inputs.data:
        prefix = f"{data.name}: " if len(inputs.data) > 1 else ""
        if isinstance(data, Signal):
            channels = data.samples[:, None] if data.samples.ndim == 1 else data.samples
            for number, samples in enumerate(channels.T, 1):
                name = f"{prefix}channel {number}" if channels.shape[1] > 1 else data.name
                found.append(Trace(name, data, samples))
        elif isinstance(data, Table):
            columns = [each for each in data.columns if isinstance(each, NumberColumn)]
            found += [Trace(prefix + c.name, data, _without_end(c.values), c) for c in columns]
    return {trace.name: trace for trace in found}


def trace_named(inputs: Inputs, name: str, setting: str = "") -> Trace:
    every = traces(inputs)
    if found := find_name(name, every):
        return every[found]
    raise InputError(
        f'There is no channel or number column "{name}". Choose from {quoted(list(every), 20)}.',
        setting,
    )


def own_rate(data: Signal | Table) -> float | None:
    """A recording's rate, or that of a table's evenly spaced column of times."""
    if isinstance(data, Signal):
        return float(data.rate)
    column = time_column(data)
    if column is None or uneven_row(column) is not None:
        return None
    named = _TIME.fullmatch(column.name.casefold().strip())
    unit = column.unit.casefold().strip() or (named and named[1]) or "s"
    times = _without_end(column.values)
    if unit not in _SECONDS:
        return None
    return float(f"{(len(times) - 1) / (times[-1] - times[0]) / _SECONDS[unit]:.7g}")


def time_column(table: Table) -> NumberColumn | None:
    for column in table.columns:
        if isinstance(column, NumberColumn) and _TIME.fullmatch(column.name.casefold().strip()):
            return column if len(_without_end(column.values)) > 1 else None
    return None


def uneven_row(times: NumberColumn) -> int | None:
    """The first row, from 0, that is not one step after the last. Rounded times pass."""
    steps = np.diff(_without_end(times.values))
    usual = np.nanmean(steps) if np.isfinite(steps).any() else 0
    uneven = ~(np.abs(steps - usual) < 0.75 * usual)
    return int(uneven.argmax()) + 1 if uneven.any() else None


def _without_end(values: Samples) -> Samples:
    """A column may be shorter than its table."""
    if not len(values) or not np.isnan(values[-1]):
        return values
    filled = ~np.isnan(values[::-1])
    return values[: len(values) - int(filled.argmax())] if filled.any() else values[:0]
