"""Tables that hold many matrices: a row for each cell, or for each scan of each sample."""

from dataclasses import replace

import numpy as np

from engine.data import Array, NumberColumn, Table
from engine.data.readers.base import Reading, ReadOptions
from engine.data.readers.instrument.eem.axes import eem_reading, is_light, wavelength
from engine.data.reshape import array_from_long_table, light_axis
from engine.errors import InputError

# A list of dyes has these columns too, but leaves nearly all of its grid empty.
_LEAST_FILLED = 0.4
_SAMPLE_WORDS = ("sample", "id", "name", "file", "probe")


def read(table: Table, options: ReadOptions) -> Reading | None:
    source = "a table with a row for each cell"
    if melted := _melted(table):
        table, source = melted, "matrices, one under another"
    array = _array(table) if 3 <= len(table.columns) <= 4 else None
    if array is None or min(array.values.shape[1:]) < 2 or max(array.values.shape[1:]) < 3:
        return None
    if len(table) < _LEAST_FILLED * array.values.size:
        return None
    if not all(is_light(axis.values) for axis in array.axes[1:]):
        return None
    array = replace(array, values=np.where(np.isinf(array.values), np.nan, array.values))
    return eem_reading(array, replace(options, layout=None), source)


def _melted(table: Table) -> Table | None:
    """Columns of samples and of one wavelength, with the other across: as a row for each cell."""
    down = light_axis(table.names[1]) if len(table.columns) > 3 else ""
    if not down or not all(isinstance(column, NumberColumn) for column in table.columns[1:]):
        return None
    across = [wavelength(name) for name in table.names[2:]]
    if None in across:
        return None
    rows = np.tile(np.arange(len(table)), len(across))
    other = "excitation" if down == "emission" else "emission"
    columns = (
        replace(table.columns[0].as_text.take(rows), name="sample"),
        table.columns[1].take(rows),
        NumberColumn.of(other, np.repeat(np.array(across), len(table))),
        NumberColumn.of("value", np.concatenate([table[name] for name in table.names[2:]])),
    )
    return Table(table.name, columns)


def _array(table: Table) -> Array | None:
    numbers = [column.name for column in table.columns if isinstance(column, NumberColumn)]
    axes = [name for name in numbers if light_axis(name)]
    if sorted(map(light_axis, axes)) != ["emission", "excitation"]:
        return None
    others = [name for name in table.names if name not in axes]
    values = [name for name in others if name in numbers]
    if len(values) == 2:  # the samples are numbered
        values = [name for name in values if not name.casefold().startswith(_SAMPLE_WORDS)]
    if len(values) != 1:
        return None
    others.remove(values[0])
    try:
        return array_from_long_table(table, axes, values[0], *others)
    except InputError:  # not a grid, so it stays a table
        return None
