"""Ranges of cells as a spreadsheet writes them: B5:F20, or B5:F to the last row."""

import re

from engine.errors import InputError

_RANGE = re.compile(r"([A-Z]{1,4})([1-9]\d{0,8}):([A-Z]{1,4})([1-9]\d{0,8})?")


def cell_range(text: str) -> tuple[int, int | None, int, int]:
    """Top, bottom, left and right, from 0 and with the ends left out, as slices take them."""
    found = _RANGE.fullmatch(re.sub(r"[$ ]", "", text).upper())
    if found:
        top, bottom = int(found[2]) - 1, int(found[4]) if found[4] else None
        left, right = column_number(found[1]) - 1, column_number(found[3])
        if left < right and (bottom is None or top < bottom):
            return top, bottom, left, right
    raise InputError(f'"{text}" is not a range of cells. Give two corners, as in B5:F20.', "cells")


def range_text(top: int, bottom: int | None, left: int, right: int) -> str:
    return f"{column_letters(left + 1)}{top + 1}:{column_letters(right)}{bottom or ''}"


def column_number(letters: str) -> int:
    """1 for A, 27 for AA."""
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def column_letters(number: int) -> str:
    above, last = divmod(number - 1, 26)
    return (column_letters(above) if above else "") + chr(65 + last)
