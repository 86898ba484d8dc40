import numpy as np
import pytest

from engine.data import NumberColumn, Table, TextColumn
from engine.data.limits import MAX_ROWS
from engine.data.readers.text.pasted import split_block
from engine.editing import cells
from engine.editing.clipboard import block_of, block_text
from engine.editing.retyping import TwoReadingsError
from engine.errors import InputError

EMPTY = Table.of("t", {"x": [], "y": []})
TABLE = Table.of("t", {"name": ["a", "b", "c"], "x": [1.0, 2.0, 3.0]})


def texts(table):
    return [[column.text(row) for column in table.columns] for row in range(len(table))]


def pasted(text, table=EMPTY, at=(0, 0), decimal=""):
    return cells.paste(table, *at, split_block(text), decimal)


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("1.5", 1.5),
        ("1,5", 1.5),
        ("0,125", 0.125),
        ("1.234", 1.234),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("1,234,567", 1234567),
        (" −2e-3 ", -0.002),
    ],
)
def test_a_typed_number_is_read_however_it_is_written(typed, number):
    assert cells.type_cell(TABLE, 1, 1, typed)["x"].tolist() == [1, number, 3]


@pytest.mark.parametrize(
    ("typed", "unsaid"), [("1,234", ""), ("1,234", "doubt"), ("1.234", "doubt")]
)
def test_a_number_with_two_readings_is_asked_about(typed, unsaid):
    with pytest.raises(TwoReadingsError) as doubt:
        cells.type_cell(TABLE, 0, 1, typed, unsaid)
    assert sorted(doubt.value.readings.values()) == [1.234, 1234]
    for mark, number in doubt.value.readings.items():
        assert cells.type_cell(TABLE, 0, 1, typed, mark)["x"][0] == number


@pytest.mark.parametrize("typed", ["abc", "<0.1", "n/a", "1.2.3", "=1+1", "12%"])
def test_text_typed_in_a_number_column_is_kept(typed):
    column = cells.type_cell(TABLE, 1, 1, typed).columns[1]
    assert column.stray == {1: typed} and np.isnan(column.values[1])
    assert cells.type_cell(Table("t", (column,)), 1, 0, "5").columns[0].stray == {}


@pytest.mark.parametrize(
    ("typed", "kind"),
    [("Lab A", TextColumn), ("007", TextColumn), ("7", NumberColumn), ("1..5", NumberColumn)],
)
def test_the_first_entry_gives_an_empty_column_its_type(typed, kind):
    column = cells.type_cell(EMPTY, 0, 0, typed).columns[0]
    assert isinstance(column, kind) and column.text(0) == typed


def test_typing_past_the_end_grows_the_table():
    grown = cells.type_cell(TABLE, 4, 3, "9")
    assert grown.names == ("name", "x", "column 3", "column 4")
    assert texts(grown)[2:] == [["c", "3", "", ""], ["", "", "", ""], ["", "", "", "9"]]
    assert cells.type_cell(TABLE, 9, 9, " ").checksum == TABLE.checksum


def test_editing_a_cell_shares_the_other_columns_and_leaves_the_old_table():
    edited = cells.type_cell(TABLE, 0, 1, "7")
    assert edited.columns[0] is TABLE.columns[0] and TABLE["x"][0] == 1


@pytest.mark.parametrize(
    "text",
    [
        "1,234.5\t2\r\n0.25\t1,000\r\n",
        "1.234,5\t2\n0,25\t1.000",
        "1\u00a0234,5\t2\n0,25\t1\u202f000\n",
        "1'234.5\t2\n0.25\t1'000\n",
    ],
)
def test_pasted_numbers_keep_their_value_in_every_style(text):
    assert texts(pasted(text)) == [["1234.5", "2"], ["0.25", "1000"]]


def test_one_pasted_column_is_not_split_at_its_marks():
    assert texts(pasted("1,234.5\n12,000\n")) == [["1234.5", ""], ["12000", ""]]
    assert texts(pasted("1,5\n2,25\n")) == [["1.5", ""], ["2.25", ""]]
    with pytest.raises(TwoReadingsError):
        pasted("1,234\n2,500\n")


def test_labels_do_not_vote_on_the_decimal_mark():
    with pytest.raises(TwoReadingsError):
        pasted("1.5\t1,234", TABLE)


def test_a_heading_names_empty_columns_only():
    named = pasted("clip\tMOS\tmos\n007\t4,5\t1\n008\t3\t#N/A\n")
    assert named.names == ("clip", "MOS", "mos (2)")
    assert texts(named) == [["007", "4.5", "1"], ["008", "3", ""]]
    over = pasted("clip\tmos\nd\t4\n", TABLE)
    assert over.names == TABLE.names and texts(over) == [["clip", "mos"], ["d", "4"], ["c", "3"]]
    assert pasted("a\t1\nb\t2\n").names == EMPTY.names


def test_a_paste_past_the_limits_is_refused():
    with pytest.raises(InputError, match="rows"):
        pasted("1\n2", TABLE, (MAX_ROWS, 0))


def test_clear_fill_and_paste_into_a_selection():
    rows = np.array([0, 2, 4])
    assert texts(cells.clear_cells(TABLE, {0: rows, 5: rows})) == [["", "1"], ["b", "2"], ["", "3"]]
    filled = cells.fill_down(TABLE, {0: rows, 1: rows})
    assert texts(filled) == [["a", "1"], ["b", "2"], ["a", "1"], ["", ""], ["a", "1"]]
    assert cells.fill_down(TABLE, {1: np.array([3])})["x"].tolist() == [1, 2, 3, 3]
    everywhere = cells.paste_everywhere(TABLE, {1: np.array([0, 2])}, "?!")
    assert everywhere.columns[1].stray == {0: "?!", 2: "?!"}


@pytest.mark.parametrize("comma", [False, True])
def test_copied_cells_paste_back_exactly(comma):
    labels = ['a "b"', "two\nlines", "=1+1", "", "A,1", "é\tü"]
    table = Table.of("t", {"label": labels, "x": [0.1 + 0.2, 1.234, -1e-300, np.nan, 987, 5e22]})
    text = block_text(table, np.arange(6), [0, 1], names=True, decimal_comma=comma)
    assert "'=1+1" in text and ("1,234" if comma else "1.234") in text
    for block in (block_of(text), split_block(text)):
        assert cells.paste(EMPTY, 0, 0, block, "comma" if comma else "point").checksum == (
            table.checksum
        )
