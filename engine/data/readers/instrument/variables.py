"""Data sets from the named arrays of a MATLAB or NumPy file, with vectors matched to axes."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.data import Array, Axis, Column, DataSet, NumberColumn, Table, TextColumn
from engine.data.limits import MAX_CELLS
from engine.data.names import unique_name
from engine.data.numeric import Floats
from engine.data.readers.base import Reading, ReadOptions
from engine.data.readers.instrument.eem.axes import (
    EMISSION_ROWS,
    EXCITATION_ROWS,
    eem_array,
    eem_reading,
    is_ordered,
)
from engine.data.reshape import light_axis, table_from_array
from engine.data.samples.grids import as_eem, describe_grid, in_order
from engine.errors import InputError
from engine.prose import counted, quoted

# A matrix with no positions for its columns, and no more of them than this, is a table.
_WIDEST_TABLE = 16
_AXIS_NAME = re.compile(r"ax|wave|wl|lambda|nm|time|freq|ppm|scale|shift", re.IGNORECASE)
_REMARK = re.compile(r"read_?me|info|descr|comment|note|history", re.IGNORECASE)


class Variable(NamedTuple):
    """One named array. `owner` is the struct that holds it; `axes` are given by some formats."""

    name: str
    values: NDArray[Any]
    owner: str = ""
    axes: tuple[Axis, ...] = ()
    excluded: frozenset[int] = frozenset()
    notes: tuple[str, ...] = ()
    in_table: bool = False

    @property
    def shape(self) -> tuple[int, ...]:
        """MATLAB has no vectors, only matrices of one row or column: those lengths are dropped."""
        return self.values.shape if self.axes else self.values.squeeze().shape

    @property
    def is_numbers(self) -> bool:
        return self.values.dtype.kind in "biuf"

    def floats(self) -> Floats:
        values = np.array(self.values.reshape(self.shape), dtype=np.float64, order="C")
        values[np.isinf(values)] = np.nan
        return values


def readings_of(variables: Sequence[Variable], path: Path, options: ReadOptions) -> list[Reading]:
    """The arrays, largest first, then one table for the unused vectors of each length."""
    filled = [each for each in variables if each.values.size > 1]
    blocks = [each for each in filled if each.is_numbers and len(each.shape) in (2, 3)]
    vectors = [
        each for each in filled if len(each.shape) == 1 and each.values.dtype.kind in "biufU"
    ]
    columns = [each for each in vectors if each.in_table]
    vectors = [
        v for v in vectors if not v.in_table and (v.is_numbers or not _REMARK.search(v.name))
    ]
    blocks.sort(key=lambda each: -each.values.size)
    used: list[Variable] = []
    readings: list[Reading] = []
    for block in blocks:
        if block.values.size > MAX_CELLS:
            raise InputError(f'"{path.name}" has more than {MAX_CELLS:,} cells. Split it.')
        name = f"{path.stem} {block.name}" if readings else path.stem
        siblings = [each for each in vectors if each.owner == block.owner]
        array, matched = _array(name, block, siblings)
        used += matched
        reading = _reading(array, block, matched, options, first=not readings)
        free = [each for each in siblings if not any(each is other for other in matched)]
        if isinstance(table := reading.data, Table) and (x := _x_vector(len(table), free)):
            used.append(x)
            lead = NumberColumn(unique_name(x.name, table.names), x.floats())
            reading = replace(reading, data=replace(table, columns=(lead, *table.columns)))
        readings.append(reading)
    for owner in dict.fromkeys(each.owner for each in columns):
        for table in _tables([each for each in columns if each.owner == owner]):
            name = f"{path.stem} {owner}" if readings else path.stem
            readings.append(Reading(replace(table, name=name), options))
    spare = [each for each in vectors if not any(each is other for other in used)]
    for table in _tables(spare):
        name = f"{path.stem} {table.name}" if readings else path.stem
        readings.append(Reading(replace(table, name=name), options))
    return _with_skipped(readings, filled, path)


def _with_skipped(readings: list[Reading], filled: list[Variable], path: Path) -> list[Reading]:
    wanted = "real numbers in one, two or three dimensions"
    if not readings:
        raise InputError(f'"{path.name}" holds no array of {wanted}. Save the data as one.')
    skipped = [
        each.name
        for each in filled
        if each.values.dtype.kind != "U" and (not each.is_numbers or len(each.shape) > 3)
    ]
    if skipped:
        note = f"Left out, as not {wanted}: {quoted(skipped)}."
        readings[0] = replace(readings[0], notes=(*readings[0].notes, note))
    return readings


def _array(name: str, block: Variable, vectors: list[Variable]) -> tuple[Array, list[Variable]]:
    """`block` with its samples first, and the vectors that gave it axes."""
    values = block.floats()
    if block.axes:
        return in_order(Array(name, values, block.axes, block.excluded)), []
    modes = _light_modes(values.shape, vectors)
    if len(modes) == 2:
        values = np.moveaxis(values, list(modes), [-2, -1])
        emission, excitation = (each.floats().tolist() for each in modes.values())
        array = eem_array(name, values, emission, excitation)
        matched = list(modes.values())
        if values.ndim == 2:
            return array, matched
        axes = list(array.axes[1:])
    else:
        array, axes, matched = Array(name, values, ()), [], []
        for mode, length in enumerate(values.shape[1:], 2):
            free = [each for each in vectors if not any(each is other for other in matched)]
            vector = _axis_vector(length, free)
            matched += filter(None, [vector])
            axes.append(_axis("variable" if values.ndim == 2 else f"mode {mode}", vector))
    texts = [v for v in vectors if not v.is_numbers and v.shape == (len(array),)]
    texts = [each for each in texts if not any(each is other for other in matched)][:1]
    samples = Axis("sample", labels=tuple(texts[0].values.ravel().tolist()) if texts else ())
    return replace(array, axes=(samples, *axes)), matched + texts


def _light_modes(shape: tuple[int, ...], vectors: list[Variable]) -> dict[int, Variable]:
    """The emission and then the excitation vector, by the mode that each fits."""
    modes: dict[int, Variable] = {}
    # Where lengths are equal, custom decides: samples, emission, excitation.
    for light, usual in (("emission", len(shape) - 2), ("excitation", len(shape) - 1)):
        named = [each for each in vectors if light_axis(each.name) == light and _is_scale(each)]
        fits = (
            (mode, each)
            for mode in (usual, *reversed(range(len(shape))))
            for each in named
            if each.shape == (shape[mode],) and mode not in modes
        )
        if found := next(fits, None):
            modes[found[0]] = found[1]
    return modes


def _is_scale(vector: Variable) -> bool:
    return vector.is_numbers and is_ordered(vector.floats().tolist())


def _axis_vector(length: int, vectors: list[Variable]) -> Variable | None:
    """Positions or labels for a mode. A short run of numbers must be named like an axis."""
    fitting = [each for each in vectors if each.shape == (length,)]
    scales = [each for each in fitting if _is_scale(each)]
    named = [each for each in scales if light_axis(each.name) or _AXIS_NAME.search(each.name)]
    texts = [each for each in fitting if not each.is_numbers]
    return next(iter(named or (scales if length > _WIDEST_TABLE else []) or texts), None)


def _x_vector(length: int, vectors: list[Variable]) -> Variable | None:
    """The one ordered vector that has a value for each of a table's rows, such as its times."""
    fitting = [each for each in vectors if each.shape == (length,) and each.is_numbers]
    return fitting[0] if len(fitting) == 1 and _is_scale(fitting[0]) else None


def _axis(name: str, vector: Variable | None) -> Axis:
    if vector is None:
        return Axis(name)
    if vector.is_numbers:
        return Axis(light_axis(vector.name) or vector.name, tuple(vector.floats().tolist()))
    return Axis(name, labels=tuple(vector.values.ravel().tolist()))


def _reading(
    array: Array, block: Variable, matched: list[Variable], options: ReadOptions, first: bool
) -> Reading:
    """Only the `first` array of a file is made a fluorescence matrix by the options."""
    notes = list(block.notes)
    if matched:
        notes.append(f"Axes and labels were taken from {quoted([each.name for each in matched])}.")
    told = options.layout in (EMISSION_ROWS, EXCITATION_ROWS)
    if first and not array.is_eem and (told or options.emission or options.excitation):
        array = as_eem(array, emission_first=options.layout != EXCITATION_ROWS)
    data: DataSet = array
    source = f'the variable "{block.name}"' if block.name else "an array"
    if options.layout == "table" or (array.values.ndim == 2 and _is_table(array)):
        data = _table(array, block.name or "Column")
    elif array.is_eem:
        return eem_reading(array, options, source, notes)
    else:
        notes.insert(
            0, f"Read as {source}: {counted(len(array), 'sample')}, {describe_grid(array)}."
        )
    return Reading(data, options, tuple(notes))


def _is_table(array: Array) -> bool:
    return not array.axes[1].values and array.values.shape[1] <= _WIDEST_TABLE


def _table(array: Array, name: str) -> Table:
    """Unnamed columns are called after the variable, and unnamed samples get no column."""
    *leading, across = array.axes
    table = table_from_array(replace(array, axes=(*leading, replace(across, name=name))))
    unnamed = len(leading) == 1 and not leading[0].labels
    return replace(table, columns=table.columns[1:]) if unnamed else table


def _tables(vectors: list[Variable]) -> list[Table]:
    by_length: dict[int, list[Column]] = {}
    for vector in vectors:
        columns = by_length.setdefault(vector.values.size, [])
        name = unique_name(vector.name or "value", [column.name for column in columns])
        if vector.is_numbers:
            columns.append(NumberColumn(name, vector.floats()))
        else:
            columns.append(TextColumn.of(name, vector.values.ravel().tolist()))
    return [
        Table(columns[0].name, tuple(columns))
        for columns in by_length.values()
        if any(isinstance(column, NumberColumn) for column in columns)
    ]
