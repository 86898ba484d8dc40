"""Columns whose numbers all carry a unit, or whose minus signs are written as in accounts."""

import re
from collections.abc import Sequence

import numpy as np

from engine.data.numeric import Floats
from engine.data.readers.cells import is_missing, is_number
from engine.data.readers.words import UNITS

_WITH_UNIT = re.compile(
    r"(?P<sign>[-−+]?)(?P<before>[$€£¥] ?)?(?P<number>[-−]?[0-9]([0-9.,' \u202f]*[0-9])?)"
    r"(?P<after> ?[%‰€℃]| ?°[CF]?| [^\W\d_][^\s\d]{0,9}|(?P<joined>[^\W\d_][^\s\d]{1,9}))?"
)
_ACCOUNTED = re.compile(r"\(([0-9][0-9.,]*)\)|([0-9][0-9.,]*)-")


def is_amount(cell: str) -> bool:
    """Whether a cell is one number, bare or with its unit: 1,234.5 or $1,234 or 12,5%."""
    return is_number(cell) or bool(_amount(cell))


def _amount(cell: str) -> re.Match[str] | None:
    found = _WITH_UNIT.fullmatch(cell)
    if not found or not is_number(found["sign"] + found["number"]):
        return None
    # With no space before them, letters must be a known unit: 5µM, but not 1st.
    return found if not found["joined"] or UNITS.fullmatch(found["joined"]) else None


def split_unit(cells: Sequence[str]) -> tuple[list[str], str] | None:
    """The bare numbers and their unit, if every cell has the same one, as in 12% or 5 mg."""
    units, bare = set(), []
    for cell in cells:
        if found := _amount(cell):
            units.add((found["before"] or found["after"] or "").strip())
            cell = found["sign"] + found["number"]
        elif not is_missing(cell):
            return None
        if len(units) > 1 or "" in units:
            return None
        bare.append(cell)
    return (bare, units.pop()) if units else None


def accounting_negatives(cells: Sequence[str], others: Floats) -> tuple[list[str], str] | None:
    """The cells with (1.5) and 1.5- made negative, and one of those as it was.

    Beside an ordinary minus, or with no plain number at all, brackets mean something else.
    """
    signed = {
        cell: f"-{found[1] or found[2]}"
        for cell in cells
        if cell.endswith((")", "-")) and (found := _ACCOUNTED.fullmatch(cell))
    }
    if not signed or np.any(others < 0):
        return None
    plain = [cell for cell in cells if is_number(cell)]
    if not (plain or np.any(others >= 0)) or any(cell.startswith(("-", "−")) for cell in plain):
        return None
    return [signed.get(cell, cell) for cell in cells], next(iter(signed))
