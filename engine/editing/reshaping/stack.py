"""Splitting a table's rows into several tables, and stacking several into one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.data import Table, TextColumn
from engine.data.limits import check_table_size
from engine.data.names import name_key
from engine.data.pool import Pool
from engine.editing.rows import take_rows
from engine.errors import InputError
from engine.prose import counted, quoted

MAX_PARTS = 500


def groups_of(table: Table, by: str) -> TextColumn:
    """The column `by` as labels, refused if it would split the table into one part or too many."""
    groups = table.column(by).as_text
    if not 2 <= len(groups.labels) <= MAX_PARTS:
        raise InputError(
            f'Column "{groups.name}" has {counted(len(groups.labels), "different value")}, and a '
            f"split makes 2 to {MAX_PARTS} data sets. Choose a column that names each row's group."
        )
    return groups


def split(table: Table, by: str) -> list[Table]:
    """A table for each value of the column `by`, named after that value."""
    groups = groups_of(table, by)
    order = np.argsort(groups.codes, kind="stable")
    parts = np.split(order, np.cumsum(np.bincount(groups.codes))[:-1])
    return [
        replace(take_rows(table, rows), name=label.strip() or f"(no {groups.name})")
        for label, rows in zip(groups.labels, parts, strict=True)
    ]


def stack(tables: Sequence[Table], name: str) -> Table:
    """The tables' rows end to end, columns matched by name, after a column naming each's source."""
    if len(tables) < 2:
        raise InputError("Choose at least two data sets to stack.")
    pool = Pool(tuple(tables))
    names = {name_key(name) for table in tables for name in table.names}
    check_table_size(name, len(pool), 1 + len(names))
    return replace(pool.table(name), excluded=frozenset(np.flatnonzero(~pool.included).tolist()))


def stack_notes(tables: Sequence[Table]) -> list[str]:
    """What a user should know before stacking these: gaps, and columns that do not agree."""
    notes = []
    names = {name_key(name): name for table in tables for name in table.names}.values()
    for name in names:
        found = [column for table in tables if (column := table.find(name)) is not None]
        if len({type(column) for column in found}) > 1:
            notes.append(f'Column "{name}" is text in some data sets, so it will be text.')
        if len(units := sorted({column.unit for column in found} - {""})) > 1:
            notes.append(f'Column "{name}" is in {quoted(units)}. Units are not converted.')
    for table in tables:
        if lacking := [name for name in names if table.find(name) is None]:
            notes.append(f'The rows of "{table.name}" will be empty in {quoted(lacking, 3)}.')
    return notes
