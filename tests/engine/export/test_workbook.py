import tempfile
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from engine.data import NumberColumn, Table
from engine.errors import InputError
from engine.export import workbook
from engine.export.summary import NOT_CONVERGED, STALE, summary_of
from engine.result import Result, ResultTable


def sheets(summary, path):
    workbook.write_workbook(summary, path)
    with CalamineWorkbook.from_path(str(path)) as book:
        return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def summary_with(session, *tables):
    return replace(summary_of(session, session.analyses[0]), result=Result(True, tables=tables))


def test_every_table_is_there_with_numbers_as_numbers_and_names_as_text(session, tmp_path):
    summary = summary_of(session, session.analyses[0])
    first, *tables = sheets(summary, tmp_path / "r.xlsx").values()
    assert len(tables) == len(summary.result.tables)
    _, *estimates = tables[0]
    values = summary.result.table("estimates")["value"]
    np.testing.assert_allclose([row[2] for row in estimates], values, rtol=1e-15)
    assert {row[1] for row in estimates} == {"<b>x</b>", "=1+1", "Zürich", ""}
    assert ["=1+1", f"{session.data[1].checksum}\n12 rows, 2 columns"] in first
    with zipfile.ZipFile(tmp_path / "r.xlsx") as packed:
        assert not any(b"<f>" in packed.read(name) for name in packed.namelist())


def test_every_sheet_of_a_doubtful_result_says_so(doubtful, tmp_path):
    for rows in sheets(summary_of(doubtful, doubtful.analyses[0]), tmp_path / "r.xlsx").values():
        assert {STALE, NOT_CONVERGED} <= {row[0] for row in rows[:3]}


def test_odd_cells_and_titles_survive(session, tmp_path):
    labels = ["<r>x</r>", "http://a.b", "{=1}", "007"]
    numbers = NumberColumn("x", np.array([np.inf, np.nan, np.nan, 1]), {1: "<3"})
    shown = ResultTable(Table("t", (*Table.of("", {"=a": labels}).columns, numbers)), "'a/b?" * 9)
    _, first, second = sheets(summary_with(session, shown, shown), tmp_path / "r.xlsx").values()
    cells = [["=a", "x"], *map(list, zip(labels, ["inf", "<3", "", 1], strict=True))]
    assert first == second == cells


def test_a_table_past_a_sheets_limits_goes_on_in_others(session, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 2)
    monkeypatch.setattr(workbook, "SHEET_COLUMNS", 1)
    shown = ResultTable(Table.of("t", {"a": [1, 2, 3], "b": [4, 5, 6]}), "T")
    _, *parts = sheets(summary_with(session, shown), tmp_path / "r.xlsx").values()
    assert parts == [[["a"], [1], [2]], [["a"], [3]], [["b"], [4], [5]], [["b"], [6]]]


def test_no_room_for_scratch_files_gives_a_message(session, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    (tmp_path / "r.xlsx").write_text("old")
    with pytest.raises(InputError, match="temporary files"):
        workbook.write_workbook(summary_with(session), tmp_path / "r.xlsx")
    assert (tmp_path / "r.xlsx").read_text() == "old"


def test_a_missing_folder_gives_a_message(session, tmp_path):
    with pytest.raises(InputError, match="does not exist"):
        workbook.write_workbook(summary_with(session), tmp_path / "gone" / "r.xlsx")
