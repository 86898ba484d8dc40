from dataclasses import replace

import numpy as np
import pytest

from engine.data import Array, Axis, Table
from engine.data.reshape import (
    array_from_columns,
    array_from_long_table,
    array_from_table,
    light_axis,
    runs_down,
    table_from_array,
)
from engine.errors import InputError

LONG = Table.of(
    "long",
    {
        "id": ["b", "b", "b", "a"],
        "Ex (nm)": [260, 250, 250, 250],
        "EmWavelength": [300, 310, 300, 300],
        "counts": [1, 2, 3, 4],
    },
)


def test_a_wide_table_gives_its_spectra_without_its_label_columns():
    columns = {"id": ["a", "b"], "replicate": [1, 2], "400 nm": [5, 6], "410,5 nm": [7, 8]}
    array = array_from_table(replace(Table.of("t", columns), excluded=frozenset({1})))
    np.testing.assert_array_equal(array.values, [[5, 7], [6, 8]])
    assert array.axes[0].labels == ("a", "b")
    assert array.axes[1] == Axis("variable", (400, 410.5), unit="nm")
    assert array.excluded == {1}


@pytest.mark.parametrize("names", [("Cd", "PM10", "Zn"), ("Column 1", "Column 2"), ("NO3", "SO4")])
def test_headers_that_are_not_positions_stay_labels(names):
    array = array_from_table(Table.of("t", {name: [1.0] for name in names}))
    assert array.axes[1] == Axis("variable", labels=names)


def test_a_long_table_is_put_in_order_with_gaps_missing():
    array = array_from_long_table(LONG, ["Ex (nm)", "EmWavelength"], "counts", "id")
    assert array.is_eem
    assert array.axes[0].labels == ("b", "a")
    gap = np.nan
    np.testing.assert_array_equal(array.values, [[[3, 1], [2, gap]], [[4, gap], [gap, gap]]])


def test_two_rows_for_one_cell_are_named():
    with pytest.raises(InputError, match="Rows 3 and 4"):
        array_from_long_table(LONG, ["Ex (nm)", "EmWavelength"], "counts")


def test_measurements_are_refused_as_axes():
    table = Table.of("t", dict(zip("abc", np.arange(3000.0).reshape(3, -1), strict=True)))
    with pytest.raises(InputError, match="hardly fill"):
        array_from_long_table(table, ["a", "b"], "c")


def test_one_matrix_prints_emission_down_and_several_name_their_samples():
    axes = (Axis("sample"), Axis("emission", (300, 310, 320)), Axis("excitation", (250, 255.5)))
    values = np.arange(12.0).reshape(2, 3, 2)
    one = table_from_array(Array("one", values[:1], axes))
    assert one.names == ("emission", "250", "255.5")
    assert one["255.5"].tolist() == [1, 3, 5]
    both = table_from_array(Array("both", values, axes, frozenset({1})))
    assert both["sample"] == ["sample 1"] * 3 + ["sample 2"] * 3
    assert both["emission"].tolist() == [300, 310, 320] * 2
    assert both.excluded == {3, 4, 5}


@pytest.mark.parametrize("name", ["Temperature", "index", "experiment", "Ex/Em", "item", "Exp"])
def test_other_words_are_not_taken_for_light(name):
    assert light_axis(name) == ""


def test_spectra_in_columns_become_samples():
    table = Table.of("t", {"Wavelength": [420, 410, 400], "a": [1, 2, 3], "b": [4, 5, 6]})
    assert runs_down(table)
    array = array_from_columns(replace(table, excluded=frozenset({1})))
    assert (array.axes[0].labels, array.axes[1].values) == (("a", "b"), (400, 420))
    np.testing.assert_array_equal(array.values, [[3, 1], [6, 4]])


def test_sorted_sample_numbers_are_not_taken_for_positions():
    assert not runs_down(Table.of("t", {"id": [401, 402, 403], "Cd": [1, 2, 3]}))
