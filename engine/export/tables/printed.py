"""A result's tables as a report prints them: rounded, and in parts that fit across a page."""

from collections.abc import Iterator
from dataclasses import replace
from textwrap import wrap
from typing import NamedTuple

from engine.data import NumberColumn, Table
from engine.export.tables.rounding import cell_texts
from engine.export.tables.statistics import by_set, is_statistics
from engine.prose import counted
from engine.result import Result, ResultTable

MOST_ROWS, MOST_COLUMNS = 300, 40
# In letters. Words wider than their share of the page go on in a second line.
_PAGE_WIDTH, _GAP, _WORDS_WIDTH = 90, 2, 26
_HEADING_WIDTHS = (14, 11, 8)


class PrintedColumn(NamedTuple):
    """`heading` is broken into lines."""

    heading: list[str]
    cells: list[str]
    numbers: bool

    @property
    def width(self) -> int:
        widest = max(map(len, [*self.heading, *self.cells]))
        return _GAP + (widest if self.numbers else min(widest, _WORDS_WIDTH))


class PrintedTable(NamedTuple):
    """Each of the `parts` begins with the columns that name the rows."""

    title: str
    parts: list[list[PrintedColumn]]
    remark: str = ""


def printed_tables(result: Result) -> Iterator[PrintedTable]:
    for shown in result.tables:
        if not shown.long and len(shown.table):
            yield from ((_listed if is_statistics(t) else _printed)(t) for t in by_set(shown))


def _listed(shown: ResultTable) -> PrintedTable:
    whole = dict(zip(shown.table["name"], shown.table["value"], strict=True))
    # Rounded as one row, so that a correlation is rounded by its interval.
    text = cell_texts(replace(shown, table=Table.of("", {n: [v] for n, v in whole.items()})))
    names = PrintedColumn([shown.heading("name")], list(map(shown.heading, whole)), False)
    values = [text(0, place) for place in range(len(whole))]
    return PrintedTable(shown.title, [[names, PrintedColumn(["Value"], values, True)]])


def _printed(shown: ResultTable) -> PrintedTable:
    table, text = shown.table, cell_texts(shown)
    columns = []
    for place, column in enumerate(table.columns[:MOST_COLUMNS]):
        cells = [text(row, place) for row in range(min(len(table), MOST_ROWS))]
        heading, numbers = shown.heading(column.name), isinstance(column, NumberColumn)
        if any(cells):
            columns.append(PrintedColumn([heading], cells, numbers))
    parts = min((_parts(columns, width) for width in _HEADING_WIDTHS), key=len)
    size = f"{counted(len(table), 'row')} and {counted(len(table.columns), 'column')}"
    cut = len(table) > MOST_ROWS or len(table.columns) > MOST_COLUMNS
    remark = f"This is the start of a table of {size}. The workbook has it all."
    return PrintedTable(shown.title, parts, remark if cut else "")


def _parts(columns: list[PrintedColumn], heading_width: int) -> list[list[PrintedColumn]]:
    columns = [
        each._replace(heading=wrap(each.heading[0], heading_width, break_long_words=False))
        for each in columns
    ]
    names = columns[:1] + [each for each in columns[1:2] if not each.numbers]
    parts = [list(names)]
    for each in columns[len(names) :]:
        if parts[-1][len(names) :] and sum(c.width for c in [*parts[-1], each]) > _PAGE_WIDTH:
            parts.append(list(names))
        parts[-1].append(each)
    return parts
