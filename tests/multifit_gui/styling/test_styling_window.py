from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.data import Table
from engine.export.csv_file import write_csv
from engine.export.summary import STALE, summary_of
from engine.session import Session
from engine.session.file import open_session, save_session
from engine.session.plan import new_analysis, plan
from multifit_gui.cli.commands import run_command
from multifit_gui.curves.plots import pages
from multifit_gui.exporting.figures import result_figures
from multifit_gui.exporting.picture import Drawing
from multifit_gui.plots.figure import Line, Rule

CTRL, KEY = Qt.KeyboardModifier.ControlModifier, Qt.Key
DOSE = np.repeat([0, 1, 3, 10, 30, 100, 300, 1000], 3)
SETTINGS = {"x": ["dose"], "y": "y", "model": "logistic-4"}


def table(name, ec50):
    y = np.random.default_rng(ec50).normal(100 * DOSE / (DOSE + ec50), 2)
    return Table.of(name, {"dose": DOSE, "y": y})


def fitted(*tables, **more):
    session = Session().add_data(tables)
    analysis = new_analysis(session, "curve", [each.name for each in tables], SETTINGS | more)
    return session.add_analysis(plan(session, analysis).fit())


@pytest.fixture
def pager(user):
    user.window.document.reset(fitted(table("A", 10), table("B", 90)), None)
    user.settle()
    return user.window.plots_tab.pager


def click(user, place):
    canvas = user.window.plots_tab.pager.canvas
    user.click_at(canvas, canvas.view.map(place).toPoint())


def control(user, words):
    return user.window.plots_tab.style_panel.form.control(words)


def from_menu(user, plot, *path):
    canvas = user.window.plots_tab.pager.canvas
    at = canvas.view.map(canvas.plots[plot].frame.center()).toPoint()
    QApplication.sendEvent(
        canvas.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, at)
    )
    choose(user, *path)


def choose(user, *path):
    for text in path:
        menu = QApplication.activePopupWidget()
        (action,) = (each for each in menu.actions() if each.text().replace("&", "") == text)
        QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
        user.wait_until(lambda menu=menu: QApplication.activePopupWidget() is not menu, 5)
    user.settle()


def test_an_axis_is_clicked_retyped_limited_and_undone(user, pager):
    box = pager.canvas.plots[0].box
    click(user, QPointF(box.left() + 8, box.center().y()))
    for keys, held in (("K", None), (KEY.Key_Down, CTRL), ("d", None), (KEY.Key_Return, None)):
        QTest.keyClick(QApplication.focusWidget(), keys, held or Qt.KeyboardModifier.NoModifier)
    runs = pager.canvas.figures[0].y_label.runs
    assert [(each.text, set(each.tags)) for each in runs] == [("K", set()), ("d", {"sub"})]
    user.type_in(control(user, "To"), "150,5")
    user.type_in(control(user, "From"), "200")
    assert "From must be below To." in user.texts() and pager.canvas.plots[0].up.high == 150.5
    user.type_in(control(user, "From"), "")
    user.press(KEY.Key_Z, CTRL)
    assert pager.canvas.plots[0].up.high < 120 and pager.canvas.figures[0].y_label == "Kd"
    user.click("Done")
    assert user.window.panel.isVisible()


def test_a_curve_is_clicked_and_coloured_and_marked_at_its_ec50(user, pager):
    plot, ec50 = (
        pager.canvas.plots[0],
        user.window.document.analysis.fitted.result.value("EC50", "B"),
    )
    line = [each for each in plot.figure.layers if isinstance(each, Line)][1]
    click(user, QPointF(plot.across.pixel(55), plot.up.pixel(np.interp(55, line.x, line.y))))
    user.choose(control(user, "Colour"), "Black")
    user.tab("Plot")
    user.click("EC50 marker")
    figure = pager.canvas.figures[0]
    black = [each for each, style in figure.appearance.series.items() if style.colour == "#000000"]
    assert [each.series for each in black] == [1, 1, 1]
    assert isinstance(black[-1], Rule) and (black[-1].x, black[-1].y) == pytest.approx(
        (ec50, 50), 0.05
    )


def test_the_ec50_marker_of_log_doses_stands_at_the_logarithm():
    x = np.linspace(-2, 4, 13)
    logged = Table.of("A", {"dose": x, "y": 100 / (1 + 10 ** (0.3 - x)) + 0.1 * np.cos(9 * x)})
    result = fitted(logged, model="logistic-4-log").analyses[0].fitted.result
    (marker,) = pages(result)[0].figures(0)[0].extras["EC50 marker"]()
    assert (marker.x, marker.y) == pytest.approx((0.3, 50), 0.02)


def journal_style(user):
    user.click("Style")
    user.choose(user.window.plots_tab.style_panel.preset, "85 mm, black and white")
    user.choose(control(user, "Replicates"), "Mean ± SD")
    user.click("Show: Residual")


def test_style_outlasts_a_refit_and_is_the_same_from_the_command_line(user, pager, tmp_path):
    document = user.window.document
    journal_style(user)
    assert not document.plan(document.analysis).stale
    user.click("Done")
    user.click("Fit")
    on_screen = Drawing(pager.canvas.sheet).svg()
    assert b'width="85mm"' in on_screen and b">Residual<" not in on_screen
    save_session(document.session, tmp_path / "s.multifit")
    assert (
        run_command(
            "run", [str(tmp_path / "s.multifit"), "--out", str(tmp_path / "o"), "--figures"]
        )
        == 0
    )
    assert (tmp_path / "o" / "figure_1.svg").read_bytes() == on_screen


def test_style_follows_the_sets_through_repeat(user, pager, tmp_path):
    legend = pager.canvas.plots[0].legend
    click(user, legend.corner + legend.placed[1][0].topLeft() + QPointF(10, 8))
    user.choose(control(user, "Symbol"), "★ Star")
    for name, ec50 in (("C", 20), ("D", 50)):
        write_csv(table(name, ec50), tmp_path / f"{name}.csv")
    user.will_pick(tmp_path / "C.csv", tmp_path / "D.csv")
    user.menu("Analysis", "Repeat on new files…")
    user.click(user.top().import_button)
    user.click("Fit")
    styles = pager.canvas.figures[0].appearance.series
    assert {each.label for each in styles if styles[each].symbol == "star"} == {"D"}


def test_new_analyses_start_in_the_labs_style_without_its_words(user, pager):
    journal_style(user)
    user.click("Lab style…")
    choose(user, "Make this the default")
    user.window.analyses.start_example("curve")
    user.settle()
    sheet = pager.canvas.sheet
    assert (sheet.paper.width, sheet.look.palette, len(sheet.figures)) == (85, "black", 1)
    assert sheet.remark() == "Mean ± SD, n = 2" and sheet.figures[0].title


def test_a_style_goes_to_a_file_and_back_and_another_file_is_refused(user, pager, tmp_path):
    journal_style(user)
    user.click("Lab style…")
    user.will_pick(tmp_path / "lab.json")
    choose(user, "Save to a file…")
    user.click("Reset these")
    assert pager.canvas.sheet.paper.width is None
    (tmp_path / "other.json").write_text("[1]")
    for name in ("lab.json", "other.json"):
        user.click("Lab style…")
        user.will_pick(tmp_path / name)
        choose(user, "Use a style from a file…")
    assert '"other.json" could not be read as a style' in user.dismiss()
    assert pager.canvas.sheet.paper.width == 85 and len(pager.canvas.figures) == 1


def test_a_figure_is_composed_of_two_analyses_and_follows_them(user, pager, tmp_path):
    document, first = user.window.document, user.window.document.analysis.name
    from_menu(user, 0, "Add to a figure", "New figure")
    user.window.analyses.start_example("delay")
    user.settle()
    from_menu(user, 0, "Add to a figure", f"Figure 1, in {first}")
    delays = document.analysis
    document.change("Rename", document.session.put_analysis(replace(delays, name="E"), delays.name))
    save_session(document.session, tmp_path / "s.multifit")
    document.reset(open_session(tmp_path / "s.multifit"), None)
    user.select(first)
    user.tab("Figure 1")
    from_menu(user, 2, "Move earlier")
    shown = [(each.appearance.letter, each.y_label) for each in pager.canvas.figures]
    assert shown == [("A", "Gain"), ("B", "y"), ("", "Residual")] and not pager.canvas.sheet.caution
    assert "Plot of Gain" in pager.canvas.accessibleDescription()
    document.change("Remove", document.session.remove_analysis("E"))
    assert 'of "E" is not there' in pager.canvas.sheet.caution


def test_another_fit_is_laid_over_and_says_when_it_is_stale(user, pager):
    document, first = user.window.document, user.window.document.analysis
    other = replace(first, name="Line", settings=replace(first.settings, model="a + b*x"))
    document.change("Add", document.session.add_analysis(plan(document.session, other).fit()))
    user.select(first.name)
    from_menu(user, 0, "Overlay another fit", "Line")
    lines = [each for each in pager.canvas.figures[0].layers if isinstance(each, Line)]
    assert [(each.label, each.series, each.dashed) for each in lines] == [
        *(("A", 0, False), ("B", 1, False), ("A, Line", 0, True), ("B, Line", 1, True))
    ]
    a, b = np.polyfit(DOSE, document.session.data[0]["y"], 1)
    assert lines[2].y == pytest.approx(a * lines[2].x + b)
    changed = replace(document.session.analysis("Line"), settings=first.settings)
    document.change("Change", document.session.put_analysis(changed))
    assert pager.canvas.sheet.caution == f"Line: {STALE}"


def test_a_zoom_is_kept_as_the_limits(user, pager):
    canvas, frame = pager.canvas, pager.canvas.plots[0].frame
    QTest.mousePress(canvas.viewport(), Qt.MouseButton.LeftButton, pos=frame.center().toPoint())
    corner = (frame.topRight() + QPointF(-30, 30)).toPoint()
    QTest.mouseRelease(canvas.viewport(), Qt.MouseButton.LeftButton, pos=corner)
    zoom = canvas.zoom_of(0)
    from_menu(user, 0, "Keep this zoom")
    plot = canvas.plots[0]
    assert canvas.zoom_of(0) is None
    assert (plot.across.ends, plot.up.ends) == tuple(pytest.approx(each, abs=0.06) for each in zoom)


def test_a_plate_has_a_gallery_of_every_well_in_window_and_report(user):
    wells = [f"{row}{column}" for row in "ABCDEFGH" for column in range(1, 13)]
    x = np.tile(np.arange(6.0), 96)
    y = np.random.default_rng(0).normal(x * np.repeat(np.linspace(1, 2, 96), 6), 0.1)
    plate = Table.of("Plate", {"well": np.repeat(wells, 6), "dose": x, "y": y})
    session = fitted(plate, model="a + b*x", set_column="well")
    user.window.document.reset(session, None)
    user.settle()
    pager, (analysis,) = user.window.plots_tab.pager, session.analyses
    first, *rest = result_figures(session, analysis, summary_of(session, analysis))
    assert [each.title for each in first.drawing.sheet.figures] == wells
    assert not any("A1" in each.caption for each in rest)
    click(user, pager.canvas.plots[14].frame.center())
    assert (pager.page.title, pager.caption.text()) == ("Each set", "B3")
    user.tab("Results")
    grid = user.window.results_tab.view.grids["leading"]
    at = grid.visualRect(grid.cells.index(4, 0)).center()
    user.click_at(grid, at)
    QTest.mouseDClick(grid.viewport(), Qt.MouseButton.LeftButton, pos=at)
    assert pager.isVisible() and pager.caption.text() == "A5"
