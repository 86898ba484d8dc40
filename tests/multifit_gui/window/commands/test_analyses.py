from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from engine import InputError, Signal
from engine.align import method
from engine.align.examples import LABS, paper_simulation
from engine.export.csv_file import write_csv
from engine.result import Finding
from multifit_gui.window.results.result_table import ResultGrid

CONTROL = Qt.KeyboardModifier.ControlModifier


def state(window, name="Alignment 1"):
    return window.sidebar.line("analysis", name).text(1)


def test_a_changed_setting_makes_the_result_stale_until_undone(user, window, example):
    assert state(window) == "ok"
    user.type_in(user.setting("ratio"), "3")
    assert state(window) == "stale"
    assert "This result is stale" in user.texts()
    user.click("Undo")
    assert state(window) == "ok"
    assert user.setting("ratio").boxes[0].text() == "10"
    assert window.status.message.text() == "Undone: Change Error ratio r²."


def test_a_setting_that_cannot_work_is_marked_and_turns_fit_off(user, window, example):
    user.type_in(user.setting("ratio"), "many")
    assert "must be a number" in window.panel.form.fields["ratio"].problem.text()
    assert "Fit is off" in user.texts()
    assert not window.panel.fit_button.isEnabled()
    user.type_in(user.setting("ratio"), "4")
    assert window.panel.fit_button.isEnabled()


def test_a_fit_that_did_not_converge_says_so_everywhere(user, window, example):
    user.type_in(user.setting("max_iterations"), "1")
    user.press(Qt.Key.Key_F5)
    assert state(window) == "failed"
    assert window.plots_tab.banner.property("role") == "danger"
    user.tab("Results")
    assert "not a solution" in user.texts()


def test_stop_keeps_the_last_result(user, window, example, slow_fits):
    before = example.session
    user.click("Fit", wait=False)
    user.wait_until(lambda: window.status.message.text() == "Still fitting")
    assert state(window) == "fitting…"
    user.click(window.panel.stop_button)
    assert example.session is before
    assert "stopped" in window.status.message.text()


def test_a_setting_changed_during_a_fit_stays_and_the_result_is_stale(
    user, window, example, slow_fits
):
    user.click("Fit", wait=False)
    example.change_settings("Change", {"ratio": 3.0})
    slow_fits.set()
    user.settle()
    assert (example.analysis.settings.ratio, example.analysis.fitted.settings.ratio) == (3, 10)
    assert state(window) == "stale"


def test_a_bug_is_logged_and_loses_nothing(open_window, private_home, monkeypatch):
    user = open_window()
    monkeypatch.setattr(method, "METHOD", replace(method.METHOD, fit=lambda *_: 1 / 0))
    user.click(user.window.start_page.example_buttons["align"])
    user.click("Copy details")
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    assert "ZeroDivisionError" in (private_home / "multifit.log").read_text(encoding="utf-8")
    assert len(user.window.document.session.data) == 3


def test_a_duplicate_is_changed_and_compared(user, window, example):
    user.menu("Analysis", "Duplicate")
    user.type_in(user.setting("ratio"), "0.5")
    user.click("Fit")
    assert [each.settings.ratio for each in example.session.analyses] == [10, 0.5]
    user.menu("Analysis", "Compare with…")
    differences = user.top().findChild(ResultGrid).cells
    assert [differences.text(0, at) for at in (1, 2)] == ["10", "0.5"]


def test_an_analysis_is_repeated_on_new_files(user, window, example, tmp_path):
    paths = [tmp_path / f"{name}.csv" for name in "XYZ"]
    for table, path in zip(paper_simulation(seed=5), paths, strict=True):
        write_csv(table, path)
    user.will_pick(*paths)
    user.menu("Analysis", "Repeat on new files…")
    user.click(user.top().import_button)
    user.click("Fit")
    assert example.analysis.settings.scale == dict.fromkeys("XYZ", (0, 3))
    assert example.analysis.fitted.result.value("gain", "Y") == pytest.approx(2, abs=0.25)
    assert state(window) == "ok"


def test_a_data_set_is_renamed_and_removed_by_keyboard(user, window, example):
    user.select(LABS[1])
    user.press(Qt.Key.Key_F2, on=window.sidebar)
    box = window.sidebar.findChild(QLineEdit)
    QTest.keyClicks(box, "<b>x</b>")
    user.press(Qt.Key.Key_Return, on=box)
    assert example.analysis.data == (LABS[0], "<b>x</b>", LABS[2])
    user.press(Qt.Key.Key_Delete, on=window.sidebar)
    assert example.analysis.data == (LABS[0], LABS[2])
    user.press(Qt.Key.Key_Z, CONTROL, on=window.sidebar)
    assert "<b>x</b>" in example.analysis.data


def test_a_table_is_copied_at_full_precision_with_text_as_text(user, window, example):
    example.change("Rename", example.session.rename_data(LABS[1], "=1+1"))
    user.click("Fit")
    user.click("See the results")
    user.click("Copy")
    heading, *lines = (line.split("\t") for line in QApplication.clipboard().text().splitlines())
    own = next(line for line in lines if line[0] == "'=1+1")
    gain = next(cell for words, cell in zip(heading, own, strict=True) if words.startswith("Gain"))
    assert float(gain.replace(",", ".")) == example.analysis.fitted.result.value("gain", "=1+1")


def test_only_analyses_that_suit_the_data_are_on_offer(user, window):
    window.document.add_data("Import", [Signal("sound", np.ones((50, 2)), 8000)])
    user.settle()
    assert [kind for kind, each in window.chooser.buttons.items() if each.isEnabled()] == ["delay"]


def test_a_fit_with_a_warning_is_not_called_ok(user, window, example, monkeypatch):
    real = method.METHOD

    def fit(*given):
        result = real.fit(*given)
        more = Finding("note", "By the way."), Finding("warning", "Beware.")
        return replace(result, findings=(*result.findings, *more))

    monkeypatch.setattr(method, "METHOD", replace(real, fit=fit))
    user.click("Fit")
    assert state(window) == "check"
    user.tab("Results")
    assert user.texts().index("Beware.") < user.texts().index("By the way.")


def test_with_its_data_gone_an_analysis_asks_for_data_and_not_for_fit(user, window, example):
    while example.session.data:
        user.menu("Data", "Remove data set")
    assert "Import the data to fit" in user.texts()
    assert "is stale" in user.texts() and "Press Fit" not in user.texts()
    assert not window.panel.form.isVisible()
    user.click("Undo")
    assert window.panel.form.isVisible() and window.panel.data_list.isVisible()


def test_after_a_refused_fit_no_tab_asks_for_fit_again(user, window, example, monkeypatch):
    def refuse(*given):
        raise InputError("These sets have nothing in common.", "data")

    monkeypatch.setattr(method, "METHOD", replace(method.METHOD, fit=refuse))
    user.type_in(user.setting("ratio"), "3")
    assert "Press Fit" in user.texts()
    user.click("Fit")
    for tab in ("Plots", "Results"):
        user.tab(tab)
        assert "See the note in red" in user.texts() and "Press Fit" not in user.texts()


def test_an_analysis_renamed_during_its_fit_gets_the_result(user, window, example, slow_fits):
    before = example.analysis.fitted
    user.click("Fit", wait=False)
    window.sidebar.rename("analysis")
    box = window.sidebar.findChild(QLineEdit)
    QTest.keyClicks(box, "Mine")
    QTest.keyClick(box, Qt.Key.Key_Return)
    user.wait_until(lambda: window.fitter.running == "Mine", 5)
    slow_fits.set()
    user.settle()
    assert [each.name for each in example.session.analyses] == ["Mine"]
    assert example.analysis.fitted is not before


def test_an_analysis_removed_during_its_fit_stays_removed(user, window, example, slow_fits):
    user.click("Fit", wait=False)
    QTest.keyClick(window.sidebar, Qt.Key.Key_Delete)
    slow_fits.set()
    user.settle()
    assert example.session.analyses == ()
