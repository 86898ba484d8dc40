"""The table that a result opens with: a row for each set, with units and intervals."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.data import Column, NumberColumn, Table, TextColumn
from engine.result import Estimate, Quantity, Result, ResultTable, Statistic

_MOST_QUANTITIES = 5
_UNKNOWN = (math.nan,) * 4


def leading_table(result: Result) -> ResultTable | None:
    """The table with `leading` quantities, or else the estimates that each set has of its own."""
    source = next((each for each in result.tables if each.leading), None) or _by_set(result)
    if source is None:
        return None
    table = source.table
    if _lists_quantities(source):
        sets = [name for name in dict.fromkeys(table["data_set"]) if name] or [""]
        table = Table(table.name, (TextColumn.of("data_set", sets),))
    parts = [part for each in source.leading for part in _parts(result, source, table, each)]
    cells = Table("leading", tuple(column for column, _ in parts))
    return ResultTable(cells, source.title, {column.name: words for column, words in parts})


def other_tables(result: Result) -> list[ResultTable]:
    """All but one that the leading table shows whole."""

    def is_shown(shown: ResultTable) -> bool:
        used = {name for each in shown.leading for name in (each.name, *each[2:])}
        return bool(used) and used >= set(shown.table.names)

    return [
        replace(each, title=f"{each.title}, in full") if each.leading else each
        for each in result.tables
        if not is_shown(each)
    ]


def _by_set(result: Result) -> ResultTable | None:
    listing = filter(_lists_quantities, result.tables)
    for shown in (each for each in listing if each.table.name == "estimates"):
        rows = zip(shown.table["name"], shown.table["data_set"], strict=True)
        names = dict.fromkeys(name for name, data_set in rows if data_set)
        if 0 < len(names) <= _MOST_QUANTITIES:
            leading = tuple(map(Quantity, ["data_set", *names]))
            return replace(shown, title=f"{shown.title} of each data set", leading=leading)
    return None


def _lists_quantities(shown: ResultTable) -> bool:
    return not shown.long and shown.table.names[:3] == Statistic._fields


def _parts(
    result: Result, source: ResultTable, table: Table, quantity: Quantity
) -> Iterator[tuple[Column, str]]:
    """The quantity's columns with their headings: its values, then how sure they are."""
    name = quantity.name
    if name in table.names:
        column, heading = table.column(name), source.heading(name)
        if name == "name" and isinstance(column, TextColumn):
            column = replace(column, labels=tuple(map(source.heading, column.labels)))
        named = (quantity.error, quantity.low, quantity.high)
        error, low, high = (table[each] if each else np.full(len(table), np.nan) for each in named)
    else:
        (values, error, low, high), heading = _looked_up(result, name, table)
        column, heading = NumberColumn(name, values), source.words.get(name, heading)
    unit = quantity.unit or column.unit
    yield column, f"{heading} ({unit})" if unit and f"({unit})" not in heading else heading
    if not np.isnan([low, high]).all():
        yield NumberColumn(f"{name}_low", low), f"{heading}, 95% interval from"
        yield NumberColumn(f"{name}_high", high), f"{heading}, 95% interval to"
    elif not np.isnan(error).all():
        yield NumberColumn(f"{name}_error", error), f"{heading}, standard error"


def _looked_up(result: Result, name: str, rows: Table) -> tuple[np.ndarray, str]:
    """Value, error and interval for each row's set; one that all sets share stands in each row."""
    found: dict[str, tuple[float, ...]] = {}
    heading = name
    for shown in filter(_lists_quantities, result.tables):
        table = shown.table
        if len(own := np.flatnonzero(np.array(table["name"]) == name)):
            numbers = [
                table[each][own] if each in table.names else np.full(len(own), np.nan)
                for each in Estimate._fields[2:]
            ]
            sets = map(table.column("data_set").text, own.tolist())
            found = dict(zip(sets, zip(*numbers, strict=True), strict=True))
            heading = shown.heading(name)
            break
    keys = rows["data_set"] if "data_set" in rows.names else [""] * len(rows)
    shared = found.get("", _UNKNOWN)
    return np.array([found.get(key, shared) for key in keys]).reshape(-1, 4).T, heading
