import csv
import re

import numpy as np
import pytest
import xlsxwriter

import engine
from engine.data import NumberColumn
from engine.data.origin import Origin
from engine.data.readers.base import ReadOptions
from engine.data.reading import read_paths
from engine.errors import InputError


def read(*paths):
    return read_paths(paths, ReadOptions())


def write_matrix(path, level):
    lines = [f"{emission},{level},{level + 0.5},{emission / 8}" for emission in range(300, 400, 10)]
    path.write_text("\n".join([",250,260,270", *lines]))


def test_a_folder_gives_its_data_files_in_natural_order_and_names_the_rest(tmp_path):
    for name in ("run10.csv", "run2.TXT", ".hidden.csv", "~$open.xlsx", "plot.png", "README.txt"):
        (tmp_path / name).write_text("x,y\n1,2\n")
    (tmp_path / "notes.txt").write_text("Measured by Ann.\nThe lamp was new.\n")
    readings = read(tmp_path)
    assert [each.data.name for each in readings] == ["run2", "run10"]
    said = " ".join(readings[0].notes)
    assert all(name in said for name in ("plot.png", "README.txt", "notes"))


def test_a_folder_of_folders(tmp_path):
    (tmp_path / "day 1").mkdir()
    with pytest.raises(InputError, match="has no tables"):
        read(tmp_path)
    (tmp_path / "day 1" / "a.csv").write_text("x\n1\n")
    assert [each.data.name for each in read(tmp_path)] == ["a"]


def write_runs(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("x,y\n1,2\n")


def test_subfolders_are_read_beside_a_stray_file_and_each_data_set_knows_its_origin(tmp_path):
    write_runs(tmp_path / "study", "log.csv", "day 1/a.csv", "day 2/late/b.csv")
    assert [
        each.data.origin for each in read_paths([tmp_path / "study"], ReadOptions(auto=True))
    ] == [
        Origin("study", "log.csv", "study"),
        Origin("study/day 1", "a.csv", "study"),
        Origin("study/day 2/late", "b.csv", "study"),
    ]
    chosen = read(tmp_path / "study/day 1/a.csv", tmp_path / "study/log.csv")
    assert chosen[0].data.origin == Origin("study/day 1", "a.csv")


def test_beside_a_series_of_files_only_the_window_reads_subfolders(tmp_path):
    write_runs(tmp_path, "a.csv", "b.csv", "old/c.csv")
    assert [each.data.name for each in read(tmp_path)] == ["a", "b"]
    assert '"c"' in read(tmp_path)[0].notes[-1]
    assert len(read_paths([tmp_path], ReadOptions(auto=True))) == 3


def test_the_results_of_a_fit_are_not_read_with_its_data(tmp_path):
    write_runs(tmp_path, "a.csv", "results/points.csv")
    (tmp_path / "results/findings.txt").write_text("Good\n\nFiles:\npoints.csv\n")
    (reading,) = read(tmp_path)
    assert "earlier fit" in reading.notes[-1]
    assert read(tmp_path / "results")[0].data.name == "points"


def test_an_export_among_its_data_is_skipped_but_not_a_file_saved_over_it(tmp_path):
    (tmp_path / "run.csv").write_text("x,y\n1,2.1\n2,3.9\n3,6.2\n4,7.9\n")
    engine.write_tables(engine.fit("curve", engine.read(tmp_path), model="line"), tmp_path)
    assert (tmp_path / "points.csv").exists()
    assert [each.data.name for each in read(tmp_path)] == ["run"]
    (tmp_path / "curve.csv").write_text("x,y\n1,5\n2,6\n")
    assert [each.data.name for each in read(tmp_path)] == ["curve", "run"]


def test_newer_formats_in_a_folder_do_not_join_the_files_that_a_call_took(tmp_path, cases):
    (tmp_path / "notes.json").write_text('{"gains": [1, 2]}')
    assert [each.data.name for each in read(tmp_path)] == ["notes"]
    (tmp_path / "dye.jdx").write_bytes((cases / "files/spectrum.jdx").read_bytes())
    assert [each.data.name for each in read(tmp_path)] == ["dye"]
    (tmp_path / "run.csv").write_text("x,y\n1,2\n")
    assert [each.data.name for each in read(tmp_path)] == ["run"]
    as_window = read_paths([tmp_path], ReadOptions(auto=True))
    assert [each.data.name for each in as_window] == ["dye", "run"]


def test_files_and_sheets_of_one_name_are_told_apart(tmp_path):
    for day in ("mon", "tue"):
        (tmp_path / day).mkdir()
        (tmp_path / day / "data.csv").write_text("x\n1\n")
        with xlsxwriter.Workbook(tmp_path / day / f"{day} plate.xlsx") as book:
            for sheet in ("Raw", f"Only {day}"):
                book.add_worksheet(sheet).write_column(0, 0, ["x", 1])
    names = [each.data.name for each in read(tmp_path)]
    assert names[:3] == ["mon data", "mon plate Raw", "Only mon"]
    assert names[3:] == ["tue data", "tue plate Raw", "Only tue"]


def test_a_faulty_file_in_a_folder_is_not_passed_over(tmp_path):
    (tmp_path / "a.csv").write_text("x\n1\n")
    (tmp_path / "b.csv").write_text("x\n1,234\n")
    with pytest.raises(InputError, match=r'"b\.csv"'):
        read(tmp_path)


def test_a_side_file_that_cannot_be_read_is_named(tmp_path):
    (tmp_path / "a.csv").write_text("x\n1\n")
    (tmp_path / "log.txt").write_text("x\n1,234\n")
    assert 'could not be read, and is unlike the other files: "log"' in read(tmp_path)[0].notes[-1]


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match=r"There is no file .*gone\.csv"):
        read(tmp_path / "gone.csv")


def test_matrices_are_stacked_and_the_blank_is_kept_apart(tmp_path):
    for name, level in (("s2", 2), ("s10", 10), ("blank", 0)):
        write_matrix(tmp_path / f"{name}.csv", level)
    stack, blank = (each.data for each in read(tmp_path))
    assert (stack.name, stack.axes[0].labels, blank.name) == (tmp_path.name, ("s2", "s10"), "blank")
    assert stack.values[:, 0, 0].tolist() == [2, 10]
    as_table = read_paths([tmp_path / "s2.csv"], ReadOptions(layout="table"))[0].data
    assert as_table["260"].tolist() == [2.5] * 10


def test_public_csv_files_give_every_cell(reference):
    paths = [path for area in ("scores", "curves") for path in (reference / area).rglob("*.csv")]
    assert len(paths) >= 7
    for path in paths:
        with path.open(encoding="utf-8-sig", newline="") as file:
            names, *rows = csv.reader(file)
        table = read(path)[0].data
        assert list(table.names) == names
        for column, cells in zip(table.columns, zip(*rows, strict=True), strict=True):
            if isinstance(column, NumberColumn):
                np.testing.assert_array_equal(column.values, [float(c or "nan") for c in cells])
            else:
                assert table[column.name] == list(cells)
                assert not all(re.fullmatch(r"[\d.]+", cell) for cell in cells)


def test_nist_files_give_the_lines_that_they_say_hold_the_data(reference):
    paths = list((reference / "curves").rglob("*.dat"))
    assert len(paths) == 38
    for path in paths:
        text = path.read_text()
        first, last = map(int, re.search(r"Data +\(lines (\d+) to +(\d+)\)", text).groups())
        lines = text.splitlines()
        table = read(path)[0].data
        assert list(table.names) == lines[first - 2].removeprefix("Data:").split()
        expected = np.loadtxt(lines[first - 1 : last])
        np.testing.assert_array_equal(np.column_stack([c.values for c in table.columns]), expected)
