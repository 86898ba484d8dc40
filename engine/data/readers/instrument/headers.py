"""What instruments say about their columns in the lines above them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.data import NumberColumn, Table
from engine.data.readers.cells import Row, is_number, parse_number
from engine.prose import exact

_NUMBERED = re.compile(
    r"[#%* ]*(?:sig(?:nal)?|col(?:umn)?|field|spalte)[ _.#]*(\d+)\]?[ :=]+(\S.*)", re.IGNORECASE
)
_LABELS = re.compile(r"[#%* ]*(?:(?:column|field)[a-z_ ]*|labels|names)[:=] *(.*)", re.IGNORECASE)
_START = re.compile(r"start|t0", re.IGNORECASE)
_STEP = re.compile(r"increment|tinc", re.IGNORECASE)
_MULTIPLIER = re.compile(r"(.+) multiplier (\S+)", re.IGNORECASE)


def listed_names(above: Sequence[Row], count: int) -> list[str]:
    """The names of `count` columns, from lines such as "Sig1 Time" or "# Columns: x y"."""
    lines = [" ".join(filter(None, row[:50])) for row in above]
    numbered = {int(found[1]): found[2] for line in lines if (found := _NUMBERED.fullmatch(line))}
    if count > 1 and sorted(numbered) in (list(range(count)), list(range(1, count + 1))):
        return [numbered[at] for at in sorted(numbered)]
    for line in reversed(lines):
        if found := _LABELS.fullmatch(line):
            return names_in(found[1], count)
    return []


def names_in(line: str, count: int) -> list[str]:
    """The line as `count` names, where they are parted otherwise than the numbers are."""
    for separator in (r"\s*[,;\t]\s*", r"\s{2,}", r"\s+(?![(\[])"):
        names = re.split(separator, line.strip())
        if len(names) == count > 1 and all(names) and not any(map(is_number, names)):
            return names
    return []


def on_multipliers(above: Sequence[Row], names: Sequence[str]) -> list[str]:
    """Chromatographs write whole numbers, and above them the factor that gives their unit."""
    lines = [" ".join(filter(None, row[:3])) for row in above[-12:]]
    return [
        f'"{found[1]}" was read as written. The file gives a multiplier of {found[2]} for it, '
        "which was not applied."
        for line in lines
        if (found := _MULTIPLIER.fullmatch(line)) and found[1] in names and _number(found[2]) != 1
    ]


@dataclass(frozen=True)
class TimeBase:
    """An oscilloscope's start and increment, which it writes beside the names of its channels.

    `row` is the place of the names, and `first` that of the first sample. `channels` counts the
    columns that hold samples.
    """

    row: int
    first: int
    channels: int
    start: float
    step: float

    @classmethod
    def find(cls, rows: Sequence[Row]) -> "TimeBase | None":
        for at, row in enumerate(rows[:20]):
            beneath = rows[at + 1] if at + 2 < len(rows) and len(row) < 40 else []
            for place in range(1, len(row) - 1) if beneath else ():
                (start, _, a), (step, _, b) = (c.partition("=") for c in row[place : place + 2])
                if not (_START.fullmatch(start.strip()) and _STEP.fullmatch(step.strip())):
                    continue
                first = at + 1 if a else at + 2
                numbers = [*map(_number, [a, b] if a else beneath[place : place + 2]), None, None]
                if numbers[0] is not None and numbers[1] and not any(rows[first][place:]):
                    return cls(at, first, place, numbers[0], numbers[1])
        return None

    def applied(self, table: Table) -> tuple[Table, str]:
        """The table with times in place of the samples' numbers, and a sentence that says so."""
        channels = table.columns[: self.channels]
        counts = np.arange(len(table), dtype=np.float64)
        lead = channels[0]
        if isinstance(lead, NumberColumn) and len(channels) > 1:
            if np.all(np.diff(lead.values) == 1):
                counts, channels = lead.values, channels[1:]
            elif np.isnan(lead.values).all():
                channels = channels[1:]
            elif np.allclose(np.diff(lead.values), self.step, rtol=0.5, atol=0):
                channels = channels[1:]  # the times themselves, to fewer digits
        time = NumberColumn("Time", self.start + self.step * counts, unit="s")
        said = (
            f'"Time" was made from the start ({exact(self.start)} s) and the increment '
            f"({exact(self.step)} s) that the file gives."
        )
        return replace(table, columns=(time, *channels)), said


def _number(cell: str) -> float | None:
    number = parse_number(cell.strip().removesuffix("s"), "comma" if "," in cell else "point")
    return number if number == number else None
