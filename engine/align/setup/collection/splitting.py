"""Finding the tests within one table of scores."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.align.setup.columns import roles
from engine.align.setup.columns.sources import CONDITION_PART, SOURCE_PART, name_parts
from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.names import name_key
from engine.editing.reshaping.keys import groups
from engine.editing.reshaping.stack import split
from engine.editing.text import relabelled

# Where people watched or listened: each is a test of its own, though the stimuli are the same.
CONTEXT = re.compile(r"context|device|display|screen|environment|platform", re.IGNORECASE)
_MOST_TESTS, _MOST_CONTEXTS, _FEWEST_ROWS = 50, 6, 5
# Two instruments or panels that measure one thing correlate at least this well.
_ALIKE, _MOST_INSTRUMENTS = 0.7, 12
# Less will do for columns that have this much of their range in common.
_RELATED, _SHARED_RANGE = 0.4, 0.6


def stimulus_column(table: Table) -> Column | None:
    """The column that best tells the stimuli apart, by preference one named for that."""
    named = [column for column in table.columns if roles.role(column.name) == "stimulus"]
    text = [c for c in table.columns if isinstance(c, TextColumn) and not roles.role(c.name)]
    return max(
        [column for column in named if isinstance(column, TextColumn)] or named or text,
        key=lambda column: len(column.as_text.labels),
        default=None,
    )


def test_columns(table: Table) -> tuple[list[Column], list[str]]:
    """The columns that together name each row's test, and what they are in words."""
    stimulus = stimulus_column(table)
    if roles.role(name := roles.set_column(table)) == "set":
        found, said = [table.column(name)], [f'"{name}"']
    elif stimulus is not None and (first := _first_parts(table, stimulus)) is not None:
        found, said = [first], [f'the first part of "{stimulus.name}"']
    else:
        found, said = [], []
    contexts = [
        column
        for column in table.columns
        if isinstance(column, TextColumn)
        and 2 <= len(column.as_text.labels) <= _MOST_CONTEXTS
        and CONTEXT.search(column.name)
        and stimulus is not None
        and len(groups([*found, stimulus, column])[1]) > len(groups([*found, stimulus])[1])
    ]
    return [*found, *contexts[:1]], [*said, *(f'"{column.name}"' for column in contexts[:1])]


def split_tests(table: Table, columns: Sequence[Column]) -> list[Table]:
    codes, first_rows = groups(columns)
    names = [" ".join(column.text(row) for column in columns) for row in first_rows.tolist()]
    test = TextColumn("\0test", codes, tuple(names))
    parts = split(replace(table, columns=(*table.columns, test)), test.name)
    return [replace(part, columns=part.columns[:-1]) for part in parts]


def tests_in_columns(table: Table) -> list[Table]:
    """Where a row is a sample, and each column one instrument's or panel's reading of it."""
    readings = [
        column
        for column in roles.number_columns(table)
        if roles.role(column.name) in ("", "score", "set")
        or name_key(column.name).startswith("ref")
        if roles.is_measurement(column)
    ]
    scores = [column for column in readings if {"mos", "dmos"} & set(roles.words(column.name))]
    scores = scores or [column for column in readings if roles.role(column.name) == "score"]
    if len(scores) == 1:
        scores += [c for c in readings if _is_panel_mean(c, table) and _one_scale([*scores, c])]
    readings = scores or readings
    if not 2 <= len(readings) <= _MOST_INSTRUMENTS:
        return []
    # Several columns on one scale say more than a column of labels that is not named like tests.
    panels = not scores and len(readings) > 2 and _one_scale(readings)
    if (sets := roles.set_column(table)) and (roles.role(sets) == "set" or not panels):
        return []
    if not all(_alike(readings[0], c, _RELATED if panels else _ALIKE) for c in readings[1:]):
        return []
    names = stimulus_column(table)
    if names is None or len(names.as_text.labels) < len(table):
        names = TextColumn.of("", (f"row {row + 1}" for row in range(len(table))))
    stimuli, name = replace(names.as_text, name="stimulus"), "score" if scores else "reading"
    return [Table(c.name, (stimuli, replace(c, name=name)), table.excluded) for c in readings]


def _is_panel_mean(column: NumberColumn, table: Table) -> bool:
    """As "mean_crowd" is, beside "std_crowd"."""
    words = set(roles.words(column.name))
    whose = words - {"mean", "avg", "average"}
    others = (set(roles.words(name)) for name in table.names)
    spreads = (each - whose for each in others if whose < each)
    return not roles.role(column.name) and any(roles.role(" ".join(s)) == "sd" for s in spreads)


def _one_scale(columns: Sequence[NumberColumn]) -> bool:
    lows, highs = np.array([(np.nanmin(c.values), np.nanmax(c.values)) for c in columns]).T
    return bool(highs.min() - lows.max() > _SHARED_RANGE * (highs.max() - lows.min()))


@np.errstate(all="ignore")
def _alike(one: NumberColumn, other: NumberColumn, least: float) -> bool:
    both = np.isfinite(one.values + other.values)
    enough = both.sum() >= _FEWEST_ROWS
    return bool(enough and abs(np.corrcoef(one.values[both], other.values[both])[0, 1]) > least)


def _first_parts(table: Table, stimulus: Column) -> TextColumn | None:
    """The first part of each name or path, if that is a test and not a source or a common word."""
    if not isinstance(stimulus, TextColumn):
        return None
    labels = stimulus.as_text.labels
    paths = all(re.search(r"\w[/\\]", label) for label in labels if label)
    parts = [re.split(r"[/\\]+", x.strip("./\\")) if paths else name_parts(x) for x in labels]
    # Whatever all names begin with, such as "videos/", says nothing.
    start = next((at for at in range(8) if len({tuple(p[at : at + 1]) for p in parts}) > 1), 0)
    if any(len(each) < start + 2 for each in parts if each != [""]):
        return None
    first = relabelled(stimulus, ("".join(each[start : start + 1]) for each in parts), "test")
    names = [name for name in first.labels if name]
    if not 2 <= len(names) <= _MOST_TESTS or any(map(SOURCE_PART.match, names)):
        return None
    if np.median(np.bincount(first.codes)) < _FEWEST_ROWS:
        return None
    later = [part for each in parts[:50] for name in each[start + 1 :] for part in name_parts(name)]
    if source := roles.named_as("source", table.columns):
        of_sources = len(groups([first, table.column(source)])[1]) < 2 * len(names)
    else:
        of_sources = any(CONDITION_PART.fullmatch(part.partition(".")[0]) for part in later)
    surely = paths or any(map(SOURCE_PART.match, later)) or roles.role(names[0]) == "set"
    other = roles.set_column(table)
    unopposed = not other or CONTEXT.search(other) or roles.role(other)
    return first if surely or (unopposed and not of_sources) else None
