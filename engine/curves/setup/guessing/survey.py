"""What each column of a table could be, from its name and from how its values repeat."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from engine.curves.library.entry import XKind
from engine.curves.setup.guessing import column_names as named
from engine.curves.setup.readings import plate
from engine.curves.setup.readings.headings import set_of_each
from engine.curves.setup.readings.pool import label_of
from engine.curves.wells import well_place
from engine.data import NumberColumn, Table
from engine.data.names import find_name, name_key
from engine.data.numeric import Floats
from engine.data.quantities import as_numbers, kind_of
from engine.errors import InputError

_MOST_ROWS = 5000


class Survey:
    """The columns that all the tables have, judged by a sample of the first table's rows.

    `numbers` are the columns of numbers, and `quantities` those of times or amounts in words.
    """

    def __init__(self, tables: Sequence[Table]) -> None:
        self.table = tables[0]
        self._columns = {each.name: each for each in self.table.columns}
        self._places = {name: at for at, name in enumerate(self._columns)}
        self.numbers, self.quantities, self.texts = list[str](), list[str](), list[str]()
        for name, column in self._columns.items():
            found = [column, *(table.find(name) for table in tables[1:])]
            if all(isinstance(each, NumberColumn) for each in found):
                self.numbers.append(name)
            elif None not in found:
                self.texts.append(name)
                self.quantities += [name] * bool(kind_of(column))

    def in_order(self, names: Sequence[str]) -> list[str]:
        return sorted(self._places.keys() & set(names), key=self._places.__getitem__)

    def label(self, name: str) -> str:
        with suppress(InputError):
            return label_of(self.table.numbers(name))
        return name

    def values(self, name: str) -> Floats:
        """Some of the finite values."""
        with suppress(InputError):
            numbers = as_numbers(self._columns.get(name) or self.table.column(name))
            if numbers is not None:
                values = numbers.values[:: 1 + len(numbers) // _MOST_ROWS]
                return values[np.isfinite(values)]
        return np.empty(0)

    def words(self, name: str) -> set[str]:
        """The cells that are no numbers."""
        with suppress(InputError):
            return set(self.table.numbers(name).stray.values())
        return set()

    def levels(self, name: str) -> int:
        return len(np.unique(self.values(name)))

    def kind(self, name: str) -> XKind:
        if name in self.quantities:
            return "time" if kind_of(self._columns[name]) == "time" else "dose"
        return named.x_kind(self.label(name), self.values(name))

    def is_condition(self, name: str, x: str) -> bool:
        """Whether it was set, not measured: it repeats a few values, or is the thermostat's."""
        counts = np.unique(self.values(name), return_counts=True)[1]
        if self.kind(name) in ("celsius", "kelvin"):
            return self.kind(x) == "time"
        if not len(counts) or len(counts) > counts.sum() / 3 or _is_named_y(name):
            return not len(counts)
        if well_place(name) is not None or named.is_amount(name):  # such as an empty well
            return False
        left = self.in_order([name, x])[0] == name
        by_name = named.INDIVIDUAL.search(name) or bool(self.kind(name))
        return left or not np.ptp(counts) or by_name or self.is_code(name, x)

    def is_code(self, name: str, x: str) -> bool:
        """Whether its numbers stand for labels: in a block each, or once at each of many x."""
        try:
            codes, along = (self.table.numbers(n).values[:_MOST_ROWS] for n in (name, x))
        except InputError:
            return False
        levels = len(np.unique(codes))
        if not np.isfinite(codes).all() or not 1 < levels <= len(codes) / 4:
            return False
        steps = np.diff(along)
        restarts = min((steps < 0).sum(), (steps > 0).sum())  # x may run up or down
        if len(np.unique(along)) > len(along) / 2:  # then steps in y would look like blocks
            return bool(np.count_nonzero(np.diff(codes)) < levels <= 1 + restarts)
        blocks = np.count_nonzero(np.diff(codes)) < levels and restarts > 0
        return bool(blocks or np.unique([codes, along], axis=1).shape[1] == len(codes))

    def measured(self, x: Sequence[str], taken: Sequence[str | None] = ()) -> list[str]:
        """The columns that could be y."""
        free = self.free([*x, *taken])
        first = x[0] if x else ""
        return [
            name
            for name in plain(free)
            if name != plate.AMOUNT and not self.is_condition(name, first)
            if not self._counts_rows(name) and not _is_log_of(name, first)
        ]

    def _counts_rows(self, name: str) -> bool:
        values = self.values(name)
        return len(values) > 4 and np.array_equal(values, np.arange(len(values)) + 1)

    def row_numbers(self) -> list[str]:
        """The unnamed column that pandas and R write first, and its copy from an earlier save."""
        first, *others = self.table.names
        values, step = self.values(first), 1 + len(self.table) // _MOST_ROWS
        unnamed = first == "Column 1" and "Column 2" not in others and len(self.numbers) > 2
        counts = len(values) > 4 and values[0] in (0, 1) and (np.diff(values) == step).all()
        if not (unnamed and counts and first in self.numbers):
            return []
        again = others[0] in ("X", "Unnamed: 0") and len(self.numbers) > 3
        return [first, *others[: bool(again and np.array_equal(values, self.values(others[0])))]]

    def free(self, taken: Sequence[str | None]) -> list[str]:
        used = {find_name(name, self._columns) for name in taken if name}
        return [name for name in self.numbers if name not in used]


def _is_named_y(name: str) -> bool:
    return named.names_y(name) and name.casefold() not in ("b", "k")


def _is_log_of(name: str, other: str) -> bool:
    """'log10 dose' and 'Dose (nM)' say the same, whichever of them is x."""
    pair = sorted((name_key(named.name_and_unit(each)[0]) for each in (name, other)), key=len)
    pattern = rf"(log\d*|ln|lg)[\W_]*{re.escape(pair[0])}\W*"
    return bool(re.fullmatch(pattern, pair[1]))


def plain(names: Sequence[str]) -> list[str]:
    """Not errors, counts or row numbers. Rep 1 and Rep 2 are readings, unlike a lone Rep."""
    counters = [name for name in names if named.COUNTER.search(name) and not named.names_y(name)]
    sets = set_of_each(counters)
    aside = {name for name, own in zip(counters, sets, strict=True) if sets.count(own) < 2}
    aside -= {name for name in aside if named.NO_DOSE.search(name) and " " in name}  # "No drug"
    return [
        name
        for name in names
        if name not in aside and not named.is_error(name) and not named.SUMMARY.search(name)
        if not (named.COUNT.search(name) and any(map(named.is_error, names)))
    ]
