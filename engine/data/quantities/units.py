"""Units that differ by a factor: mV and V, ng/mL and mg/L, min and h."""

import re
from fractions import Fraction
from functools import lru_cache

SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}
_POWERS = {
    **{"f": -15, "p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "mc": -6, "m": -3, "c": -2},
    **{"d": -1, "": 0, "k": 3, "K": 3, "M": 6, "G": 9},
}
_PREFIXED = re.compile(
    f"({'|'.join(_POWERS)})(mol|M|g|[lL]|m|s|V|A|W|J|N|Hz|Pa|bar|Da|eV|Ω|[Oo]hm|F|Gy|I?U)"
)
_SPELLED = {
    "s": "secs?|seconds?",
    "ms": "msecs?|milliseconds?",
    "µs": "[uµμ]secs?|microseconds?",
    "ns": "nsecs?|nanoseconds?",
    "min": "mins?|minutes?",
    "h": "h|hrs?|hours?",
    "d": "days?",
    "wk": "wks?|weeks?",
    "V": "volts?",
    "A": "amps?|amperes?",
}
_LONGER = {**SECONDS, "wk": 7 * 86400}
_IN_NAME = re.compile(r".*(?:[(\[]|[,/_] ?| in | )([^\W\d_]+)[)\]]?|([^\W\d_]{3,})")


def unit_factor(unit: str, wanted: str) -> float | None:
    """How many of `wanted` make one `unit`; None unless both are known and of one kind."""
    ratio = unit_ratio(unit, wanted)
    return None if ratio is None else float(ratio)


def unit_ratio(unit: str, wanted: str) -> Fraction | None:
    one, other = _measure(unit), _measure(wanted)
    return one[1] / other[1] if one and other and one[0] == other[0] else None


def time_unit_in(name: str) -> str:
    """The unit of time that a name such as "Time (min)", "t_h" or "Hours" gives, or nothing."""
    found = _IN_NAME.fullmatch(name.strip())
    unit = _symbol(found[1] or found[2]) if found else ""
    if len(unit) == 1 and found and found[1] and found[1].isupper() and "time" not in name.lower():
        return ""  # "Lab D", "Conc (S)"
    return unit if unit_ratio(unit, "s") else ""


def _symbol(unit: str) -> str:
    spelled = (s for s, words in _SPELLED.items() if re.fullmatch(words, unit, re.IGNORECASE))
    return next(spelled, unit)


@lru_cache(maxsize=1024)
def _measure(unit: str) -> tuple[str, Fraction] | None:
    """The unit without its prefixes, and its size in that one."""
    kinds, size = [], Fraction(1)
    for at, part in enumerate(unit.split("/")):
        part = _symbol(part.strip())
        if part in _LONGER:
            kind, factor = "s", Fraction(_LONGER[part])
        elif found := _PREFIXED.fullmatch(part):
            kind = {"l": "L", "M": "mol/L"}.get(found[2], found[2])
            factor = Fraction(10) ** _POWERS[found[1]]
        else:
            return None
        kinds.append(kind)
        size = size / factor if at else size * factor
    return "/".join(kinds), size
