"""Several tables seen as one run of rows, each row belonging to a named set."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.data.columns import Column, NumberColumn, TextColumn
from engine.data.names import name_key, unique_name
from engine.data.numeric import Flags, Floats, Ints
from engine.data.table import Table
from engine.progress import Progress, Step, quiet


@dataclass(frozen=True, eq=False)
class Pool:
    """The sets are the tables, or the values of `set_column`. One table is never copied."""

    tables: tuple[Table, ...]
    set_column: str | None = None

    def __len__(self) -> int:
        return int(self.starts[-1])

    @cached_property
    def starts(self) -> Ints:
        """Where each table begins among the pooled rows, and where the last one ends."""
        return np.cumsum([0, *map(len, self.tables)])

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The sets, in order of first appearance."""
        if not self.set_column:
            return tuple(table.name for table in self.tables)
        labels = (label for column in self._set_columns() for label in column.labels)
        return tuple(label for label in dict.fromkeys(labels) if label)

    @cached_property
    def sets(self) -> Ints:
        """Each row's place in `names`; -1 where its set cell is empty."""
        if not self.set_column:
            return np.repeat(np.arange(len(self.tables), dtype=np.int32), np.diff(self.starts))
        place = {name: at for at, name in enumerate(self.names)}
        return np.concatenate(
            [
                np.array([place.get(label, -1) for label in column.labels], np.int32)[column.codes]
                for column in self._set_columns()
            ]
        )

    @property
    def included(self) -> Flags:
        return np.concatenate([table.included for table in self.tables])

    def numbers(self, name: str, setting: str = "") -> Floats:
        """The column of that name from every table. Times and amounts take the first one's unit."""
        unit = self.tables[0].numbers(name, setting).unit
        parts = [table.numbers(name, setting, unit).values for table in self.tables]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def places(self, rows: Ints) -> dict[str, Ints]:
        """Pooled rows as rows of their own tables, by the table's name."""
        source = np.searchsorted(self.starts, rows, side="right") - 1
        return {
            self.tables[at].name: rows[source == at] - self.starts[at]
            for at in np.unique(source).tolist()
        }

    def table(self, name: str, added: Sequence[Column] = (), progress: Progress = quiet) -> Table:
        """Every input row (named by its table, if there are several), then the `added` columns.

        An input column gives way to an added one of its name: 'fitted' becomes 'fitted (2)'.
        """
        columns = list(self.tables[0].columns) if len(self.tables) == 1 else self._stacked(progress)
        taken = [column.name for column in added]
        for at, column in enumerate(columns):
            taken.append(unique_name(column.name, taken))
            if taken[-1] != column.name:
                columns[at] = replace(column, name=taken[-1])
        return Table(name, (*columns, *added))

    def _set_columns(self) -> list[TextColumn]:
        return [t.column(self.set_column or "", "set_column").as_text for t in self.tables]

    def _stacked(self, progress: Progress) -> list[Column]:
        lengths = [len(table) for table in self.tables]
        source = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
        # The nth column of a name in one table continues the nth of that name in the others.
        parts: dict[tuple[str, int], list[Column | None]] = {}
        for at, table in enumerate(self.tables):
            keys = [name_key(name) for name in table.names]
            for place, column in enumerate(table.columns):
                key = (keys[place], keys[:place].count(keys[place]))
                parts.setdefault(key, [None] * len(lengths))[at] = column
        names = tuple(table.name for table in self.tables)
        stacked: list[Column] = [TextColumn("data_set", source, names)]
        for columns in parts.values():
            progress(Step("Gathering the rows"))
            stacked.append(joined(columns, lengths))
        return stacked


def joined(parts: Sequence[Column | None], lengths: Sequence[int]) -> Column:
    """Columns end to end, empty where a part is None. Any text part makes the whole text."""
    first = next(part for part in parts if part is not None)
    if any(isinstance(part, TextColumn) for part in parts):
        index: dict[str, int] = {}
        codes = []
        for part, length in zip(parts, lengths, strict=True):
            text = TextColumn("", np.zeros(length, np.int32), ("",)) if part is None else part
            renumber = [index.setdefault(label, len(index)) for label in text.as_text.labels]
            codes.append(np.array(renumber, np.int32)[text.as_text.codes])
        return TextColumn(first.name, np.concatenate(codes), tuple(index), first.unit)
    values = np.empty(sum(lengths))
    stray: dict[int, str] = {}
    start = 0
    for part, length in zip(parts, lengths, strict=True):
        if isinstance(part, NumberColumn):
            values[start : start + length] = part.values
            stray.update({start + row: cell for row, cell in part.stray.items()})
        else:
            values[start : start + length] = np.nan
        start += length
    return NumberColumn(first.name, values, stray, first.unit)
