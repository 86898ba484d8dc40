"""Between long and wide tables: columns to rows, and rows to columns."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.limits import check_table_size
from engine.data.names import name_key, unique_name
from engine.data.numeric import Ints
from engine.editing.reshaping.keys import groups
from engine.editing.reshaping.stack import stack
from engine.editing.rows import insert_rows, take_rows
from engine.errors import InputError
from engine.prose import counted, listed

_MOST_COLUMNS = 2000


def filled_rows(column: NumberColumn) -> Ints:
    """The rows with a number, or with text that stands in for one."""
    filled = ~np.isnan(column.values)
    filled[list(column.stray)] = True
    return np.flatnonzero(filled)


def columns_to_rows(table: Table, chosen: Sequence[str], name: str) -> Table:
    """A row for each filled cell of the `chosen` columns, beside copies of the other columns.

    The cells go into a column "value", and a first one, "column", tells where each came from.
    """
    if len(chosen) < 2:
        raise InputError("Tick at least two columns.")
    kept = tuple(each for each in table.columns if each.name not in chosen)
    taken = [name_key(each.name) for each in kept]
    parts = []
    for column in map(table.numbers, chosen):
        columns = (*kept, replace(column, name=unique_name("value", taken)))
        parts.append(take_rows(Table(column.name, columns, table.excluded), filled_rows(column)))
    long = stack(parts, name)
    source, *others = long.columns
    return replace(long, columns=(replace(source, name=unique_name("column", taken)), *others))


def rows_to_columns(
    table: Table, keys: Sequence[str], by: Sequence[str], values: Sequence[str], name: str
) -> Table:
    """A row for each key, and for each of `values` a column for each label of the columns `by`.

    Other columns are kept if they have one value for each key. Excluded rows give empty cells.
    """
    if not keys or not by or not values:
        raise InputError("Choose the columns that name a row, that name a column, and to spread.")
    row_of, first_rows = groups([table.column(each) for each in keys])
    labels = [table.column(each) for each in by]
    place_of, first_places = groups(labels)
    if (count := len(first_places) * len(values)) > _MOST_COLUMNS:
        raise InputError(f"That would make {counted(count, 'column')}. Choose fewer names.")
    check_table_size(name, len(first_rows), len(table.columns) + count)
    used = np.flatnonzero(table.included)
    cells = place_of[used] * len(first_rows) + row_of[used]
    if len(repeats := np.flatnonzero(np.bincount(cells)[cells] > 1)):
        rows = used[cells == cells[repeats[0]]] + 1
        raise InputError(
            f"Rows {listed(rows.tolist(), 4)} would go into the same cell. Choose a further "
            "column that tells them apart, or exclude all but one."
        )
    source = np.full((len(first_places), len(first_rows)), len(table))  # the padding's empty row
    source.flat[cells] = used
    columns = [
        column.take(first_rows)
        for column in table.columns
        if column.name not in (*by, *values) and is_constant_within(column, row_of, first_rows)
    ]
    padded = insert_rows(table, len(table))
    for value in values:
        for rows, first in zip(source, first_places.tolist(), strict=True):
            title = " ".join(_label(each, first) for each in labels)
            named = len(values) == 1 and all(isinstance(each, TextColumn) for each in labels)
            wanted = title if named else f"{value} {title}"
            unique = unique_name(wanted, (each.name for each in columns))
            columns.append(replace(padded.column(value).take(rows), name=unique))
    return Table(name, tuple(columns))


def averaged(table: Table, keys: Sequence[str]) -> Table:
    """A row for each key, with the mean of each column of numbers. Text that varies is dropped."""
    row_of, first_rows = groups([table.column(each) for each in keys])
    columns: list[Column] = []
    for column in table.columns:
        if is_constant_within(column, row_of, first_rows):
            columns.append(column.take(first_rows))
        elif isinstance(column, NumberColumn):
            used = np.isfinite(column.values) & table.included
            sums = np.bincount(row_of, np.where(used, column.values, 0))
            counts = np.bincount(row_of, used)
            means = sums / np.where(counts > 0, counts, np.nan)
            columns.append(NumberColumn.of(column.name, means, column.unit))
    return Table(table.name, tuple(columns))


def is_constant_within(column: Column, group_of: Ints, first_rows: Ints) -> bool:
    cells = column.codes if isinstance(column, TextColumn) else column.values
    return np.array_equal(cells, cells[first_rows][group_of], equal_nan=True)


def _label(column: Column, row: int) -> str:
    """A bare number would say nothing as a column's name: 'mode 3'."""
    if isinstance(column, TextColumn) and column.text(row):
        return column.text(row)
    return f"{column.name} {column.text(row) or 'empty'}"
