"""The rows of the tables that a fit uses."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from engine.curves.settings import CurveSettings
from engine.curves.setup.model import Model
from engine.curves.setup.readings.pool import Readings
from engine.data import Table
from engine.data.numeric import Flags, Floats, Ints
from engine.errors import InputError
from engine.left_out import usable_rows
from engine.method import Inputs
from engine.prose import counted, listed, quoted
from engine.result import Finding


@dataclass(frozen=True, eq=False)
class Points:
    """`rows` are among the pool's. `x` goes by the formula's names, and `y` is its left side."""

    pool: Readings
    rows: Ints
    x: Mapping[str, Floats]
    y: Floats
    findings: tuple[Finding, ...] = ()

    @cached_property
    def counts(self) -> Ints:
        """The points in each of the pool's sets."""
        if len(self.pool.names) == 1:
            return np.array([len(self.rows)])
        return np.bincount(self.pool.sets[self.rows], minlength=len(self.pool.names))

    @cached_property
    def set_names(self) -> tuple[str, ...]:
        """The sets that have points."""
        return tuple(n for n, count in zip(self.pool.names, self.counts, strict=True) if count)

    def take(self, chosen: Ints | Flags) -> Points:
        x = {name: column[chosen] for name, column in self.x.items()}
        return replace(self, rows=self.rows[chosen], x=x, y=self.y[chosen])

    def in_order(self) -> Points:
        """By set, then by any further x columns, then by the first."""
        keys: list[Any] = [*self.x.values(), self.pool.sets[self.rows]]
        if len(keys) > 2:
            return self.take(np.lexsort(keys))
        x, sets = keys
        steps = np.diff(sets)
        if ((steps > 0) | ((steps == 0) & (x[1:] >= x[:-1]))).all():
            return self
        order = np.argsort(x)
        return self.take(order[np.argsort(sets[order], kind="stable")])

    def named(self, chosen: Ints | Flags) -> str:
        """Some of the points as people count them: 'rows 3 and 7 of "Run 1"'."""
        return named_rows(self.pool, self.rows[chosen])

    def finding(self, level: Any, text: str, chosen: Ints | Flags) -> Finding:
        return Finding(level, text, self.pool.places(np.sort(self.rows[chosen])))


def pool_of(inputs: Inputs, settings: CurveSettings) -> Readings:
    trials = settings.trials if settings.errors == "binomial" else ""
    return Readings(inputs.of_type(Table), settings.set_column or None, settings.y or "", trials)


def points_of(pool: Readings, model: Model, settings: CurveSettings) -> Points:
    """In the order of the tables."""
    wanted = [*((name, "x") for name in model.columns.values()), (settings.y or "", "y")]
    columns = [[table.numbers(*each) for each in wanted] for table in pool.tables]
    usable, findings = usable_rows(pool, columns)
    if settings.errors == "weight" and settings.weight:
        weightless = usable & (pool.numbers(settings.weight, "weight") == 0)
        if weightless.any():
            text = f"Left out for a weight of 0: {named_rows(pool, np.flatnonzero(weightless))}."
            findings.append(Finding("note", text, pool.places(np.flatnonzero(weightless))))
            usable &= ~weightless
    rows = np.flatnonzero(usable)
    if pool.set_column and not pool.names:
        text = f'The column "{pool.set_column}" is empty, so no row belongs to a set.'
        raise InputError(f"{text} Choose another column, or none.", "set_column")
    if not len(rows):
        names = quoted([name for name, _ in wanted])
        raise InputError(f"No row is left that has numbers in {names}. Check the columns.", "y")
    x = {name: pool.numbers(column)[rows] for name, column in model.columns.items()}
    points = Points(pool, rows, x, model.measured(pool.y[rows], x))
    if model.left is not None and not np.isfinite(points.y).all():
        where = points.named(~np.isfinite(points.y))
        text = f"The left side of the formula cannot be computed for {where}."
        raise InputError(f"{text} Exclude those rows, or change the formula.", "model")
    empty = [name for name, count in zip(pool.names, points.counts, strict=True) if not count]
    if empty:
        text = f"No points to fit in {counted(len(empty), 'set')}: {quoted(empty)}."
        findings.append(Finding("warning", text))
    return replace(points, findings=tuple(findings))


def named_rows(pool: Readings, rows: Ints) -> str:
    parts = []
    for name, places in pool.places(np.sort(rows)).items():
        numbers = listed((places + 1).tolist(), 10)
        parts.append(f'{"row" if len(places) == 1 else "rows"} {numbers} of "{name}"')
    return listed(parts, 3)
