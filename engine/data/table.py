"""A data set of named columns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np

from engine.data.columns import Column, NumberColumn, TextColumn
from engine.data.names import BY_PLACE, find_name, name_key
from engine.data.numeric import Flags, Floats, checksum
from engine.data.origin import UNKNOWN, Origin
from engine.errors import InputError
from engine.prose import quoted


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of one length. Rows in `excluded` (counted from 0) stay, but take no part in fits."""

    name: str
    columns: tuple[Column, ...]
    excluded: frozenset[int] = frozenset()
    origin: Origin = UNKNOWN
    places: tuple[int, ...] = ()  # of the columns in the file, from 1, if a reader dropped some

    @classmethod
    def of(cls, name: str, columns: Mapping[str, Iterable[Any]]) -> Table:
        """A table from a dict of sequences, or from a pandas DataFrame."""
        built = tuple(_column(str(key), cells) for key, cells in columns.items())
        if len({len(column) for column in built}) > 1:
            raise InputError(f'The columns of "{name}" differ in length. Make them equally long.')
        return cls(name, built)

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def __getitem__(self, name: str) -> Any:
        """A column's cells: an array of numbers, or a list of labels."""
        column = self.with_places([name]).column(name)
        if isinstance(column, NumberColumn):
            return column.values
        return [column.labels[code] for code in column.codes.tolist()]

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @cached_property
    def _by_name(self) -> dict[str, Column]:
        return {column.name: column for column in reversed(self.columns)}

    def find(self, name: str) -> Column | None:
        found = name if name in self._by_name else find_name(name, self.names)
        return None if found is None else self._by_name[found]

    def column(self, name: str, setting: str = "") -> Column:
        column = self.find(name)
        if column is None:
            raise InputError(
                f'"{self.name}" has no column "{name}". Its columns are {quoted(self.names, 20)}.',
                setting,
            )
        return column

    def with_places(self, names: Iterable[str]) -> Table:
        """With its second column called "Column 2", if that is among `names` and none is so called.

        A script keeps working that way when a file's header is understood better than before.
        """
        wanted = {name_key(name) for name in names if BY_PLACE.fullmatch(name)}
        if not wanted or not (wanted := wanted - set(map(name_key, self.names))):
            return self
        numbers = self.places if len(self.places) == len(self.columns) else count(1)
        places = ((f"Column {at}", c) for at, c in zip(numbers, self.columns, strict=False))
        named = (replace(c, name=place) if name_key(place) in wanted else c for place, c in places)
        return replace(self, columns=tuple(named))

    def numbers(self, name: str, setting: str = "", unit: str = "") -> NumberColumn:
        """Labels that are times or amounts serve too, in `unit` if one is given."""
        column = self.column(name, setting)
        if isinstance(column, NumberColumn):
            return column

        from engine.data.quantities import as_numbers  # it needs the readers, which need tables

        numbers = as_numbers(column, unit)
        if numbers is None:
            sample = quoted([label for label in column.labels[:4] if label][:3])
            raise InputError(
                f'Column "{column.name}" of "{self.name}" holds text ({sample}), not numbers. '
                "Choose another column, or change its type.",
                setting,
            )
        return numbers

    @property
    def included(self) -> Flags:
        return included_mask(len(self), self.excluded)

    @cached_property
    def checksum(self) -> str:
        return checksum([column.checksum for column in self.columns], sorted(self.excluded))


def included_mask(length: int, excluded: frozenset[int]) -> Flags:
    mask = np.ones(length, dtype=bool)
    mask[list(excluded)] = False
    return mask


def _column(name: str, cells: Iterable[Any]) -> Column:
    values = np.asarray(cells if hasattr(cells, "__len__") else list(cells))
    if values.dtype.kind in "biuf":
        return NumberColumn.of(name, values)
    items = values.tolist()
    if not any(isinstance(item, str) for item in items):
        numbers: Floats = np.array([np.nan if item is None else item for item in items], float)
        return NumberColumn(name, numbers)
    return TextColumn.of(name, ("" if c is None or c != c else str(c) for c in items))
