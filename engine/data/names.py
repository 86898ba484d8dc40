"""Names of columns and data sets: matched whatever their case or padding, and kept apart."""

import re
import unicodedata
from collections.abc import Iterable

BY_PLACE = re.compile(r"Column \d+", re.IGNORECASE)  # the name of a column that has none


def name_key(name: str) -> str:
    """What two spellings of one name have in common."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def find_name(wanted: str, names: Iterable[str]) -> str | None:
    """The name spelled as `wanted`, or else the first that differs only in case or padding."""
    names = list(names)
    if wanted in names:
        return wanted
    key = name_key(wanted)
    return next((name for name in names if name_key(name) == key), None)


def unique_name(wanted: str, taken: Iterable[str]) -> str:
    """`wanted`, numbered if it is taken: 'mos', 'mos (2)'."""
    used = set(taken)
    name, number = wanted, 1
    while name in used:
        number += 1
        name = f"{wanted} ({number})"
    return name
