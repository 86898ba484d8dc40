import datetime
import zipfile
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter

from engine.data.readers.base import ReadOptions
from engine.data.reading import read_paths
from engine.errors import InputError

SHEETS = {
    "About": [["Scores of two labs"], ["Ask Ann"]],
    "Lab A": [["x", "y"], [1, 2.5]],
    "Empty": [],
    "Sheet4": [["x", "y"], [3, 4]],
}


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_each_sheet_with_numbers_is_a_data_set(files, kind):
    path = getattr(files, kind)(SHEETS)
    readings = read_paths([path], ReadOptions())
    assert {each.data.name: each.data["y"][0] for each in readings} == {
        "Lab A": 2.5,
        "book Sheet4": 4,
    }
    assert '"About"' in readings[0].notes[-1]
    assert files.columns(path, sheet="lab a") == {"x": [1], "y": [2.5]}
    with pytest.raises(InputError, match='"Lab A"') as raised:
        files.read(path, sheet="Lab Z")
    assert raised.value.setting == "sheet"


def test_a_hidden_sheet_is_read_only_when_asked_for(files):
    path = files.xlsx(SHEETS, hidden=["Sheet4"])
    assert 'hidden: "Sheet4"' in files.read(path).notes[-1]
    assert files.columns(path, sheet="Sheet4")["x"] == [3]


def test_an_old_xls(files):
    assert files.columns(Path(__file__).with_name("simulated.xls")) == {
        "clip": ["007", "008", "009"],
        "mos": [3.5, None, 0.1 + 0.2],
        "day": ["2024-01-02", "2024-01-03", "2024-01-04"],
    }


def test_cells_of_every_type_far_from_the_corner(files):
    path = files.folder / "types.xlsx"
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row("C5", ["when", "ok", "y", "typed"])
        sheet.write_row("C6", [datetime.datetime(2024, 1, 2, 3, 4), True, 1.234, "2,5"])
        sheet.write_row("C7", [datetime.datetime(2024, 1, 2, 3, 5), False, None, 1.125])
        sheet.write_formula("E7", "=1/0", None, "#DIV/0!")
        sheet.write_blank("XFD1048576", None, book.add_format({"bg_color": "red"}))
    reading = files.read(path)
    assert reading.options.names_row == 5
    assert files.spelled(reading.data) == {
        "when": ["2024-01-02 03:04:00", "2024-01-02 03:05:00"],
        "ok": ["TRUE", "FALSE"],
        "y": [1.234, None],
        "typed": [2.5, 1.125],
    }


def test_a_long_sheet_with_a_note_beneath(files):
    rows = [[at, at / 4, "a", *[1] * 17] for at in range(1700)]
    names = ["x", "y", *(f"c{at}" for at in range(18))]
    table = files.read(files.xlsx({"S": [names, *rows, [], ["Measured by Ann."]]})).data
    assert table["y"].tolist() == [at / 4 for at in range(1700)]


def test_a_stray_cell_that_would_fill_the_memory_is_skipped(files):
    path = files.folder / "far.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["x", 1, 2])
        sheet.write("XFD1048576", 1)
    assert files.columns(path) == {"x": [1, 2]}
    assert "1 stray cell far from the rest: XFD1048576" in files.read(path).notes[-1]


def test_damaged_and_other_zips_are_refused(files):
    path = files.xlsx(SHEETS)
    whole = path.read_bytes()
    for damaged in (whole[:900], b"\xd0\xcf\x11\xe0" + whole[:900]):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match="damaged"):
            files.read(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("data.csv", "x\n1")
    with pytest.raises(InputError, match="Unpack it"):
        files.read(path)


def test_the_content_decides_and_not_the_ending(files):
    assert files.columns(files.text("x\ty\n1\t2", name="text.xls")) == {"x": [1], "y": [2]}
    renamed = files.xlsx({"S": [["x"], [1]]}).replace(files.folder / "book.csv")
    assert files.columns(renamed) == {"x": [1]}


@pytest.mark.parametrize("corner", [0, 3])
def test_a_cell_merged_down_counts_in_each_of_its_rows(files, corner):
    path = files.folder / "merged.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(corner, corner, ["group", "dose", "y"])
        sheet.write_column(corner + 1, corner + 2, [1, 2, 3, 4])
        sheet.merge_range(corner + 1, corner, corner + 3, corner, "A")
        sheet.merge_range(corner + 1, corner + 1, corner + 2, corner + 1, 0.5)
    assert files.columns(path) == {
        "group": ["A", "A", "A", ""],
        "dose": [0.5, 0.5, None, None],
        "y": [1, 2, 3, 4],
    }
    assert f"from row {corner + 3}" in " ".join(files.read(path).notes)


def test_hidden_rows_are_said_and_the_window_excludes_them(files, cases):
    path = cases / "files/filtered.xlsx"
    assert "hides or filters out 3 rows" in files.read(path).notes[-1]
    assert not files.read(path).data.excluded
    table = files.read(path, auto=True).data
    slope = np.polyfit(table["x"][table.included], table["y"][table.included], 1)[0]
    assert slope == pytest.approx(1.99867, abs=1e-5)
    assert files.read(cases / "files/hidden_row.xlsx", hidden_rows="exclude").data.excluded == {3}
    assert files.read(cases / "files/hidden_row.xls", auto=True).data.excluded == {2}


@pytest.mark.parametrize(("name", "column"), [("merged_2d.xlsx", "g"), ("merged.ods", "g")])
def test_a_merged_cell_is_read_into_each_of_its_rows(files, cases, name, column):
    assert files.columns(cases / "files" / name)[column] == ["A", "A", "B", "B"]


def test_formulas_with_no_saved_value_are_said(files, cases):
    assert "no saved value" in files.read(cases / "files/uncached_formulas.xlsx").notes[-1]


@pytest.mark.parametrize("name", ["stray_space.xlsx", "stray_space_wide.xlsx"])
def test_a_stray_space_at_the_foot_is_skipped(files, cases, name):
    reading = files.read(cases / "files" / name)
    assert len(reading.data) == 8
    assert "1 stray cell" in reading.notes[-1]


def test_a_filtered_row_of_an_ods_sheet_is_excluded(files):
    with zipfile.ZipFile(files.ods({"Run": [["x"], [1], [2], [3]]})) as book:
        members = {name: book.read(name) for name in book.namelist()}
    row = b"<table:table-row>"
    above, _, last = members["content.xml"].rpartition(row)
    members["content.xml"] = above + row.replace(b">", b' table:visibility="filter">') + last
    with zipfile.ZipFile(files.folder / "filtered.ods", "w") as book:
        for name, content in members.items():
            book.writestr(name, content)
    assert files.read(files.folder / "filtered.ods", auto=True).data.excluded == {2}
