"""How the tests were put together, for the user to check."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.align.setup.collection.pairing import Pair, Test
from engine.align.setup.collection.votes import WEIGHTED
from engine.data import Table
from engine.editing.reshaping.join import Unmatched, unmatched_table
from engine.method import Assembly, Option
from engine.prose import counted, listed, quoted
from engine.result import Finding

_MANY_UNMATCHED = 0.1
_WEIGHTING = Option(
    "Remove each viewer's bias, and count steady viewers more",
    f"Align {WEIGHTED} in place of the plain mean of the votes. Tick it if some viewers were "
    "careless, or did not all rate the same stimuli.",
    {"score": WEIGHTED},
)


def assembly(
    made: Sequence[Table], tests: Sequence[Test], others: Sequence[Table], notes: Sequence[str]
) -> Assembly:
    """`others` are the tables that hold no scores."""
    lines: list[tuple[Test, Pair | None]] = []
    for test in tests:
        lines += [(test, pair) for pair in test.pairs] if test.pairs else [(test, None)]
    none = "no other file" * any(test.pairs for test in tests)
    overview = {
        "Test": [test.name for test, _ in lines],
        "Scores from": [test.source.name + " (votes)" * test.from_votes for test, _ in lines],
        "Parameters from": [pair.source.name if pair else none for _, pair in lines],
        "Paired on": [_keys(pair) if pair else "" for _, pair in lines],
        "Rows matched": [f"{p.match.matched:,} of {len(t.table):,}" if p else "" for t, p in lines],
    }
    unmatched = unmatched_table(list(_unmatched(tests)), "the pairing")
    findings = [*(Finding("note", text) for text in notes), *_findings(tests, others)]
    options = (_WEIGHTING,) if all(table.find(WEIGHTED) for table in made) else ()
    return Assembly(tuple(made), Table.of("Pairing", overview), unmatched, tuple(findings), options)


def _keys(pair: Pair) -> str:
    return listed([a if a == b else f"{a} = {b}" for a, b in pair.match.keys])


def _by_source(tests: Sequence[Test]) -> dict[Table, list[Pair]]:
    found: dict[Table, list[Pair]] = {}
    for pair in (pair for test in tests for pair in test.pairs):
        found.setdefault(pair.source, []).append(pair)
    return found


def _unpaired_scores(test: Test) -> Unmatched:
    """Rows that lack some file's parameters. Files with the same columns make up for each other."""
    found: dict[tuple[str, ...], list[Pair]] = {}
    for pair in test.pairs:
        found.setdefault(pair.source.names, []).append(pair)
    complete = np.all(
        [np.any([p.found for p in pairs], axis=0) for pairs in found.values()], axis=0
    )
    keys = [name for name, _ in test.pairs[0].match.keys]
    return Unmatched(replace(test.table, name=test.name), keys, np.flatnonzero(~complete))


def _unmatched(tests: Sequence[Test]) -> Iterator[Unmatched]:
    yield from (_unpaired_scores(test) for test in tests if test.pairs)
    for source, pairs in _by_source(tests).items():
        used = np.concatenate([p.source_rows[p.match.partners[p.found]] for p in pairs])
        rows = np.setdiff1d(np.concatenate([pair.source_rows for pair in pairs]), used)
        yield Unmatched(source, [name for _, name in pairs[0].match.keys], rows)


def _findings(tests: Sequence[Test], others: Sequence[Table]) -> Iterator[Finding]:
    if voted := list(dict.fromkeys(test.source.name for test in tests if test.from_votes)):
        yield Finding(
            "note", f"The votes in {quoted(voted, 4)} became MOS, SD, count and interval."
        )
    sources = _by_source(tests)
    ways: dict[str, list[str]] = {}
    for source, (pair, *_) in sources.items():
        how = f", with {pair.reshaped}" if pair.reshaped else ""
        ways.setdefault(_keys(pair) + how, []).append(source.name)
    for way, names in ways.items():
        yield Finding("note", f"The scores were paired with {quoted(names, 4)} on {way}.")
    for table, keys, rows in (_unpaired_scores(test) for test in tests if test.pairs):
        if len(rows):
            some = quoted([table.column(keys[0]).text(row) for row in rows[:2].tolist()])
            yield Finding(
                "warning" if len(rows) > _MANY_UNMATCHED * len(table) else "note",
                f'{len(rows):,} of the {counted(len(table), "score")} of "{table.name}" found no '
                f"match in a file of parameters, such as {some}.",
            )
    unused = [table for table in others if table not in sources]
    of_scores = {(t.source.origin.file, t.source.origin.folder) for t in tests}
    missed = [
        table.name
        for table in unused
        if any(table.origin.file == file and table.origin.folder != at for file, at in of_scores)
    ]
    if missed:
        text = f"No scores or votes were found in {quoted(missed, 3)}. Name their column mos."
        yield Finding("warning", text)
    if names := [table.name for table in unused if table.name not in missed]:
        text = f"Not used, for want of scores or matching names: {quoted(names, 3)}."
        yield Finding("note", text)
