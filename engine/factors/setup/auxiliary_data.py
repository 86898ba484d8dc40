"""Data sets that go with the samples (blank, errors, new samples), put on the samples' grid."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from engine.data import Array, Axis, DataSet, NumberColumn, Table
from engine.data.names import name_key
from engine.data.numeric import Floats
from engine.data.reshape import array_from_table, measured_columns
from engine.data.samples.grids import describe_grid, on_axes, regrid, same_grid
from engine.errors import InputError
from engine.factors.settings import FactorSettings
from engine.factors.setup.layout import as_array, cropped, without_saturated


@dataclass(frozen=True, eq=False)
class Grid:
    """The axes and shape of one sample as it is fitted, and a data set as it was `measured`."""

    axes: tuple[Axis, ...]
    shape: tuple[int, ...]
    measured: Array

    def cut(self, values: Floats, place: int, mode: int) -> Floats:
        """`values`, whose axis `place` runs along the measured `mode`, at the positions fitted."""
        before, after = self.measured.axes[mode], self.axes[mode - 1]
        if before.values == after.values:
            return values
        rows = np.moveaxis(values, place, -1)
        flat = Array("", rows.reshape(-1, rows.shape[-1]), (Axis(""), before))
        moved = regrid(flat, before.name, after.values).values
        return np.moveaxis(moved.reshape(*rows.shape[:-1], -1), -1, place)


def on_grid(data: DataSet, grid: Grid, settings: FactorSettings, setting: str) -> Array:
    """`data` cell for cell like the samples. What is wrong with it is blamed on `setting`."""
    array = comparable(data, grid, settings, setting)
    return on_axes(array if setting == "sigma" else without_saturated(array, settings), grid.axes)


def comparable(data: DataSet, grid: Grid, settings: FactorSettings, setting: str) -> Array:
    """`data` as it was measured, if it can be put on the samples' grid."""
    try:
        array = _named_like(_as_array(data, grid, settings), grid.measured)
    except InputError as error:
        raise InputError(str(error), setting) from None
    fitted = Array("", np.empty((0, *grid.shape)), (Axis("sample"), *grid.axes))
    if same_grid(array, fitted):
        return array
    pairs = list(zip(array.axes[1:], grid.axes, strict=False))
    same_modes = array.values.ndim == fitted.values.ndim and all(
        own.name == axis.name and (own == axis or (own.values and axis.values))
        for own, axis in pairs
    )
    differs = f'"{data.name}" has {describe_grid(array)}, but the samples {describe_grid(fitted)}.'
    if not same_modes:
        raise InputError(f"{differs} Choose a data set laid out like the samples.", setting)
    measured_alike = same_grid(array, grid.measured) or same_grid(cropped(array, settings), fitted)
    if not (settings.interpolate or measured_alike):
        raise InputError(f"{differs} Interpolate them to one grid.", "interpolate")
    return array


def _as_array(data: DataSet, grid: Grid, settings: FactorSettings) -> Array:
    if not isinstance(data, Table) or settings.samples_in == "columns":
        array = as_array(data, settings)
    else:
        keys = {name_key(name) for name in data.names}
        by_name = settings.columns and keys >= {name_key(name) for name in settings.columns}
        label = settings.sample_column if data.find(settings.sample_column or "") else None
        others = [name for name in measured_columns(data) if name != label]
        array = array_from_table(data, settings.columns if by_name else others, label)
    if grid.measured.values.ndim == 3 and array.values.shape == grid.measured.values.shape[1:]:
        return Array(array.name, array.values[None], (Axis("sample"), Axis(""), Axis("")))
    if isinstance(data, Table) and len(data.columns) == 1 and len(data) == grid.shape[-1] > 1:
        return Array(array.name, array.values.T, (Axis("sample"), Axis("")))
    return array


def _named_like(array: Array, measured: Array) -> Array:
    """An array of the measured shape takes over the axes for which it has no rival positions."""
    if array.values.shape[1:] != measured.values.shape[1:]:
        return array
    values, axes = array.values, [array.axes[0]]
    for mode, (own, axis) in enumerate(zip(array.axes[1:], measured.axes[1:], strict=True), 1):
        keys, wanted = list(map(name_key, own.labels)), list(map(name_key, axis.labels))
        if keys != wanted and sorted(keys) == sorted(wanted):
            values = values.take([keys.index(key) for key in wanted], axis=mode)
        elif keys != wanted and set(keys) & set(wanted):
            lacking = next(label for label in axis.labels if name_key(label) not in keys)
            raise InputError(f'"{array.name}" has no "{lacking}", which the samples have.')
        axes.append(replace(own, name=axis.name) if own.values and axis.values else axis)
    return replace(array, values=values, axes=tuple(axes))


def plain_numbers(data: DataSet) -> Floats:
    """A data set's included rows with no regard to axes, and without columns of labels."""
    if isinstance(data, Array):
        values = data.values[data.included]
        return values[0] if len(values) == 1 and values.ndim == 3 else values
    assert isinstance(data, Table)
    columns = [c.values for c in data.columns if isinstance(c, NumberColumn)]
    if len(columns) != len(data):  # a square table needs all of its columns
        columns = [data.numbers(name).values for name in measured_columns(data)]
    return np.array(columns).reshape(len(columns), len(data)).T[data.included]
