"""A table's columns as window, report and clipboard show them."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from engine.data import Column, NumberColumn
from engine.export.tables.rounding import cell_texts
from engine.result import ResultTable

INTERVAL, ERROR = "95% interval", "± SE"
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class ReadableColumn(NamedTuple):
    """`text` gives a row's cell. `sources` hold every digit: two of them for an interval."""

    heading: str
    text: Callable[[int], str]
    sources: tuple[Column, ...]

    @property
    def numbers(self) -> bool:
        return isinstance(self.sources[0], NumberColumn)


def readable_columns(shown: ResultTable) -> list[ReadableColumn]:
    """Rounded to their uncertainty, with an interval in one cell, and without empty columns."""
    table, rounded = shown.table, cell_texts(shown)
    places = {name: at for at, name in enumerate(table.names)}

    def text(at: int, row: int) -> str:
        column = table.columns[at]
        is_number = isinstance(column, NumberColumn) and row not in column.stray
        return typeset(rounded(row, at)) if is_number else rounded(row, at)

    def interval(low: int, high: int, row: int) -> str:
        ends = text(low, row), text(high, row)
        exact = table.columns[low].text(row) == table.columns[high].text(row)  # fixed, or unknown
        return "" if exact else " to ".join(each or "?" for each in ends)

    columns: list[ReadableColumn] = []
    for at, column in enumerate(table.columns):
        heading = shown.heading(column.name)
        high = places.get(re.sub(r"_low$", "_high", column.name), at)
        if columns and column in columns[-1].sources:
            continue
        if high == at + 1 and "95%" in heading and not shown.long:
            ends = (column, table.columns[high])
            columns.append(ReadableColumn(INTERVAL, partial(interval, at, high), ends))
        else:
            follows = at and column.name == f"{table.names[at - 1]}_error"
            heading = ERROR if follows and heading.endswith(", standard error") else heading
            columns.append(ReadableColumn(heading, partial(text, at), (column,)))
    return [each for each in columns if not all(map(_is_blank, each.sources))]


def typeset(number: str) -> str:
    """With a true minus sign, and its power of ten raised."""
    digits, _, power = number.partition("e")
    raised = f" × 10{str(int(power)).translate(_RAISED)}" if power else ""
    return digits.replace("-", "−").replace("inf", "∞") + raised


def _is_blank(column: Column) -> bool:
    return 0 < len(column) <= 100_000 and not any(map(column.text, range(len(column))))
