"""What every analysis promises of a result: it can be saved, reported and exported, whole."""

import csv
import dataclasses
from collections.abc import Mapping
from html import escape

import numpy as np
from python_calamine import CalamineWorkbook

from engine.data import NumberColumn
from engine.export.folder import FINDINGS, SESSION, folder_files, table_files, write_folder
from engine.export.report import report_html
from engine.export.summary import summary_of
from engine.export.workbook import write_workbook
from engine.session.file import open_session, save_session
from engine.session.plan import plan


def plain(value):
    """Records as nested lists and dicts, which numpy.testing can compare."""
    if dataclasses.is_dataclass(value):
        return [type(value), *(plain(getattr(value, f.name)) for f in dataclasses.fields(value))]
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, tuple | list):
        return [plain(each) for each in value]
    return [value.dtype, value.shape, value] if isinstance(value, np.ndarray) else value


def test_a_saved_fit_reopens_whole_and_fresh_and_refits_to_the_same_numbers(run, tmp_path):
    save_session(run.session, tmp_path / "a.multifit")
    reopened = open_session(tmp_path / "a.multifit")
    np.testing.assert_equal(plain(reopened), plain(run.session))
    again = plan(reopened, reopened.analyses[0])
    assert not again.stale
    np.testing.assert_equal(plain(again.result().tables), plain(run.result.tables))


def test_the_report_holds_the_findings_tables_methods_and_data(run):
    html = report_html(summary_of(run.session, run.analysis), [])
    places = [html.index(escape(each.text)) for each in run.result.findings]
    assert places == sorted(places)
    assert all(escape(each.title) in html for each in run.result.tables if not each.long)
    assert len(run.result.methods) > 100
    assert all(escape(line) in html for line in run.result.methods.splitlines())
    assert all(escape(each.name) in html for each in run.session.data)


def test_the_exported_folder_holds_every_digit_and_reopens(run, tmp_path):
    write_folder(run.session, run.analysis, tmp_path)
    assert set(folder_files(run.result)) <= {each.name for each in tmp_path.iterdir()}
    for name, each in zip(table_files(run.result), run.result.tables, strict=True):
        with (tmp_path / name).open(encoding="utf-8-sig", newline="") as file:
            header, *rows = csv.reader(file)
        assert tuple(header) == each.table.names
        for at, column in enumerate(each.table.columns):
            if isinstance(column, NumberColumn):
                read = [float(row[at] or "nan") for row in rows]
                np.testing.assert_array_equal(read, column.values, err_msg=name)
    written = (tmp_path / FINDINGS).read_text(encoding="utf-8")
    assert all(each.text in written for each in run.result.findings)
    reopened = open_session(tmp_path / SESSION)
    assert not plan(reopened, reopened.analyses[0]).stale


def test_the_workbook_has_a_sheet_for_every_table(run, tmp_path):
    write_workbook(summary_of(run.session, run.analysis), tmp_path / "results.xlsx")
    with CalamineWorkbook.from_path(str(tmp_path / "results.xlsx")) as book:
        summary, *sheets = (book.get_sheet_by_name(name).to_python() for name in book.sheet_names)
    assert any(run.result.findings[0].text in row for row in summary)
    tables = sorted(run.result.tables, key=lambda each: each.long)
    assert [len(rows) - 1 for rows in sheets] == [len(each.table) for each in tables]
