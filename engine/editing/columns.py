"""Edits of whole columns. Columns are given by their place, from 0."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import count, islice

import numpy as np

from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.limits import check_table_size
from engine.data.names import find_name, name_key
from engine.data.readers.cells import clean_text
from engine.errors import InputError


def with_columns(table: Table, changed: Mapping[int, Column]) -> Table:
    columns = (changed.get(place, column) for place, column in enumerate(table.columns))
    return replace(table, columns=tuple(columns))


def insert_columns(table: Table, at: int, number: int = 1) -> Table:
    """Empty number columns before column `at`, called "column 3" and so on."""
    check_table_size(table.name, len(table), len(table.columns) + number)
    taken = set(map(name_key, table.names))
    names = (name for place in count(at + 1) if (name := f"column {place}") not in taken)
    added = (NumberColumn(name, np.full(len(table), np.nan)) for name in islice(names, number))
    return replace(table, columns=(*table.columns[:at], *added, *table.columns[at:]))


def delete_columns(table: Table, places: Collection[int]) -> Table:
    kept = tuple(column for place, column in enumerate(table.columns) if place not in places)
    return replace(table, columns=kept, excluded=table.excluded if kept else frozenset())


def rename_column(table: Table, place: int, name: str) -> Table:
    others = table.names[:place] + table.names[place + 1 :]
    return with_columns(table, {place: replace(table.columns[place], name=free_name(name, others))})


def rename_columns(table: Table, names: Mapping[int, str]) -> Table:
    """Names are numbered where they are taken; a column keeps its own for an empty one."""
    wanted = {place: tidy for place, name in names.items() if (tidy := _tidy(name))}
    taken = {name_key(name) for place, name in enumerate(table.names) if place not in wanted}
    changed = {}
    for place, name in wanted.items():
        numbered = (name if number == 1 else f"{name} ({number})" for number in count(1))
        free = next(each for each in numbered if name_key(each) not in taken)
        taken.add(name_key(free))
        changed[place] = replace(table.columns[place], name=free)
    return with_columns(table, changed)


def free_name(name: str, others: Collection[str]) -> str:
    """`name` without padding, refused if it is empty or one of `others` whatever its case."""
    name = _tidy(name)
    if not name:
        raise InputError("A column needs a name. Type one.")
    if (taken := find_name(name, others)) is not None:
        raise InputError(f'There is already a column "{taken}". Choose another name.')
    return name


def with_row_names(table: Table) -> Table:
    """The table with a text column first, which names its rows."""
    if table.columns and isinstance(table.columns[0], TextColumn):
        return table
    wider = insert_columns(table, 0)
    return rename_columns(with_columns(wider, {0: wider.columns[0].as_text}), {0: "name"})


def _tidy(name: str) -> str:
    return " ".join(clean_text(name).split())
