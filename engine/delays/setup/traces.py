"""The channels and columns that can serve as source or recording, and their sample rates."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from engine.data import NumberColumn, Signal, Table
from engine.data.names import find_name
from engine.delays.setup.time_axis import time_axis, without_end
from engine.delays.solve.sampling.channel import Samples
from engine.errors import InputError
from engine.method import Inputs
from engine.prose import quoted

_COUNTER = re.compile(r"(time|index|sample)\b.*|time_.*|t|n|i|row|#")
_UNIT_IN_NAME = re.compile(r".*(?:[(\[]|[_/ ])([^\W\d_]+)[)\]]?")


@dataclass(frozen=True, eq=False)
class Trace:
    """One channel of a recording, or one `column` of a table."""

    name: str
    data: Signal | Table
    samples: Samples
    column: NumberColumn | None = None

    def rate(self, of_tables: float) -> float:
        return self.data.rate if isinstance(self.data, Signal) else of_tables

    def start(self, of_tables: float) -> float:
        """The time of the first sample on the file's own axis, in seconds."""
        axis = time_axis(self.data) if isinstance(self.data, Table) else None
        return axis.first / of_tables if axis else 0.0

    @property
    def own_rate(self) -> float | None:
        """A recording's rate, or that of a table's evenly spaced column of times."""
        if isinstance(self.data, Signal):
            return float(self.data.rate)
        axis = time_axis(self.data)
        return axis.rate if axis else None

    @property
    def unit(self) -> str:
        """What may be the unit of its values."""
        if self.column is None:
            return ""
        named = _UNIT_IN_NAME.fullmatch(self.column.name.strip())
        return self.column.unit.strip("()[] ") or (named[1] if named else "")

    @property
    def counts_rows(self) -> bool:
        """Whether it is a column of times or row numbers, and so no signal."""
        if self.column is None:
            return False
        if _COUNTER.fullmatch(self.column.name.casefold().strip()):
            return True
        axis = time_axis(self.data) if isinstance(self.data, Table) else None
        if axis and axis.name == self.column.name:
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
            found += [Trace(prefix + c.name, data, without_end(c.values), c) for c in columns]
    return {trace.name: trace for trace in found}


def signals(inputs: Inputs) -> list[Trace]:
    """The traces that are neither times nor empty."""
    return [each for each in traces(inputs).values() if len(each.samples) and not each.counts_rows]


def trace_named(inputs: Inputs, name: str, setting: str = "") -> Trace:
    every = traces(inputs)
    if found := find_name(name, every):
        return every[found]
    raise InputError(
        f'There is no channel or number column "{name}". Choose from {quoted(list(every), 20)}.',
        setting,
    )
