"""Putting the columns of two tables side by side, with their rows paired by key."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.data import Column, Table, TextColumn
from engine.data.limits import check_table_size
from engine.data.names import name_key, unique_name
from engine.data.numeric import Ints
from engine.editing.reshaping.stack import stack
from engine.editing.rows import insert_rows, take_rows
from engine.errors import InputError
from engine.prose import counted, listed

_SAMPLE = 500  # rows


@dataclass(frozen=True, eq=False)
class Match:
    """`partners` gives each row of `first` the row of `second` with its key, or -1."""

    first: Table
    second: Table
    first_key: str
    second_key: str
    partners: Ints

    @property
    def matched(self) -> int:
        return int(np.count_nonzero(self.partners >= 0))

    def unmatched(self) -> list[tuple[Table, str, Ints]]:
        """Each table with its key column, and its rows that found no partner."""
        used = np.zeros(len(self.second), dtype=bool)
        used[self.partners[self.partners >= 0]] = True
        return [
            (self.first, self.first_key, np.flatnonzero(self.partners < 0)),
            (self.second, self.second_key, np.flatnonzero(~used)),
        ]

    def report(self) -> list[str]:
        total = counted(len(self.first), "row")
        lines = [f'{self.matched:,} of the {total} of "{self.first.name}" found a match.']
        for table, key, rows in self.unmatched():
            if len(rows):
                keys = table.column(key)
                some = [f'{row + 1} ("{keys.text(row)}")' for row in rows[:5].tolist()]
                more = [f"{len(rows) - 5:,} more"] if len(rows) > 5 else []
                lines.append(
                    f'No match for {counted(len(rows), "row")} of "{table.name}": '
                    f"{'row' if len(rows) == 1 else 'rows'} {listed(some + more)}."
                )
        return lines

    def unmatched_table(self, name: str) -> Table:
        """Every row without a partner: its data set, its row number and its key."""
        parts = []
        for table, key, rows in self.unmatched():
            numbers = Table.of("", {"row": rows + 1}).columns
            keys = replace(table.column(key).take(rows).as_text, name="key")
            parts.append(Table(table.name, (*numbers, keys)))
        return stack(parts, name)

    def joined(self, name: str, keep_unmatched: bool = True) -> Table:
        """The first table with the other columns of the second, empty where there is no match."""
        key = self.second.column(self.second_key)
        check_table_size(
            name, len(self.first), len(self.first.columns) + len(self.second.columns) - 1
        )
        # Row -1 of the padded table is its empty one.
        padded = insert_rows(self.second, len(self.second))
        others = take_rows(padded, self.partners % len(padded))
        columns = list(self.first.columns)
        for source, column in zip(self.second.columns, others.columns, strict=True):
            if source is not key:
                clash = self.first.find(column.name) is not None
                wanted = f"{column.name} ({self.second.name})" if clash else column.name
                columns.append(replace(column, name=unique_name(wanted, (c.name for c in columns))))
        table = Table(name, tuple(columns), self.first.excluded | others.excluded)
        return table if keep_unmatched else take_rows(table, np.flatnonzero(self.partners >= 0))


def match(first: Table, first_key: str, second: Table, second_key: str) -> Match:
    """Pair rows by key: as spelled, or else whatever the case and padding. Empty keys never do."""
    ours, theirs = first.column(first_key).as_text, second.column(second_key).as_text
    codes = _partner_codes(ours.labels, theirs.labels)
    _refuse_repeats(second.name, theirs, codes[codes >= 0])
    rows = np.full(len(theirs.labels) + 1, -1)  # the spare last place answers code -1
    rows[theirs.codes] = np.arange(len(theirs))
    return Match(first, second, first_key, second_key, rows[codes][ours.codes])


def guess_keys(first: Table, second: Table) -> tuple[str, str]:
    """The columns most likely to name the same things, judged on the first rows."""

    def sample(column: Column) -> set[str]:
        return {name_key(column.text(row)) for row in range(min(len(column), _SAMPLE))} - {""}

    def merit(pair: tuple[tuple[Column, set[str]], ...]) -> tuple[bool, bool, bool, int, bool]:
        (one, these), (other, those) = pair
        shared, alike = len(these & those), name_key(one.name) == name_key(other.name)
        words = isinstance(one, TextColumn) and isinstance(other, TextColumn)
        distinct = len(those) > 0.7 * min(len(other), _SAMPLE)
        return distinct, words and shared > 1, alike and shared > 0, shared, alike

    ours, theirs = ([(c, sample(c)) for c in table.columns[:40]] for table in (first, second))
    (one, _), (other, _) = max(((a, b) for a in ours for b in theirs), key=merit)
    return one.name, other.name


def _partner_codes(ours: Sequence[str], theirs: Sequence[str]) -> Ints:
    index = {label: code for code, label in enumerate(theirs) if label.strip()}
    codes = np.array([index.get(label, -1) for label in ours], dtype=int)
    missed = np.flatnonzero(codes < 0).tolist()
    if missed:
        keys = [name_key(label) for label in theirs]
        counts = Counter(keys)
        loose = {key: code for code, key in enumerate(keys) if key and counts[key] == 1}
        codes[missed] = [loose.get(name_key(ours[at]), -1) for at in missed]
    return codes


def _refuse_repeats(table: str, keys: TextColumn, wanted: Ints) -> None:
    repeated = wanted[np.bincount(keys.codes, minlength=1)[wanted] > 1]
    if len(repeated):
        rows = (np.flatnonzero(keys.codes == repeated[0]) + 1).tolist()
        raise InputError(
            f'Column "{keys.name}" of "{table}" has "{keys.labels[repeated[0]]}" in rows '
            f"{listed(rows, 4)}, so it is unclear which to take. Choose a key that names each "
            "row once, swap the two data sets, or delete the repeats."
        )
