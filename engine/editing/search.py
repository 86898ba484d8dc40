"""Finding cells. A search runs down each column in turn and starts again at the first."""

import math
from collections.abc import Callable

import numpy as np

from engine.data import Column, NumberColumn, Table
from engine.data.numeric import Flags, Floats, Ints

Cell = tuple[int, int]  # row and column, from 0


def find_text(
    table: Table, wanted: str, after: Cell, backwards: bool = False
) -> tuple[Cell, int, int] | None:
    """The next cell that holds `wanted`, its number among all such, and how many there are."""
    return _next(table, lambda column: _matches(column, wanted.strip()), after, backwards)


def find_stray(table: Table, after: Cell) -> tuple[Cell, int, int] | None:
    """Likewise for the cells of number columns that are not numbers."""

    def strays(column: Column) -> Ints:
        return np.array(sorted(column.stray) if isinstance(column, NumberColumn) else [], int)

    return _next(table, strays, after, backwards=False)


def count_strays(table: Table) -> int:
    return sum(len(column.stray) for column in table.columns if isinstance(column, NumberColumn))


def filled(column: Column) -> Flags:
    """Which cells hold something."""
    if isinstance(column, NumberColumn):
        flags = ~np.isnan(column.values)
        flags[list(column.stray)] = True
        return flags
    return np.not_equal(column.codes, column.labels.index("") if "" in column.labels else -1)


def edge(table: Table, cell: Cell, step: Cell) -> Cell:
    """Where Ctrl and an arrow lead: the end of this run of filled cells, or the next run."""
    row, place = cell
    if step[0]:
        line = filled(table.columns[place]) if place < len(table.columns) else np.zeros(0, bool)
        return _edge(line, row, step[0]), place
    line = np.array([row < len(table) and bool(each.text(row)) for each in table.columns], bool)
    return row, _edge(line, place, step[1])


def _edge(line: Flags, at: int, step: int) -> int:
    line = np.concatenate([line, np.zeros(max(at + 1 - len(line), 0), bool)])
    ahead = line[at + 1 :] if step > 0 else line[:at][::-1]
    if not len(ahead):
        return at
    in_run = bool(line[at] and ahead[0])
    stops = ~ahead if in_run else ahead
    return at + step * (int(stops.argmax()) + (not in_run) if stops.any() else len(ahead))


def _next(
    table: Table, rows_of: Callable[[Column], Ints], after: Cell, backwards: bool
) -> tuple[Cell, int, int] | None:
    stride = len(table) + 1
    found = [place * stride + rows_of(column) for place, column in enumerate(table.columns)]
    cells = np.concatenate([np.zeros(0, int), *found])
    if not len(cells):
        return None
    here = after[1] * stride + min(after[0], len(table))
    at = np.searchsorted(cells, here) - 1 if backwards else np.searchsorted(cells, here, "right")
    number = int(at) % len(cells)
    place, row = divmod(int(cells[number]), stride)
    return (row, place), number + 1, len(cells)


def _matches(column: Column, wanted: str) -> Ints:
    key = wanted.casefold()
    if isinstance(column, NumberColumn):
        hits = _begin_with(column.values, wanted)
        hits[[row for row, text in column.stray.items() if key in text.casefold()]] = True
        return np.flatnonzero(hits)
    labels = np.array([key in label.casefold() for label in column.labels], dtype=bool)
    return np.flatnonzero(labels[column.codes])


def _begin_with(values: Floats, wanted: str) -> Flags:
    """'3' finds 3 alone; '3.14' finds 3.14 and 3.14159."""
    wanted = wanted.replace(",", ".").replace("−", "-")
    try:
        number = float(wanted)
    except ValueError:
        return np.zeros(len(values), dtype=bool)
    hits: Flags = values == number
    decimals = wanted.partition(".")[2]
    if decimals.isdigit():
        beyond = round(abs(number) + 10.0 ** -len(decimals), len(decimals))
        sizes = values * math.copysign(1, number)
        hits |= (sizes >= abs(number)) & (sizes < beyond)
    return hits
