"""What the headings of y columns say: which are replicates, and any dose that they name."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from engine.curves.setup.guessing.column_names import INDIVIDUAL, NO_DOSE, name_and_unit, unnumbered
from engine.curves.wells import are_wells
from engine.data import NumberColumn, TextColumn
from engine.data.quantities import as_numbers

READING, HEADING = "Reading", "Column heading"
_AMOUNT = re.compile(r"(.*[\s=])?(-?[\d.,]+(?:e[-+]?\d+)?)( ?\D*)")
_NUMBER = re.compile(r"-?\d+([.,]\d+)?(e[-+]?\d+)?", re.IGNORECASE)
_REPLICATE = r"rep(?:licate|eat)?|trial"
_NUMBERED = (
    rf"(?P<stem>.*?)[\s_.#:-]*(?:{_REPLICATE}|(?<![^\W_])[ry])?[\s_.#=-]*(?P<number>\d{{1,2}})",
    rf"(?P<stem>.*?)\s*[(\[](?:{_REPLICATE}|r|n)[\s_.#=-]*(?P<number>\d{{1,2}})[)\]]",
    rf"(?:{_REPLICATE}|r)[\s_.#-]*(?P<number>\d{{1,2}})[\s_.:-]+(?P<stem>.+)",
    rf"(?P<stem>.*?)[\s_.:-]*(?:{_REPLICATE})[\s_.-]+(?P<number>[a-h])",
)


def set_of_each(names: Sequence[str], grouping: str = "names") -> list[str]:
    """For each y column, the set that it belongs to."""
    if grouping == "sets" or (grouping == "names" and are_wells(names)):
        return list(names)
    if grouping == "replicates":
        return [_common_name(names)] * len(names)
    plain = [unnumbered(_without_statistic(name)) for name in names]
    if all(map(_NUMBER.fullmatch, plain)) and not all(map(str.isdecimal, plain)):
        return plain  # doses or times: 0.1 and 0.3 are no replicates of "0"
    stems = _lettered(plain) or [_stem(name) for name in plain]
    numbers: dict[str, list[int]] = {}
    for stem, number in stems:
        numbers.setdefault(stem, []).append(number)
    repeated = Counter(plain)
    return [
        stem or _common_name(names)
        if repeated[name] == 1 and _counts_replicates(stem, numbers[stem])
        else name
        for name, (stem, _) in zip(plain, stems, strict=True)
    ]


def amounts_in(names: Sequence[str]) -> NumberColumn | None:
    """The number in each heading, as of '10', '2.5 µM', 'I = 20' or 'No inhibitor'; else None."""
    found = [_AMOUNT.fullmatch(unnumbered(name)) for name in names]
    others = [name for each, name in zip(found, names, strict=True) if each is None]
    if len({each[1] for each in found if each}) != 1 or not all(map(NO_DOSE.search, others)):
        return None
    cells = [each[2] + "".join(each[3].split()[:1]) if each else "0" for each in found]
    try:
        return NumberColumn(HEADING, np.array([float(each.replace(",", ".")) for each in cells]))
    except ValueError:
        numbers = as_numbers(TextColumn.of(HEADING, cells))
        return numbers if numbers is not None and np.isfinite(numbers.values).all() else None


def _stem(name: str) -> tuple[str, int]:
    """'WT' and 2 of 'WT_2', 'Rep2 WT' or 'WT rep 2 (AU)'; 0 where there is no number."""
    for text in (name, name_and_unit(name)[0]):
        for pattern in _NUMBERED:
            if found := re.fullmatch(pattern, text, re.IGNORECASE):
                return found["stem"], _place(found["number"])
    return name, 0


def _place(mark: str) -> int:
    return int(mark) if mark.isdigit() else ord(mark.lower()) - ord("a") + 1


def _lettered(names: Sequence[str]) -> list[tuple[str, int]]:
    """'WT a', 'WT b', 'KO a', 'KO b'. Capitals, as in 'WT A', more often name treatments."""
    found = [re.fullmatch(r"(.+?)[\s_.-]+([a-f])", name) for name in names]
    return [(each[1], _place(each[2])) for each in found if each] if all(found) else []


def _counts_replicates(stem: str, numbers: list[int]) -> bool:
    """1, 2, 3 do, unless they count individuals; 10, 20, 50 are conditions."""
    counted = len(numbers) > 1 and max(numbers) <= len(numbers) + 1
    individuals = INDIVIDUAL.search(stem) and re.fullmatch(r"[^\W\d_]+", stem)
    nameless = stem.casefold() in ("", "col", "column")
    return counted and not individuals and (not nameless or len(numbers) <= 6)


def _without_statistic(name: str) -> str:
    """'WT' of 'WT mean'."""
    return re.sub(r"(?i)[\s_.-]+(mean|avg|average)$|^(mean|avg|average)[\s_.-]+(?=\w)", "", name)


def _common_name(names: Sequence[str]) -> str:
    stems = {_stem(unnumbered(name))[0] for name in names}
    return (stems.pop() if len(stems) == 1 else "") or READING
