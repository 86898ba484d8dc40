"""The difference between two tables, so that undo keeps the cells that changed and no more."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.data import Column, NumberColumn, Table, TextColumn
from engine.editing.splice import piece, spliced


@dataclass(frozen=True, eq=False)
class Splice:
    """The column at `place`, with `cells` in the place of its rows `start` to before `stop`."""

    place: int
    start: int
    stop: int
    cells: Column


@dataclass(frozen=True, eq=False)
class Patch:
    """Each column of the new table is the place of an old one, a splice of one, or itself."""

    columns: tuple[int | Splice | Column, ...]
    excluded: frozenset[int]

    def changes(self, table: Table) -> bool:
        same = self.columns == tuple(range(len(table.columns)))
        return not same or self.excluded != table.excluded

    def apply(self, table: Table) -> Table:
        def built(step: int | Splice | Column) -> Column:
            if isinstance(step, Splice):
                return spliced(table.columns[step.place], step.start, step.stop, step.cells)
            return table.columns[step] if isinstance(step, int) else step

        return replace(table, columns=tuple(map(built, self.columns)), excluded=self.excluded)


def difference(old: Table, new: Table) -> Patch:
    """The patch that makes `new` of `old`, or of any table with the same cells."""
    places = {column.name: place for place, column in enumerate(old.columns)}

    def step(column: Column) -> int | Splice | Column:
        place = places.get(column.name)
        if place is None or old.columns[place].unit != column.unit:
            return column
        if old.columns[place] is column:
            return place
        ends = _common_ends(old.columns[place], column)
        if ends is not None and ends[0] == len(old) == len(new):
            return place
        if ends is None or sum(ends) < len(column) / 2:
            return column
        head, tail = ends
        return Splice(place, head, len(old) - tail, piece(column, head, len(new) - tail))

    return Patch(tuple(map(step, new.columns)), new.excluded)


def _common_ends(old: Column, new: Column) -> tuple[int, int] | None:
    """How many first rows, and how many last, are alike; None if there is no quick telling."""
    if isinstance(old, TextColumn) and isinstance(new, TextColumn):
        shared = min(len(old.labels), len(new.labels))
        if old.labels[:shared] != new.labels[:shared]:
            return None
        head = _alike(old.codes, new.codes)
        return head, _alike(old.codes[head:][::-1], new.codes[head:][::-1])
    if isinstance(old, NumberColumn) and isinstance(new, NumberColumn):
        # By their bits, so that an empty cell equals an empty cell.
        before, after = old.values.view(np.int64), new.values.view(np.int64)
        changed = old.stray.items() ^ new.stray.items()
        head = min([_alike(before, after), *(row for row, _ in changed)])
        changed = _from_end(old).items() ^ _from_end(new).items()
        tail = _alike(before[head:][::-1], after[head:][::-1])
        return head, min([tail, *(row for row, _ in changed)])
    return None


def _alike(first: NDArray[Any], second: NDArray[Any]) -> int:
    length = min(len(first), len(second))
    differs = first[:length] != second[:length]
    return int(differs.argmax()) if differs.any() else length


def _from_end(column: NumberColumn) -> dict[int, str]:
    return {len(column) - 1 - row: text for row, text in column.stray.items()}
