"""Which columns hold x, y and the sets, from their names and from how their values repeat."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from engine.curves.library import find_entry
from engine.curves.library.entry import XKind
from engine.curves.setup.guessing import column_names as named
from engine.curves.setup.guessing.column_names import name_and_unit
from engine.curves.setup.readings import plate
from engine.curves.setup.readings.pool import label_of
from engine.curves.setup.readings.wide import set_of_each
from engine.curves.wells import are_wells, meaning, well_place
from engine.data import NumberColumn, Table, TextColumn
from engine.data.names import find_name
from engine.data.numeric import Floats, Ints
from engine.data.quantities import as_numbers, kind_of
from engine.errors import InputError
from engine.formula import FormulaError, parse_equation

_MOST_ROWS, _MOST_SETS = 5000, 200


class Survey:
    """The columns that all the tables have, judged by a sample of the first table's rows.

    `numbers` are the columns of numbers, and `quantities` those of times or amounts in words.
    """

    def __init__(self, tables: Sequence[Table]) -> None:
        self.table = tables[0]
        self._columns = {each.name: each for each in self.table.columns}
        self.numbers, self.quantities, self.texts = list[str](), list[str](), list[str]()
        for name, column in self._columns.items():
            found = [column, *(table.find(name) for table in tables[1:])]
            if all(isinstance(each, NumberColumn) for each in found):
                self.numbers.append(name)
            elif None not in found:
                self.texts.append(name)
                self.quantities += [name] * bool(kind_of(column))

    def in_order(self, names: Sequence[str]) -> list[str]:
        wanted = set(names)
        return [name for name in self._columns if name in wanted]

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
        if not len(counts) or len(counts) > counts.sum() / 3 or named.names_y(name):
            return not len(counts)
        left = self.in_order([name, x])[0] == name
        return left or not np.ptp(counts) or named.INDIVIDUAL.search(name) or bool(self.kind(name))

    def measured(self, x: Sequence[str], taken: Sequence[str | None] = ()) -> list[str]:
        """The columns that could be y."""
        free = self.free([*x, *taken])
        first = x[0] if x else ""
        return [n for n in plain(free) if not self.is_condition(n, first) and n != plate.AMOUNT]

    def free(self, taken: Sequence[str | None]) -> list[str]:
        used = {find_name(name, self._columns) for name in taken if name}
        return [name for name in self.numbers if name not in used]


def plain(names: Sequence[str]) -> list[str]:
    """Not errors, counts or row numbers. Rep 1 and Rep 2 are readings, unlike a lone Rep."""
    counters = [name for name in names if named.COUNTER.search(name) and not named.names_y(name)]
    aside = {name for name in counters if len(counters) < 2 or not name[-1].isdigit()}
    return [
        name
        for name in names
        if name not in aside and not named.is_error(name) and not named.SUMMARY.search(name)
        if not (named.COUNT.search(name) and any(map(named.is_error, names)))
    ]


def x_columns(survey: Survey, model: str, taken: Sequence[str | None], y: bool) -> tuple[str, ...]:
    """The columns that the formula names, after the one that it calls x. `y` if that is known."""
    free = survey.in_order([*survey.free(taken), *(n for n in survey.quantities if n not in taken)])
    entry, names = find_entry(model), tuple[str, ...]("x")
    if model and entry is None:
        with suppress(FormulaError):
            names = parse_equation(model, free)[1].names
    used = [name for name in free if name in names]
    if used and ("x" in used or not find_name("x", names)) and not (entry and entry.second_x):
        return tuple(sorted(used, key=lambda name: name != "x"))
    likely = plain(free) if len(plain(free)) > (not y) else free
    others = [name for name in likely if name not in used and name.casefold() != "y"]
    if plate.well_column(survey.table) is not None and find_name("column", survey.numbers):
        # On a plate of grids, x is only what was set: neither a reading nor a well's place.
        others = [
            n for n in others if named.names_x(n) or survey.levels(n) <= len(survey.table) / 3
        ]
        others, y = [n for n in others if not named.COUNTER.search(n)], True
    substrate, inhibitor = named.SUBSTRATE.first(others), named.INHIBITOR.first(others)
    if entry and entry.second_x:
        first = substrate or _x_column(survey, [name for name in others if name != inhibitor], y)
        second = inhibitor or next((name for name in others if name != first), None)
        return tuple(name for name in (first, second) if name)
    varied = substrate and inhibitor and min(map(survey.levels, (substrate, inhibitor))) > 1
    if substrate and inhibitor and varied and not model and len(others) > 1 + (not y):
        return substrate, inhibitor
    first = _x_column(survey, others, y)
    return (first, *used) if first else tuple(used)


def _x_column(survey: Survey, names: Sequence[str], y_is_known: bool) -> str | None:
    if found := find_name("x", names) or find_name(plate.AMOUNT, names):
        return found
    likely = [n for n in names if n in survey.quantities or named.names_x(survey.label(n))]
    # x mostly stands left of y, so the last column is x only if its values were chosen.
    last = likely and likely[-1] == names[-1] and names[-1] not in survey.quantities
    if last and not y_is_known and (len(likely) > 1 or not _is_design(survey, names)):
        likely.pop()
    varied = [name for name in likely if _varies(survey, name, likely)]
    rest = (name for name in names if not named.INDIVIDUAL.search(name) and survey.levels(name) > 2)
    return next(iter(varied or likely), None) or next(
        (name for name in rest if name != names[-1]), next(iter(names), None)
    )


def _is_design(survey: Survey, names: Sequence[str]) -> bool:
    """Whether the last column repeats its values, or steps evenly, as none before it does."""

    def stepped(name: str) -> bool:
        values = np.unique(survey.values(name))
        with np.errstate(all="ignore"):
            steps = (np.diff(values), np.diff(np.log(values[values > 0])))
        return any(len(each) > 2 and np.ptp(each) < 0.2 * np.median(each) for each in steps)

    def designed(name: str) -> bool:
        return stepped(name) or 3 < survey.levels(name) <= 0.6 * len(survey.values(name))

    return designed(names[-1]) and not all(map(designed, names[:-1]))


def _varies(survey: Survey, name: str, rivals: Sequence[str]) -> bool:
    """Not a temperature that was held, nor a dose or a day that stays while time runs."""
    values = survey.values(name)
    if survey.kind(name) in ("celsius", "kelvin") and len(values) and np.ptp(values) < 10:
        return False
    times = [survey.levels(each) for each in rivals if survey.kind(each) == "time"]
    return survey.levels(name) > max(3, max(times, default=0) / 2)


def y_column(survey: Survey, x: Sequence[str], taken: Sequence[str | None]) -> str | None:
    free = survey.free([*x, *taken])
    names = survey.measured(x, taken) or plain(free) or free
    wells = [name for name in names if well_place(name) is not None]
    by_name = next(filter(named.names_y, names), None)
    readings = [name for name in names if meaning(name).role != "blank"]
    first = wells[0] if are_wells(wells) else next(iter(readings or names), None)
    return find_name("y", names) or by_name or first


def fellows(survey: Survey, x: Sequence[str], y: str, taken: Sequence[str | None]) -> list[str]:
    """y, and the columns that hold further readings of the same kind."""
    names = [name for name in survey.measured(x, taken) if name != y]
    if plate.well_column(survey.table) is not None:  # a column a grid: each is another quantity
        return [y]
    if named.MEAN.search(y):
        means = [y, *filter(named.MEAN.search, names)]
        rest = [name for name in names if name not in means]
        replicated = len(set(set_of_each(rest))) < len(rest)
        return rest if replicated and len(means) == 1 else survey.in_order(means)
    names = survey.in_order([y, *(name for name in names if not named.MEAN.search(name))])
    wells = [name for name in survey.free([*x, *taken]) if well_place(name) is not None]
    if y in wells and are_wells(wells):
        return wells
    sets = dict(zip(names, set_of_each(names), strict=True))
    x_set = set_of_each([*x[:1], *names])
    further_x = {name for name, each in zip(names, x_set[1:], strict=False) if each == x_set[0]}
    return [
        name
        for name in names
        if name not in further_x and (sets[name] == sets[y] or _same_kind(survey, name, y))
    ] or [y]


def _same_kind(survey: Survey, name: str, y: str) -> bool:
    """In one unit and of one size, and not named as two different quantities."""
    units = [name_and_unit(survey.label(each))[1] for each in (name, y)]
    sizes = [np.abs(survey.values(each)).max(initial=0) for each in (name, y)]
    if survey.kind(name) != survey.kind(y) and named.names_x(name_and_unit(name)[0]):
        return False
    if named.quantity_words(name) != named.quantity_words(y) or named.WEIGHT.search(name):
        return named.WEIGHT.search(name) and name.startswith("WT") and not named.names_y(y)
    return units[0] == units[1] and min(sizes) * (1000 if units[0] else 30) >= max(sizes)


def error_column(survey: Survey, x: Sequence[str], y: str) -> str | None:
    """The SD or SE of y: never that of x, and the first on y's right before any on its left."""
    names = survey.free(x)
    at = names.index(y) if y in names else 0
    likely = filter(named.is_error, [*names[at + 1 :], *names[:at]])
    return next((n for n in likely if not any(named.is_error_of(n, each) for each in x)), None)


def set_columns(survey: Survey, x: Sequence[str], taken: Sequence[str | None]) -> list[str]:
    """The columns whose values cut the rows into curves, each over several values of x."""
    try:
        along = survey.table.numbers(x[0]).values
    except InputError:
        return []
    labels = [n for n in survey.texts if n not in (*x, *taken) and not named.COUNTER.search(n)]
    labels += [n for n in survey.texts if n not in labels and named.NAME.search(n)]
    coded = [
        name
        for name in survey.free([*x, *taken])
        if survey.is_condition(name, x[0]) and not named.is_error(name)
        if named.NAME.search(name) or not (named.COUNTER.search(name) or named.COUNT.search(name))
    ]
    coded = [
        n for n in coded if named.INDIVIDUAL.search(n) or named.NAME.search(n) or survey.kind(n)
    ]
    found: list[str] = []
    groups: Ints = np.zeros(len(along), dtype=np.int64)
    for name in (*labels, *coded):
        column = survey.table.column(name).as_text
        repeats = named.REPEAT.search(name) or (name in coded and not survey.kind(name))
        if not (found and repeats) and (finer := _cut(groups, column, along)) is not None:
            found, groups = [*found, name], finer
    return found


def _cut(groups: Ints, column: TextColumn, x: Floats) -> Ints | None:
    """The groups once they are split by the column; None if that gives no further curves."""
    finer = np.unique(groups * len(column.labels) + column.codes, return_inverse=True)[1]
    named_rows = np.array([bool(label) for label in column.labels])[column.codes]
    usable = np.isfinite(x) & named_rows
    if len(np.unique(finer[usable])) <= len(np.unique(groups[usable])):
        return None
    usable &= finer <= finer[usable].min() + _MOST_SETS
    pairs = np.unique([finer[usable], x[usable]], axis=1)[0]
    levels = np.unique(pairs, return_counts=True)[1]
    points = np.unique(finer[usable], return_counts=True)[1]
    curves = (levels >= 3) & (points >= 4)
    return finer if curves.sum() > 1 and points[curves].sum() >= points.sum() / 2 else None
