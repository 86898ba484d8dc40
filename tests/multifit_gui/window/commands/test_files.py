import subprocess
import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.session.file import open_session

CONTROL = Qt.KeyboardModifier.ControlModifier


def gains(document):
    return document.analysis.fitted.result.table("estimates")["value"].tolist()


def test_a_saved_session_opens_from_the_start_page_as_it_was(user, window, example, tmp_path):
    user.type_in(user.setting("ratio"), "2,5")
    user.click("Fit")
    before = gains(example)
    user.will_pick(tmp_path / "my work")
    user.press(Qt.Key.Key_S, CONTROL)
    assert not window.isWindowModified()
    user.menu("File", "New session")
    assert window.start_page.isVisible()
    user.click("my work.multifit")
    assert gains(example) == before
    assert user.setting("ratio").boxes[0].text() == "2.5"
    assert window.plots_tab.isVisible()
    assert "stale" not in user.texts()
    user.click("Fit")
    assert gains(example) == pytest.approx(before, rel=1e-12)


def test_a_number_still_being_typed_is_saved(user, example, tmp_path):
    box = user.setting("ratio").boxes[0]
    user.click(box)
    box.selectAll()
    QTest.keyClicks(box, "3")
    user.will_pick(tmp_path / "a.multifit")
    user.press(Qt.Key.Key_S, CONTROL)
    assert open_session(tmp_path / "a.multifit").analyses[0].settings.ratio == 3


def test_closing_asks_about_unsaved_work(user, window, example, tmp_path):
    user.will_click("Cancel")
    assert not window.close()
    user.will_click("Save")
    user.will(lambda dialog: dialog.reject())
    assert not window.close()
    user.will_click("Save")
    user.will_pick(tmp_path / "a.multifit")
    assert window.close()
    assert open_session(tmp_path / "a.multifit").analyses[0].fitted


def test_a_save_that_fails_keeps_the_window_open(user, window, example, tmp_path):
    example.path = tmp_path / "gone" / "a.multifit"
    user.will_click("Save")
    assert not window.close()
    assert "folder does not exist" in user.dismiss()
    assert window.isWindowModified()


def test_closing_asks_about_a_running_fit(user, window, example, slow_fits):
    user.click("Fit", wait=False)
    user.will_click("Cancel")
    assert not window.close()
    assert window.fitter.running
    user.will_click("Stop the fit")
    user.will_click("Don't save")
    assert window.close()
    assert not window.worker.busy


def test_a_save_does_not_wait_for_a_fit(user, window, example, slow_fits, tmp_path):
    example.path = tmp_path / "a.multifit"
    user.click("Fit", wait=False)
    user.click("Save", wait=False)
    user.wait_until(lambda: not example.modified)
    assert window.fitter.running
    assert open_session(example.path).data


def test_a_damaged_session_is_named_and_the_work_stays(user, example, tmp_path):
    (tmp_path / "bad.multifit").write_bytes(b"PK nonsense")
    before = example.session
    user.will_click("Don't save")
    user.drop(tmp_path / "bad.multifit")
    assert '"bad.multifit" is damaged' in user.dismiss()
    assert example.session is before


def test_typing_goes_on_where_it_was_after_a_save(user, example, tmp_path):
    example.path = tmp_path / "a.multifit"
    box = user.setting("ratio").boxes[0]
    user.click(box)
    user.press(Qt.Key.Key_S, CONTROL)
    assert example.path.exists()
    assert box.hasFocus()


def test_quitting_without_saving_logs_no_fault(private_home):
    script = """
from PySide6.QtCore import QTimer
from multifit_gui.application import MainWindow, prepare, run_window

application = prepare()

def quit_unsaved():
    (window,) = [w for w in application.topLevelWidgets() if isinstance(w, MainWindow)]
    window.tables.new_table()
    assert window.document.modified
    QTimer.singleShot(0, dont_save)
    window.close()

def dont_save():
    buttons = application.activeModalWidget().buttons()
    next(each for each in buttons if each.text() == "Don't save").click()

QTimer.singleShot(0, quit_unsaved)
run_window([], None)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    log = private_home / "multifit.log"
    assert not log.exists(), log.read_text(encoding="utf-8")
    assert done.returncode == 0, done.stderr


def test_a_name_with_a_point_in_it_still_gets_its_ending(user, example, tmp_path):
    path = tmp_path / "pH 7.4.multifit"
    path.write_text("older")
    for answer, start in (("Cancel", b"older"), ("Replace", b"PK")):
        user.will_pick(tmp_path / "pH 7.4")
        user.will_click(answer)
        user.menu("File", "Save as…")
        assert list(tmp_path.iterdir()) == [path] and path.read_bytes().startswith(start)
