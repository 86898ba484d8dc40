"""Rows of names that are numbers themselves: wavelengths, years, doses."""

from collections.abc import Sequence
from itertools import pairwise

from engine.data.readers.cells import is_number, parse_number
from engine.data.readers.shape import Shape, filled
from engine.data.readers.splitting import Row
from engine.data.readers.words import USUAL_NAME


def are_names(row: Row, below: Sequence[Row], shape: Shape, on_top: bool) -> bool:
    """Whether a row that holds numbers is unlike the data, and orderly as names are."""
    letters = shape.under_numbers(row)
    places = [at for at, kind in zip(shape.numbers, letters, strict=True) if kind == "n"]
    values = [_value(row[at]) for at in places]
    steps = {round(b - a, 9) for a, b in pairwise(values)}
    below = [each for each in below if len(each) >= len(row) and filled(each)][:50]
    if not values or not below or shape.cover(row) < 0.5 or shape.is_comment(row):
        return False
    if not (all(step > 0 for step in steps) or all(step < 0 for step in steps)):
        return False
    if letters.lstrip().startswith("w"):
        return len(values) > 1 or on_top
    corner, beneath = row[shape.used[0]], [each[shape.used[0]] for each in below]
    if USUAL_NAME.fullmatch(corner) and not any(map(USUAL_NAME.match, beneath)):
        return len(values) > 1
    counting = values == list(range(len(values)))  # as pandas names columns
    if len(values) < (2 if shape.labels or (counting and not corner) else 3) or len(below) < 2:
        return False
    if not corner and all(beneath):
        return True
    columns = [[_value(each[at]) for each in below if is_number(each[at])] or [0] for at in places]
    whole = all(value % 1 == 0 for value in values)
    even = len(steps) == 1 and (len(values) > 3 or (steps == {1} and on_top))
    if whole and even and all(map(_has_fractions, columns)):
        return True
    apart = sum(map(_is_apart, values, columns))
    return apart >= 0.9 * len(values) and len(below) > (2 if whole and shape.labels else 3)


def _has_fractions(column: list[float]) -> bool:
    return sum(cell % 1 != 0 for cell in column) > len(column) / 2


def _is_apart(value: float, column: list[float]) -> bool:
    """Whether it lies far outside the column: further than a first point of a decay would."""
    reach = 3 * (max(column) - min(column))
    return not min(column) - reach <= value <= max(column) + reach


def _value(cell: str) -> float:
    number = parse_number(cell, "point" if "." in cell else "comma")
    return 0.0 if number is None else number
