"""Durations, times of day, dates and time stamps, as seconds elapsed."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.data.numeric import Floats, Ints
from engine.data.quantities.units import time_unit_in, unit_factor

DAY = 86400
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = (
    "jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    "|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?"
)
_CLOCK = (
    r"(?P<a>\d{1,5}):(?P<b>[0-5]\d)(?::(?P<c>[0-5]\d))?(?P<fraction>[.,]\d+)?"
    r"(?: ?(?P<half>[ap])\.?m\.?)?"
)
_DURATION = re.compile(
    rf"(?P<minus>-)?(?:(?P<days>\d+)(?: ?d(?:ays?)?,? ?|\.(?=\d+:\d+:)))?{_CLOCK}", re.IGNORECASE
)
_STAMP = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    rf"(?P<date>\d{{4}}(?P<s>[-/.])\d\d?(?P=s)\d\d?|\d\d?(?P<t>[-/.])\d\d?(?P=t)(?:\d\d){{1,2}}"
    rf"|\d\d?[-. ]+(?:{_MONTH})[-., ]+(?:\d\d){{1,2}}|(?:{_MONTH})\.? \d\d?,? \d{{4}})"
    rf"(?:(?:T|,? +){_CLOCK}(?: ?(?:Z|UTC|GMT)?(?P<zone>[-+]\d\d:?\d\d)?))?",
    re.IGNORECASE,
)
# Other ways to write a time stamp, each with the way that `_STAMP` knows.
_RESPELLED = tuple(
    (re.compile(pattern, re.IGNORECASE), usual)
    for pattern, usual in (
        (r"(\d{4}[-/.]\d\d[-/.]\d\d)_(\d\d)[-:](\d\d)[-:](\d\d)", r"\1 \2:\3:\4"),
        (r"(20\d\d)(\d\d)(\d\d)[_T](\d\d)(\d\d)(\d\d)", r"\1-\2-\3 \4:\5:\6"),
        (r"[a-z]{3} ([a-z]{3}) +(\d\d?) (\d\d:\d\d:\d\d) (\d{4})", r"\1 \2 \4 \3"),
        (r"(\d\d?:\d\d:[\d.]+(?: [ap]m)?) (\d+[-/.]\d+[-/.]\d+)", r"\2 \1"),
        (r"(.*\d:\d\d:\d\d):(\d{3})", r"\1.\2"),
        # Only the time that elapses matters, so it is enough that summer time is an hour ahead.
        (r"(.* \d\d?:[\d:.]+) (?:[a-z]DT|[a-z]EST|BST)", r"\1 +01:00"),
        (r"(.* \d\d?:[\d:.]+) [a-z][ES]T", r"\1"),
    )
)
_SPAN = re.compile(r"(\d+(?:[.,]\d+)?) ?([^\W\d_]+)[ ,]*")  # each part of "1 h 30 min"
_TWO_FIELDS = re.compile(r"\d+:\d\d")
_NUMBERED_DATE = re.compile(r"(\d\d?)([-/.])(\d\d?)\2((?:\d\d){1,2})\b")


@dataclass(frozen=True)
class Time:
    """`seconds` count from 1970 if `dated`. `of_day` is certain only beside AM or PM."""

    seconds: float
    dated: bool = False
    of_day: bool = False


def parse_time(cell: str, minutes_first: bool = False, day_first: bool = True) -> Time | None:
    """`minutes_first` settles 1:30, and `day_first` settles 01/02/2024."""
    if found := _DURATION.fullmatch(cell):
        seconds = int(found["days"] or 0) * DAY + _clock(found, minutes_first and not found["days"])
        return Time(-seconds if found["minus"] else seconds, of_day=bool(found["half"]))
    if found := _STAMP.fullmatch(cell):
        day = _day(found["date"], day_first)
        if day is None:
            return None
        zone = (found["zone"] or "+0000").replace(":", "")
        ahead = int(zone[0] + "1") * (3600 * int(zone[1:3]) + 60 * int(zone[3:]))
        since = (day - datetime.date(1970, 1, 1)).days * DAY
        return Time(since + (_clock(found, False) if found["a"] else 0) - ahead, dated=True)
    for pattern, usual in _RESPELLED if ":" in cell or len(cell) == 15 else ():
        if found := pattern.fullmatch(cell):
            return parse_time(found.expand(usual), minutes_first, day_first)
    spans = _SPAN.findall(cell) if cell[:1].isdecimal() and not _SPAN.sub("", cell) else []
    # Alone, "5 m" is a length and "5S" a label.
    units = ["min" if unit == "m" and len(spans) > 1 else unit for _, unit in spans]
    factors = [None if unit in "SDH" else unit_factor(unit, "s") for unit in units]
    if not spans or None in factors:
        return None
    counts = (float(count.replace(",", ".")) for count, _ in spans)
    return Time(sum(count * (factor or 0) for count, factor in zip(counts, factors, strict=True)))


def _clock(found: re.Match[str], minutes_first: bool) -> float:
    a, b = int(found["a"]), int(found["b"])
    fraction = float((found["fraction"] or "0").replace(",", "."))
    if found["half"]:
        a = a % 12 + 12 * (found["half"].lower() == "p")
    elif found["c"] is None and (minutes_first or found["fraction"]):
        return 60 * a + b + fraction
    return 3600 * a + 60 * b + int(found["c"] or 0) + fraction


def _day(text: str, day_first: bool) -> datetime.date | None:
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 2:
        name = re.sub("[^a-z]", "", text.lower())[:3]
        day, month, year = numbers[0], str(_MONTHS.index(name) + 1), numbers[1]
    elif len(numbers[0]) == 4:
        year, month, day = numbers
    else:
        day, month, year = numbers if day_first else (numbers[1], numbers[0], numbers[2])
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        return datetime.date(century + int(year), int(month), int(day))
    except ValueError:
        return None


def is_minutes_first(cells: Sequence[str], heading: str) -> bool | None:
    """Whether 1:30 is m:ss here; None if nothing shows it. `heading` is the name and the unit."""
    short = [cell for cell in cells if _TWO_FIELDS.fullmatch(cell)]
    if not short:
        return False
    said = re.search(r"\b(h+|m+|min) ?: ?(m+|min|s+|sec)\b", heading, re.IGNORECASE)
    if said and not re.search(r":.*:", heading):
        return said[1][0] in "mM"
    if unit := time_unit_in(heading):
        return unit != "h" and unit != "d"
    # Plate readers write 59:30 and go on with 1:00:00.
    longer = [each for cell in cells if cell.count(":") == 2 and (each := parse_time(cell))]
    below_an_hour = all(int(cell.partition(":")[0]) < 60 for cell in short)
    if longer and below_an_hour and min(each.seconds for each in longer) >= 3600:
        return True
    return True if any(re.fullmatch(r"\d+:\d\d[.,]\d+", cell) for cell in cells) else None


def is_day_first(cells: Sequence[str]) -> bool | None:
    """Whether the day comes before the month; None if both orders give dates, and other ones."""
    dates = [found for cell in cells if (found := _NUMBERED_DATE.search(cell[:22].split("T")[0]))]
    dates = [each for each in dates if not re.match(r"\d{4}", each.string)]
    if all(each[2] == "." for each in dates) or any(int(each[1]) > 12 for each in dates):
        return True
    if any(int(each[3]) > 12 for each in dates):
        return False
    # Within one day, either order gives the same time elapsed.
    return True if len({(int(d[1]), int(d[3]), d[4]) for d in dates}) == 1 else None


def in_full(cell: str, clock: str | None, dates: str | None) -> str:
    """The cell written so that it can be read only one way, now that the user has said which."""
    if clock and _TWO_FIELDS.fullmatch(cell):
        a, b = map(int, cell.split(":"))
        return f"{a // 60}:{a % 60:02}:{b:02}" if clock == "m:ss" else f"{cell}:00"
    found = re.search(rf"(?<![-/.\d]){_NUMBERED_DATE.pattern}", cell) if dates else None
    day = _day(found[0], dates == "day-first") if found else None
    return cell.replace(found[0], day.isoformat()) if day and found else cell


def elapsed(times: Sequence[Time | None], codes: Ints, name: str) -> tuple[Floats, bool]:
    """Each row's seconds, and whether they count from the earliest row rather than from 0:00."""
    seconds = np.array([np.nan if each is None else each.seconds for each in times])[codes]
    known = ~np.isnan(seconds)
    values = seconds[known]
    from_first = any(each.dated or each.of_day for each in times if each)
    is_duration = re.search("elapsed|duration|run ?time", name, re.IGNORECASE)
    if values.min() >= 0 and values.max() < DAY and not is_duration:
        values = _past_midnight(values)
        from_first = from_first or _starts_late(values)
    seconds[known] = np.round(values - values.min(), 6) if from_first else values
    return seconds, from_first


def _past_midnight(seconds: Floats) -> Floats:
    """A clock that falls back by a day, less an ordinary step, has passed midnight."""
    steps = np.diff(seconds)
    back = steps < 0
    if not back.any() or back.all() or np.any(steps[back] + DAY > 1.5 * steps.max()):
        return seconds
    runs = np.split(seconds, np.flatnonzero(back) + 1)
    if all(np.array_equal(run, runs[0]) for run in runs):
        return seconds  # several series, one under another
    return np.asarray(seconds + DAY * np.concatenate([[0], np.cumsum(back)]))


def _starts_late(seconds: Floats) -> bool:
    """Durations begin near zero. A series that begins hours and many steps later is a clock's."""
    steps = np.diff(np.unique(seconds))
    return bool(len(steps) and seconds.min() >= max(5 * 3600, 4 * np.median(steps)))


def natural_unit(seconds: Floats) -> str:
    longest = np.nanmax(np.abs(seconds))
    if (longest and np.all(seconds[~np.isnan(seconds)] % DAY == 0)) or longest > 7 * DAY:
        return "d"
    return "s" if longest <= 180 else "min" if longest <= 3 * 3600 else "h"


def duration_text(seconds: float, decimals: int = 3) -> str:
    """As a spreadsheet shows it, with the hours running on past 24."""
    minutes, rest = divmod(round(abs(seconds), decimals), 60)
    text = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{rest:012.9f}".rstrip("0").rstrip(".")
    return f"-{text}" if seconds < 0 else text


@lru_cache(maxsize=1 << 16)
def is_time(cell: str) -> bool:
    return cell[:1].isdecimal() and bool(parse_time(cell) or parse_time(cell, day_first=False))
