"""Raw votes, a column a viewer or a row a vote, as each stimulus's MOS, SD, count and interval."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from engine.align.setup.collection.splitting import stimulus_column, test_columns
from engine.align.setup.columns import roles
from engine.align.setup.columns.viewers import cast_votes, viewer_columns
from engine.align.solve.subject_model import subject_model
from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.numeric import Floats, Ints
from engine.editing.reshaping.keys import groups
from engine.editing.reshaping.pivot import is_constant_within
from engine.errors import InputError

WEIGHTED = "mos_weighted"
_REPEATS = re.compile(r"rep|trial|session|run|round|order|block|time|date", re.IGNORECASE)
_FEWEST_UNSIGNED = 3  # votes a stimulus, where no column says who cast them


def from_columns(table: Table, viewers: Sequence[str]) -> Table:
    """A score that the table already gives is kept, as its authors may have screened the votes."""
    if len(viewers) < 2:
        raise InputError("Tick the columns of at least two viewers.")
    cells = cast_votes(np.array([table.numbers(name).values for name in viewers]))
    who, rows = np.nonzero(np.isfinite(cells) & table.included)
    added = _summary(cells[who, rows], rows, who, np.zeros(len(table), dtype=int))
    return _with(
        replace(table, columns=tuple(c for c in table.columns if c.name not in viewers)), added
    )


def from_rows(table: Table, keys: Sequence[str], vote: str, viewer: str) -> Table:
    """A row for each key. Other columns are kept if they have one value for each."""
    if not keys:
        raise InputError("Tick the columns that say what was rated.")
    stimuli, first_rows = groups([table.column(name) for name in keys])
    votes = cast_votes(table.numbers(vote).values)
    cast = np.isfinite(votes) & table.included
    kept = [
        column.take(first_rows)
        for column in table.columns
        if column.name not in (vote, viewer) and is_constant_within(column, stimuli, first_rows)
    ]
    summed = Table(table.name, tuple(kept), origin=table.origin)
    # Viewer 1 of one test is not viewer 1 of the next.
    columns = test_columns(summed)[0]
    tests = groups(columns)[0] if columns else np.zeros(len(summed), dtype=int)
    who = table.column(viewer).as_text.codes[cast] if viewer else None
    return _with(summed, _summary(votes[cast], stimuli[cast], who, tests))


def summarised(table: Table) -> Table | None:
    """None unless the table holds votes."""
    if viewers := viewer_columns(table):
        return from_columns(table, viewers)
    found = vote_rows(table)
    return found and from_rows(table, *found)


def vote_rows(table: Table) -> tuple[list[str], str, str] | None:
    """The arguments of `from_rows`, if each row is a vote."""
    numbers = roles.number_columns(table)
    vote = next((c.name for c in numbers if roles.words(c.name) == ["vote"]), "")
    vote, viewer = vote or roles.named_as("score", numbers), roles.named_as("viewer", table.columns)
    if not vote or not len(table) or (not viewer and not roles.are_whole(table[vote])):
        return None
    others = replace(table, columns=tuple(c for c in table.columns if c.name not in (vote, viewer)))
    conditions = [c for c in others.columns if roles.words(c.name)[:1] in (["hrc"], ["condition"])]
    keys = [c for c in others.columns if roles.role(c.name) == "source"] + conditions
    # A name for every row numbers the votes, not the stimuli.
    repeating = [c for c in others.columns if 2 * len(c.as_text.labels) <= len(table)]
    if (stimulus := stimulus_column(replace(table, columns=tuple(repeating)))) is not None:
        keys.append(stimulus)
    if not keys:
        return None
    keys += test_columns(others)[0]
    if viewer:
        keys += _telling_apart(keys, table.column(viewer), repeating)
    stimuli, first_rows = groups(keys)
    if len(table) < (2 if viewer else _FEWEST_UNSIGNED) * len(first_rows):
        return None
    varying = [c for c in table.columns if not is_constant_within(c, stimuli, first_rows)]
    unexplained = [c for c in varying if not roles.role(c.name) and not _REPEATS.search(c.name)]
    if table.column(vote) not in varying or (not viewer and {c.name for c in unexplained} - {vote}):
        return None
    return list(dict.fromkeys(c.name for c in keys if c in table.columns)), vote, viewer


def _telling_apart(keys: list[Column], viewer: Column, others: Sequence[Column]) -> list[Column]:
    """Further columns, such as a codec, without which viewers would seem to vote twice."""
    added: list[Column] = []
    for column in sorted(
        others, key=lambda c: (not isinstance(c, TextColumn), len(c.as_text.labels))
    ):
        before = len(groups([*keys, *added, viewer])[1])
        if before > 0.9 * len(viewer):
            break
        if (
            not _REPEATS.match(column.name)
            and len(groups([*keys, *added, viewer, column])[1]) > 1.2 * before
        ):
            added.append(column)
    return added


@np.errstate(all="ignore")
def _summary(votes: Floats, stimuli: Ints, viewers: Ints | None, tests: Ints) -> list[NumberColumn]:
    """`tests` has a number for each stimulus."""
    if not len(votes):
        raise InputError("There are no votes: the cells are empty, or their rows are excluded.")
    counts = np.bincount(stimuli, minlength=len(tests))
    mos = np.bincount(stimuli, votes, len(tests)) / counts
    squares = np.bincount(stimuli, (votes - mos[stimuli]) ** 2, len(tests))
    sd = np.sqrt(squares / np.where(counts > 1, counts - 1, np.nan))
    interval = stdtrit(counts - 1, 0.975) * sd / np.sqrt(counts)
    cells = {"mos": mos, "sd": sd, "votes": counts, "ci": interval}
    if viewers is not None:
        cells[WEIGHTED] = weighted = np.full(len(tests), np.nan)
        for test in np.unique(tests[stimuli]):
            own = tests[stimuli] == test
            who = np.unique(viewers[own], return_inverse=True)[1]
            scores = subject_model(votes[own], stimuli[own], who, len(tests))
            weighted[tests == test] = scores[tests == test]
    return [NumberColumn.of(name, values) for name, values in cells.items()]


def _with(table: Table, added: Sequence[NumberColumn]) -> Table:
    """The added columns take the place of the table's own error bars."""
    given = any(roles.words(name) in (["mos"], ["dmos"]) for name in table.names)
    names = {column.name for column in added[given:]}
    kept = [
        column
        for column in table.columns
        if roles.role(column.name) not in ("sd", "votes", "interval") and column.name not in names
    ]
    return replace(table, columns=(*kept, *added[given:]))
