"""The kinds of setting that only curve fits have."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from engine.curves.library import find_entry
from engine.curves.wells import wells_in
from engine.formula import FormulaError, spelled
from engine.formula.tokens import tokens_of
from engine.prose import exact, listed, rounded
from engine.setting_kinds import ColumnName, ColumnNames, Kind, Number, Numbers, SetName


def parameter_key(name: str, data_set: str = "") -> str:
    """ "Km" for every set, "Km[treated]" for one."""
    return f"{name}[{data_set}]" if data_set else name


def split_key(key: str) -> tuple[str, str]:
    found = re.fullmatch(r"(.+?)\[(.*)\]", key, re.DOTALL)
    return (found[1].strip(), found[2]) if found else (key, "")


@dataclass(frozen=True)
class XColumns(ColumnNames):
    """Mostly one column, and so chosen from a list instead of ticked."""

    metavar = "COL[,COL]"


def one_or_several(names: Sequence[str]) -> str | tuple[str, ...]:
    """The stored form of `Columns`."""
    return tuple(names) if len(names) > 1 else "".join(names)


@dataclass(frozen=True)
class Columns(ColumnName):
    """A column's name, or a tuple of several. Typed text is cut at its commas by the guess."""

    metavar = "COL[,COL]"

    def clean(self, value: Any) -> Any:
        if isinstance(value, str) or not isinstance(value, Iterable):
            return super().clean(value)
        return one_or_several(ColumnNames().clean(value))

    def describe(self, value: Any) -> str:
        return listed(value, 12) if isinstance(value, tuple) else super().describe(value)

    def column_renamed(self, value: Any, old: str, new: str) -> Any:
        several = isinstance(value, tuple)
        return (ColumnNames() if several else ColumnName()).column_renamed(value, old, new)


@dataclass(frozen=True)
class XRange(Numbers):
    """The lowest and the highest x; None where there is no limit."""

    captions: tuple[str, ...] = ("from", "to")

    def clean(self, value: Any) -> Any:
        low, high = ParameterBounds().clean_one(value)
        if low is not None and high is not None and low >= high:
            raise ValueError("must go from a lower to a higher value")
        return low, high

    def describe(self, value: Any) -> str:
        ends = zip(("from", "up to"), value, strict=True)
        return " ".join(f"{word} {rounded(end)}" for word, end in ends if end is not None)


@dataclass(frozen=True)
class Reference(Kind):
    """Where a blank or a control is found: a label, a column, wells, x=0, or a number."""

    metavar = "LABEL|NUMBER"

    def clean(self, value: Any) -> Any:
        return exact(value) if isinstance(value, int | float) else super().clean(value).strip()

    def column_renamed(self, value: Any, old: str, new: str) -> Any:
        return new if value == old else value


@dataclass(frozen=True)
class ReferenceSet(SetName):
    """One of the sets, or "" to leave the choice to their names."""


@dataclass(frozen=True)
class WellLabels(Kind):
    """A label for some wells, by the well's name. A key may be a block of them, as A1:B3."""

    metavar = "WELLS=LABEL"
    repeats = True

    def clean(self, value: Any) -> Any:
        if not isinstance(value, Mapping):
            raise ValueError("must map wells to their labels")
        labels: dict[str, str] = {}
        for block, label in value.items():
            if not (wells := wells_in(str(block))):
                raise ValueError(f'must name wells as A1 or A1:B3, unlike "{block}"')
            labels |= dict.fromkeys(wells, str(label).strip())
        return labels

    def parse(self, text: str) -> Any:
        block, equals, label = text.partition("=")
        if not equals:
            raise ValueError(f'must be given as {self.metavar}, unlike "{text}"')
        return self.clean({block: label})

    def describe(self, value: Any) -> str:
        return "; ".join(f"{well}: {label or 'empty'}" for well, label in value.items())


@dataclass(frozen=True)
class ModelText(Kind):
    """The name of a model in the library, or a formula."""

    metavar = "NAME|FORMULA"

    def clean(self, value: Any) -> Any:
        entry = find_entry(super().clean(value))
        return entry.name if entry else value

    def describe(self, value: Any) -> str:
        entry = find_entry(value)
        return f"{entry.title}: y = {entry.formula}" if entry else " ".join(value.split())

    def column_renamed(self, value: Any, old: str, new: str) -> Any:
        try:
            tokens = [] if find_entry(value) else tokens_of(value)
        except FormulaError:
            return value
        for token in reversed(tokens):
            if token.text == old and token.kind in ("name", "quoted"):
                length = len(old) if token.kind == "name" else len(old) + old.count('"') + 2
                value = value[: token.position] + spelled(new) + value[token.position + length :]
        return value


@dataclass(frozen=True)
class ParameterNames(ColumnNames):
    metavar = "P,P"

    def column_renamed(self, value: Any, old: str, new: str) -> Any:
        return value


@dataclass(frozen=True)
class ParameterValues(Kind):
    """A number for some parameters, by `parameter_key`."""

    metavar = "P=VALUE"
    repeats = True

    def clean(self, value: Any) -> Any:
        if not isinstance(value, Mapping):
            raise ValueError("must map each parameter's name to its value")
        cleaned = {}
        for key, item in value.items():
            try:
                cleaned[str(key).strip()] = self.clean_one(item)
            except ValueError as error:
                raise ValueError(f"of {key} {error}") from None
        return cleaned

    def clean_one(self, value: Any) -> Any:
        return Number().clean(value)

    def parse(self, text: str) -> Any:
        pair = r"\s*([^=,\[]+(?:\[.*?\])?)\s*=([^=,]*)(?:,|$)"
        if not re.fullmatch(f"(?:{pair})+", text):
            raise ValueError(f'must be given as {self.metavar}, unlike "{text}"')
        return self.clean(dict(re.findall(pair, text)))

    def describe(self, value: Any) -> str:
        return ", ".join(f"{key} = {exact(number)}" for key, number in value.items())

    def renamed(self, value: Any, old: str, new: str) -> Any:
        parts = ((*split_key(key), item) for key, item in value.items())
        return {parameter_key(name, new if of == old else of): item for name, of, item in parts}


@dataclass(frozen=True)
class StartValues(ParameterValues):
    """Its editor is the table that shows fixed values, bounds and sharing too."""


@dataclass(frozen=True)
class ParameterBounds(ParameterValues):
    """A lowest and a highest value for some parameters; None where there is no limit."""

    metavar = "P=LOW:HIGH"

    def clean_one(self, value: Any) -> Any:
        parts = value.split(":") if isinstance(value, str) else value
        if not isinstance(parts, Iterable) or len(parts := list(parts)) != 2:
            raise ValueError("must be given as LOW:HIGH, either of which may be left empty")
        return tuple(None if _is_open(part) else Number().clean(part) for part in parts)

    def describe(self, value: Any) -> str:
        return ", ".join(
            " ≤ ".join(part for part in (_text(low), key, _text(high)) if part)
            for key, (low, high) in value.items()
        )


def _is_open(limit: Any) -> bool:
    if isinstance(limit, str):
        return limit.strip().lstrip("+-").lower() in ("", "inf")
    return limit is None or limit in (math.inf, -math.inf)


def _text(limit: float | None) -> str:
    return "" if limit is None else exact(limit)
