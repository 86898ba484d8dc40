import re
import xml.etree.ElementTree as ET
from base64 import b64decode
from dataclasses import replace
from html import escape

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from python_calamine import CalamineWorkbook

from engine.catalog import CATALOG
from engine.data import Table
from engine.export.folder import folder_files
from engine.export.summary import STALE
from engine.session import Session
from engine.session.plan import new_analysis, plan
from multifit_gui.displays import result_pages
from multifit_gui.exporting.everything import every_name

CSV_FILES = "Results as CSV files…"


def start(user, kind="curve"):
    user.window.analyses.start_example(kind)
    user.settle()
    return user.window.document.analysis


def export(user, command, path):
    user.will_pick(path)
    user.menu("File", "Export", command)


def names(folder):
    return sorted(each.name for each in folder.iterdir())


def figures_in(report):
    found = re.findall(r'src="data:image/svg\+xml;base64,([^"]+)"', report)
    return [b64decode(each).decode() for each in found]


@pytest.mark.parametrize("kind", CATALOG)
def test_each_analysis_gives_reports_a_workbook_and_figures(user, tmp_path, kind):
    analysis = start(user, kind)
    result = analysis.fitted.result
    export(user, "Everything, to a folder…", tmp_path)
    assert names(tmp_path) == sorted(every_name(user.window.document.session, analysis))
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(f". {escape(page.title)}" in html for page in result_pages(kind, result))
    figures = len(list(tmp_path.glob("figure_*.svg")))
    assert re.findall(r'(?:src|href)="(.{5})', html) == ["data:"] * figures
    pdf = (tmp_path / "report.pdf").read_bytes()
    assert len(re.findall(rb"/Type /Page\b", pdf)) >= 3
    if kind in ("align", "delay"):  # which have no heat maps
        assert b"/Subtype /Image" not in pdf
    with CalamineWorkbook.from_path(str(tmp_path / "results.xlsx")) as book:
        assert len(book.sheet_names) == 1 + len(result.tables)


def test_names_stay_text_in_the_report_its_figures_and_the_workbook(user, tmp_path):
    odd, x = ["<b>x</b>", "=1+1"], [1, 2, 3, 4]
    session = Session().add_data([Table.of(name, {"x": x, "y": [2, 4.1, 5.9, 8]}) for name in odd])
    analysis = new_analysis(session, "curve", odd, {"x": ["x"], "y": "y", "model": "a*x + b"})
    user.window.document.reset(session.add_analysis(plan(session, analysis).fit()), None)
    for command in ("Report as HTML…", "Report as PDF…", "Results as a workbook…"):
        export(user, command, tmp_path / "r")
    html = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "<b>x" not in html and all(f">{escape(name)}<" in html for name in odd)
    assert set(odd) <= {each.text for each in ET.fromstring(figures_in(html)[0]).iter()}
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")
    with CalamineWorkbook.from_path(str(tmp_path / "r.xlsx")) as book:
        assert set(odd) <= {row[1] for row in book.get_sheet_by_index(1).to_python()}


def test_a_stale_report_says_so_on_every_figure(user, tmp_path):
    start(user)
    document = user.window.document
    changed = replace(document.data, excluded=frozenset({0}))
    document.change("Exclude", document.session.put_data(changed))
    export(user, "Report as HTML…", tmp_path / "r.html")
    html = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert STALE in html and figures_in(html) and all(STALE in each for each in figures_in(html))


def test_a_folder_with_results_is_neither_mixed_nor_replaced_unasked(user, tmp_path):
    delays = folder_files(start(user, "delay").fitted.result)
    (tmp_path / "report.pdf").write_text("mine")
    export(user, CSV_FILES, tmp_path)
    curves = folder_files(start(user).fitted.result)
    for answer, expected in (
        ("Cancel", delays),
        ("Use a new folder", [*delays, "Curve fit 1"]),
        ("Replace them", [*curves, "Curve fit 1"]),
    ):
        user.will_pick(tmp_path)
        user.will_click(answer)
        user.menu("File", "Export", CSV_FILES)
        assert names(tmp_path) == sorted([*expected, "report.pdf"])
    assert names(tmp_path / "Curve fit 1") == sorted(curves)


def test_the_open_session_cannot_be_replaced(user, tmp_path):
    start(user)
    export(user, CSV_FILES, tmp_path)
    user.window.document.path = tmp_path / "session.multifit"
    offered = []
    user.will_pick(tmp_path)
    user.will(lambda box: (offered.extend(b.text() for b in box.buttons()), box.reject()))
    user.menu("File", "Export", CSV_FILES)
    assert sorted(offered) == ["Cancel", "Use a new folder"]


def test_decimal_commas_and_a_file_in_the_way(user, tmp_path):
    start(user)
    user.menu("File", "Export", "Decimal commas in CSV files")
    export(user, "Table as a CSV file…", tmp_path / "t.csv")
    text = (tmp_path / "t.csv").read_text(encoding="utf-8")
    assert re.search(r";\d+,\d+", text) and "." not in text
    (tmp_path / "points.csv").write_text("mine")
    user.will_pick(tmp_path)
    user.will_click("Use a new folder")
    user.menu("File", "Export", CSV_FILES)
    assert (tmp_path / "points.csv").read_text() == "mine"
    assert (tmp_path / "Curve fit 1" / "points.csv").exists()


def test_words_and_size_typed_while_saving_are_kept(user, tmp_path):
    start(user)

    def answer(dialog):
        user.settle()
        user.type_in(dialog.panel.form.control("Width (mm)"), "127")
        user.tab("X axis")
        box = dialog.panel.form.control("Title").line
        QTest.keyClick(box, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        QTest.keyClicks(box, "My x\r")
        user.choose(dialog.format, "SVG")
        user.will_pick(tmp_path / "plot")
        user.click("Save…", dialog, wait=False)

    user.will(answer)
    user.menu("File", "Export", "Plot as a picture…")
    assert ">My x</text>" in (tmp_path / "plot.svg").read_text(encoding="utf-8")
    assert user.window.plots_tab.pager.canvas.plots[-1].figure.x_label == "My x"
    user.will_click("Copy")
    user.menu("File", "Export", "Plot as a picture…")
    assert QApplication.clipboard().image().width() == 3000
    QApplication.clipboard().clear()


def test_the_plot_of_a_recording_can_be_saved_too(user):
    start(user, "delay")
    user.tab("Data")
    shown = []
    user.will(lambda dialog: (shown.append(dialog.canvas.figures[0].y_label), dialog.reject()))
    user.menu("File", "Export", "Plot as a picture…")
    assert shown == [user.window.data_tab.viewer.canvas.figures[0].y_label]
