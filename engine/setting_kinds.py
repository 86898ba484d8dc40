"""The kinds of value a setting can hold.

A value is plain (numbers, text, tuples, dicts), so a session stores it as it is. The kind checks
it, reads it from the command line, and tells the window which control to show.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from engine.prose import exact, listed


class Kind:
    """`clean` and `parse` raise ValueError with the end of a sentence: "must be at least 1"."""

    metavar: ClassVar[str] = "TEXT"
    # Whether the flag may be given again, each time adding entries to a dict.
    repeats: ClassVar[bool] = False

    def clean(self, value: Any) -> Any:
        """The value in its one stored form."""
        if not isinstance(value, str):
            raise ValueError("must be text")
        return value

    def parse(self, text: str) -> Any:
        """The value that `text` stands for, as typed after a flag."""
        return self.clean(text)

    def describe(self, value: Any) -> str:
        """The value as a report shows it."""
        return str(value)

    def renamed(self, value: Any, old: str, new: str) -> Any:
        """The value once a data set has a new name."""
        return value

    def column_renamed(self, value: Any, old: str, new: str) -> Any:
        """The value once a column has a new name."""
        return value


@dataclass(frozen=True)
class Text(Kind):
    pass


@dataclass(frozen=True)
class Number(Kind):
    """A finite number from `low` to `high`; with `above`, not `low` itself."""

    low: float = -math.inf
    high: float = math.inf
    above: bool = False
    metavar = "NUMBER"

    def clean(self, value: Any) -> Any:
        try:
            number = float(value.replace("−", "-") if isinstance(value, str) else value)
        except (TypeError, ValueError):
            number = math.nan
        if not math.isfinite(number):
            raise ValueError(f'must be a number, not "{value}"')
        if number < self.low or (self.above and number == self.low):
            raise ValueError(f"must be {'above' if self.above else 'at least'} {exact(self.low)}")
        if number > self.high:
            raise ValueError(f"must be at most {exact(self.high)}")
        return number

    def describe(self, value: Any) -> str:
        return exact(value)


@dataclass(frozen=True)
class Integer(Number):
    metavar = "N"

    def clean(self, value: Any) -> Any:
        number = super().clean(value)
        if not number.is_integer():
            raise ValueError("must be a whole number")
        return int(number)


@dataclass(frozen=True)
class Toggle(Kind):
    """On or off. Its flag takes no value and gives the opposite of the default."""

    def clean(self, value: Any) -> Any:
        if value not in (True, False):
            raise ValueError("must be True or False")
        return bool(value)

    def describe(self, value: Any) -> str:
        return "yes" if value else "no"


@dataclass(frozen=True)
class Choice(Kind):
    """One of a few: `options` maps each stored name to the words the window shows."""

    options: Mapping[str, str]

    def clean(self, value: Any) -> Any:
        wanted = str(value).strip().casefold()
        for name in self.options:
            if name.casefold() == wanted:
                return name
        raise ValueError(f'must be one of {listed(list(self.options), 40)}, not "{value}"')

    def describe(self, value: Any) -> str:
        return self.options[value]


@dataclass(frozen=True)
class Numbers(Kind):
    """A few numbers with a caption each, typed as 1:5. The last `optional` may be left off."""

    captions: tuple[str, ...]
    optional: int = 0

    def clean(self, value: Any) -> Any:
        parts = _items(value, ":")
        if not len(self.captions) - self.optional <= len(parts) <= len(self.captions):
            raise ValueError(f"must be given as {':'.join(self.captions).upper()}")
        return tuple(Number().clean(part) for part in parts)

    def describe(self, value: Any) -> str:
        parts = (f"{c} {exact(v)}" for c, v in zip(self.captions, value, strict=False))
        return ", ".join(parts).replace(", to ", " to ")


@dataclass(frozen=True)
class NumberList(Kind):
    """Any number of numbers, typed with commas, semicolons or spaces between them."""

    metavar = "NUMBER,NUMBER"

    def clean(self, value: Any) -> Any:
        if isinstance(value, str):
            # Those who write 3,5 for three and a half put semicolons or spaces between numbers.
            if ";" in value or re.search(r"\d\s+[-+−]?\d", value):
                value = re.sub(r"(?<=\d),(?=\d)", ".", value)
            value = [part for part in re.split(r"[,;\s]+", value) if part]
        return tuple(Number().clean(item) for item in _items(value, ","))

    def describe(self, value: Any) -> str:
        return ", ".join(map(exact, value))


@dataclass(frozen=True)
class ColumnName(Kind):
    """A column of the analysis's tables or, with `of`, of the data set that setting names.

    With `none` the column is optional: "" means no column, and `none` says so in words.
    """

    numbers_only: bool = True
    none: str = ""
    of: str = ""
    metavar = "COL"

    def describe(self, value: Any) -> str:
        return str(value or self.none)

    def column_renamed(self, value: Any, old: str, new: str) -> Any:
        return new if value == old else value


@dataclass(frozen=True)
class ColumnNames(Kind):
    """Several number columns, in order; `of` as for `ColumnName`."""

    of: str = ""
    metavar = "COL,COL"

    def clean(self, value: Any) -> Any:
        names = (str(part).strip() for part in _items(value, ","))
        return tuple(dict.fromkeys(name for name in names if name))

    def describe(self, value: Any) -> str:
        return ", ".join(value)

    def column_renamed(self, value: Any, old: str, new: str) -> Any:
        return tuple(new if name == old else name for name in value)


@dataclass(frozen=True)
class SetName(Kind):
    """One of the analysis's sets."""

    metavar = "NAME"

    def renamed(self, value: Any, old: str, new: str) -> Any:
        return new if value == old else value


@dataclass(frozen=True)
class DataName(SetName):
    """A further data set of these types, such as a blank; "" for none. Its flag takes a file."""

    accepts: tuple[type, ...]
    none: str = "None"
    metavar = "FILE"

    def joined(self, data: Sequence[Any], name: str) -> Any:
        """The one data set that these make, as those of a folder; None if they make none."""
        return data[0] if len(data) == 1 else None

    def describe(self, value: Any) -> str:
        return str(value or self.none)


@dataclass(frozen=True)
class PerSet(Kind):
    """A value of the kind `each` for any of the analysis's sets, by the set's name."""

    each: Kind
    repeats = True

    def clean(self, value: Any) -> Any:
        if not isinstance(value, Mapping):
            raise ValueError("must map each set's name to its value")
        return {str(name): self.each.clean(item) for name, item in value.items()}

    def parse(self, text: str) -> Any:
        name, equals, rest = text.rpartition("=")
        if not equals:
            raise ValueError(f'must begin with the name of a set and "=", unlike "{text}"')
        return {name.strip(): self.each.parse(rest)}

    def describe(self, value: Any) -> str:
        return "; ".join(f"{name}: {self.each.describe(item)}" for name, item in value.items())

    def renamed(self, value: Any, old: str, new: str) -> Any:
        return {new if name == old else name: item for name, item in value.items()}


def _items(value: Any, separator: str) -> list[Any]:
    if isinstance(value, str):
        return list(value.split(separator))
    return list(value) if isinstance(value, Iterable) else [value]
