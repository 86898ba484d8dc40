"""One column's cells as they arrive, a block of rows at a time, and the column that they make."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.data import NumberColumn, TextColumn
from engine.data.numeric import Floats, Ints
from engine.data.readers.cells import (
    are_codes,
    as_labels,
    as_numbers,
    holds_numbers,
    is_missing,
    is_number,
)
from engine.data.readers.decimal_mark import Evidence
from engine.prose import exact

_JUDGED_ROWS = 3000
_WITH_UNIT = re.compile(
    r"(?P<before>[$€£¥] ?)?(?P<number>[-−+]?[0-9][0-9.,]*)"
    r"(?P<after> ?[%‰€℃]| ?°[CF]?| [^\W\d_][^\s\d]{0,9})?"
)


class Gathered:
    """Each block brings cells that are already numbers, cells that are still text, or both."""

    def __init__(self) -> None:
        self.labels: dict[str, int] = {"": 0}
        self.codes: list[tuple[int, Ints]] = []
        self.numbers: list[tuple[int, Floats]] = []
        self.unit = ""

    def add_cells(self, start: int, cells: Sequence[str]) -> None:
        self.codes.append((start, self.coded(cells)))

    def coded(self, cells: Sequence[str]) -> Ints:
        known = self.labels
        return np.array([known.setdefault(cell, len(known)) for cell in cells], dtype=np.int32)

    @property
    def is_empty(self) -> bool:
        return len(self.labels) == 1 and not self._count_numbers()

    @property
    def has_fractions(self) -> bool:
        return any(np.any(np.rint(values) < values) for _, values in self.numbers) or any(
            np.any(np.rint(values) > values) for _, values in self.numbers
        )

    def evidence(self) -> Evidence:
        return Evidence().add(self.labels)

    def holds_numbers(self, rows: int) -> bool:
        text = self._text(rows)
        if rows > _JUDGED_ROWS:
            text = text.take(np.linspace(0, rows - 1, _JUDGED_ROWS).astype(int))
        known = self._count_numbers() * len(text) / max(1, rows)
        return holds_numbers(text.as_text, known) and not are_codes(list(self.labels))

    def shed_unit(self) -> bool:
        """Take off a unit that every cell carries, as in 12% or 5 mg; whether there was one."""
        units, bare = set(), {}
        for label, code in self.labels.items():
            found = _WITH_UNIT.fullmatch(label)
            if found and is_number(found["number"]):
                units.add((found["before"] or found["after"] or "").strip())
                label = found["number"]
            elif not is_missing(label):
                return False
            bare[label] = code
        if len(units) != 1 or "" in units or len(bare) < len(self.labels) or self.numbers:
            return False
        self.labels, self.unit = bare, units.pop()
        return True

    def as_numbers(self, rows: int, decimal: str) -> NumberColumn:
        column = as_numbers(self._text(rows), decimal)
        for start, values in self.numbers:
            place = column.values[start : start + len(values)]
            np.copyto(place, values, where=~np.isnan(values))
        self.numbers = []  # they are half of the memory in use
        return column

    def as_labels(self, rows: int) -> TextColumn:
        written = [
            (start, self.coded([exact(value) for value in values.tolist()]))
            for start, values in self.numbers
        ]
        text = self._text(rows)
        for start, codes in written:
            np.copyto(text.codes[start : start + len(codes)], codes, where=codes > 0)
        if text.codes.all():  # no cell is empty
            text = replace(text, codes=text.codes - 1, labels=text.labels[1:])
        return as_labels(text)

    def _count_numbers(self) -> int:
        return sum(len(values) - np.count_nonzero(np.isnan(values)) for _, values in self.numbers)

    def _text(self, rows: int) -> TextColumn:
        codes = np.zeros(rows, dtype=np.int32)
        for start, block in self.codes:
            codes[start : start + len(block)] = block
        return TextColumn("", codes, tuple(self.labels), self.unit)
