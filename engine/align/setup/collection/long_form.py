"""Parameters in long form, a row for each metric, mode or moment, as one row for each stimulus."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.align.setup.columns import roles
from engine.data import Column, Table, TextColumn
from engine.editing.reshaping.keys import groups
from engine.editing.reshaping.pivot import averaged, is_constant_within, rows_to_columns

_MOMENT = re.compile(r"frames?|time|t|timestamp|seconds?|sample|segment|chunk|index|idx|[dp]ts")
_MOST_NAMES, _MOST_NUMBERED = 500, 12
# A column names metrics or modes if the stimuli have this share of all its labels.
_BALANCED = 0.6


def widened(table: Table, keys: Sequence[str]) -> tuple[Table, str]:
    """The table with a row for each key, and how it was made, in words."""
    key_columns = [table.column(name) for name in keys]
    rows, first_rows = groups(key_columns)
    if len(first_rows) == len(table):
        return table, ""
    varying = [c for c in table.columns if not is_constant_within(c, rows, first_rows)]
    moments = [c for c in varying if all(map(_MOMENT.fullmatch, roles.words(c.name)[:1]))]
    moments = [
        c
        for c in moments
        if len(words := roles.words(c.name)) == 1 or roles.role(" ".join(words[1:]))
    ]
    varying = [column for column in varying if column not in moments]
    by: list[Column] = []
    cells = len(first_rows)
    for column in sorted(varying, key=lambda c: not isinstance(c, TextColumn)):
        values = [c for c in varying if c not in (*by, column) and not isinstance(c, TextColumn)]
        if cells < len(table) and len(by) < 2 and values and _may_name(column):
            more = len(groups([*key_columns, *by, column])[1])
            if more > cells and more >= _BALANCED * cells * len(column.as_text.labels):
                by, cells = [*by, column], more
    names = [column.name for column in by]
    said = [f'a column for each "{name}"' for name in names]
    if cells < len(table):
        said.append(f'the mean over "{moments[-1].name}"' if moments else "repeated rows averaged")
    lean = replace(table, columns=tuple(c for c in table.columns if c not in moments))
    table = averaged(lean, [*keys, *names])
    if by:
        spread = [c.name for c in varying if c not in by and not isinstance(c, TextColumn)]
        table = rows_to_columns(table, keys, names, spread, table.name)
    return table, " and ".join(said)


def _may_name(column: Column) -> bool:
    if isinstance(column, TextColumn):
        return len(column.as_text.labels) <= _MOST_NAMES
    few = len(np.unique(column.values)) <= _MOST_NUMBERED
    return few and roles.are_whole(column.values)
