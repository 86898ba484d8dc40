"""Labels that also serve as numbers: times, amounts in mixed units, and dilutions.

Such a column stays text, so it is shown as it was written and can still name sets.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from weakref import WeakKeyDictionary

import numpy as np

from engine.data.columns import Column, NumberColumn, TextColumn
from engine.data.quantities import times
from engine.data.quantities.units import SECONDS, time_unit_in, unit_factor, unit_ratio
from engine.data.readers.cells import is_missing, parse_number
from engine.data.readers.decimal_mark import Evidence
from engine.errors import InputError
from engine.prose import exact, rounded

__all__ = ["as_numbers", "kind_of", "meaning_of", "question_about", "unit_factor"]

_AMOUNT = re.compile(r"([-−+]?[0-9.,]*[0-9](?:[eE][-+]?[0-9]+)?) ?([^\W\d_][^\d]{0,14})")
_DILUTION = re.compile(
    r"1 ?(?::|/| in ) ?([1-9][0-9]{0,2}(?:[, ][0-9]{3})+|[1-9][0-9]*(?:\.[0-9]+)?)"
)
_UNDILUTED = re.compile("neat|undiluted", re.IGNORECASE)
_ZERO = re.compile(r"0([.,]0*)?")
_JUDGED = 50  # labels, to turn down ordinary ones quickly


@dataclass(frozen=True)
class _Quantity:
    """Times are in seconds. With a `question`, the numbers are only one of two readings."""

    kind: str
    numbers: NumberColumn
    from_first: bool = False
    question: InputError | None = None


_known: WeakKeyDictionary[TextColumn, _Quantity | None] = WeakKeyDictionary()


def kind_of(column: Column) -> str:
    """One of "time", "amount" and "dilution"; nothing for plain numbers and for other labels."""
    found = _quantity(column)
    return found.kind if found else ""


def question_about(column: Column) -> InputError | None:
    """What must be settled before the column can serve as numbers."""
    found = _quantity(column)
    return found.question if found else None


def as_numbers(column: Column, unit: str = "") -> NumberColumn | None:
    """The column as numbers, in `unit` if that is of its kind; None if it is only labels.

    Without `unit`, times take their column's unit or else one that suits their length, and amounts
    take the smallest of theirs.
    """
    if isinstance(column, NumberColumn):
        return _converted(column, column.unit or time_unit_in(column.name), unit)
    found = _quantity(column)
    if found is None:
        return None
    if found.question:
        raise InputError(str(found.question), found.question.setting)
    numbers = found.numbers
    if found.kind == "time" and not unit_ratio(unit, "s"):
        unit = column.unit if column.unit in SECONDS else time_unit_in(column.name)
        unit = unit or times.natural_unit(numbers.values)
    return _converted(numbers, numbers.unit, unit)


def meaning_of(column: Column) -> str:
    """What numbers the labels stand for, by an example: 'time in min ("2:00:00" is 120)'."""
    found = _quantity(column)
    numbers = as_numbers(column) if found and not found.question else None
    if found is None or numbers is None:
        return ""
    what = {
        "time": f"time in {numbers.unit}{' since the earliest' if found.from_first else ''}",
        "amount": f"amounts in {numbers.unit}",
        "dilution": "fractions",
    }[found.kind]
    row = int(np.flatnonzero(~np.isnan(numbers.values))[-1])
    return f'{what} ("{column.text(row)}" is {rounded(numbers.values[row])})'


def _converted(numbers: NumberColumn, own: str, unit: str) -> NumberColumn:
    ratio = unit_ratio(own, unit)
    if ratio is None or own == unit:
        return numbers
    values = numbers.values * float(ratio.numerator) / float(ratio.denominator)
    return replace(numbers, values=values, unit=unit)


def _quantity(column: Column) -> _Quantity | None:
    if isinstance(column, NumberColumn):
        return None
    if column not in _known:
        sample = [label for label in column.labels[:_JUDGED] if not is_missing(label)]
        likely = 2 * sum(any(map(str.isdecimal, label)) for label in sample) > len(sample)
        found = (read(column) for read in (_dilutions, _times, _amounts)) if likely else ()
        _known[column] = next(filter(None, found), None)
    return _known[column]


def _mostly(column: TextColumn, is_one: Callable[[str], object]) -> list[str]:
    """The labels in use, if most are of the kind. A few, such as "vehicle", may be other text."""

    def enough(labels: Sequence[str]) -> bool:
        told = [label for label in labels if not (is_missing(label) or _ZERO.fullmatch(label))]
        return sum(bool(is_one(label)) for label in told) > 0.6 * len(told)

    if len(column.labels) > _JUDGED and not enough(column.labels[:_JUDGED]):
        return []
    labels = list(column.as_text.labels)
    return labels if enough(labels[:: 1 + len(labels) // 1000]) else []


def _column(column: TextColumn, values: Sequence[float | None], unit: str) -> NumberColumn:
    """`values` go with the labels in use; a label that has none is kept as a stray."""
    text = column.as_text
    other = [v is None and not is_missing(s) for v, s in zip(values, text.labels, strict=True)]
    stray = {row: text.text(row) for row in np.flatnonzero(np.array(other)[text.codes]).tolist()}
    return NumberColumn(column.name, np.array(values, np.float64)[text.codes], stray, unit)


def _dilutions(column: TextColumn) -> _Quantity | None:
    labels = _mostly(column, _DILUTION.fullmatch)
    found = [_DILUTION.fullmatch(label) for label in labels]
    folds = [float(re.sub("[, ]", "", each[1])) if each else None for each in found]
    # 1:10, 1:20 and 1:30 are as likely times; 1:10, 1:20 and 1:40 are not.
    known = sorted(filter(None, folds))
    like_times = all(times.parse_time(each[0]) for each in found if each)
    serial = len(known) > 2 and np.allclose(np.diff(np.log(known), 2), 0)
    if not labels or (like_times and not serial and not re.search("(?i)dil|tit", column.name)):
        return None
    values = [
        1 / fold if fold else 1 if _UNDILUTED.fullmatch(s) else 0 if _ZERO.fullmatch(s) else None
        for fold, s in zip(folds, labels, strict=True)
    ]
    return _Quantity("dilution", _column(column, values, ""))


def _times(column: TextColumn) -> _Quantity | None:
    labels = _mostly(column, lambda s: times.parse_time(s) or times.parse_time(s, day_first=False))
    if not labels:
        return None
    minutes_first = times.is_minutes_first(labels, f"{column.name} {column.unit}".strip())
    day_first = times.is_day_first(labels)
    parsed = [
        times.Time(0)
        if _ZERO.fullmatch(label)
        else times.parse_time(label, bool(minutes_first), day_first is not False)
        for label in labels
    ]
    if len({each.dated for each in parsed if each}) != 1:
        return None
    seconds, from_first = times.elapsed(parsed, column.as_text.codes, column.name)
    numbers = replace(_column(column, [0 if t else None for t in parsed], "s"), values=seconds)
    example = [label for label, each in zip(labels, parsed, strict=True) if each and label != "0"][
        -1
    ]
    question = None
    if minutes_first is None or day_first is None:
        setting, readings = (
            ("clock", "hours and minutes, or minutes and seconds")
            if minutes_first is None
            else ("dates", "the day first, or the month first")
        )
        question = InputError(
            f'Cells such as "{example}" in "{column.name}" may have {readings}. To use them as '
            "numbers, say which as the file is imported.",
            setting,
        )
    return _Quantity("time", numbers, from_first, question)


def _amounts(column: TextColumn) -> _Quantity | None:
    def amount(label: str) -> re.Match[str] | None:
        found = _AMOUNT.fullmatch(label)
        return found if found and unit_ratio(found[2], found[2]) else None

    labels = _mostly(column, amount)
    found = [amount(label) for label in labels]
    units = list(dict.fromkeys(each[2] for each in found if each))
    sizes = {unit: ratio for unit in units if (ratio := unit_ratio(unit, units[0]))}
    if not units or len(sizes) < len(units):
        return None
    unit = min(sizes, key=lambda each: sizes[each])
    decimal = Evidence().add(each[1] for each in found if each).mark or "point"
    values: list[float | None] = []
    for label, each in zip(labels, found, strict=True):
        number = parse_number(each[1], decimal) if each else None
        if each and number is not None:
            # As fractions, so that 0.3 µM is exactly 300 nM.
            values.append(float(Fraction(exact(number)) * sizes[each[2]] / sizes[unit]))
        else:
            values.append(0 if _ZERO.fullmatch(label) else None)
    return _Quantity("amount", _column(column, values, unit))
