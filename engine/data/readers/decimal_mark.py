"""Whether numbers are written 1,234.5 or 1.234,5, from the cells that can only be one."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from engine.data.readers.cells import parse_number
from engine.errors import InputError

_OTHER = {"point": "comma", "comma": "point"}
_SURELY_POINT = re.compile(r"-?(0\.[0-9]+|[0-9]+\.([0-9]{1,2}|[0-9]{4,}))")
_SURELY_COMMA = re.compile(_SURELY_POINT.pattern.replace(r"\.", ","))


@dataclass
class Evidence:
    """What one column's cells say. `open` keeps a cell like 1,234 by the mark that it holds."""

    votes: dict[str, int] = field(default_factory=lambda: {"point": 0, "comma": 0})
    open: dict[str, str] = field(default_factory=dict)
    hundreds: bool = False  # whether there is a bare 987, as there would be beside 1.234

    def add(self, cells: Iterable[str]) -> "Evidence":
        for cell in cells:
            if _SURELY_POINT.fullmatch(cell):
                self.votes["point"] += 1
            elif _SURELY_COMMA.fullmatch(cell):
                self.votes["comma"] += 1
            elif "," in cell or "." in cell:
                self._weigh(cell)
            elif len(cell) == 3 and cell.isdecimal():
                self.hundreds = True
        return self

    def _weigh(self, cell: str) -> None:
        point, comma = parse_number(cell, "point"), parse_number(cell, "comma")
        if (point is None) != (comma is None):
            self.votes["point" if comma is None else "comma"] += 1
        elif point is not None and point == point and point != comma:
            self.open.setdefault("comma" if "," in cell else "point", cell)

    @property
    def mark(self) -> str | None:
        if not any(self.votes.values()):
            return None
        return "comma" if self.votes["comma"] > self.votes["point"] else "point"


def decimal_marks(
    columns: Sequence[Evidence], places: Sequence[str], points_are_decimal: bool = False
) -> list[str]:
    """Each column's decimal mark: by its own cells, or else by those of the other columns.

    `places` words each column for the question that is raised where the cells leave it open.
    """
    seen = {column.mark for column in columns} - {None}
    shared = next(iter(seen)) if len(seen) == 1 else None
    marks = []
    for column, place in zip(columns, places, strict=True):
        mark = column.mark or shared
        if mark is None:
            # Three decimals are ordinary; 1.234 is in doubt only beside numbers such as 987.
            doubt = column.open.get("comma")
            if column.hundreds and not points_are_decimal:
                doubt = doubt or column.open.get("point")
        else:
            # In a column typed both ways, 1,234 need not have a thousands mark.
            doubt = column.open.get(_OTHER[mark]) if column.votes[_OTHER[mark]] else None
        if doubt:
            raise _question(doubt, place)
        marks.append(mark or "point")
    return marks


def settle_decimal(columns: Iterable[Iterable[str]], place: str = "The pasted block") -> str:
    """One decimal mark for these columns, or an InputError about the setting "decimal"."""
    whole = Evidence()
    for cells in columns:
        own = Evidence().add(cell.strip() for cell in cells)
        whole.votes = {mark: whole.votes[mark] + own.votes[mark] for mark in whole.votes}
        whole.open = own.open | whole.open
        whole.hundreds |= own.hundreds and "point" in own.open
    return decimal_marks([whole], [place])[0]


def _question(cell: str, place: str) -> InputError:
    whole = cell.replace(",", "").replace(".", "")
    mark = "comma" if "," in cell else "point"
    return InputError(
        f'{place} has numbers such as "{cell}", where the {mark} may be a decimal mark or a '
        f"thousands mark (making it {whole}). Say which decimal mark is used.",
        "decimal",
    )
