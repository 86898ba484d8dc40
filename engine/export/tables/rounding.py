"""Numbers rounded to suit their uncertainty, for people to read. Files for programs keep all."""

import math
import re
from collections.abc import Callable

import numpy as np

from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.numeric import Floats
from engine.prose import exact
from engine.result import ResultTable

_PLAIN_DIGITS, _LEAST_DIGITS, _MOST_DIGITS = 4, 2, 9
_LARGE = 1e9  # from here on, numbers have a power of ten
# An interval of 95% reaches this many standard errors to each side.
_HALF_WIDTH = 1.96


def to_uncertainty(value: float, error: float) -> str:
    """`value` to the second significant digit of `error`: 12.3456 with 0.0789 gives 12.346."""
    if not (math.isfinite(value) and math.isfinite(error) and error > 0):
        return _plain(value, _last_place(np.array([value])))
    return _to_place(value, _exponent(error, 2) - 1)


def cell_texts(shown: ResultTable) -> Callable[[int, int], str]:
    """A function from row and column to the cell as a reader should see it.

    A column with no known uncertainty has one number of decimals, which gives its middling
    values four digits.
    """
    columns, errors = shown.table.columns, _uncertainties(shown.table)
    numbers = (each for each in columns if isinstance(each, NumberColumn))
    last_places = {each.name: _last_place(each.values) for each in numbers}

    def text(row: int, place: int) -> str:
        column = columns[place]
        if isinstance(column, TextColumn) or row in column.stray:
            return in_words(shown, column, column.text(row))
        value = float(column.values[row])
        if column.name in errors:
            return to_uncertainty(value, float(errors[column.name][row]))
        # Each row of a column called value is another quantity.
        alone = column.name == "value"
        return to_uncertainty(value, math.nan) if alone else _plain(value, last_places[column.name])

    return text


def in_words(shown: ResultTable, column: Column, cell: str) -> str:
    """A text cell, with the field's words in the place of a code name."""
    return shown.words.get(cell, cell) if column.name == "name" and not shown.long else cell


def _last_place(values: Floats) -> int:
    """The power of ten of the last digit to show: none is added to values such as 12 or 0.25."""
    sizes = np.abs(values[(np.abs(values) < _LARGE) & (values != 0)])
    if not len(sizes):
        return 0
    middle = float(np.quantile(sizes, 0.5, method="lower"))
    last = _exponent(middle, _PLAIN_DIGITS) - _PLAIN_DIGITS + 1
    short = (p for p in range(0, max(last, -15), -1) if np.array_equal(sizes, sizes.round(-p)))
    return next(short, last)


def _plain(value: float, last: int) -> str:
    if not math.isfinite(value):
        return exact(value)
    if abs(value) >= _LARGE:
        return f"{value:.{_PLAIN_DIGITS - 1}e}"
    if value == 0:
        return _to_place(0, last)
    value = float(f"{value:.{_MOST_DIGITS}g}")  # without the arithmetic's own rounding errors
    first = _exponent(value, 15)
    if round(value, -last) != value:
        last = min(last, first - _LEAST_DIGITS + 1)
    last = min(max(last, first - _MOST_DIGITS + 1), 0)
    # An R² of 0.999997 is not 1, nor is 99.998% all.
    while abs(value) < abs(round(value, -last)) in (1, 100):
        last -= 1
    return _to_place(value, last)


def _to_place(value: float, last: int) -> str:
    value = round(value, -last) + 0.0  # the sum turns -0.0 into 0.0
    first = _exponent(value, 15) if value else last + 1
    if first < -4 or abs(value) >= _LARGE or last < -12:
        return f"{value:.{min(first - last, 14)}e}" if value else "0"
    return f"{value:.{max(0, min(-last, 14 - first))}f}"


def _uncertainties(table: Table) -> dict[str, Floats]:
    """Each row's standard error, for the columns whose names tie them to one.

    These go together: value, std_error, ci_low and ci_high; r, r_error, r_low and r_high; and
    delay_ms and std_error_ms.
    """
    numbers = {each.name: each.values for each in table.columns if isinstance(each, NumberColumn)}
    errors: dict[str, Floats] = {}
    for name, values in numbers.items():
        stem = "value" if name == "std_error" else re.sub(r"(_std)?_error$", "", name)
        if stem != name and stem in numbers:
            errors |= dict.fromkeys((stem, name), values)
        elif name.startswith("std_error_"):
            unit = name.removeprefix("std_error")
            errors |= {each: values for each in numbers if each.endswith(unit)}
    if "delay_samples" in numbers:
        errors |= _of_delays(numbers)
    for name, low in numbers.items():
        stem = name.removesuffix("_low")
        if stem != name and (high := numbers.get(f"{stem}_high")) is not None:
            middle = "value" if stem == "ci" else stem
            with np.errstate(invalid="ignore"):  # both ends may be infinite
                value = numbers.get(middle, (low + high) / 2)
                lopsided = (low > 0) & (high - value > 1.5 * (value - low))
                nearer = np.where(lopsided, value - low, (high - low) / 2) / _HALF_WIDTH
            known = errors.get(middle, nearer)
            error = np.where(np.isnan(known), nearer, known)
            # The lower end of 0.3 to 900 is not 0.
            errors |= {middle: error, f"{stem}_high": error}
            errors[name] = np.where(lopsided, np.fmin(error, low), error)
    return errors


def _of_delays(numbers: dict[str, Floats]) -> dict[str, Floats]:
    """A delay is as sure in every unit. Four digits of a long one would hide whole samples."""
    samples = numbers["delay_samples"]
    error = np.where(np.abs(samples) >= 100, 0.1, np.nan)
    known = numbers.get("std_error_samples", error)
    error = np.where(np.isnan(known), error, known)
    if np.isnan(error).all():
        return {}
    with np.errstate(all="ignore"):
        names = (name for name in numbers if name.startswith("delay_"))
        return {n: error * np.abs(numbers[n] / samples) for n in names} | {"delay_samples": error}


def _exponent(number: float, digits: int) -> int:
    """The power of ten of the first digit, once rounded: 0.0996 to two digits is 0.10."""
    return int(f"{number:.{digits - 1}e}".partition("e")[2])
