"""Edits of whole rows. A row that moves takes its exclusion with it."""

import math
import re
from dataclasses import replace

import numpy as np

from engine.data import Column, NumberColumn, Table
from engine.data.limits import check_table_size
from engine.data.names import name_key
from engine.data.numeric import Ints
from engine.data.readers.cells import parse_number
from engine.editing.search import filled
from engine.editing.splice import empty_like, spliced

_DIGITS = re.compile(r"\d+")


def insert_rows(table: Table, at: int, count: int = 1) -> Table:
    """Empty rows before row `at`."""
    check_table_size(table.name, len(table) + count, len(table.columns))
    columns = tuple(spliced(each, at, at, empty_like(each, count)) for each in table.columns)
    excluded = frozenset(row + count if row >= at else row for row in table.excluded)
    return replace(table, columns=columns, excluded=excluded)


def take_rows(table: Table, rows: Ints) -> Table:
    """Those rows, in that order."""
    excluded = frozenset(np.flatnonzero(~table.included[rows]).tolist())
    return replace(table, columns=tuple(c.take(rows) for c in table.columns), excluded=excluded)


def delete_rows(table: Table, rows: Ints) -> Table:
    kept = np.ones(len(table), dtype=bool)
    kept[rows] = False
    return take_rows(table, np.flatnonzero(kept))


def exclude_rows(table: Table, rows: Ints, excluded: bool = True) -> Table:
    """Leave the rows out of fits, or take them back in."""
    chosen = frozenset(rows.tolist())
    return replace(table, excluded=table.excluded | chosen if excluded else table.excluded - chosen)


def sort_rows(table: Table, place: int, descending: bool = False) -> Table:
    """By one column, with empty cells last. Rows that tie keep their order, so sorts combine."""
    column = table.columns[place]
    keys = column.values if isinstance(column, NumberColumn) else _ranks(column)
    order = np.argsort(-keys if descending else keys, kind="stable")
    full = filled(column)[order]
    return take_rows(table, np.concatenate([order[full], order[~full]]))


def _ranks(column: Column) -> Ints:
    """Alphabetical whatever the case, with numbers in their own order: clip2 before clip10."""
    text = column.as_text
    keys = [_sort_key(label) for label in text.labels]
    ranks = np.empty(len(keys), dtype=np.int64)
    ranks[sorted(range(len(keys)), key=keys.__getitem__)] = np.arange(len(keys))
    return ranks[text.codes]


def _sort_key(label: str) -> tuple[float, str]:
    number = None if label[:1].isalpha() else parse_number(label)
    words = _DIGITS.sub(lambda run: run[0].zfill(20), name_key(label))
    return math.inf if number is None or math.isnan(number) else number, words
