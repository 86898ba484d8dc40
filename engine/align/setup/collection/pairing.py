"""Which tables hold scores, and which parameters go with each."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

import numpy as np

from engine.align.setup.collection.long_form import widened
from engine.align.setup.collection.splitting import stimulus_column
from engine.align.setup.columns import roles
from engine.data import Column, Table, TextColumn
from engine.data.names import name_key, unique_name
from engine.data.numeric import Flags, Ints
from engine.editing.reshaping import join
from engine.editing.reshaping.keys import KeyPair, groups, guess_keys
from engine.editing.rows import take_rows
from engine.errors import InputError

_OF_SCORES = ("score", "sd", "votes", "interval")
# Names that say nothing of what was measured, so that the file's name has to.
_VAGUE = re.compile(r"d?mos|scores?|ratings?|quality|values?|val|mean|avg|results?")
# Tables pair if this share of the rows of either finds a partner.
_ENOUGH = 0.5


@dataclass(eq=False)
class Test:
    """`table` grows as parameters are added. `source` is the data set that the scores came from."""

    name: str
    table: Table
    source: Table
    from_votes: bool = False
    pairs: list["Pair"] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Pair:
    """`source_rows` gives each row of the second table of `match` its first row in `source`."""

    source: Table
    match: join.Match
    source_rows: Ints
    reshaped: str

    @property
    def found(self) -> Flags:
        return self.match.partners >= 0


def path_words(table: Table) -> list[str]:
    return roles.words(f"{table.origin.folder.partition('/')[2]} {table.name}")


def repeats(test: Test, other: Test) -> bool:
    """Whether both hold one test's scores, as its MOS and its votes do. If so, merge them."""
    with suppress(InputError):
        match = join.match(test.table, other.table, _keys(test.table, other.table) or [("", "")])
        found = match.partners >= 0
        ours, theirs = (t[roles.score_column(t)] for t in (test.table, other.table))
        ours, theirs = ours[found], theirs[match.partners[found]]
        known = np.isfinite(ours + theirs)
        if known.sum() < max(3, _ENOUGH * len(other.table)):
            return False
        # A MOS may lack a few viewers who were screened out.
        share = 0.15 if test.from_votes != other.from_votes else 0.005
        if np.quantile(np.abs(ours - theirs)[known], 0.9) <= share * ours[known].std():
            had = {roles.role(name) for name in test.table.names} & set(_OF_SCORES[1:])
            new = [c for c in match.added().columns if roles.role(c.name) not in had]
            new = [c for c in new if c.name != roles.score_column(other.table)]
            _add(test, (column for column in new if not test.table.find(column.name)))
            return True
    return False


def pair_up(tests: Sequence[Test], others: Sequence[Table]) -> None:
    """Add to each test the columns of those `others` that describe its stimuli."""
    of_tests = {word for test in tests for word in _words_of(test)}
    # What a file is called, less the words that tell whose it is: "vmaf" for test_2_vmaf.
    kinds = {
        t: " ".join(dict.fromkeys(w for w in path_words(t) if w not in of_tests)) for t in others
    }
    near = {table: _nearest(table, tests) for table in others}
    named = {table: _renamed(table, kinds[table]) for table in others}
    for test in tests:
        words, scores = _words_of(test), test.table
        ranked = sorted(
            _nearest_namesakes(test, [table for table in others if test in near[table]]),
            key=lambda t: (kinds[t], -len(t.origin.folder), -len(words & set(path_words(t)))),
        )
        for table in ranked:
            with suppress(InputError):
                pair = _pair(test.name, scores, named[table], table)
                earlier = [each for each in test.pairs if kinds[each.source] == kinds[table]]
                # A second file of one kind for the same rows is another test's.
                if pair and not any((each.found & pair.found).any() for each in earlier):
                    _take(test, pair, kinds[table])


def _words_of(test: Test) -> set[str]:
    return {*path_words(test.source), *roles.words(test.name)}


def _nearest(table: Table, tests: Sequence[Test]) -> list[Test]:
    """The tests in or beneath the table's folder or, if there are none, the next one up."""
    folder = PurePosixPath(table.origin.folder)
    for each in (folder, *folder.parents):
        if found := [
            t for t in tests if PurePosixPath(t.source.origin.folder).is_relative_to(each)
        ]:
            return found
    return list(tests)


def _nearest_namesakes(test: Test, tables: Sequence[Table]) -> list[Table]:
    """Of files with one name, those in other tests' folders are theirs."""
    ours = set(PurePosixPath(test.source.origin.folder, "file").parents)
    depths = {t: len(ours & set(PurePosixPath(t.origin.folder, "file").parents)) for t in tables}
    deepest: dict[str, int] = {}
    for table, depth in depths.items():
        deepest[table.origin.file] = max(deepest.get(table.origin.file, 0), depth)
    return [table for table, depth in depths.items() if depth == deepest[table.origin.file]]


def _renamed(table: Table, kind: str) -> Table:
    """In a table of parameters, "score" is a metric's and "mos_pred" a model's."""
    columns: list[Column] = []
    telling = " ".join(word for word in kind.split() if not _VAGUE.fullmatch(word))
    for column in table.columns:
        words = [word for word in roles.words(column.name) if not _VAGUE.fullmatch(word)]
        vague = roles.role(column.name) == "score" or (column.name.isalpha() and not words)
        if vague and not isinstance(column, TextColumn):
            wanted = " ".join(words) or telling
            wanted = wanted if wanted and not roles.role(wanted) else "parameter"
            taken = [*table.names, *(each.name for each in columns)]
            column = replace(column, name=unique_name(wanted, taken))
        columns.append(column)
    return replace(table, columns=tuple(columns))


def _keys(scores: Table, other: Table) -> list[KeyPair]:
    measured = [
        column.name
        for column in roles.number_columns(scores)
        if roles.role(column.name) in _OF_SCORES or not roles.are_whole(column.values)
    ]
    keys = guess_keys(scores, other, measured)
    ours, theirs = (roles.named_as("stimulus", each.columns) for each in (scores, other))
    keys = keys or [(ours, theirs)] * bool(ours and theirs)
    # Where both name their stimuli and the names differ, mere row numbers prove nothing.
    named = all(isinstance(stimulus_column(each), TextColumn) for each in (scores, other))
    text = any(isinstance(scores.column(name), TextColumn) for name, _ in keys)
    return keys if text or not named or any(roles.role(n) == "stimulus" for n, _ in keys) else []


def _pair(test: str, scores: Table, table: Table, source: Table) -> Pair | None:
    rows = np.arange(len(table))
    if (name := roles.named_as("set", table.columns)) and not scores.find(name):
        sets = table.column(name).as_text
        own = np.array([roles.words(label) == roles.words(test) for label in sets.labels])
        if own.any():
            rows = np.flatnonzero(own[sets.codes])
            table = take_rows(table, rows)
    if not (keys := _keys(scores, table)):
        return None
    ours, theirs = zip(*keys, strict=True)
    first_rows = groups([table.column(name) for name in theirs])[1]
    coarse = 4 * len(groups([scores.column(name) for name in ours])[1]) < len(scores)
    if coarse and len(first_rows) < len(table):  # other stimuli of the same sources, most likely
        return None
    wide, reshaped = widened(table, theirs)
    match = join.match(scores, wide, keys)
    used = len(np.unique(match.partners[match.partners >= 0]))
    if match.matched < _ENOUGH * len(scores) and used < max(3, _ENOUGH * len(wide)):
        return None
    return Pair(source, match, rows[first_rows], reshaped)


def _take(test: Test, pair: Pair, kind: str) -> None:
    added = pair.match.added()
    new: dict[str, Column] = {}
    for column in added.columns:
        old = test.table.find(column.name)
        if roles.role(column.name) in _OF_SCORES:  # a metric's SD is not the panel's
            continue
        if old is None:
            new[column.name] = column
        elif not isinstance(old, TextColumn) and not isinstance(column, TextColumn):
            both = np.isfinite(old.values + column.values)
            if np.allclose(old.values[both], column.values[both], rtol=1e-3):
                filled = np.where(np.isnan(old.values), column.values, old.values)
                new[old.name] = replace(old, values=filled)
            else:
                name = unique_name(f"{column.name} ({kind})", test.table.names)
                new[name] = replace(column, name=name)
    if new:
        _add(test, new.values())
        test.table = replace(test.table, excluded=test.table.excluded | added.excluded)
        test.pairs.append(pair)


def _add(test: Test, columns: Iterable[Column]) -> None:
    every = {name_key(column.name): column for column in (*test.table.columns, *columns)}
    test.table = replace(test.table, columns=tuple(every.values()))
