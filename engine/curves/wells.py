"""The wells of a plate, and what a layout's label says of one."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from engine.data.names import name_key
from engine.prose import listed

BLANK, ZERO_CONTROL, FULL_CONTROL = "Blank", "Control 0%", "Control 100%"
_SIZES = ((2, 3), (3, 4), (4, 6), (6, 8), (8, 12), (16, 24))
_WELL = r"([A-P])0?(2[0-4]|1\d|[1-9])"
_AMOUNT = r"(\d*[.,]?\d+(?:e[-+]?\d+)?)\s*([^\W\d_][^\s@]*)?"


class Label(NamedTuple):
    """`name` is a sample's, or that of the series which a standard belongs to.

    A `numbered` standard is written like STD3, which may be its amount or only its place.
    """

    role: Literal["empty", "blank", "control", "standard", "sample"]
    name: str = ""
    amount: float | None = None
    unit: str = ""
    dilution: float = 1.0
    numbered: bool = False


def well_place(name: str) -> tuple[int, int] | None:
    """The row and column, from 0, of 'B3' or 'B03'."""
    found = re.fullmatch(_WELL, name.strip().upper())
    return (ord(found[1]) - ord("A"), int(found[2]) - 1) if found else None


def well_name(row: int, column: int) -> str:
    return f"{chr(ord('A') + row)}{column + 1}"


def are_wells(names: Sequence[str]) -> bool:
    return len(names) > 1 and all(well_place(name) is not None for name in names)


def plate_size(wells: Iterable[str]) -> tuple[int, int]:
    """The rows and columns of the smallest usual plate that has these wells."""
    places = [place for place in map(well_place, wells) if place]
    return next(size for size in _SIZES if all(r < size[0] and c < size[1] for r, c in places))


def wells_in(block: str) -> list[str]:
    """The wells of 'A1' or of the rectangle 'A1:B3'; none if it is neither."""
    corners = [well_place(part) for part in block.split(":")]
    if len(corners) > 2 or corners[0] is None or corners[-1] is None:
        return []
    rows, columns = (sorted(pair) for pair in zip(corners[0], corners[-1], strict=True))
    return [
        well_name(row, column)
        for row in range(rows[0], rows[1] + 1)
        for column in range(columns[0], columns[1] + 1)
    ]


@lru_cache(maxsize=4096)
def meaning(label: str) -> Label:
    """Of 'Blank', 'Control 100%', 'STD62.5', 'Drug A @ 10 nM', or 'Mouse 1 1:20'."""
    label = label.strip()
    if name_key(label) in ("", "empty", "-"):
        return Label("empty")
    if re.fullmatch(r"(blank|blk|background|bkg)[\W_]*\d*", label, re.IGNORECASE):
        return Label("blank", BLANK)
    if name_key(label) in map(name_key, (ZERO_CONTROL, FULL_CONTROL)):
        return Label("control", label)
    if found := re.fullmatch(rf"(.*?)\s*@\s*{_AMOUNT}", label, re.IGNORECASE):
        return Label("standard", found[1] or "Standard", _number(found[2]), found[3] or "")
    standard = r"(?:std|standard|cal|calibrator)"
    if found := re.fullmatch(rf"{standard}[\s_:-]*(?:{_AMOUNT})?", label, re.IGNORECASE):
        amount = _number(found[1]) if found[1] else None
        return Label("standard", "Standard", amount, found[2] or "", numbered=not found[2])
    if found := re.fullmatch(r"(.+?)[\s_]+\(?1[:/](\d*\.?\d+)\)?", label):
        return Label("sample", found[1], dilution=float(found[2]) or 1.0)
    return Label("sample", label)


def is_label(label: str, wanted: str) -> bool:
    """Whatever the case; and any word for a blank stands for all."""
    return name_key(label) == name_key(wanted) or (
        meaning(wanted).role == "blank" == meaning(label).role
    )


def summary(labels: Iterable[str]) -> str:
    """'2 blank, 14 standard and 18 sample wells.'"""
    roles = Counter(meaning(label).role for label in labels)
    parts = [
        f"{roles[role]} {role}"
        for role in ("blank", "control", "standard", "sample")
        if roles[role]
    ]
    return f"{listed(parts)} wells." if parts else ""


def _number(text: str) -> float:
    return float(text.replace(",", "" if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text) else "."))
