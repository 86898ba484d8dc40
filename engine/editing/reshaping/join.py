"""Putting the columns of two tables side by side, with their rows paired by key."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.data import Table
from engine.data.limits import check_table_size
from engine.data.names import unique_name
from engine.data.numeric import Ints
from engine.editing.reshaping.keys import KeyPair, combined, partner_codes
from engine.editing.rows import insert_rows, take_rows
from engine.errors import InputError
from engine.prose import counted, listed

_NOT_MATCHED = "Not matched"
_LISTED = ("data_set", "row", "key")


class Unmatched(NamedTuple):
    table: Table
    keys: Sequence[str]
    rows: Ints


@dataclass(frozen=True, eq=False)
class Match:
    """`partners` gives each row of `first` the row of `second` with its key, or -1."""

    first: Table
    second: Table
    keys: Sequence[KeyPair]
    partners: Ints

    @property
    def matched(self) -> int:
        return int(np.count_nonzero(self.partners >= 0))

    def unmatched(self) -> list[Unmatched]:
        """The rows of each table that found no partner."""
        used = np.zeros(len(self.second), dtype=bool)
        used[self.partners[self.partners >= 0]] = True
        ours, theirs = zip(*self.keys, strict=True)
        return [
            Unmatched(self.first, ours, np.flatnonzero(self.partners < 0)),
            Unmatched(self.second, theirs, np.flatnonzero(~used)),
        ]

    def report(self) -> list[str]:
        total = counted(len(self.first), "row")
        lines = [f'{self.matched:,} of the {total} of "{self.first.name}" found a match.']
        for table, keys, rows in self.unmatched():
            if len(rows):
                some = [f'{row + 1} ("{_key(table, keys, row)}")' for row in rows[:5].tolist()]
                more = [f"{len(rows) - 5:,} more"] if len(rows) > 5 else []
                lines.append(
                    f'No match for {counted(len(rows), "row")} of "{table.name}": '
                    f"{'row' if len(rows) == 1 else 'rows'} {listed(some + more)}."
                )
        return lines

    def added(self) -> Table:
        """The second table less its keys, with a row for each of the first: empty if unmatched."""
        keys = {self.second.column(name).name for _, name in self.keys}
        # Row -1 of the padded table is its empty one.
        padded = insert_rows(self.second, len(self.second))
        others = take_rows(padded, self.partners % len(padded))
        return replace(others, columns=tuple(c for c in others.columns if c.name not in keys))

    def joined(self, name: str, keep_unmatched: bool = True) -> Table:
        """The first table with the other columns of the second, empty where there is no match."""
        width = len(self.first.columns) + len(self.second.columns) - len(self.keys)
        check_table_size(name, len(self.first), width)
        others, columns = self.added(), list(self.first.columns)
        for column in others.columns:
            clash = self.first.find(column.name) is not None
            wanted = f"{column.name} ({self.second.name})" if clash else column.name
            columns.append(replace(column, name=unique_name(wanted, (c.name for c in columns))))
        table = Table(name, tuple(columns), self.first.excluded | others.excluded)
        return table if keep_unmatched else take_rows(table, np.flatnonzero(self.partners >= 0))


def match(first: Table, second: Table, keys: Sequence[KeyPair]) -> Match:
    """Pair the rows that agree in every key; see `partner_codes` for what agrees."""
    each_key = []
    for our_name, their_name in keys:
        ours, theirs = first.column(our_name).as_text, second.column(their_name).as_text
        partners = partner_codes(ours.labels, theirs.labels)[ours.codes]
        each_key.append(np.concatenate([partners, theirs.codes]))
    codes = combined(each_key)
    wanted, offered = codes[: len(first)], codes[len(first) :]
    size = int(codes.max(initial=0)) + 2  # the spare last place answers code -1
    if len(repeated := wanted[np.bincount(offered, minlength=size)[wanted] > 1]):
        raise _repeated(second, [name for _, name in keys], np.flatnonzero(offered == repeated[0]))
    rows = np.full(size, -1)
    rows[offered] = np.arange(len(second))
    return Match(first, second, keys, rows[wanted])


def unmatched_table(parts: Sequence[Unmatched], within: str) -> Table:
    """Every row without a partner: its data set, its row number and its key."""
    rows = [(each, row) for each in parts for row in each.rows.tolist()]
    cells = (
        [each.table.name for each, _ in rows],
        [row + 1 for _, row in rows],
        [_key(each.table, each.keys, row) for each, row in rows],
    )
    return Table.of(f"{_NOT_MATCHED} in {within}", dict(zip(_LISTED, cells, strict=True)))


def lists_unmatched(table: Table) -> bool:
    """Whether the table is one of `unmatched_table`, to be read and never fitted."""
    return table.names == _LISTED


def _key(table: Table, keys: Sequence[str], row: int) -> str:
    return ", ".join(table.column(name).text(row) for name in keys)


def _repeated(table: Table, keys: Sequence[str], rows: Ints) -> InputError:
    return InputError(
        f'"{table.name}" has "{_key(table, keys, rows[0])}" in rows '
        f"{listed((rows + 1).tolist(), 4)}, so it is unclear which to take. Add a key that tells "
        'them apart, swap the two data sets, or use "Rows to columns" first.'
    )
