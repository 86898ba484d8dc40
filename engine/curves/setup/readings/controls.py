"""Subtracting a blank and normalising to a control, with the tables left as they are."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from engine.curves.settings import CurveSettings
from engine.curves.setup.guessing.column_names import unnumbered
from engine.curves.setup.readings.plate import well_column
from engine.curves.wells import BLANK, FULL_CONTROL, ZERO_CONTROL, is_label, meaning, wells_in
from engine.data import NumberColumn, TextColumn
from engine.data.names import find_name
from engine.data.numeric import Flags, Floats, Ints
from engine.data.pool import Pool
from engine.errors import InputError
from engine.prose import quoted
from engine.setting_kinds import Number


class Correction(NamedTuple):
    """What is fitted is (y - offset) × scale. `rows` are the blanks and controls themselves."""

    offset: Floats
    scale: Floats
    rows: Flags


def correction_of(pool: Pool, y: Floats, x: Floats, settings: CurveSettings) -> Correction:
    offset, scale, rows = np.zeros(len(y)), np.ones(len(y)), np.zeros(len(y), dtype=bool)
    if settings.blank:
        offset, rows = _level(pool, y, x, settings.blank, "blank")
    if settings.control:
        full, controls = _level(pool, y, x, settings.control, "control")
        rows = rows | controls
        if ((full == offset) & ~rows & pool.included).any():
            text = f"The control equals {'the blank' if settings.blank else '0'}, so it cannot"
            raise InputError(f"{text} stand for 100%. Choose another control.", "control")
        scale = 100 / np.where(full == offset, np.nan, full - offset)
    return Correction(offset, scale, rows)


def marked_controls(labels: Iterable[str]) -> dict[str, str]:
    """The settings for a blank and a control that these labels call for."""
    marks = [meaning(label).name for label in set(labels)]
    found = {"blank": BLANK} if BLANK in marks else {}
    if find_name(FULL_CONTROL, marks):
        found["control"] = FULL_CONTROL
        if find_name(ZERO_CONTROL, marks):
            found["blank"] = ZERO_CONTROL
    return found


def labelled(pool: Pool, wanted: str) -> Flags:
    """The rows that have that label in any column, or that lie in those wells."""
    wells, found = set(wells_in(wanted)), []
    for table in pool.tables:
        rows = np.zeros(len(table), dtype=bool)
        for column in table.columns:
            if isinstance(column, TextColumn):
                rows |= np.array([is_label(n, wanted) for n in column.labels], bool)[column.codes]
        if wells and (named := well_column(table)):
            rows |= np.array([name in wells for name in named.labels])[named.codes]
        found.append(rows)
    return np.concatenate(found)


def _level(pool: Pool, y: Floats, x: Floats, text: str, setting: str) -> tuple[Floats, Flags]:
    """The blank or the control of each row, and the rows that serve as nothing else."""
    none = np.zeros(len(y), dtype=bool)
    if (number := _number(text)) is not None:
        return np.full(len(y), number), none
    at = _number(found[1]) if (found := re.fullmatch(r"\s*x\s*=(.*)", text)) else None
    rows = labelled(pool, text) if at is None else x == at
    known = rows & pool.included & np.isfinite(y)
    if known.any():
        # A blank at a dose of 0 is also the curve's first point.
        on_curve = at is not None or ((x[rows] == 0) & (pool.sets[rows] >= 0)).all()
        return _means(pool, y, x if at is None else np.nan * x, known), none if on_curve else rows
    columns = [each for each in pool.tables[0].columns if isinstance(each, NumberColumn)]
    if names := [c.name for c in columns if is_label(unnumbered(c.name), text)]:
        readings = np.array([pool.numbers(name, setting) for name in names])
        counts = np.isfinite(readings).sum(axis=0)
        means = np.nansum(readings, axis=0) / np.maximum(counts, 1)
        # A column with a few readings at its top serves all rows.
        return np.where(counts, means, np.nansum(readings) / (counts.sum() or np.nan)), none
    labels = [n for c in pool.tables[0].columns if isinstance(c, TextColumn) for n in c.labels if n]
    example = f", such as {quoted(labels[-1:])}" if labels else ""
    raise InputError(
        f'No reading is marked "{text}". Give a label in the table{example}, a column, wells, '
        "a number, or x=0 for the rows with that x.",
        setting,
    )


def _means(pool: Pool, y: Floats, x: Floats, known: Flags) -> Floats:
    """The mean of the `known` rows nearest in kind: those of a row's set, its table, or all.

    Where they were measured at every x, as blank wells are in a kinetic read, x must match too.
    """
    tables = np.repeat(np.arange(len(pool.tables)), np.diff(pool.starts))
    groups: list[Ints] = [0 * tables, tables, pool.sets + 1]
    if np.isfinite(x[known]).all() and np.isin(x[np.isfinite(x)], x[known]).all():
        places = np.unique(x, return_inverse=True)[1]
        groups += [np.unique(g * len(x) + places, return_inverse=True)[1] for g in groups]
    means = np.full(len(y), np.nan)
    for group in groups:
        counts = np.bincount(group, known)[group]
        sums = np.bincount(group, np.where(known, y, 0))[group]
        means = np.where(counts > 0, sums / np.maximum(counts, 1), means)
    return means


def _number(text: str) -> float | None:
    try:
        return float(Number().clean(text.strip().replace(",", ".")))
    except ValueError:
        return None
