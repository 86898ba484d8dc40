"""One data set as an array with a sample in each row, cut to the ranges that are fitted."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.data import Array, Axis, DataSet, Table
from engine.data.limits import MAX_CELLS
from engine.data.numeric import Floats
from engine.data.reshape import array_from_columns, array_from_table
from engine.data.samples.grids import as_eem, regrid, stack_arrays, with_positions
from engine.errors import InputError
from engine.factors.settings import FactorSettings
from engine.prose import rounded


def as_array(data: DataSet, settings: FactorSettings) -> Array:
    """The data set's samples as measured. An axis that it lacks comes from the settings."""
    if isinstance(data, Table):
        if settings.samples_in == "columns":
            array = array_from_columns(data)
            lone = (Axis("sample", labels=(data.name,)), array.axes[1])
            return array if len(array) > 1 else replace(array, axes=lone)
        if settings.columns == ():
            raise InputError("Tick the columns that hold the measurements.", "columns")
        if settings.sample_column:
            data.column(settings.sample_column, "sample_column")
        try:
            return array_from_table(data, settings.columns, settings.sample_column)
        except InputError as error:
            raise InputError(str(error), error.setting or "columns") from None
    assert isinstance(data, Array)
    if data.values.ndim not in (2, 3):
        raise InputError(f'"{data.name}" must have two or three modes to be fitted.', "data")
    if data.values.ndim == 3 and not data.is_eem and settings.emission and settings.excitation:
        data = as_eem(data)
    for mode, (_, span) in _ranges(data, settings).items():
        if data.is_eem and span and not data.axes[mode].values:
            data = with_positions(data, data.axes[mode].name, span)
    return data


def without_saturated(array: Array, settings: FactorSettings) -> Array:
    """To be done before resampling, which would blend saturated cells with sound ones."""
    if settings.saturation is None:
        return array
    return replace(array, values=np.where(array.values < settings.saturation, array.values, np.nan))


def cropped(array: Array, settings: FactorSettings) -> Array:
    for mode, (setting, span) in _ranges(array, settings).items():
        axis = array.axes[mode]
        if span and axis.values:
            wanted = _positions(array, mode, span, setting)
            if wanted != axis.values:
                array = regrid(array, axis.name, wanted)
    return array


def sample_names(array: Array) -> list[str]:
    axis = array.axes[0]
    return [axis.text(row) or f"row {row + 1}" for row in range(len(array))]


def joined_names(arrays: Sequence[Array]) -> list[str]:
    """The names that the samples have once these arrays are stacked."""
    if len(arrays) < 2:
        return [name for each in arrays for name in sample_names(each)]
    bare = [Array(a.name, np.empty((len(a), 1)), (a.axes[0], Axis(""))) for a in arrays]
    return sample_names(stack_arrays(bare, ""))


def _ranges(
    array: Array, settings: FactorSettings
) -> dict[int, tuple[str, Sequence[float] | None]]:
    """By mode, the name and value of the setting that crops it."""
    if array.is_eem:
        return {1: ("emission", settings.emission), 2: ("excitation", settings.excitation)}
    return {1: ("variable_range", settings.variable_range)} if array.values.ndim == 2 else {}


def _positions(array: Array, mode: int, span: Sequence[float], setting: str) -> tuple[float, ...]:
    axis = array.axes[mode]
    measured = np.array(axis.values)
    low, high = sorted(span[:2])
    # Instruments store positions in single precision: 300 may come back as 299.99998.
    slack = 1e-6 * np.abs(measured).max()
    if len(span) == 2:
        wanted = measured[(measured >= low - slack) & (measured <= high + slack)]
    else:
        step = abs(span[2])
        first = np.ceil((max(low, measured.min() - slack) - low) / step)
        last = np.floor((min(high, measured.max()) + slack - low) / step)
        count = last - first + 1
        if count > 20 * len(measured) or count * array.values.size > MAX_CELLS * len(measured):
            text = f'A step of {rounded(step)} is far finer than "{array.name}" was measured in.'
            raise InputError(f"{text} Make it larger, or leave it out.", setting)
        wanted = np.array([float(f"{low + step * at:.12g}") for at in np.arange(first, last + 1)])
    if not len(wanted):
        raise InputError(
            f'"{array.name}" has no {axis.name} positions from {rounded(low)} to {rounded(high)}. '
            f"Choose a range within {rounded(measured.min())} to {rounded(measured.max())}.",
            setting,
        )
    return tuple(wanted.tolist())


def mean_of_present(values: Floats) -> Floats:
    """The mean over the first mode of the cells that are there; NaN where none is."""
    counts = np.count_nonzero(~np.isnan(values), axis=0)
    mean: Floats = np.nansum(values, axis=0) / np.where(counts, counts, np.nan)
    return mean
