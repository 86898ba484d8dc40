"""Several columns of one quantity, turned into one column and a label for each row."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.data import NumberColumn, Table
from engine.data.names import name_key, unique_name
from engine.data.numeric import Ints
from engine.editing.reshaping.stack import stack
from engine.editing.rows import take_rows
from engine.errors import InputError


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
