"""The two kinds of table column."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from engine.data.numeric import Floats, Ints, checksum
from engine.prose import exact


@dataclass(frozen=True, eq=False)
class NumberColumn:
    """Numbers, NaN where a cell is empty. `stray` keeps, by row, text that is not a number."""

    name: str
    values: Floats
    stray: Mapping[int, str] = field(default_factory=dict)
    unit: str = ""

    @classmethod
    def of(cls, name: str, values: ArrayLike, unit: str = "") -> NumberColumn:
        return cls(name, np.asarray(values, dtype=np.float64), unit=unit)

    def __len__(self) -> int:
        return len(self.values)

    def text(self, row: int) -> str:
        return self.stray.get(row) or exact(self.values[row])

    def take(self, rows: Ints) -> NumberColumn:
        moved = np.flatnonzero(np.isin(rows, list(self.stray))).tolist() if self.stray else []
        stray = {at: self.stray[int(rows[at])] for at in moved}
        return replace(self, values=self.values[rows], stray=stray)

    @cached_property
    def as_text(self) -> TextColumn:
        """The same cells as labels, in order of first appearance."""
        distinct, codes = np.unique(self.values, return_inverse=True)
        index = {exact(value): code for code, value in enumerate(distinct.tolist())}
        for row, text in self.stray.items():
            codes[row] = index.setdefault(text, len(index))
        return TextColumn(self.name, codes.astype(np.int32), tuple(index), self.unit).as_text

    @cached_property
    def checksum(self) -> str:
        # NaN has many bit patterns; one stands for them all.
        values = np.where(np.isnan(self.values), np.nan, self.values)
        return checksum(self.name, self.unit, values, sorted(self.stray.items()))


@dataclass(frozen=True, eq=False)
class TextColumn:
    """Labels, each distinct one stored once: row i holds `labels[codes[i]]`, "" where empty."""

    name: str
    codes: Ints
    labels: tuple[str, ...]
    unit: str = ""

    @classmethod
    def of(cls, name: str, cells: Iterable[str], unit: str = "") -> TextColumn:
        index: dict[str, int] = {}
        codes = [index.setdefault(cell, len(index)) for cell in cells]
        return cls(name, np.array(codes, dtype=np.int32), tuple(index), unit)

    def __len__(self) -> int:
        return len(self.codes)

    def text(self, row: int) -> str:
        return self.labels[int(self.codes[row])]

    def take(self, rows: Ints) -> TextColumn:
        return replace(self, codes=self.codes[rows])

    @cached_property
    def as_text(self) -> TextColumn:
        """The same cells with only the labels in use, in order of first appearance."""
        first = np.full(len(self.labels), len(self))
        np.minimum.at(first, self.codes, np.arange(len(self)))
        used = np.argsort(first, kind="stable")[: np.count_nonzero(first < len(self))]
        if np.array_equal(used, np.arange(len(self.labels))):
            return replace(self, codes=self.codes.astype(np.int32, copy=False))
        renumbered = np.zeros(len(self.labels), dtype=np.int32)
        renumbered[used] = np.arange(len(used))
        labels = tuple(self.labels[code] for code in used.tolist())
        return replace(self, codes=renumbered[self.codes], labels=labels)

    @cached_property
    def checksum(self) -> str:
        plain = self.as_text
        # In pieces: one call over millions of labels would keep the window's thread waiting.
        pieces = range(0, len(plain.labels), 50_000)
        labels = [checksum(plain.labels[at : at + 50_000]) for at in pieces]
        return checksum(self.name, self.unit, plain.codes, labels)


Column = NumberColumn | TextColumn
