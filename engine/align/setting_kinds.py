"""Kinds of setting that only alignment has."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from engine.setting_kinds import DataName, Kind


@dataclass(frozen=True)
class Matches(Kind):
    """By table, its own name for each chosen column that it lacks; "" where it has none."""

    metavar = "TABLE=COL:OWN,COL:OWN"
    repeats = True

    def clean(self, value: Any) -> Any:
        if not isinstance(value, Mapping) or not all(
            isinstance(pairs, Mapping) for pairs in value.values()
        ):
            raise ValueError("must map each table's name to {chosen column: its own column}")
        return {
            str(table): {str(chosen): str(own) for chosen, own in pairs.items()}
            for table, pairs in value.items()
        }

    def parse(self, text: str) -> Any:
        table, equals, rest = text.rpartition("=")
        pairs = [pair.split(":") for pair in rest.split(",")]
        if not equals or any(len(pair) != 2 for pair in pairs):
            raise ValueError(f'must be given as {self.metavar}, unlike "{text}"')
        return {table.strip(): {chosen.strip(): own.strip() for chosen, own in pairs}}

    def describe(self, value: Any) -> str:
        return "; ".join(
            f"{table}: {own} for {chosen}"
            for table, pairs in value.items()
            for chosen, own in pairs.items()
            if own
        )

    def renamed(self, value: Any, old: str, new: str) -> Any:
        return {new if table == old else table: pairs for table, pairs in value.items()}

    def column_renamed(self, value: Any, old: str, new: str) -> Any:
        def now(name: str) -> str:
            return new if name == old else name

        return {table: {now(k): now(v) for k, v in pairs.items()} for table, pairs in value.items()}


@dataclass(frozen=True)
class NewRows(DataName):
    """The table whose scores are to be predicted."""
