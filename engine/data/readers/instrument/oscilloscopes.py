"""Oscilloscopes and data loggers, which give a trace's time base in place of its times."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.data import NumberColumn, Table
from engine.data.quantities import kind_of, unit_factor
from engine.data.readers.base import ReadOptions
from engine.data.readers.cells import Row, is_number, parse_number
from engine.prose import exact

_START = re.compile(r"start|t0|x0|x ?(start|zero|origin)|start time", re.IGNORECASE)
_STEP = re.compile(
    r"(x ?|time )?increment|tinc|xincr|delta[_ ]?[xt]|dt|sampl(e|ing) ?(interval|period)",
    re.IGNORECASE,
)
_RATE = re.compile(r"sampl(e|ing) ?(rate|frequency)", re.IGNORECASE)
_SETTING = re.compile(
    r"\W*(?P<key>[^\W\d][\w ]*?) ?(?:[(\[](?P<before>[^)\]]*)[)\]])?[ :=]+(?:CH\d: ?)?"
    r"(?P<number>[-+]?\d[\d.,]*(?:[eE][-+]?\d+)?)(?P<more>(?: (?:CH\d: ?)?(?P=number))*)"
    r" ?(?P<after>[^\d\s]*)"
)
_HERTZ = re.compile(r"([kKMG]?)(Hz|Sa?/s|SPS|sps)|")
_TIME = re.compile(r"(time|zeit|temps|seconds?|t|x|x-axis)\b", re.IGNORECASE)
_FIRST_SETTING = re.compile("record length", re.IGNORECASE)
_BESIDE = 3  # columns of settings to the left of a Tektronix trace


@dataclass(frozen=True)
class TimeBase:
    """The start and increment, in seconds.

    Where they stand beside the channels' names, `row` is the place of those, `first` that of the
    first sample, and `channels` counts the columns that hold samples.
    """

    start: float
    step: float
    row: int = 0
    first: int = 0
    channels: int | None = None

    @classmethod
    def beside_names(cls, rows: Sequence[Row]) -> "TimeBase | None":
        for at, row in enumerate(rows[:20]):
            beneath = rows[at + 1] if at + 2 < len(rows) and len(row) < 40 else []
            for place in range(1, len(row) - 1) if beneath else ():
                (start, _, a), (step, _, b) = (c.partition("=") for c in row[place : place + 2])
                if not (_START.fullmatch(start.strip()) and _STEP.fullmatch(step.strip())):
                    continue
                first = at + 1 if a else at + 2
                numbers = [*map(_number, [a, b] if a else beneath[place : place + 2]), None, None]
                if numbers[0] is not None and numbers[1] and not any(rows[first][place:]):
                    return cls(numbers[0], numbers[1], at, first, place)
        return None

    @classmethod
    def above(cls, rows: Sequence[Row], table: Table) -> "TimeBase | None":
        """From lines such as "Sample Interval, 2e-9", if the table has nothing like times."""
        start, step = 0.0, 0.0
        for key, number, unit, count in _settings(rows):
            seconds = unit_factor(unit or "s", "s")
            if count > len(table.columns):
                return None  # several channels, one after another
            if seconds and _START.fullmatch(key):
                start = number * seconds
            elif seconds and _STEP.fullmatch(key):
                step = number * seconds
            elif number and _RATE.fullmatch(key) and (hertz := _HERTZ.fullmatch(unit)):
                step = step or 1 / (number * 1e3 ** " KMG".index((hertz[1] or " ").upper()))
        return cls(start, step) if step > 0 and not _has_times(table) else None

    def placing(self, options: ReadOptions) -> ReadOptions:
        units = self.row + 2 if self.first > self.row + 1 else 0
        return replace(options, names_row=self.row + 1, units_row=units, first_row=self.first + 1)

    def applied(self, table: Table, numbered: bool) -> tuple[Table, str]:
        """The table with times in place of the samples' numbers, and a sentence that says so.

        If `numbered`, those numbers follow the channels, for a script to name.
        """
        channels = table.columns[: self.channels]
        counts = np.arange(len(table), dtype=np.float64)
        lead = channels[0]
        if isinstance(lead, NumberColumn) and len(channels) > 1 and self.channels:
            if np.all(np.diff(lead.values) == 1):
                counts, channels = lead.values, (*channels[1:], *[lead] * numbered)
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


def settings_beside(rows: Sequence[Row]) -> int | None:
    """The place of the row from which a Tektronix list of settings stands left of the trace."""
    starts = (
        at
        for at, row in enumerate(rows[:20])
        if len(row) > _BESIDE + 1 and _FIRST_SETTING.fullmatch(row[0]) and is_number(row[_BESIDE])
    )
    return next(starts, None)


def without_settings(table: Table, rows: Sequence[Row]) -> tuple[Table, str]:
    """Each trace's times and values, named as the settings beside them say."""
    columns: list[NumberColumn] = []
    places: list[int] = []
    for left in (at for at, cell in enumerate(rows[0]) if _FIRST_SETTING.fullmatch(cell)):
        said = {row[left]: row[left + 1] for row in rows[:30] if len(row) > left + 1}
        source = said.get("Source") or f"Trace {left // (_BESIDE + 2) + 1}"
        time, trace = (table.numbers(f"Column {left + _BESIDE + n}") for n in (1, 2))
        if not columns or not np.array_equal(time.values, columns[0].values):
            columns.append(replace(time, name=f"Time {source}" if columns else "Time", unit="s"))
            places.append(left + _BESIDE + 1)
        columns.append(replace(trace, name=source, unit=said.get("Vertical Units", "")))
        places.append(left + _BESIDE + 2)
    note = "The oscilloscope's settings beside the trace gave its name and unit, and were skipped."
    return replace(table, columns=tuple(columns), places=tuple(places)), note


def _settings(rows: Sequence[Row]) -> Iterator[tuple[str, float, str, int]]:
    """Each line's key, number and unit, and for how many channels it gives that number."""
    for row in rows:
        found = _SETTING.fullmatch(" ".join(" ".join(row[:10]).split())[:200])
        if found and (number := _number(found["number"])) is not None:
            unit = found["before"] or found["after"]
            yield found["key"], number, unit, 1 + found["more"].count(found["number"])


def _has_times(table: Table) -> bool:
    """Or something else that runs one way, unless it only counts the rows."""
    for column in table.columns:
        steps = np.diff(column.values) if isinstance(column, NumberColumn) else np.zeros(1)
        ordered = np.all(steps > 0) or np.all(steps < 0)
        if kind_of(column) or _TIME.match(column.name) or (ordered and np.any(steps != 1)):
            return True
    return False


def _number(cell: str) -> float | None:
    number = parse_number(cell.strip().removesuffix("s"), "comma" if "," in cell else "point")
    return number if number == number else None
