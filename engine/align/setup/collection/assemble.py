"""A table for each test, made of files of scores, votes and parameters."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from engine.align.settings import AlignSettings
from engine.align.setup.collection import overview, splitting, votes
from engine.align.setup.collection.long_form import widened
from engine.align.setup.collection.pairing import Test, pair_up, path_words, repeats
from engine.align.setup.columns import roles
from engine.align.setup.columns.viewers import viewer_columns
from engine.data import DataSet, NumberColumn, Table, TextColumn
from engine.data.names import unique_name
from engine.data.origin import UNKNOWN
from engine.editing.reshaping.keys import groups
from engine.editing.reshaping.pivot import is_constant_within
from engine.errors import InputError
from engine.method import Assembly
from engine.prose import quoted

_OBJECTIVE = re.compile(r"objective|metrics?|models?|pred\w*|features?|param\w*|measure\w*|vmaf")
_SUBJECTIVE = re.compile(r"d?mos|subjective|votes|ratings?|opinions?")
_MOST_COMPARED = 40


def assemble(data: Sequence[DataSet], given: AlignSettings) -> Assembly | None:
    """None where the data sets are best fitted as they are."""
    tables = [each for each in data if isinstance(each, Table) and len(each)]
    with suppress(InputError):
        return _assembled(tables, given)
    return None


def _assembled(tables: Sequence[Table], given: AlignSettings) -> Assembly | None:
    notes: list[str] = []
    tests = _tests(tables, given, notes)
    others = [table for table in tables if not any(table is test.source for test in tests)]
    tests = _distinct(tests, notes)
    if len(tests) > 1 and not given.set_column:
        _name_after_folders(tests)
    elif tests and not given.set_column:
        tests = _split(tests[0], bool(others or notes) or tests[0].from_votes, notes)
    if len(tests) < 2 and not given.set_column:
        # One test is no use, but the files of its scores may hold another panel's beside them.
        for table in tables if len(tables) == 1 or tests else ():
            whole = not table.find(given.score or "") and votes.summarised(table) is None
            scored = len(tables) == 1 or _strength(table, given) > 1
            if whole and scored and (parts := splitting.tests_in_columns(table)):
                tests, others = [Test(part.name, part, table) for part in parts], []
                notes = [
                    f'{quoted([part.name for part in parts], 4)} of "{table.name}" are each taken '
                    "for a test." + " The other files were not used." * bool(tables[1:])
                ]
                break
    pair_up(tests, others)
    _name_stimuli(tests, notes)
    lacking = [] if given.set_column else _unmeasured(tests)
    changed = any(t.table is not t.source or t.name != t.source.name for t in tests)
    # One test is no use, unless a column can still split it, or its votes are wanted.
    usable = tests[1:] or any(
        t.from_votes or given.set_column or roles.set_column(t.table) for t in tests
    )
    if not (changed or notes) or not usable:
        return None
    tests.sort(key=lambda test: test in lacking)
    made: list[Table] = []
    for test in tests:
        test.name = unique_name(test.name, (table.name for table in made))
        made.append(replace(test.table, name=test.name, origin=UNKNOWN))
    return overview.assembly(made, tests, others, notes)


def _tests(tables: Sequence[Table], given: AlignSettings, notes: list[str]) -> list[Test]:
    """The tables of scores, with their votes summed up."""
    found = []
    for table in tables:
        if (summed := votes.summarised(table)) is not None and not _uses(given, table, summed):
            found.append((3, Test(table.name, summed, table, from_votes=True)))
        elif strength := _strength(table, given):
            found.append((strength, Test(table.name, table, table)))
    best = max((strength for strength, _ in found), default=0)
    surest = [test for strength, test in found if strength == best]
    tests = [
        test
        for strength, test in found
        if strength == best or (strength > 1 and not _serves(test.source, surest))
    ]
    for test in tests:
        if not test.from_votes and (keys := _repeated_scores(test.table)):
            test.table, how = widened(test.table, keys)
            notes.append(f'"{test.name}" has several rows for each score, and now has {how}.')
    return tests


def _serves(table: Table, tests: Sequence[Test]) -> bool:
    """Whether a table with a doubtful score is there for these tests, and so is a metric's.

    It is named after one of them, lies outside the folders that they are in, or serves many.
    """
    if len(tests) == 1:
        return bool(splitting.test_columns(tests[0].table)[0])
    names = [set(path_words(test.source)) for test in tests]
    own = [words - set.intersection(*names) for words in names]
    folders = {test.source.origin.folder for test in tests}
    above = all(folder.startswith(f"{table.origin.folder}/") for folder in folders)
    apart = len(folders) == 1 and table.origin.folder not in folders
    serves_all = len(table) == sum(len(test.table) for test in tests)
    named = any(words and words <= set(path_words(table)) for words in own)
    return above or apart or serves_all or named


def _uses(given: AlignSettings, table: Table, summed: Table) -> bool:
    """Whether the user named one of the columns that were taken for votes."""
    named = (given.score or "", *(given.parameters or ()))
    return any(table.find(name) and not summed.find(name) for name in named) and bool(
        viewer_columns(table)
    )


def _strength(table: Table, given: AlignSettings) -> int:
    """How surely the table holds a panel's scores, from 0 to 3."""
    if given.score and table.find(given.score):
        return 3
    score = roles.named_as("score", roles.number_columns(table))
    if not score:
        return 0
    words, in_path = roles.words(score), path_words(table)
    objective = any(map(_OBJECTIVE.fullmatch, in_path)) and not any(
        map(_SUBJECTIVE.fullmatch, in_path)
    )
    text = [roles.words(c.name) for c in table.columns if not isinstance(c, NumberColumn)]
    by_metric = any(len(each) <= 2 and any(map(_OBJECTIVE.fullmatch, each)) for each in text)
    opinion = any(map(_SUBJECTIVE.fullmatch, words))
    if objective or any(map(_OBJECTIVE.fullmatch, words)) or (by_metric and not opinion):
        return 1
    return 3 if opinion and roles.is_plain_score(score) else 2


def _repeated_scores(table: Table) -> list[str]:
    """The keys of a table that repeats each stimulus's score, beside one metric after another."""
    stimulus, score = splitting.stimulus_column(table), table.find(roles.score_column(table))
    if stimulus is None or score is None or 2 * len(stimulus.as_text.labels) > len(table):
        return []
    keys = [stimulus, *(c for c in splitting.test_columns(table)[0] if c in table.columns)]
    rows, first_rows = groups(keys)
    long = 2 * len(first_rows) <= len(table) and is_constant_within(score, rows, first_rows)
    return [column.name for column in keys] if long else []


def _distinct(tests: Sequence[Test], notes: list[str]) -> list[Test]:
    """Each test once, though its MOS and its votes may be in two files."""
    kept: list[Test] = []
    for test in sorted(tests, key=lambda each: (each.from_votes, -len(each.table))):
        folder = test.source.origin.folder
        near = [t for t in kept if len(tests) <= _MOST_COMPARED or t.source.origin.folder == folder]
        if same := next((each for each in near if repeats(each, test)), None):
            notes.append(
                f'"{test.name}" holds the same scores as "{same.name}": they are one test.'
            )
        else:
            kept.append(test)
    return [test for test in tests if test in kept]


def _name_after_folders(tests: Sequence[Test]) -> None:
    origins = [test.source.origin for test in tests]
    paths = [origin.folder.split("/") for origin in origins]
    dropped = all(origin.group for origin in origins) or len({o.file for o in origins}) == 1
    if not dropped:
        return
    shared = set.intersection(*map(set, paths))
    folders = Counter(origin.folder for origin in origins)
    for test, path in zip(tests, paths, strict=True):
        if folders[test.source.origin.folder] == 1:
            test.name = " ".join(part for part in path if part not in shared) or test.name
        elif len(folders) == 1:  # the reader adds the folder's name where others have such files
            test.name = test.name.removeprefix(f"{path[-1]} ")


def _split(test: Test, needed: bool, notes: list[str]) -> list[Test]:
    """A column of tests is no reason to make new tables, unless they are `needed` anyway."""
    columns, said = splitting.test_columns(test.table)
    if not columns or (not needed and len(columns) == 1 and columns[0] in test.table.columns):
        return [test]
    notes.append(f'The tests in "{test.name}" are told apart by {" and ".join(said)}.')
    parts = splitting.split_tests(test.table, columns)
    return [Test(part.name, part, test.source, test.from_votes) for part in parts]


def _measured(table: Table) -> list[str]:
    free = (column for column in roles.number_columns(table) if not roles.role(column.name))
    return [column.name for column in free if roles.is_measurement(column)]


def _name_stimuli(tests: Sequence[Test], notes: list[str]) -> None:
    """Tests with no parameters need one column of names, not a source and a condition."""
    if not tests or any(_measured(test.table) for test in tests):
        return
    first = tests[0].table
    sets = [first.column(name) for name in [roles.set_column(first)] if roles.role(name) == "set"]
    keys = [
        column.name
        for column in first.columns
        if (isinstance(column, TextColumn) or roles.role(column.name) in ("source", "label"))
        and column not in sets
        and len(column.as_text.labels) > 1
        and all(test.table.find(column.name) for test in tests)
    ]

    def distinct(names: Sequence[str]) -> int:
        return len(groups([*sets, *map(first.column, names)])[1])

    if len(keys) < 2 or 2 * max(distinct([name]) for name in keys) > distinct(keys):
        return
    for test in tests:
        columns = [test.table.column(name) for name in keys]
        codes, rows = groups(columns)
        labels = tuple(" ".join(column.text(row) for column in columns) for row in rows.tolist())
        named = TextColumn(unique_name("stimulus", test.table.names), codes, labels)
        test.table = replace(test.table, columns=(named, *test.table.columns))
    notes.append(f"A stimulus is named by {quoted(keys)} together.")


def _unmeasured(tests: Sequence[Test]) -> list[Test]:
    """Those with no parameters get empty columns, so that they cost the others none of theirs."""
    measured = {test: _measured(test.table) for test in tests}
    having = [test for test in tests if measured[test]]
    if len(having) < 2:
        return []
    common = [name for name in measured[having[0]] if all(t.table.find(name) for t in having)]
    lacking = [test for test in tests if test not in having and common]
    for test in lacking:
        names = [name for name in common if not test.table.find(name)]
        empty = (NumberColumn(name, np.full(len(test.table), np.nan)) for name in names)
        test.table = replace(test.table, columns=(*test.table.columns, *empty))
    return lacking
