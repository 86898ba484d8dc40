"""Rows of cells from text, a workbook or a table, split only as far as a reader looks."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from engine.data import Table
from engine.data.numeric import Floats
from engine.data.readers.amounts import accounting_negatives
from engine.data.readers.base import ReadOptions
from engine.data.readers.cells import clean_text, is_number, parse_number
from engine.data.readers.decimal_mark import settle_decimal
from engine.errors import InputError
from engine.prose import counted, exact, quoted

HEAD_ROWS = 300  # how far down the numbers may begin
_SEPARATORS = "\t;,| "
_LINE = re.compile(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")


class Row(NamedTuple):
    line: int
    cells: list[str]  # without the empty ones at the end
    width: int  # with them


@dataclass(frozen=True)
class Sheet:
    name: str
    source: Callable[[], Iterable[Iterable[str]]]
    options: ReadOptions

    @classmethod
    def of_text(cls, name: str, text: str, options: ReadOptions) -> Sheet:
        separator = _separator(list(islice(_lines(text), HEAD_ROWS)))
        return cls(name, lambda: (_split(line, separator) for line in _lines(text)), options)

    @classmethod
    def of_cells(cls, name: str, rows: Iterable[Iterable[object]], options: ReadOptions) -> Sheet:
        return cls(name, lambda: (map(_cell_text, row) for row in rows), options)

    @classmethod
    def of_table(cls, table: Table, options: ReadOptions) -> Sheet:
        def source() -> Iterator[Iterable[str]]:
            yield table.names
            for row in range(len(table)):
                yield [column.text(row) for column in table.columns]

        return cls(table.name, source, options)

    def rows(self) -> Iterator[Row]:
        """The rows that hold anything."""
        for line, raw in enumerate(self.source(), 1):
            cells = [clean_text(cell) for cell in raw]
            width = len(cells)
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(line, cells, width)

    def numbers(self, rows: Sequence[Row], start: int, stop: int) -> tuple[Floats, list[str]]:
        """These columns of `rows`, NaN where a cell has no number, and a note if any held text."""
        self._require_whole(rows, stop)
        block = [(row.cells + [""] * stop)[start:stop] for row in rows]
        if signed := accounting_negatives([cell for cells in block for cell in cells], np.empty(0)):
            block = [
                signed[0][at : at + stop - start] for at in range(0, len(signed[0]), stop - start)
            ]
        notes = [f'Numbers such as "{signed[1]}" were read as negative.'] if signed else []
        decimal = "point"
        if any("," in cell for cells in block for cell in cells):
            decimal = self.options.decimal or settle_decimal(block, f'"{self.name}"')
        parsed = [[parse_number(cell, decimal) for cell in cells] for cells in block]
        values = np.array(parsed, dtype=np.float64)
        words = [
            (rows[i].line, block[i][j])
            for i, j in np.argwhere(~np.isfinite(values)).tolist()
            if parsed[i][j] is None or np.isinf(values[i, j])
        ]
        if not words:
            return values, notes
        values[np.isinf(values)] = np.nan
        note = (
            f"{counted(len(words), 'cell')} with no number, such as {quoted([words[0][1]])} in "
            f"row {words[0][0]}, will count as missing."
        )
        if len(words) > values.size / 2:
            raise InputError(
                f'Most cells of "{self.name}" are not numbers, such as "{words[0][1]}" in row '
                f"{words[0][0]}. Check the decimal mark, or read it as a table.",
                "decimal",
            )
        return values, [*notes, note]

    def _require_whole(self, rows: Sequence[Row], width: int) -> None:
        """A short row among full ones has lost cells, and which ones cannot be known."""
        short = [row for row in rows if row.width < width]
        if short and len(short) <= max(1, len(rows) // 20):
            raise InputError(
                f'Row {short[0].line} of "{self.name}" has {counted(short[0].width, "cell")} '
                f"where the others have {width}. The file is cut short or damaged: export it again."
            )


def _lines(text: str) -> Iterator[str]:
    return (match[0].rstrip("\r\n") for match in _LINE.finditer(text))


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = line.strip().replace("\t", " ")
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _separator(lines: list[str]) -> str:
    """The one that cuts the most numbers out of the lines with the most digits."""
    starts = [line[:300] for line in lines]
    sample = sorted(starts, key=lambda line: sum(map(line.count, "0123456789")))[-5:]

    def share(separator: str) -> float:
        cells = [cell for line in sample for cell in _split(line, separator)]
        return sum(sum(map(str.isdigit, cell)) for cell in cells if is_number(cell))

    scores = {separator: share(separator) for separator in _SEPARATORS}
    # Nearly the best will do for an earlier one, which is less likely to be there by chance.
    return next(each for each in _SEPARATORS if scores[each] >= 0.8 * max(scores.values()))


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return exact(cell)
    return "" if cell is None else str(cell)
