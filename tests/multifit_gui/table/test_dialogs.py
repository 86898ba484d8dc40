import numpy as np
from PySide6.QtTest import QTest


def names(user):
    return [each.name for each in user.window.document.session.data]


def test_a_formula_is_checked_as_it_is_typed(user, sheet):
    sheet.add("t", bitrate=[10, 1000, 0])

    def answer(dialog):
        user.settle()
        QTest.keyClicks(dialog.focusWidget(), "log10(bitrat)")
        assert "Did you mean bitrate?" in user.texts() and not dialog.go.isEnabled()
        dialog.formula.clear()
        user.choose(dialog.functions, "log10()")
        user.choose(dialog.columns, "bitrate")
        assert "1;  3;  empty" in user.texts()
        user.click("Add column")

    user.will(answer)
    user.click("Formula column")
    np.testing.assert_equal(sheet.table["log10(bitrate)"], [1, 3, np.nan])


def test_split_and_stack(user, sheet):
    sheet.add("all", clip=list("pqrs"), lab=list("ABAB"), mos=[1, 2, 3, 4])
    user.will_click("Split")
    user.menu("Data", "Split by a column…")
    assert names(user) == ["all", "A", "B"]

    def answer(dialog):
        user.tick(dialog.list, "all")
        user.click("Stack")

    user.will(answer)
    user.menu("Data", "Stack data sets…")
    assert sheet.table["mos"].tolist() == [1, 3, 2, 4]


def test_a_join_shows_and_lists_the_rows_that_did_not_match(user, sheet):
    sheet.add("measures", file=["b", "a", "z"], psnr=[20, 10, 90])
    sheet.add("scores", mos=[1, 2, 3], clip=["a", "b", "c"])

    def answer(dialog):
        assert 'No match for 1 row of "scores": row 3 ("c").' in user.texts()
        user.click("Join")

    user.will(answer)
    user.menu("Data", "Join two data sets…")
    assert sheet.cells == [["1", "a", "10"], ["2", "b", "20"], ["3", "c", ""]]
    user.select(names(user)[-1])
    assert sheet.cells == [["scores", "3", "c"], ["measures", "3", "z"]]


def test_columns_to_rows_takes_all_but_the_first_column(user, sheet):
    sheet.add("wide", dose=[1, 2], control=[5, None], treated=[7, 8])
    user.will_click("Make rows")
    user.menu("Data", "Columns to rows…")
    assert sheet.table.names == ("column", "dose", "value")
    assert sheet.cells == [["control", "1", "5"], ["treated", "1", "7"], ["treated", "2", "8"]]
    sheet.press("Right", "Del")  # the keys still go to the table, not to the list of data sets
    assert sheet.cells[0] == ["control", "", "5"]


def test_long_parameters_are_spread_and_joined_on_two_keys(user, sheet):
    long = {"clip": list("aaaabb"), "screen": ["tv", "tv", "pc", "pc", "tv", "tv"]}
    sheet.add("long", **long, mode=[0, 1] * 3, model=[1, 2, 3, 4, 5, 6])

    def answer(dialog):
        user.choose(dialog.by, "mode")
        user.click("Make columns")

    user.will(answer)
    user.menu("Data", "Rows to columns…")
    assert sheet.table.names == ("clip", "screen", "model mode 0", "model mode 1")
    sheet.add("scores", clip=["b.mp4", "a.mp4", "a.mp4"], screen=["tv", "pc", "tv"], mos=[7, 8, 9])

    def join(dialog):
        assert "unclear which to take" in user.texts()
        user.choose(dialog.second, "long in columns")
        user.click("Join")

    user.will(join)
    user.menu("Data", "Join two data sets…")
    assert sheet.table["model mode 1"].tolist() == [6, 4, 2]


def test_splitting_text_and_replacing_it(user, sheet):
    sheet.add("t", path=["north/a_1.png", "south/a_2.png"])
    user.will_click("Split")
    user.menu("Data", "Columns", "Split a text column…")
    sheet.click(0, 2)
    sheet.press("Ctrl+H")
    sheet.type(".PNG")
    user.click("This column only")
    user.click("Replace all")
    assert sheet.cells[1] == ["south/a_2.png", "south", "a_2"]
    assert "2 cells changed" in user.texts()
