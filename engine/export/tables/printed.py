"""A result's tables as a report prints them: rounded, and in parts that fit across a page."""

import math
from dataclasses import replace
from functools import partial
from textwrap import wrap
from typing import NamedTuple

from engine.data import Table
from engine.export.tables.leading import leading_table, other_tables
from engine.export.tables.readable import ERROR, INTERVAL, readable_columns, typeset
from engine.export.tables.rounding import cell_texts
from engine.export.tables.statistics import by_set, is_statistics
from engine.prose import counted
from engine.result import Result, ResultTable

MOST_ROWS, MOST_COLUMNS = 400, 40
PAGE_ROWS = 24
# In letters. Words wider than their share of the page go on in a second line.
_PAGE_WIDTH, _GAP, _WORDS_WIDTH = 104, 2, 22
_HEADING_WIDTHS = (14, 11, 8)


class PrintedColumn(NamedTuple):
    """`heading` is broken into lines, and a cell of numbers may have two."""

    heading: list[str]
    cells: list[str]
    numbers: bool

    @property
    def width(self) -> int:
        widest = max(map(len, "\n".join([*self.heading, *self.cells]).split("\n")))
        return _GAP + (widest if self.numbers else min(widest, _WORDS_WIDTH))


class PrintedTable(NamedTuple):
    """Each of the `parts` begins with the columns that name the rows."""

    title: str
    parts: list[list[PrintedColumn]]
    remark: str = ""


def printed_tables(result: Result) -> tuple[list[PrintedTable], list[str]]:
    """The leading table first; and the titles of those that are too long to print.

    When the leading table runs to pages, no other table with a row for each set is printed.
    """
    leading = leading_table(result)
    most = PAGE_ROWS if leading and len(leading.table) > PAGE_ROWS else math.inf
    printed, left_out = [_printed(leading)] if leading else [], []
    for shown in (part for each in other_tables(result) for part in by_set(each)):
        if shown.long or len(shown.table) > most:
            left_out.append(shown.title)
        elif len(shown.table):
            printed.append((_listed if is_statistics(shown) else _printed)(shown))
    return printed, left_out


def _listed(shown: ResultTable) -> PrintedTable:
    whole = dict(zip(shown.table["name"], shown.table["value"], strict=True))
    # Rounded as one row, so that a correlation is rounded by its interval.
    text = cell_texts(replace(shown, table=Table.of("", {n: [v] for n, v in whole.items()})))
    names = PrintedColumn([shown.heading("name")], list(map(shown.heading, whole)), False)
    values = [typeset(text(0, place)) for place in range(len(whole))]
    return PrintedTable(shown.title, [[names, PrintedColumn(["Value"], values, True)]])


def _printed(shown: ResultTable) -> PrintedTable:
    table, rows = shown.table, range(min(len(shown.table), MOST_ROWS))
    columns = [
        PrintedColumn([each.heading], list(map(each.text, rows)), each.numbers)
        for each in readable_columns(shown)[:MOST_COLUMNS]
    ]
    ways = (_parts(c, width) for c in (columns, _stacked(columns)) for width in _HEADING_WIDTHS)
    parts = min(ways, key=len)
    size = f"{counted(len(table), 'row')} and {counted(len(table.columns), 'column')}"
    cut = len(table) > MOST_ROWS or len(table.columns) > MOST_COLUMNS
    remark = f"This is the start of a table of {size}. The workbook has it all."
    return PrintedTable(shown.title, parts, remark if cut else "")


def _stacked(columns: list[PrintedColumn]) -> list[PrintedColumn]:
    """With each interval or error beneath its value."""
    found: list[PrintedColumn] = []
    for each in columns:
        if each.heading in ([INTERVAL], [ERROR]) and found and "error" not in found[-1].heading[0]:
            above = found.pop()
            cells = ["\n".join(filter(None, c)) for c in zip(above.cells, each.cells, strict=True)]
            each = PrintedColumn([*above.heading, *each.heading], cells, True)
        found.append(each)
    return found


def _parts(columns: list[PrintedColumn], heading_width: int) -> list[list[PrintedColumn]]:
    lines = partial(wrap, width=heading_width, break_long_words=False)
    columns = [
        each._replace(heading=[line for part in each.heading for line in lines(part)])
        for each in columns
    ]
    names = columns[:1] + [each for each in columns[1:2] if not each.numbers]
    parts = [list(names)]
    for each in columns[len(names) :]:
        if parts[-1][len(names) :] and sum(c.width for c in [*parts[-1], each]) > _PAGE_WIDTH:
            parts.append(list(names))
        parts[-1].append(each)
    return parts
