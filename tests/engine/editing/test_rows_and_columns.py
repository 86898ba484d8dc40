from dataclasses import replace

import numpy as np
import pytest

from engine.data import NumberColumn, Table
from engine.editing import columns, retyping, rows, search
from engine.editing.computed import add_computed, compute
from engine.errors import InputError

TABLE = Table(
    "t",
    (
        *Table.of("", {"clip": ["clip10", "Clip2", "", "clip1"]}).columns,
        NumberColumn("bit rate", np.array([1000, np.nan, 10, np.nan]), {1: "lost"}),
    ),
    frozenset({1}),
)


def cells(table, place):
    return [table.columns[place].text(row) for row in range(len(table))]


def test_exclusions_and_strays_move_with_their_rows():
    for table in (
        rows.insert_rows(TABLE, 0, 2),
        rows.delete_rows(TABLE, np.array([0])),
        rows.sort_rows(TABLE, 0, descending=True),
        rows.sort_rows(TABLE, 1),
    ):
        (row,) = table.excluded
        assert (cells(table, 0)[row], table.columns[1].stray) == ("Clip2", {row: "lost"})


def test_sorting_is_natural_with_empty_cells_last():
    assert cells(rows.sort_rows(TABLE, 0), 0) == ["clip1", "Clip2", "clip10", ""]
    assert cells(rows.sort_rows(TABLE, 1), 1) == ["10", "1000", "lost", ""]
    assert cells(rows.sort_rows(TABLE, 1, descending=True), 1) == ["1000", "10", "lost", ""]


def test_labels_that_are_numbers_sort_by_value():
    table = Table.of("t", {"dose": ["0.5", "control", "-2", "0.25", "10", "-10"]})
    assert cells(rows.sort_rows(table, 0), 0) == ["-10", "-2", "0.25", "0.5", "10", "control"]


def test_names_stay_apart_whatever_their_case():
    assert columns.rename_column(TABLE, 0, " CLIP ").names == ("CLIP", "bit rate")
    for name in ("Bit  Rate", " "):
        with pytest.raises(InputError):
            columns.rename_column(TABLE, 0, name)
    twice = columns.insert_columns(columns.insert_columns(TABLE, 0), 0)
    assert twice.names[:2] == ("column 2", "column 1")


def test_deleting_every_column_leaves_no_excluded_rows():
    assert len(columns.delete_columns(TABLE, {0, 1}).included) == 0


def test_changing_type_there_and_back_loses_nothing():
    text = retyping.to_text(TABLE, [1])
    assert text["bit rate"] == ["1000", "lost", "10", ""]
    assert retyping.looks_like_numbers(text.columns[1])
    assert not retyping.looks_like_numbers(text.columns[0])
    assert retyping.to_numbers(text, [1]).checksum == TABLE.checksum


def test_the_first_row_becomes_names_and_frees_the_numbers():
    table = retyping.first_row_as_names(Table.of("t", {"x": ["dose", "1,5"], "y": ["lab", "A"]}))
    assert (table["dose"].tolist(), table["lab"]) == ([1.5], ["A"])


def test_a_computed_column_is_empty_where_it_has_no_value():
    table = add_computed(TABLE, "log", 'log10("Bit rate" - 10) + 0 * row')
    np.testing.assert_allclose(table["log"], [np.log10(990), np.nan, np.nan, np.nan])
    assert compute(TABLE, "2 * row").tolist() == [2, 4, 6, 8]
    assert compute(TABLE, "=3", rows=2).tolist() == [3, 3]


@pytest.mark.parametrize(
    ("formula", "said"),
    [
        ("log10(bitrate)", 'mean "bit rate"'),
        ("clip + 1", "holds text"),
        ("__import__('os')", "no function"),
    ],
)
def test_a_formula_that_cannot_work_says_why(formula, said):
    with pytest.raises(InputError, match=said):
        compute(TABLE, formula)


def test_find_goes_round_in_both_directions():
    assert search.find_text(TABLE, "CLIP1", (0, 0)) == ((3, 0), 2, 2)
    assert search.find_text(TABLE, "clip1", (3, 0))[0] == (0, 0)
    assert search.find_text(TABLE, "10", (0, 0), backwards=True)[0] == (2, 1)
    assert (
        search.find_text(TABLE, "los", (0, 0))[0] == search.find_stray(TABLE, (3, 1))[0] == (1, 1)
    )
    assert search.find_text(replace(TABLE, columns=()), "a", (0, 0)) is None
    assert search.find_text(Table.of("t", {"x": [3.15, 3.14159]}), "3,14", (0, 0))[0] == (1, 0)


@pytest.mark.parametrize(
    ("row", "step", "stop"), [(0, 1, 1), (1, 1, 3), (3, 1, 3), (3, -1, 1), (50, -1, 3), (0, -1, 0)]
)
def test_control_and_an_arrow_stop_at_the_edges_of_the_data(row, step, stop):
    assert search.edge(TABLE, (row, 0), (step, 0)) == (stop, 0)
