"""A sheet's cells as rows of text."""

import datetime
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

import python_calamine as calamine

from engine.data.quantities.times import duration_text
from engine.data.readers.cells import Exact, Row, clean_text
from engine.data.readers.workbook.archive import Range
from engine.prose import exact

_HEAD_ROWS = 600
_STEP_CELLS = 20_000
_SEARCHED_CELLS = 5_000_000  # a larger sheet is taken for one table
_ISO_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
# A duration of a day or more that is formatted as h:mm comes as a date in January 1900.
_DAY_ZERO = datetime.datetime(1899, 12, 31)


class SheetRows:
    """The rows from the sheet's first, so that they are numbered as the spreadsheet numbers them.

    They lack the `margin` of empty columns at the left. `step` rows make a piece of work.
    """

    def __init__(self, sheet: calamine.CalamineSheet, merged: Sequence[Range]) -> None:
        self._sheet = sheet
        self._merged = sheet.merged_cell_ranges or merged
        top, self.margin = sheet.start or (0, 0)
        self.width = sheet.width
        self.count = sheet.end[0] + 1 if sheet.end else 0
        self.step = max(20, _STEP_CELLS // max(1, self.width))
        self.head_length = top + min(_HEAD_ROWS, 5 * self.step)

    def __iter__(self) -> Iterator[Sequence[object]]:
        return islice(self._sheet.iter_rows() if self.count else (), self.count)

    def texts(self, merged: Mapping[int, list[int]] = {}) -> Iterator[Row]:
        """`merged` is what `merged_down` gave: those cells repeat the one above them."""
        above: Row = []
        for at, cells in enumerate(self):
            row = [""] * len(cells) if cells.count("") == len(cells) else list(map(_text, cells))
            for place in merged.get(at, ()):
                row[place] = above[place]
            yield (above := row)

    def searched(self) -> list[Row] | None:
        if self.count * self.width > _SEARCHED_CELLS:
            return None
        rows = list(self.texts())
        # Names are merged down too, and must not become a row of data.
        beside_numbers = {
            at: places
            for at, places in self.merged_down(0).items()
            if Exact in map(type, rows[at - 1])
        }
        return list(self.texts(beside_numbers)) if beside_numbers else rows

    def merged_down(self, first: int) -> dict[int, list[int]]:
        """By row from `first` on, the places of the cells that are merged with the one above."""
        merged: dict[int, list[int]] = {}
        for (top, left), (bottom, _) in self._merged:
            if top >= first and 0 <= left - self.margin < self.width:
                for row in range(top + 1, min(bottom + 1, self.count)):
                    merged.setdefault(row, []).append(left - self.margin)
        return merged


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float | int):
        return Exact(exact(cell))
    if isinstance(cell, datetime.timedelta):
        return duration_text(cell.total_seconds())
    if isinstance(cell, datetime.date) and cell.year == 1900 and cell.month <= 2:
        moment = (
            cell
            if isinstance(cell, datetime.datetime)
            else datetime.datetime(1900, cell.month, cell.day)
        )
        return duration_text((moment - _DAY_ZERO).total_seconds())
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ", "milliseconds" if cell.microsecond else "seconds")
    text = clean_text(str(cell))
    if text.startswith("PT") and (found := _ISO_DURATION.fullmatch(text)):
        return duration_text(3600 * int(found[1]) + 60 * int(found[2]) + float(found[3]))
    return text
