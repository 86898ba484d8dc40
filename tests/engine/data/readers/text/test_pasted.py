import pytest

from engine.data.readers.base import ReadOptions
from engine.data.readers.text.pasted import split_block
from engine.data.reading import try_pasted


@pytest.mark.parametrize(
    "text",
    [
        "1,234.5\n2,000",
        "1,5\n2,25",
        "1 234\n12 345",
        "Lab 2\nLab 3",
        "Smith, 2020\nJones, 2021",
        "$1,234\n$2,345",
        "$1,234,567\n$2,345,678",
        "12,5%\n13,1%",
        "1,234 kg\n2,100 kg",
        "1 234 kg\n2 100 kg",
        "<0,01\n<0,02",
        "$1,234\n$987",
        "12,5%\n9%",
        "$1,234",
        "12,5%",
        "1\n\n3",
        "1,234",
    ],
)
def test_a_column_from_a_spreadsheet_stays_whole(text):
    assert split_block(text + "\r\n") == [[line] for line in text.split("\n")]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("1,5\t\t2\r\n3\r\n", [["1,5", "", "2"], ["3", "", ""]]),
        ('"two\nlines"\t1\n', [["two\nlines", "1"]]),
        ("A;1,5\nB;2", [["A", "1,5"], ["B", "2"]]),
        ("1.5,2\n3.5,4", [["1.5", "2"], ["3.5", "4"]]),
        ("x,y\n1,2\n3,4", [["x", "y"], ["1", "2"], ["3", "4"]]),
        ("1  2.5\n3  4.5", [["1", "2.5"], ["3", "4.5"]]),
        ("", [[""]]),
    ],
)
def test_a_block_is_parted(text, rows):
    assert split_block(text) == rows


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("price\r\n$1,234.50\r\n$2,345\r\n", [1234.5, 2345]),
        ("12,5%\r\n13,1%\r\n", [12.5, 13.1]),
        ("1.234,5\n2.345,5", [1234.5, 2345.5]),
        ("1,5\n2,25\n3,75", [1.5, 2.25, 3.75]),
        ("Body mass\n1 234\n2 345", [1234, 2345]),
    ],
)
def test_a_copied_column_is_imported_whole(text, numbers):
    (column,) = try_pasted(text, ReadOptions())[0].outcome.data.columns
    assert column.values.tolist() == numbers


def test_a_copied_column_that_could_be_two_says_so():
    assert '"2,25" was read as one' in try_pasted("1,5\n2,25", ReadOptions())[0].outcome.notes[-1]
    two = try_pasted("1,5\n2,25", ReadOptions(separator="comma"))[0].outcome.data
    assert two["Column 2"].tolist() == [5, 25]
