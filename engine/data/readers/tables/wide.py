"""The far columns of a very wide table, read a row at a time.

Judging a column costs as much as reading a thousand cells, so only those that hold something other
than plain numbers are judged.
"""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress

import numpy as np

from engine.data.numeric import Floats
from engine.data.readers.cells import Exact, Row, is_missing
from engine.data.readers.decimal_mark import Evidence
from engine.data.readers.tables.column_builder import ColumnBuilder

WIDE = 500  # columns
NEAR = 100  # of them are judged all the same, and show the decimal mark
# Codes such as 007, and serials that a number would round.
_NOT_PLAIN = re.compile(r"\|(?:0[0-9]|[0-9]{16})")


class FarColumns:
    """The columns from `NEAR` to `width`. Those in `as_text` are kept as they were written."""

    def __init__(self, width: int, decimal: str | None, as_text: Collection[int]) -> None:
        self.width, self.decimal = width, decimal
        self._as_text = [at - NEAR for at in as_text if at >= NEAR]
        self._rows: list[Floats] = []
        self._others: dict[int, dict[int, str]] = {}  # by column and row

    def add(self, rows: Sequence[Row]) -> None:
        if rows and not self.decimal:
            self.decimal = Evidence().add(c for row in rows[:20] for c in row[:NEAR]).mark
        for row in rows:
            cells = row[NEAR : self.width]
            values = np.full(self.width - NEAR, np.nan)
            values[: len(cells)] = self._numbers(cells)
            values[self._as_text] = np.nan
            for at in np.flatnonzero(~np.isfinite(values[: len(cells)])).tolist():
                if not is_missing(cells[at]) or at in self._as_text:
                    values[at] = np.nan
                    self._others.setdefault(at + NEAR, {})[len(self._rows)] = cells[at]
            self._rows.append(values)

    def finish(self) -> tuple[dict[int, Floats], dict[int, ColumnBuilder]]:
        """By their places, the columns of plain numbers, and those that are still to be judged."""
        columns = dict(enumerate(np.stack(self._rows, axis=1), NEAR))
        judged = {}
        for at, cells in self._others.items():
            judged[at] = ColumnBuilder(len(self._rows))
            judged[at].add_numbers(0, columns.pop(at))
            judged[at].add_cells(0, [cells.get(row, "") for row in range(len(self._rows))])
        return columns, judged

    def _numbers(self, cells: Row) -> Floats | list[float]:
        """NaN for each cell that is not plainly a number."""
        together = "|" + "|".join(cells)
        if self.decimal == "comma" and ("." in together or "," in together):
            cells = [
                c if type(c) is Exact else c.replace(".", "?").replace(",", ".") for c in cells
            ]
        if "_" not in together and not _NOT_PLAIN.search(together):
            with suppress(ValueError):
                return np.fromiter(map(float, cells), np.float64, len(cells))
            return list(map(_number, cells))
        return [np.nan if "_" in c or _NOT_PLAIN.match("|" + c) else _number(c) for c in cells]


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return np.nan
