"""Dilution factors, from a log of the samples."""

import math
import re
from collections.abc import Sequence

from engine.data import Column, DataSet, Table
from engine.data.samples.file_names import matches

_DILUTION = re.compile(r"dilu[tc]|verdünn|^dil(?![a-z])|^df$", re.IGNORECASE)
_NUMBER = r"(\d*[.,]?\d+(?:e[-+]?\d+)?)"
_FACTOR = re.compile(rf"[x×]? ?{_NUMBER} ?(?:x|×|-?fold)?", re.IGNORECASE)
_RATIO = re.compile(rf"{_NUMBER} ?(?::|/|in) ?{_NUMBER}", re.IGNORECASE)


def dilution_column(data: DataSet) -> Column | None:
    columns = data.columns if isinstance(data, Table) else ()
    return next((each for each in columns if _DILUTION.search(each.name)), None)


def parse_dilution(text: str) -> float:
    """10 for "10", "10x" and "1:10"; NaN for what is no dilution."""
    text = text.strip()
    if not (match := _RATIO.fullmatch(text) or _FACTOR.fullmatch(text)):
        return 1.0 if text.casefold() in ("none", "no", "neat", "undiluted") else math.nan
    numbers = [float(each.replace(",", ".")) for each in match.groups()]
    if not 0 < min(numbers) <= max(numbers) < math.inf:
        return math.nan
    return max(numbers) / min(numbers) if len(numbers) > 1 else numbers[0]


def logged_dilutions(log: Table, names: Sequence[str]) -> tuple[list[set[float]], bool]:
    """The factors that the log gives each sample, and whether it wrote them as fractions.

    Labs write a tenfold dilution as 10 or as 0.1.
    """
    column = dilution_column(log)
    assert column is not None
    rows = [row for row in range(len(log)) if row not in log.excluded]
    factors = [parse_dilution(column.text(row)) for row in rows]
    given = [each for each in factors if not math.isnan(each)]
    fractions = bool(given) and min(given) < 1 and max(given) <= 1
    found = [matches(names, [c.text(r) for r in rows]) for c in log.columns if c is not column]
    best = max(found or [matches(names, [])], key=lambda each: sum(len(own) == 1 for own in each))
    return [
        {1 / factors[at] if fractions else factors[at] for at in own if factors[at] > 0}
        for own in best
    ], fractions
