"""Numbers and lists as they are written in sentences and on screen."""

import math
from collections.abc import Sequence


def counted(number: int, noun: str, plural: str = "") -> str:
    """'1 row', '1,200 rows'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Sequence[object], most: int = 6) -> str:
    """'a', 'a and b', 'a, b and 4 more'."""
    words = [str(item) for item in items[:most]]
    if len(items) > most:
        words.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def quoted(names: Sequence[str], most: int = 6) -> str:
    """Users' names as a list, each in quotes."""
    return listed([f'"{name}"' for name in names], most)


def exact(value: float) -> str:
    """The shortest text that reads back as `value`; empty for a missing one."""
    return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")


def rounded(value: float, digits: int = 6) -> str:
    """`value` to some significant digits, whole numbers in full; empty for a missing one."""
    if math.isnan(value):
        return ""
    if float(value).is_integer() and abs(value) < 1e12:
        return str(int(value))
    return f"{value:.{digits}g}"


def roughly(value: float, digits: int = 3) -> str:
    """For sentences: 1840, not 1837.2 or 1.84e+03."""
    short = f"{value:.{digits}g}"
    return short if abs(value) >= 1e9 else rounded(float(short))  # nobody counts so many zeros
