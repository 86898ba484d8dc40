import numpy as np
import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication

from engine.data import TextColumn
from engine.session.plan import new_analysis


@pytest.fixture
def small(sheet):
    sheet.add("t", lab=["b", "a", "c"], x=[3, 1, 2])
    sheet.click(0, 0)
    return sheet


@pytest.fixture
def german():
    before = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    yield
    QLocale.setDefault(before)


def test_a_table_is_typed_from_nothing(user, sheet):
    user.menu("Data", "New table")
    sheet.type("1\t2,5\tLab A\n2\toops\tLab B\n")
    sheet.rename(2, "<b>lab</b>")
    sheet.rename(3, "notes")
    assert sheet.table.names == ("x", "y", "<b>lab</b>", "notes")
    assert sheet.cells == [["1", "2.5", "Lab A", ""], ["2", "oops", "Lab B", ""]]
    model = sheet.editor.sheet
    tints = [model.index(row, 1).data(Qt.ItemDataRole.BackgroundRole) for row in (0, 1)]
    assert tints[0] is None and tints[1] is not None
    user.click("1 cell is not a number")
    sheet.type("4\n")
    assert sheet.table["y"].tolist() == [2.5, 4] and not sheet.editor.strays.isVisible()
    sheet.press(*["Ctrl+Z"] * 9)
    assert (sheet.table.names, len(sheet.table)) == (("x", "y"), 0)


def test_arrows_leave_a_cell_typed_over_but_move_within_an_opened_one(small):
    small.type("z")
    small.press("Right", "F2", "Left")
    small.type("1\n9")
    small.press("Escape")
    assert small.cells[:2] == [["z", "13"], ["a", "1"]]
    small.press("Ctrl+Down")
    assert small.editor.grid.cursor_cell == (2, 1)
    small.press("Ctrl+Shift+Up", "Del")
    assert small.cells == [["z", ""], ["a", ""], ["c", ""]]


def test_opening_a_cell_does_not_round_it(user, sheet):
    sheet.add("t", x=[0.1 + 0.2])
    sheet.click(0, 0)
    sheet.press("F2", "Return")
    assert sheet.table["x"][0] == 0.1 + 0.2 and user.window.document.undo_stack.count() == 1


def test_a_number_with_two_readings_is_asked_about_once_when_typed(user, small):
    small.click(0, 1)
    user.will_click("Thousands mark: 1234")
    small.type("1,234\n")
    small.click(1, 1)
    small.type("2,500\n")
    assert small.table["x"].tolist() == [1234, 2500, 2]


def test_a_pasted_block_grows_the_table_in_one_step(user, small):
    QApplication.clipboard().setText("1,234\t5\r\n2,500\t6\r\n")
    small.click(2, 1)
    user.will_click("Decimal mark: 1.234")
    small.press("Ctrl+V")
    assert small.cells[2:] == [["c", "1.234", "5"], ["", "2.5", "6"]]
    user.menu("Edit", "Undo Paste")
    assert small.cells == [["b", "3"], ["a", "1"], ["c", "2"]]


def test_cut_and_paste_suit_a_spreadsheet_with_decimal_commas(german, sheet):
    sheet.add("t", lab=["a", "b"], x=[1.234, 987])
    sheet.click(0, 0)
    sheet.press("Ctrl+A", "Ctrl+Shift+C")
    assert QApplication.clipboard().text() == "lab\tx\na\t1,234\nb\t987\n"
    sheet.press("Ctrl+X")
    sheet.click(1, 0)
    sheet.press("Ctrl+V")
    assert sheet.cells == [["", ""], ["a", "1.234"], ["b", "987"]]


def test_rows_are_filled_sorted_excluded_inserted_and_deleted(user, small):
    small.press("Ctrl+K")
    user.click("Sort up")
    assert (small.table["lab"], small.table.excluded) == (["a", "b", "c"], {1})
    small.select(0, 1, 3, 1)
    small.press("Ctrl+D")
    assert small.table["x"].tolist() == [1, 1, 1, 1]
    small.select(0, 0, 1, 0)
    user.menu("Data", "Rows", "Insert rows above")
    small.press("Ctrl+-")
    assert (small.table["lab"], small.table.excluded) == (["", "a", "b", "c", ""], {2})
    user.click("1 row excluded")
    user.click("Exclude rows")
    assert not small.table.excluded


def test_columns_are_inserted_retyped_and_deleted(user, small):
    small.click(0, 1)
    user.menu("Data", "Columns", "Change type to text")
    assert isinstance(small.table.columns[1], TextColumn)
    user.click("Make this column numbers")
    user.menu("Data", "Columns", "Insert column to the left")
    small.click(0, 0)
    user.menu("Data", "Columns", "Delete columns")
    user.menu("Data", "Rows", "Rename row")
    small.type("first\n")
    assert small.table.names == ("name", "column 2", "x")
    assert (small.table["name"][0], small.table["x"].tolist()) == ("first", [3, 1, 2])
    small.rename(0, "X")
    assert 'already a column "x"' in user.dismiss()


def test_a_long_table_is_sorted_and_copied_off_the_windows_thread(user, sheet):
    sheet.add("t", x=np.arange(110_000))
    user.click("Sort down")
    sheet.press("Ctrl+Space", "Ctrl+C")
    assert QApplication.clipboard().text().split() == [str(n) for n in range(109_999, -1, -1)]


def test_find_steps_through_the_matches(user, sheet):
    sheet.add("t", clip=["sea", "Park", "parkrun"])
    sheet.click(0, 0)
    sheet.press("Ctrl+F")
    sheet.type("park\n\n")
    assert sheet.editor.grid.cursor_cell == (2, 0) and "2 of 2" in user.texts()
    sheet.press("Escape", "F3")
    assert sheet.editor.grid.cursor_cell == (1, 0)


def test_a_text_box_keeps_its_keys_and_gets_the_edit_menu(user, small):
    QApplication.clipboard().setText("7")
    small.press("Ctrl+F", "Ctrl+V", "Ctrl+V", "Backspace", "Ctrl+K", "Ctrl+D")
    user.menu("Edit", "Paste")
    assert small.editor.find_bar.box.text() == "77"
    assert user.window.document.undo_stack.count() == 1


def test_an_analysis_follows_a_renamed_column(user, sheet):
    sheet.add("t", dose=[1, 2, 3, 4], y=[2, 4, 6, 9])
    document = user.window.document
    analysis = new_analysis(document.session, "align", ["t"], {"score": "y"})
    document.change("New", document.session.add_analysis(analysis))
    sheet.rename(1, "mos")
    assert document.analysis.settings.score == "mos"
    sheet.press("Ctrl+Z")
    assert (document.analysis.settings.score, sheet.table.names[1]) == ("y", "y")


def test_rows_from_a_finding_are_selected_and_in_view(user, sheet):
    sheet.add("t", x=np.arange(500))
    user.window.document.show_rows("t", np.array([300, 301, 400]))
    grid = sheet.editor.grid
    assert grid.chosen_rows().tolist() == [300, 301, 400] and 270 < grid.rowAt(0) <= 300
