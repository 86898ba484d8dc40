"""What a fit returns: plain data that export, report and session code handle in general."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from numpy.typing import NDArray

from engine.data import Table
from engine.data.numeric import Ints

Level = Literal["good", "note", "warning", "problem"]
Verdict = Literal["good", "warning", "problem"]
_RANK = {"problem": 0, "warning": 1, "good": 2, "note": 2}
VERDICT_WORDS = {
    "good": "Ready to use",
    "warning": "Check before use",
    "problem": "Do not use",
}


class Cell(NamedTuple):
    table: str
    column: str
    row: int


@dataclass(frozen=True, eq=False)
class Finding:
    """A plain sentence or two. `rows` are those it speaks of, from 0, by their table's name.

    The window offers to exclude `excludable` rows, such as outliers. If it has `cells`, those
    alone are struck out, since the rest of their rows is sound.
    """

    level: Level
    text: str
    rows: Mapping[str, Ints] = field(default_factory=dict)
    excludable: bool = False
    cells: tuple[Cell, ...] = ()


class Quantity(NamedTuple):
    """A column of the table that a result opens with.

    `name` is a column of that table, and `low`, `high` and `error` are those of its 95% interval
    and its standard error. Any other name is looked up, for each row's data set, in the tables of
    estimates (which give its interval) and statistics.
    """

    name: str
    unit: str = ""
    low: str = ""
    high: str = ""
    error: str = ""


@dataclass(frozen=True, eq=False)
class ResultTable:
    """A table whose name is that of its CSV file.

    `words` gives what the window and reports show in place of code names: for column names, and
    for the cells of a column called "name". A `long` table has a row for each input row or axis
    position, and reports leave it out. The result opens with the table that has `leading`
    quantities, and shows those alone; a table of estimates then has a row for each data set.
    """

    table: Table
    title: str
    words: Mapping[str, str] = field(default_factory=dict)
    long: bool = False
    leading: tuple[Quantity, ...] = ()

    def heading(self, column: str) -> str:
        return self.words.get(column, column)


@dataclass(frozen=True, eq=False)
class Result:
    """The first finding states the answer, and the others follow it, the worst first.

    `arrays` and `labels` hold what the plots need. `methods` is a paragraph for a paper's
    methods section, with the citation. `texts` are exported as .txt files of those names.
    """

    converged: bool
    findings: tuple[Finding, ...] = ()
    tables: tuple[ResultTable, ...] = ()
    arrays: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    labels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    methods: str = ""
    texts: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        rest = sorted(self.findings[1:], key=lambda each: _RANK[each.level])
        object.__setattr__(self, "findings", (*self.findings[:1], *rest))

    @property
    def verdict(self) -> Verdict:
        """Whether the answer can be used: the worst of the findings. Notes do not count."""
        if not self.converged or any(each.level == "problem" for each in self.findings):
            return "problem"
        return "warning" if self.warnings else "good"

    @property
    def warnings(self) -> list[Finding]:
        return [each for each in self.findings if each.level in ("warning", "problem")]

    def table(self, name: str) -> Table:
        """The table that is exported as `name`.csv."""
        return {each.table.name: each.table for each in self.tables}[name]

    def value(self, name: str, data_set: str = "") -> float:
        """One number from the estimates or the statistics."""
        for each in self.tables:
            table = each.table
            if table.name in ("estimates", "statistics"):
                keys = list(zip(table["name"], table["data_set"], strict=True))
                if (name, data_set) in keys:
                    return float(table["value"][keys.index((name, data_set))])
        raise KeyError((name, data_set))


class Estimate(NamedTuple):
    name: str
    data_set: str
    value: float
    std_error: float = math.nan
    ci_low: float = math.nan
    ci_high: float = math.nan


class Statistic(NamedTuple):
    name: str
    data_set: str
    value: float


_WORDS = {
    "name": "Quantity",
    "data_set": "Data set",
    "value": "Value",
    "std_error": "Standard error",
    "ci_low": "95% interval from",
    "ci_high": "95% interval to",
}


def estimates_table(
    rows: Iterable[Estimate],
    words: Mapping[str, str],
    name: str = "estimates",
    title: str = "Estimates",
) -> ResultTable:
    return ResultTable(_table(name, Estimate._fields, rows), title, {**_WORDS, **words})


def statistics_table(rows: Iterable[Statistic], words: Mapping[str, str]) -> ResultTable:
    common = {**_WORDS, "iterations": "Iterations", "points": "Points fitted"}
    table = _table("statistics", Statistic._fields, rows)
    return ResultTable(table, "Statistics", {**common, **words})


def _table(name: str, columns: tuple[str, ...], rows: Iterable[tuple[Any, ...]]) -> Table:
    cells = list(rows)
    return Table.of(name, {key: [row[at] for row in cells] for at, key in enumerate(columns)})
