"""A session as an immutable value: every change gives a new one that shares the rest."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from engine.catalog import entry
from engine.data import DataSet, Table
from engine.data.names import unique_name
from engine.method import Method
from engine.result import Result
from engine.session.style import Composition, Style, series_renamed
from engine.setting_kinds import Kind
from engine.settings import declared


@dataclass(frozen=True, eq=False)
class Fitted:
    """A result, with the completed settings and the checksums of the data that gave it."""

    result: Result
    settings: Any
    checksums: Mapping[str, str]


@dataclass(frozen=True, eq=False)
class Analysis:
    """`settings` holds the user's choices; what they leave open is guessed."""

    name: str
    kind: str
    data: tuple[str, ...]
    settings: Any
    fitted: Fitted | None = None
    style: Style = field(default_factory=dict)
    compositions: tuple[Composition, ...] = ()

    @property
    def method(self) -> Method[Any]:
        return entry(self.kind).method


@dataclass(frozen=True, eq=False)
class Session:
    """Names are unique among the data sets, and among the analyses."""

    data: tuple[DataSet, ...] = ()
    analyses: tuple[Analysis, ...] = ()

    def data_set(self, name: str) -> DataSet | None:
        return next((each for each in self.data if each.name == name), None)

    def analysis(self, name: str) -> Analysis | None:
        return next((each for each in self.analyses if each.name == name), None)

    def add_data(self, data: Iterable[DataSet]) -> Session:
        """The new data sets come last, numbered where their names are taken."""
        every = list(self.data)
        for each in data:
            name = unique_name(each.name, (other.name for other in every))
            every.append(each if name == each.name else replace(each, name=name))
        return replace(self, data=tuple(every))

    def put_data(self, data: DataSet) -> Session:
        """`data` in the place of the data set of its name."""
        return replace(self, data=tuple(data if d.name == data.name else d for d in self.data))

    def remove_data(self, name: str) -> Session:
        analyses = (replace(a, data=tuple(n for n in a.data if n != name)) for a in self.analyses)
        return Session(tuple(d for d in self.data if d.name != name), tuple(analyses))

    def rename_data(self, old: str, new: str) -> Session:
        data = tuple(replace(d, name=new) if d.name == old else d for d in self.data)
        analyses = (
            _rewritten(
                replace(
                    a,
                    data=tuple(new if name == old else name for name in a.data),
                    style=series_renamed(a.style, old, new),
                ),
                lambda kind, value: kind.renamed(value, old, new),
            )
            for a in self.analyses
        )
        return Session(data, tuple(analyses))

    def follow_column(self, old: str, new: str) -> Session:
        """After a column was renamed: settings follow it once none of their tables has `old`."""

        def follows(analysis: Analysis) -> bool:
            tables = [d for d in self.data if d.name in analysis.data and isinstance(d, Table)]
            return all(new in t.names and old not in t.names for t in tables)

        analyses = (
            _rewritten(a, lambda kind, value: kind.column_renamed(value, old, new))
            if follows(a)
            else a
            for a in self.analyses
        )
        return replace(self, analyses=tuple(analyses))

    def add_analysis(self, analysis: Analysis) -> Session:
        """The new analysis comes last, numbered if its name is taken."""
        name = unique_name(analysis.name, (other.name for other in self.analyses))
        return replace(self, analyses=(*self.analyses, replace(analysis, name=name)))

    def put_analysis(self, analysis: Analysis, in_place_of: str = "") -> Session:
        old = in_place_of or analysis.name
        analyses = [analysis if a.name == old else a for a in self.analyses]
        for at, each in enumerate(analyses):
            if old != analysis.name and each.compositions:
                composed = (c.following(old, analysis.name) for c in each.compositions)
                analyses[at] = replace(each, compositions=tuple(composed))
        return replace(self, analyses=tuple(analyses))

    def remove_analysis(self, name: str) -> Session:
        return replace(self, analyses=tuple(a for a in self.analyses if a.name != name))


def _rewritten(analysis: Analysis, rewrite: Callable[[Kind, Any], Any]) -> Analysis:
    values = {
        name: rewrite(each.kind, value)
        for name, each in declared(analysis.settings).items()
        if (value := getattr(analysis.settings, name)) is not None
    }
    return replace(analysis, settings=replace(analysis.settings, **values))
