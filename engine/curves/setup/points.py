"""The rows of the tables that a fit uses."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from engine.curves.setting_kinds import XRange
from engine.curves.settings import CurveSettings
from engine.curves.setup.model import Model
from engine.curves.setup.readings.decline import in_decline
from engine.curves.setup.readings.notes import reading_notes
from engine.curves.setup.readings.plate import LABEL, well_column
from engine.curves.setup.readings.pool import Readings
from engine.curves.setup.readings.pool import pool_of as pool_of
from engine.data.numeric import Flags, Floats, Ints
from engine.errors import InputError
from engine.left_out import usable_rows
from engine.prose import counted, listed, quoted, rounded
from engine.result import Finding, Level

_STRUCK = re.compile(r"[-+−]?[\d.,]+(e[-+]?\d+)? ?\*", re.IGNORECASE)  # as Prism writes them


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
        rows = np.sort(self.rows[chosen])
        return Finding(level, text, self.pool.places(rows), cells=self.pool.cells(rows))


def points_of(pool: Readings, model: Model, settings: CurveSettings) -> Points:
    """In the order of the tables."""
    usable, findings = _usable(pool, list(model.columns.values()))
    if settings.x_range is not None and settings.x:
        along = pool.numbers(settings.x[0], "x")
        outside = ~in_range(along, settings)
        if usable.any() and not (usable & ~outside).any():
            span = f"x goes from {rounded(along[usable].min())} to {rounded(along[usable].max())}"
            raise InputError(f"No point lies in this range: {span}. Widen it.", "x_range")
        if count := int((usable & outside).sum()):
            within = XRange().describe(settings.x_range)
            text = f"Only x {within} was fitted, which leaves out {counted(count, 'point')}."
            findings.append(Finding("note", text))
        usable &= ~outside
    if settings.errors == "weight" and settings.weight:
        weightless = usable & (pool.numbers(settings.weight, "weight") == 0)
        if weightless.any():
            text = f"Left out for a weight of 0: {named_rows(pool, np.flatnonzero(weightless))}."
            findings.append(Finding("note", text, pool.places(np.flatnonzero(weightless))))
            usable &= ~weightless
    if settings.up_to_top and settings.x:
        rows = np.flatnonzero(usable)
        late = rows[in_decline(pool.numbers(settings.x[0])[rows], pool.y[rows], pool.sets[rows])]
        if len(late):
            where = f" in {counted(len(set(pool.sets[late])), 'set')}" * (len(pool.names) > 1)
            text = f"The decline after the top was left out: {counted(len(late), 'point')}{where}."
            findings.append(Finding("note", text))
        usable[late] = False
    rows = np.flatnonzero(usable)
    if pool.set_column and not pool.names:
        text = f'The column "{pool.set_column}" is empty, so no row belongs to a set.'
        raise InputError(f"{text} Choose another column, or none.", "set_column")
    if not len(rows):
        names = quoted([*model.columns.values(), *settings.y_columns])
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
    return replace(points, findings=(*findings, *reading_notes(pool)))


def in_range(x: Floats, settings: CurveSettings) -> Flags:
    low, high = settings.x_range or (None, None)
    return (x >= (-np.inf if low is None else low)) & (x <= (np.inf if high is None else high))


def _usable(pool: Readings, x: Sequence[str]) -> tuple[Flags, list[Finding]]:
    """The readings that can be fitted, and findings on those that should have been."""
    wanted = [*((name, "x") for name in x), (pool.y_column, "y")]
    columns = [[table.numbers(*each) for each in wanted] for table in pool.tables]
    usable, findings = usable_rows(pool, columns)
    # Blanks, controls and a plate's samples are not meant to be on the curve.
    aside = np.isnan(pool.numbers(x[0])) & all(table.find(LABEL) for table in pool.tables)
    if pool.correction is not None:
        aside |= pool.correction.rows
        usable &= np.isfinite(pool.y) & ~pool.correction.rows
    strays, struck = np.zeros((2, len(pool)), dtype=bool)
    for start, used in zip(pool.starts.tolist(), columns, strict=False):
        cells = [(start + row, text) for column in used for row, text in column.stray.items()]
        strays[[row for row, _ in cells]] = True
        struck[[row for row, text in cells if _STRUCK.fullmatch(text)]] = True
    if not pool.is_wide and not aside.any() and not struck.any():
        return usable, findings
    lacking = pool.included & ~usable & ~aside & ~struck
    reasons: list[tuple[Level, str, Flags]] = [
        ("warning", "Left out for text where a number belongs: {}.", lacking & strays),
        ("note", "Left out for empty cells: {}.", lacking & ~strays),
        ("note", "Excluded by you: {}.", ~pool.included),
        ("note", "Struck out with an asterisk: {}.", pool.included & struck),
    ]
    return usable, [
        Finding(level, text.format(named_rows(pool, rows)), pool.places(rows))
        for level, text, chosen in reasons
        if len(rows := np.flatnonzero(chosen))
    ]


def named_rows(pool: Readings, rows: Ints) -> str:
    parts = []
    for name, places in pool.places(np.sort(rows)).items():
        numbers = listed((places + 1).tolist(), 10)
        parts.append(f'{"row" if len(places) == 1 else "rows"} {numbers} of "{name}"')
        table = next(each for each in pool.sources.tables if each.name == name)
        if (wells := well_column(table)) is not None:
            own = [each for each in dict.fromkeys(map(wells.text, places.tolist())) if each]
            parts[-1] += f" ({'well' if len(own) == 1 else 'wells'} {listed(own, 10)})" * bool(own)
    columns = np.unique(pool.source_columns(rows)).tolist() if pool.is_wide else []
    if 0 < len(columns) < len(pool.settings.y_columns):
        return f"{listed(parts, 3)}, in {quoted([pool.settings.y_columns[c] for c in columns], 4)}"
    return listed(parts, 3)
