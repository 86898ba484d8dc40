import subprocess
import sys

import pytest

from engine.session.file import open_session

# A window with an edit that is not saved. It says "now" once its copy holds the edit or, given a
# path, once it is half way through saving over that file; then it waits to be killed.
DOOMED = """
import os, pathlib, sys, time
from engine.session import file
from multifit_gui.application import MainWindow, prepare
from multifit_gui.window.commands import recovery

def until(condition):
    while not condition():
        application.processEvents()
        time.sleep(0.005)

def hang(*_):
    print("now", flush=True)
    time.sleep(600)

recovery._LEAST_SECONDS = 0.05
application, window = prepare(), MainWindow()
window.analyses.start_example("align")
until(lambda: not window.worker.busy)
if sys.argv[1:]:
    window.document.path = pathlib.Path(sys.argv[1])
    window.files.save()
    until(lambda: not window.files.saver.busy)
window.document.change_settings("Edit", {"ratio": 7.0})
until(lambda: window.recovery._kept is window.document.session)
if not sys.argv[1:]:
    hang()
file._write_member = hang
window.files.save()
until(lambda: False)
"""


@pytest.fixture
def doomed():
    processes = []

    def start(*words):
        command = [sys.executable, "-c", DOOMED, *words]
        processes.append(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        assert processes[-1].stdout.readline() == "now\n"
        return processes[-1]

    yield start
    for each in processes:
        kill(each)
        each.stdout.close()


def kill(process):
    process.kill()
    process.stdout.read()  # on Windows it is only a launcher, whose child dies later
    process.wait()


def copies(home):
    return list(home.glob("recovery/*/*.multifit"))


def test_work_is_recovered_after_a_kill_but_not_taken_from_a_living_window(
    user, window, doomed, private_home
):
    other = doomed()
    assert not window.recovery.offer()
    kill(other)
    user.will_click("Not now")
    assert not window.recovery.offer()
    user.will_click("Recover")
    user.menu("File", "Recover unsaved work…")
    assert window.document.analysis.settings.ratio == 7
    assert window.document.analysis.fitted
    assert window.isWindowModified()
    assert len(copies(private_home)) == 1
    user.will_click("Don't save")
    assert window.close()
    assert not copies(private_home)


def test_a_kill_during_a_save_leaves_the_old_file_and_the_new_work(user, window, doomed, tmp_path):
    path = tmp_path / "work.multifit"
    kill(doomed(path))
    assert open_session(path).analyses[0].settings.ratio == 1
    user.will_click("Recover")
    assert window.recovery.offer()
    user.settle()
    user.click("Save")
    assert open_session(path).analyses[0].settings.ratio == 7


def test_two_windows_keep_their_own_copies(open_window, private_home, monkeypatch):
    monkeypatch.setattr("multifit_gui.window.commands.recovery._LEAST_SECONDS", 0.05)
    first, second = open_window(), open_window()
    first.click(first.window.start_page.example_buttons["align"])
    second.click("Type a table")
    second.wait_until(lambda: len(copies(private_home)) == 2)
    assert not second.window.recovery.offer()
    second.window.document.undo_stack.undo()
    (left,) = copies(private_home)
    assert len(open_session(left).data) == 3


def test_a_file_named_at_the_start_is_imported_after_the_recovery(user, window, doomed, tmp_path):
    kill(doomed())
    (tmp_path / "new.csv").write_text("x,y\n1,2\n2,4\n3,5\n")
    user.will_click("Recover")
    assert window.recovery.offer(lambda: window.open_paths([tmp_path / "new.csv"]))
    user.wait_until(lambda: user.top() is not window)
    user.click("Import")
    assert window.document.analysis.settings.ratio == 7
    assert window.document.session.data_set("new") is not None
