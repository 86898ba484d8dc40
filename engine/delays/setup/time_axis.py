"""A table's column of times, and the units in which times are shown."""

from __future__ import annotations

import math
import re
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from engine.data import Column, NumberColumn, Table
from engine.data.numeric import Floats
from engine.data.quantities import as_numbers, kind_of, question_about, unit_factor
from engine.data.quantities.units import time_unit_in
from engine.delays.solve.sampling.channel import Samples

_SECONDS = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0}
_TIME = re.compile(r"(?:time|t|seconds)(?:[ _(\[/].*)?", re.IGNORECASE)


class TimeAxis(NamedTuple):
    """`first` is the first time, in steps. There is no `rate` if the unit is unknown, or if some
    `uneven_row` (from 0) is not one step after the last.
    """

    name: str
    rate: float | None = None
    first: float = 0.0
    uneven_row: int | None = None


_known: WeakKeyDictionary[Table, TimeAxis | None] = WeakKeyDictionary()


def time_axis(table: Table) -> TimeAxis | None:
    if table not in _known:
        found = [axis for axis in map(_axis, table.columns) if axis]
        _known[table] = next((axis for axis in found if axis.rate), found[0] if found else None)
    return _known[table]


def without_end(values: Samples) -> Samples:
    """A column may be shorter than its table."""
    if not len(values) or not np.isnan(values[-1]):
        return values
    filled = ~np.isnan(values[::-1])
    return values[: len(values) - int(filled.argmax())] if filled.any() else values[:0]


def seconds_in(unit: str) -> float:
    return _SECONDS.get(unit, 1.0)


def symbol(unit: str) -> str:
    return unit.replace("u", "µ") if unit in _SECONDS else "s"


def unit_for(seconds: float) -> str:
    """The unit that suits a time of this size."""
    if abs(seconds) >= 300:
        return "min"
    return next((unit for unit in ("s", "ms", "us") if abs(seconds) >= _SECONDS[unit]), "ns")


def time_words(seconds: float, step: float) -> str:
    """'8.437 µs': four digits, or as many as show a tenth of the `step` between samples."""
    unit = unit_for(seconds or step)
    value = seconds / _SECONDS[unit]
    digits = max(4, math.ceil(math.log10(10 * abs(seconds) / step + 1)))
    return f"{value:,.{digits}g} {symbol(unit)}"


def interval_words(seconds: float, margin: float) -> str:
    """'8.435 to 8.439 µs'."""
    unit = unit_for(max(abs(seconds), margin))
    value, half = seconds / _SECONDS[unit], margin / _SECONDS[unit]
    places = int(np.clip(math.ceil(-math.log10(max(half, 1e-9))), 0, 6))
    return f"{value - half:,.{places}f} to {value + half:,.{places}f} {symbol(unit)}"


def _axis(column: Column) -> TimeAxis | None:
    """A column that is called time, or one that is in a unit of time and rises evenly."""
    if not isinstance(column, NumberColumn):
        labels = kind_of(column) == "time" and not question_about(column)
        numbers = as_numbers(column, "s") if labels else None
        return _axis(numbers) if numbers else None
    name, times = column.name.strip(), np.asarray(without_end(column.values), np.float64)
    unit = column.unit.strip("()[] ").casefold() or time_unit_in(name.casefold())
    seconds = unit_factor(unit or ("s" if name.casefold() in ("time", "t") else ""), "s")
    named = bool(_TIME.fullmatch(name)) and (bool(seconds) or name.isalpha())
    if len(times) < 2 or not (named or seconds):
        return None
    if (row := _uneven_row(times)) is not None:
        return TimeAxis(column.name, uneven_row=row) if named else None
    step = float(times[-1] - times[0]) / (len(times) - 1)
    rate = float(f"{1 / step / seconds:.7g}") if seconds else None
    return TimeAxis(column.name, rate, float(times[0]) * rate * seconds if rate and seconds else 0)


def _uneven_row(times: Floats) -> int | None:
    """Rounded times pass, even if they have too few digits to differ from row to row."""
    steps = np.diff(times)
    usual = np.nanmean(steps) if np.isfinite(steps).any() else 0
    uneven = ~(np.abs(steps - usual) < 0.75 * usual)
    if not uneven.any():
        return None
    if usual > 0 and steps.min() == 0 and np.mean(steps == 0) > 0.1:
        astray = np.abs(times - np.linspace(times[0], times[-1], len(times))).max()
        if astray <= 1.01 * np.sort(steps)[-min(10, len(steps))]:
            return None
    return int(uneven.argmax()) + 1
