import numpy as np
import pytest

from engine.data import NumberColumn, Table
from engine.editing.text import replace_text, split_column
from engine.errors import InputError

CLIPS = Table.of("t", {"clip": ["A_007_720", "B_12_1080", "A"], "mos": [-99, 3.5, -99.5]})


def test_parts_become_columns_and_only_plain_numbers_become_numbers():
    split = split_column(CLIPS, 0, "_")
    assert split.names == ("clip", "clip 1", "clip 2", "clip 3", "mos")
    assert (split["clip 1"], split["clip 2"]) == (["A", "B", "A"], ["007", "12", ""])
    np.testing.assert_equal(split["clip 3"], [720, 1080, np.nan])
    assert split_column(CLIPS, 0, "_", 2)["clip 2"] == ["007_720", "12_1080", ""]
    with pytest.raises(InputError, match='No cell of "clip" has "/"'):
        split_column(CLIPS, 0, "/")


def test_text_is_replaced_in_any_case_and_taken_literally():
    table, count = replace_text(CLIPS, "a", r"\1.", [0, 1])
    assert (table["clip"], count) == ([r"\1._007_720", "B_12_1080", r"\1."], 2)
    assert replace_text(CLIPS, ".*", "", [0, 1])[1] == 0


def test_a_number_is_replaced_only_as_a_whole_cell():
    table, count = replace_text(CLIPS, "-99", "", [1])
    np.testing.assert_equal((table["mos"], count), ([np.nan, 3.5, -99.5], 1))


def test_text_among_numbers_can_be_mended():
    column = NumberColumn("x", np.array([1, np.nan, np.nan]), {1: "12 dB", 2: "15 dB"})
    table, _ = replace_text(Table("t", (column,)), " db", "", [0])
    assert (table["x"].tolist(), table.columns[0].stray) == ([1, 12, 15], {})
