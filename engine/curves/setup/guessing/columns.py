"""Which columns hold x, y and its errors."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from engine.curves.library import find_entry
from engine.curves.setup.guessing import column_names as named
from engine.curves.setup.guessing.column_names import name_and_unit
from engine.curves.setup.guessing.survey import Survey, plain
from engine.curves.setup.readings import plate
from engine.curves.setup.readings.headings import set_of_each
from engine.curves.wells import are_wells, meaning, well_place
from engine.data.names import find_name
from engine.formula import FormulaError, parse_equation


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
        grids = [name for name in others if name != "column" and survey.levels(name)]
        most = len(survey.table) / 3 if y or len(grids) > 1 else 0
        others = [n for n in others if named.names_x(n) or 2 < survey.levels(n) <= most]
        others, y = [n for n in others if not named.COUNTER.search(n)], True
    substrate, inhibitor = named.SUBSTRATE.first(others), named.INHIBITOR.first(others)
    if entry and entry.second_x:
        first = substrate or _x_column(survey, [name for name in others if name != inhibitor], y)
        second = inhibitor or next((name for name in others if name != first), None)
        return tuple(name for name in (first, second) if name)
    varied = substrate and inhibitor and min(map(survey.levels, (substrate, inhibitor))) > 1
    if substrate and inhibitor and varied and not model and len(others) > 1 + (not y):
        return substrate, inhibitor
    first = _x_column(survey, others, y or "y" in likely)
    return (first, *used) if first else tuple(used)


def _x_column(survey: Survey, names: Sequence[str], y_is_known: bool) -> str | None:
    if found := find_name("x", names) or find_name(plate.AMOUNT, names):
        return found
    likely = [n for n in names if n in survey.quantities or named.names_x(survey.label(n))]
    varied = [name for name in likely if _varies(survey, name, likely)]
    varied = [name for name in varied if not _is_stamp(survey, name, varied, names, y_is_known)]
    if not y_is_known and len(varied) > 1 and _was_set(survey, varied[1], varied[0]):
        return varied[1]  # the first is y, as a concentration is that was followed in time
    # x mostly stands left of y, so the last column is x only if its values were chosen.
    last = likely and likely[-1] == names[-1] and names[-1] not in survey.quantities
    if last and not y_is_known:
        chosen = len(likely) == 1 and any(_was_set(survey, names[-1], n) for n in names[:-1])
        likely, varied = (
            [n for n in each if chosen or n != names[-1]] for each in (likely, varied)
        )
    rest = [name for name in names if not named.INDIVIDUAL.search(name) and survey.levels(name) > 2]
    rest = [name for name in rest if not named.names_y(name)] or rest
    return next(iter(varied or likely), None) or next(
        (name for name in rest if name != names[-1]), next(iter(names), None)
    )


def _is_stamp(
    survey: Survey, name: str, rivals: Sequence[str], names: Sequence[str], y_is_known: bool
) -> bool:
    """Whether a date or clock only says when each row was taken, beside a better x."""
    if name not in survey.quantities or survey.kind(name) != "time":
        return False
    numbers = [each for each in rivals if each not in survey.quantities]
    if any(survey.kind(each) == "time" for each in numbers):  # it also says where zero is
        return True
    lone = len(numbers) == 1 and (y_is_known or numbers[0] != names[-1])
    return lone and not named.TIME.search(name)


def _was_set(survey: Survey, name: str, other: str) -> bool:
    """Whether its values look chosen, and the other's measured."""

    def stepped(name: str) -> bool:
        values = np.unique(survey.values(name))
        with np.errstate(all="ignore"):
            steps = (np.diff(values), np.diff(np.log(values[values > 0])))
        return any(len(each) > 2 and np.ptp(each) < 0.2 * np.median(each) for each in steps)

    def designed(name: str) -> bool:
        return stepped(name) or 3 < survey.levels(name) <= 0.6 * len(survey.values(name))

    def ascends(name: str) -> bool:
        return bool((np.diff(survey.values(name)) > 0).all())

    if 3 < survey.levels(name) <= survey.levels(other) / 2:
        return True
    in_time = survey.kind(name) == "time" and ascends(name) and not ascends(other)
    return (designed(name) or in_time) and not designed(other)


def _varies(survey: Survey, name: str, rivals: Sequence[str]) -> bool:
    """Not a temperature that was held, nor a dose or a day that stays while time runs."""
    values = survey.values(name)
    if survey.kind(name) in ("celsius", "kelvin") and len(values) and np.ptp(values) < 10:
        return False
    times = [survey.levels(each) for each in rivals if survey.kind(each) == "time"]
    return survey.levels(name) > max(3, max(times, default=0) / 2)


def y_column(survey: Survey, x: Sequence[str], taken: Sequence[str | None]) -> str | None:
    free = survey.free([*x, *taken])
    if plate.well_column(survey.table) is not None:
        free = [name for name in free if name != "column" and len(survey.values(name))]
    names = survey.measured(x, taken) or plain(free) or free
    wells = [name for name in names if well_place(name) is not None]
    readings = [n for n in names if meaning(n).role != "blank" and not named.NONSPECIFIC.search(n)]
    if not any(map(named.NONSPECIFIC.search, names)):  # a total is then how many were tested
        readings.sort(key=named.COUNT.search)
    lettered = find_name("a", readings) and find_name("b", readings)  # this B is not "bound"
    by_name = next((n for n in readings if named.names_y(n) and n != lettered), None)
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
    further_x = {name for name in names if x and named.are_alike(name, x[0])}
    size = Counter(sets.values())
    chosen = {sets[y]} | {
        sets[name]
        for name in names
        if name not in further_x and _same_kind(survey, name, y, size[sets[name]] > 1)
    }
    return [name for name in names if sets[name] in chosen and name not in further_x] or [y]


def _same_kind(survey: Survey, name: str, y: str, replicated: bool) -> bool:
    """In one unit, not named as two quantities, and of one size unless it has replicates."""
    units = [name_and_unit(survey.label(each))[1] for each in (name, y)]
    sizes = [np.abs(survey.values(each)).max(initial=0) for each in (name, y)]
    if len({re.sub(r"[\d.,]+", "0", each) for each in (name, y)}) == 1 or (
        named.is_amount(name) and named.is_amount(y)
    ):  # a series, such as "10 µM" and "1 mM"
        return True
    if survey.kind(name) != survey.kind(y) and named.names_x(name_and_unit(name)[0]):
        return False
    weights = named.WEIGHT.search(name) and "WT" not in name and not named.WEIGHT.search(y)
    if named.quantity_words(name) != named.quantity_words(y) or weights:
        return False
    alike = replicated or min(sizes) * (1000 if units[0] else 30) >= max(sizes)
    return units[0] == units[1] and alike


def error_column(survey: Survey, x: Sequence[str], y: str) -> str | None:
    """The SD or SE of y: never that of x, and the first on y's right before any on its left."""
    names = survey.free(x)
    at = names.index(y) if y in names else 0
    likely = filter(named.is_error, [*names[at + 1 :], *names[:at]])
    return next((n for n in likely if not any(named.is_error_of(n, each) for each in x)), None)
