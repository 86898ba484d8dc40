import threading

import pytest
import xlsxwriter
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from engine.progress import Step
from multifit_gui.importing import batch
from multifit_gui.importing.dialog import ImportDialog


@pytest.fixture
def write(tmp_path):
    def write(text, name="data.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def imported(user):
    return {each.name: each for each in user.window.document.session.data}


def shown(grid):
    cells = grid.model()
    columns = range(cells.columnCount())
    return [[cells.index(row, at).data() for at in columns] for row in range(cells.rowCount())]


def option(user, name):
    return user.top().choices.form.fields[name].editor


def pick(user, name, tick=False):
    """Click a line of the list of files; Space then ticks or unticks it."""
    files = user.top().files
    user.tick(files, name)
    if tick:
        user.press(Qt.Key.Key_Space, on=files)


def test_a_dropped_file_is_previewed_and_one_click_imports_it(user, write):
    user.drop(write("Run 4\nid;<b>y</b>\n007;1,5\n008;2"))
    assert shown(user.top().preview.understood) == [["007", "1.5"], ["008", "2"]]
    assert "decimal comma" in user.texts() and '"Run 4"' in user.texts()
    assert not imported(user)
    user.click("Import")
    table = imported(user)["data"]
    assert table["<b>y</b>"].tolist() == [1.5, 2]
    user.menu("Edit", "Undo Import")
    assert not imported(user)


def test_escape_imports_nothing(user, write):
    user.drop(write("x,y\n1,2"))
    user.press(Qt.Key.Key_Escape, on=user.top())
    assert user.top() is user.window and not imported(user)


def test_an_ambiguous_file_must_be_answered(user, write):
    user.drop(write("x;y\n1,234;5"))
    assert not user.button("Import").isEnabled() and '"1,234"' in user.texts()
    assert shown(user.top().preview.saved)[1] == ["1,234", "5"]
    user.click("Decimal comma: 1.234,5")
    assert shown(user.top().preview.understood) == [["1.234", "5"]]
    user.choose(option(user, "decimal"), "Point (1,234.5)")
    user.click("Import")
    assert imported(user)["data"]["x"].tolist() == [1234]


def test_rows_and_types_can_be_changed_and_guessed_again(user, write):
    user.drop(write("g,id,y\nPoor,007,1.10\nGood,008,3\nAverage,009,2"))
    dialog = user.top()
    assert len(shown(dialog.preview.understood)) == 2
    user.type_in(option(user, "last_row"), "4")
    assert user.top() is dialog  # Enter in a box does not import
    user.type_in(option(user, "names_row"), "99")
    assert not user.button("Import").isEnabled() and "no row 99" in user.texts()
    user.click(dialog.choices.form.fields["names_row"].mark)
    user.tick(dialog.choices.numbers, "id")
    user.tick(dialog.choices.numbers, "y")
    user.click("Import")
    table = imported(user)["data"]
    assert (table["id"].tolist(), table["y"]) == ([7, 8, 9], ["1.10", "3", "2"])


def test_what_is_typed_counts_when_import_is_clicked_straight_after(user, write):
    user.drop(write("x\n1\n2\n3"))
    box = option(user, "last_row").findChild(QLineEdit)
    box.setFocus()
    box.selectAll()
    QTest.keyClicks(box, "3")
    user.click("Import")
    assert imported(user)["data"]["x"].tolist() == [1, 2]


def test_each_sheet_is_on_offer(user, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        for name, cell in (("Lab A", 1), ("Lab B", 2), ("Key", "words")):
            book.add_worksheet(name).write_column("A1", ["x", cell, cell])
    user.drop(tmp_path / "a.xlsx")
    assert "2 of 3 ticked" in user.texts()
    pick(user, "Lab A", tick=True)
    pick(user, "Key", tick=True)
    pick(user, "Lab B")
    user.type_in(option(user, "last_row"), "2")
    user.click("Import")
    assert {name: list(t["x"]) for name, t in imported(user).items()} == {
        "Lab B": [2],
        "Key": ["words", "words"],
    }


def test_one_answer_serves_several_files_and_a_bad_one_is_named(user, write):
    user.drop(write("x\n1,234", "a.csv"), write("x\n2,345", "b.csv"), write("%PDF-1", "c.csv"))
    user.click("Decimal comma: 1.234,5")
    assert not user.button("Import").isEnabled() and 'untick "b"' in user.texts()
    pick(user, "b")  # it has no answer to pass on, and must not wipe out that of "a"
    assert not user.top().same_button.isVisible()
    pick(user, "a")
    user.click("Read the others like this")
    assert 'could not be read: "c"' in user.texts()
    user.click("Import")
    assert [table["x"][0] for table in imported(user).values()] == [1.234, 2.345]


@pytest.mark.parametrize("stack", [True, False])
def test_a_folder_of_matrices(user, write, tmp_path, stack):
    for name in ("s1", "s2"):
        write("em/ex,250,260,270\n400,1,2,3\n410,4,5,6\n420,7,8,9", f"{name}.csv")
    user.will_pick(tmp_path)
    user.menu("File", "Import a folder…")
    if not stack:
        user.click("Stack matrices")
    user.click("Import")
    sizes = {name: len(each) for name, each in imported(user).items()}
    assert sizes == ({tmp_path.name: 2} if stack else {"s1": 1, "s2": 1})


def test_the_clipboard(user):
    QApplication.clipboard().setText("")
    user.menu("File", "Import from the clipboard…")
    assert "clipboard has no text" in user.dismiss()
    QApplication.clipboard().setText("x\ty\r\n1,5\t1.234,5\r\n")
    user.menu("File", "Import from the clipboard…")
    user.press(Qt.Key.Key_Return, on=user.top().import_button)
    assert imported(user)["Pasted data"]["y"].tolist() == [1234.5]


def test_a_file_that_cannot_be_read_gets_a_message(user, write):
    user.drop(write("%PDF-1.7"))
    assert "PDF" in user.dismiss()


@pytest.mark.parametrize("button", ["Stop", "Cancel"])
def test_reading_again_is_off_the_windows_thread_and_can_be_stopped(
    user, write, monkeypatch, button
):
    user.drop(write("x;y\n1,234;5"))
    threads = []

    def endless(paths, options, progress):
        threads.append(threading.current_thread())
        while True:
            progress(Step("Reading", 0.5))

    monkeypatch.setattr(batch, "try_paths", endless)
    user.click("Decimal comma: 1.234,5", wait=False)
    user.wait_until(lambda: user.top().progress.value() == 50)
    user.click(button)
    assert threads[0] is not threading.main_thread() and not imported(user)
    assert isinstance(user.top(), ImportDialog) == (button == "Stop")
