"""Numbers rounded to suit their uncertainty, for people to read. Files for programs keep all."""

import math
from collections.abc import Callable

from engine.data import Column, NumberColumn, TextColumn
from engine.prose import rounded
from engine.result import ResultTable

_INTERVAL = ("ci_low", "ci_high")
_WITH_ERROR = ("value", "std_error", *_INTERVAL)
_PLAIN_DIGITS = 5
# An interval of 95% is this many standard errors wide.
_INTERVAL_WIDTH = 3.92


def to_suit(value: float, error: float) -> str:
    """`value` to the second significant digit of `error`: 12.3456 with 0.0789 gives 12.346."""
    if not (math.isfinite(value) and math.isfinite(error) and error > 0):
        return rounded(value, _PLAIN_DIGITS)
    last = _exponent(error, 2) - 1
    value = round(value, -last) + 0.0  # the sum turns -0.0 into 0.0
    first = _exponent(value, 15) if value else last + 1
    if first < -5 or first > 8 or last < -12:
        return f"{value:.{min(first - last, 14)}e}" if value else "0"
    return f"{value:.{max(0, min(-last, 14 - first))}f}"


def cell_texts(shown: ResultTable) -> Callable[[int, int], str]:
    """A function from row and column to the cell as a reader should see it.

    Columns called value, std_error, ci_low and ci_high are rounded by their row's uncertainty;
    other numbers get five significant digits; code names give way to the table's words.
    """
    columns = shown.table.columns
    numbers = {each.name: each.values for each in columns if isinstance(each, NumberColumn)}

    def error(row: int) -> float:
        if "std_error" in numbers and not math.isnan(numbers["std_error"][row]):
            return float(numbers["std_error"][row])
        if all(end in numbers for end in _INTERVAL):
            low, high = (float(numbers[end][row]) for end in _INTERVAL)
            return (high - low) / _INTERVAL_WIDTH
        return math.nan

    def text(row: int, place: int) -> str:
        column = columns[place]
        if isinstance(column, TextColumn) or row in column.stray:
            return in_words(shown, column, column.text(row))
        return to_suit(
            float(column.values[row]), error(row) if column.name in _WITH_ERROR else math.nan
        )

    return text


def in_words(shown: ResultTable, column: Column, cell: str) -> str:
    """A text cell, with the field's words in the place of a code name."""
    return shown.words.get(cell, cell) if column.name == "name" and not shown.long else cell


def _exponent(number: float, digits: int) -> int:
    """The power of ten of the first digit, once rounded: 0.0996 to two digits is 0.10."""
    return int(f"{number:.{digits - 1}e}".partition("e")[2])
