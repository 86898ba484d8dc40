"""From a dropped folder to its sheet, its indices and its components."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox

from benchmarks.fluorescence_folder import waters, write_folder
from multifit_gui.arrays.samples import COLUMNS
from multifit_gui.arrays.viewer import ArrayViewer


def shown(window):
    return window.plots_tab.pager.canvas.as_zoomed().figures


def edit(user, row, column):
    sheet = user.window.findChild(ArrayViewer).samples
    index = sheet.rows.index(row, list(COLUMNS).index(column))
    user.click_at(sheet, sheet.visualRect(index).center())
    user.press(Qt.Key.Key_F2, on=sheet)
    return sheet


def test_three_clicks_from_a_folder_to_validated_components(user, window, tmp_path):
    (tmp_path / "river").mkdir()
    user.drop(write_folder(tmp_path / "river", waters(2, 8, seed=0, step=7)))
    user.click("Import")
    assert [each.name for each in window.document.session.data] == ["river"]
    user.click("Find components")
    before, after = (each.layers[0].values for each in shown(window)[:2])
    assert np.nanmax(before) > np.nanmax(after)
    user.click("Fit")
    result = window.document.analysis.fitted.result
    assert result.value("components") == 2 and result.verdict == "good"
    user.tab("Split halves")
    assert [len(each.layers) for each in shown(window)] == [2 * 6] * 2
    user.choose(user.setting("model"), "None: indices only")
    user.click("Fit")
    assert len(window.document.analysis.fitted.result.table("indices")) == 8


def test_the_sheet_is_edited_and_says_what_is_missing(user, window, cases):
    user.drop(cases / "factors/two_days")
    user.click("Import")
    user.type_in(edit(user, 1, "dilution"), "1:20")
    assert [row.dilution for row in window.document.data.sheet] == [1, 20, 1, 1]
    user.type_in(edit(user, 1, "dilution"), "much")
    assert window.document.data.sheet[1].dilution == 20 and "no dilution" in user.texts()
    sheet = edit(user, 0, "blanks")
    user.choose(sheet.findChild(QComboBox), "None")
    assert sheet.rows.index(0, len(COLUMNS) - 1).data() == "No blank"
    user.menu("Edit", "Undo Edit the sample sheet")
    assert window.document.data.sheet[0].blanks[0].name == "day1 blank"
