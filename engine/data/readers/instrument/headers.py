"""What instruments say about their columns in the lines above them."""

import re
from collections.abc import Sequence

from engine.data.readers.cells import Row, is_number, parse_number

_NUMBERED = re.compile(
    r"[#%* ]*(?:sig(?:nal)?|col(?:umn)?|field|spalte)[ _.#]*(\d+)\]?[ :=]+(\S.*)", re.IGNORECASE
)
_LABELS = re.compile(
    r"[#%* ]*(?:(?:(?:column|field)[a-z_ ]*|labels|names)[:=]|the \d+ columns are)[ |]*(.*)",
    re.IGNORECASE,
)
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
    for separator in (r"\s*[,;\t|]\s*", r"\s{2,}", r"\s+(?![(\[])"):
        names = re.split(separator, line.strip(" |"))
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
        if (found := _MULTIPLIER.fullmatch(line))
        and found[1] in names
        and parse_number(found[2]) != 1
    ]
