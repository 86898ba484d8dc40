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
    assert shown(user.top().preview.saved.grid)[1] == ["1,234", "5"]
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


def drag(user, first, last):
    preview = user.top().preview
    preview.tabs.setCurrentIndex(1)
    grid = preview.saved.grid
    start, end = (grid.visualRect(grid.model().index(*at)).center() for at in (first, last))
    QTest.mousePress(grid.viewport(), Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(grid.viewport(), end)
    QTest.mouseRelease(grid.viewport(), Qt.MouseButton.LeftButton, pos=end)


def test_dragging_over_cells_says_where_each_table_is(user, write):
    user.drop(write("t,a,u,b\n0,5,1,8\n1,6,2,9\n2,7,3,9\n"))
    drag(user, (0, 0), (2, 1))
    assert "Selected: A1:B3" in user.texts()
    user.click("Use as the table")
    drag(user, (0, 2), (3, 3))
    user.click("Add as another")
    user.click("Import")
    assert {name: (t.names, len(t)) for name, t in imported(user).items()} == {
        "data": (("t", "a"), 2),
        "data C1:D": (("u", "b"), 3),
    }


def test_a_change_to_one_table_leaves_the_others_of_its_file(user, cases):
    user.drop(cases / "files/stacked_runs.csv")
    pick(user, "Treated")
    user.type_in(option(user, "last_row"), "18")
    user.tick(user.top().choices.numbers, "Time")
    user.click("Import")
    control, treated = imported(user).values()
    assert (len(control), control["Time"][1]) == (8, 10)
    assert (treated.name, treated["Time"]) == ("Treated", ["0", "10", "20", "30", "45"])


def test_hidden_rows_start_excluded_and_can_be_taken_in(user, cases):
    user.drop(cases / "files/hidden_row.xlsx")
    assert (
        user.top().preview.understood.model().headerData(3, Qt.Orientation.Vertical)
        == "4  excluded"
    )
    user.choose(option(user, "hidden_rows"), "Include in fits")
    user.click("Import")
    assert not imported(user)["hidden_row"].excluded


def test_a_time_that_can_be_read_two_ways_is_asked_about(user, write):
    user.drop(write("Time,y\n0:00,1\n1:30,2\n3:10,4"))
    user.click("Minutes and seconds")
    user.choose(option(user, "time_unit"), "Seconds")
    user.click("Import")
    assert imported(user)["data"].numbers("Time").values.tolist() == [0, 90, 190]


@pytest.fixture
def study(tmp_path):
    for day in ("mon", "tue"):
        (tmp_path / "study" / day).mkdir(parents=True)
        for name in ("wt_1", "wt_2", "ko_1", "blank"):
            (tmp_path / "study" / day / f"{day}_{name}.csv").write_text("x,y\n1,2\n2,3\n")
    return tmp_path / "study"


def test_the_list_is_filtered_and_ticked_by_pattern(user, study):
    user.drop(study)
    pattern = user.top().filtered.pattern
    user.type_in(pattern, "*_?.csv")
    user.click("Only these")
    assert "6 of 8 ticked" in user.texts()
    user.type_in(pattern, "TUE/")
    user.click("Untick")
    user.click("Import")
    assert sorted(imported(user)) == ["mon_ko_1", "mon_wt_1", "mon_wt_2"]


def test_a_folders_data_sets_fold_into_a_group_that_is_renamed_and_removed_whole(
    user, study, write
):
    user.drop(study)
    user.click("Import")
    user.drop(write("x\n1"))
    user.click("Import")
    side = user.window.sidebar

    def click(*key):
        place = side.visualItemRect(side.line(*key)).center()
        QTest.mouseClick(side.viewport(), Qt.MouseButton.LeftButton, pos=place)

    group = side.line("group", "study")
    assert (group.childCount(), group.isExpanded(), side.topLevelItemCount()) == (8, False, 4)
    click("group", "study")
    click("data", "tue_ko_1")
    assert user.window.document.data.name == "tue_ko_1"
    click("group", "study")
    user.press(Qt.Key.Key_F2, on=side)
    user.type_in(side.findChild(QLineEdit), "Week 1")
    assert imported(user)["mon_blank"].origin.group == "Week 1"
    user.press(Qt.Key.Key_Delete, on=side)
    assert list(imported(user)) == ["data"]
    user.menu("Edit", "Undo Remove Week 1")
    assert side.line("group", "Week 1").childCount() == 8
