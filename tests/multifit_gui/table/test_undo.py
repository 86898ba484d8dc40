"""Any sequence of edits, undone, gives the original; redone, it gives each state again."""

from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.data import NumberColumn, Table, TextColumn
from engine.editing import cells, columns, retyping, rows
from engine.editing.computed import add_computed
from engine.editing.patch import Splice, difference
from engine.errors import InputError
from engine.session import Session
from multifit_gui.document import Document
from multifit_gui.table.edit_recorder import record

TEXTS = st.sampled_from(["", "0", "-0", "1", "2,5", "1e300", "NA", "007", "a", "é", "=1+1", "<3"])
PLACES = st.integers(0, 8)
ROWS = st.sets(PLACES, min_size=1).map(lambda rows: np.array(sorted(rows)))
SELECTIONS = st.dictionaries(PLACES, ROWS, min_size=1, max_size=3)
BLOCKS = st.integers(1, 3).flatmap(
    lambda width: st.lists(st.lists(TEXTS, min_size=width, max_size=width), min_size=1, max_size=4)
)


def place_in(table, place):
    return place % len(table.columns)


EDITS = st.one_of(
    st.tuples(st.just(edit), *arguments)
    for edit, *arguments in [
        (cells.type_cell, PLACES, PLACES, TEXTS),
        (cells.paste, PLACES, PLACES, BLOCKS),
        (cells.paste_everywhere, SELECTIONS, TEXTS),
        (cells.clear_cells, SELECTIONS),
        (cells.fill_down, SELECTIONS),
        (lambda t, at, count: rows.insert_rows(t, min(at, len(t)), count), PLACES, PLACES),
        (lambda t, some: rows.delete_rows(t, some[some < len(t)]), ROWS),
        (lambda t, some, out: rows.exclude_rows(t, some[some < len(t)], out), ROWS, st.booleans()),
        (lambda t, at, down: rows.sort_rows(t, place_in(t, at), down), PLACES, st.booleans()),
        (lambda t, at: columns.insert_columns(t, place_in(t, at)), PLACES),
        (lambda t, at: columns.delete_columns(t, {at}), PLACES),
        (lambda t, at, name: columns.rename_column(t, place_in(t, at), name), PLACES, TEXTS),
        (lambda t, at: retyping.to_text(t, [place_in(t, at)]), PLACES),
        (lambda t, at: retyping.to_numbers(t, [place_in(t, at)]), PLACES),
        (add_computed, TEXTS, st.sampled_from(["1 / (row - 2)", "ln(x)"])),
        (retyping.first_row_as_names,),
        (columns.with_row_names,),
    ]
)
START = Table(
    "t",
    (
        NumberColumn("x", np.array([1, np.nan, 3, 3, np.nan, -0.0, 7, 8]), {1: "?"}, "mm"),
        TextColumn.of("lab", ["a", "a", "b", "", "007", "a", "b", "b"]),
        NumberColumn.of("y", np.arange(8)),
    ),
    frozenset({2}),
)


def contents(table):
    return table.excluded, [
        (type(column), column.name, column.unit, [column.text(row) for row in range(len(column))])
        for column in table.columns
    ]


@settings(max_examples=200)
@given(st.lists(EDITS, min_size=1, max_size=12))
def test_any_edits_undone_give_the_original(qapp, edits):
    document = Document()
    document.reset(Session((START,)), None)
    states = [contents(START)]
    for edit, *arguments in edits:
        if not document.data.columns:
            break
        try:
            new = edit(document.data, *arguments)
        except InputError:
            continue
        record(document, "Edit", document.data, new)
        states[document.undo_stack.count() :] = [contents(new)]
        assert contents(document.data) == contents(new)
    for state in reversed(states[:-1]):
        document.undo_stack.undo()
        assert contents(document.data) == state
    assert document.data.checksum == START.checksum
    for state in states[1:]:
        document.undo_stack.redo()
        assert contents(document.data) == state


def test_undo_keeps_one_cell_of_a_long_column():
    table = Table.of("t", {"x": np.arange(10_000), "label": [f"n{at}" for at in range(10_000)]})
    for place in (0, 1):
        edited = cells.type_cell(table, 5000, place, "12")
        for patch in (difference(table, edited), difference(edited, table)):
            assert patch.columns[1 - place] == 1 - place
            assert isinstance(patch.columns[place], Splice) and len(patch.columns[place].cells) == 1
    assert not difference(table, replace(table)).changes(table)
