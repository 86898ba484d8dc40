"""Files long enough for pandas to read their middle, where it must hide nothing."""

import numpy as np
import pytest

from engine.data import limits
from engine.data.readers.base import ReadOptions
from engine.data.readers.text import chunks
from engine.data.reading import read_paths
from engine.errors import InputError, Stopped

ROWS, MIDDLE = 1200, 600


@pytest.fixture(autouse=True)
def short_blocks(monkeypatch):
    for name, size in (("HEAD", 500), ("TAIL", 200), ("BLOCK", 4000), ("SHORT", 1000)):
        monkeypatch.setattr(chunks, f"{name}_CHARACTERS", size)


def with_line(line):
    lines = [f"s{at % 3},{at + 100},{at}.5" for at in range(ROWS)]
    return "\n".join(["set,id,y", *lines[:MIDDLE], line, *lines[MIDDLE:], "", "Note: the end."])


@pytest.mark.parametrize(
    ("line", "cells"),
    [
        ("NA,5,NA", ["NA", 5, None]),
        ("007,5,#DIV/0!", ["007", 5, None]),
        ("s1,007,1", ["s1", "007", 1]),
        ("s1,123456789012345679,1", ["s1", "123456789012345679", 1]),
        (" '=x ,5,oops", ["=x", 5, ["oops"]]),
        ('"a\nb",5,"1,234.5"', ["a\nb", 5, 1234.5]),
        ("é,True,−1", ["é", ["True"], -1]),
        ("s1,5", ["s1", 5, None]),
        ("s1,5,", ["s1", 5, None]),
    ],
)
def test_an_odd_row_in_the_middle(files, line, cells):
    columns = files.columns(with_line(line))
    assert [column[MIDDLE] for column in columns.values()] == cells
    assert columns["y"][MIDDLE + 1 :] == [at + 0.5 for at in range(MIDDLE, ROWS)]


@pytest.mark.parametrize("line", ["", ",,", "# second day", "set,id,y"])
def test_a_line_in_the_middle_that_is_not_data(files, line):
    reading = files.read(with_line(line))
    assert reading.data["y"].tolist() == [at + 0.5 for at in range(ROWS)]
    assert reading.options.last_row == ROWS + 2


def test_a_long_row_is_named(files):
    with pytest.raises(InputError, match=f"Row {MIDDLE + 2} "):
        files.read(with_line("s1,1,234,5.5"))


def test_labels_are_stored_once(files):
    names = [f"clip {at % 700}" for at in range(ROWS)]
    column = files.read("n,y\n" + "".join(f"{name},1\n" for name in names)).data.columns[0]
    assert sorted(column.labels) == sorted(set(names))
    assert [column.text(row) for row in range(ROWS)] == names


@pytest.mark.parametrize(("separator", "mark"), [(",", "."), (";", ","), (" ", ".")])
def test_every_bit_of_a_number_is_kept(files, separator, mark):
    values = np.random.default_rng(1).integers(0, 2**63 - 2**53, (ROWS, 2)).view(np.float64)
    lines = [separator.join(repr(v).replace(".", mark) for v in row) for row in values.tolist()]
    table = files.read("\n".join([f"a{separator}b", *lines])).data
    assert np.array_equal(np.column_stack([table["a"], table["b"]]), values)


def test_decimal_commas_that_begin_late(files):
    columns = files.columns("x;y\n" + "1;2\n" * ROWS + "1;2,5\n1.000;3\n" + "1;2\n" * ROWS)
    assert [cells[ROWS : ROWS + 2] for cells in columns.values()] == [[1, 1000], [2.5, 3]]


def test_reading_reports_and_can_be_stopped(files):
    path, fractions = files.text(with_line("")), []

    def stop_halfway(step):
        fractions.append(step.fraction or 0)
        if fractions[-1] > 0.5:
            raise Stopped

    with pytest.raises(Stopped):
        read_paths([path], ReadOptions(), stop_halfway)
    assert fractions == sorted(fractions) and fractions[-1] < 0.9


@pytest.mark.parametrize("noun", ["rows", "columns", "cells"])
def test_past_a_limit_is_refused_before_the_rows_are_read(files, monkeypatch, noun):
    monkeypatch.setattr(limits, f"MAX_{noun.upper()}", 2 if noun == "columns" else 1000)
    steps = []
    with pytest.raises(InputError, match=f'^"data.csv" has more than .* {noun}'):
        read_paths([files.text(with_line(""))], ReadOptions(), steps.append)
    assert not any(step.fraction for step in steps)


def test_the_limits_allow_five_million_rows_and_a_hundred_million_cells():
    limits.check_table_size("big", 5_000_000, 20)
    with pytest.raises(InputError, match="rows"):
        limits.check_table_size("big", limits.MAX_ROWS + 1, 1)
