"""Several y columns side by side, as one long column and the name of each reading's set."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.curves.settings import CurveSettings
from engine.curves.setup.guessing.column_names import are_alike, name_and_unit
from engine.curves.setup.readings.headings import HEADING, READING, amounts_in, set_of_each
from engine.curves.wells import are_wells
from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.names import name_key
from engine.errors import InputError

# The columns that stacking adds, beside READING and HEADING.
SOURCE, WELL, SET = "y column", "Well", "Set of columns"


def stacked(table: Table, settings: CurveSettings) -> Table:
    """The table once for each y column, with that column as READING.

    Where each y has its own x, SD or N beside it, those are stacked as well.
    """
    ys = [table.numbers(name, "y") for name in settings.y_columns]
    names = [each.name for each in ys]
    rows, which = np.tile(np.arange(len(table)), len(ys)), np.repeat(range(len(ys)), len(table))
    own = (*(settings.x or ()), *settings.error_columns)
    paired = {found[0].name: found for name in own if (found := beside(table, names, name))}
    used = {*names, *(each.name for found in paired.values() for each in found)}
    columns: list[Column] = [
        _end_to_end(each.name, paired[each.name]) if each.name in paired else each.take(rows)
        for each in table.columns
        if each.name in paired or each.name not in used
    ]
    units = {each.unit or name_and_unit(each.name)[1] for each in ys}
    added: list[Column] = [
        TextColumn(WELL if are_wells(names) else SOURCE, which.astype(np.int32), tuple(names)),
        TextColumn.of(SET, set_of_each(names, settings.y_grouping)).take(which),
        replace(_end_to_end(READING, ys), unit=units.pop() if len(units) == 1 else ""),
    ]
    if HEADING in (settings.x or ()):
        if (amounts := amounts_in(names)) is None:
            raise InputError(
                "Not every y column has a number in its heading. Choose another x.", "x"
            )
        added.append(amounts.take(which))
    taken = {name_key(each.name) for each in added}
    columns = [
        replace(c, name=f"{c.name} (2)") if name_key(c.name) in taken else c for c in columns
    ]
    excluded = frozenset(np.flatnonzero(~table.included[rows]).tolist())
    return Table(table.name, (*columns, *added), excluded)


def beside(table: Table, ys: Sequence[str], name: str) -> list[NumberColumn]:
    """The column `name` of the first y, and its like for each other y; none if one lacks it."""
    first = table.find(name)
    if first is None:
        return []
    like = {
        at: each
        for at, each in enumerate(table.columns)
        if isinstance(each, NumberColumn)
        and each.name not in ys
        and are_alike(each.name, first.name)
    }
    places = [table.names.index(y) for y in ys] if len(like) > 1 else []
    offset = table.names.index(first.name) - min(places, default=0)
    found = [like.get(at + offset) for at in places]
    if None in found:  # replicates share the x on their left, so take the nearest on that side
        sides = ([n for n in like if (n - at) * offset > 0] for at in places)
        found = [like[(min if offset > 0 else max)(each)] if each else None for each in sides]
    own = [each for each in found if each is not None]
    return own if len(own) == len(ys) and own[0] is first is not own[-1] else []


def _end_to_end(name: str, columns: Sequence[NumberColumn]) -> NumberColumn:
    values = np.concatenate([each.values for each in columns])
    length = len(columns[0])
    stray = {
        at * length + row: text for at, c in enumerate(columns) for row, text in c.stray.items()
    }
    return NumberColumn(name, values, stray, columns[0].unit)
