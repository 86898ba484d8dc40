from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPoint, Qt

from engine.align.examples import LABS
from multifit_gui.plots.figure import Points


def points(window, name):
    plot = window.plots_tab.pager.canvas.plots[-1]
    layers = (each for each in plot.figure.layers if isinstance(each, Points))
    return plot, next(each for each in layers if each.label == name)


def click_highest_point(user, name):
    plot, layer = points(user.window, name)
    at = int(layer.y.argmax())
    place = QPoint(round(plot.across.pixel(layer.x[at])), round(plot.up.pixel(layer.y[at])))
    user.click_at(user.window.plots_tab.pager.canvas, place)


def test_a_clicked_point_is_found_excluded_and_shown_again(user, window, example):
    row = int(example.session.data_set(LABS[2])["score"].argmax())
    click_highest_point(user, LABS[2])
    assert f'Row {row + 1} of "{LABS[2]}"' in user.texts()
    user.click("Exclude from fits")
    assert example.session.data_set(LABS[2]).excluded == {row}
    user.click("Fit")
    assert example.analysis.fitted.result.value("points") == 119
    user.tab("Results")
    selected = []
    example.rows_selected.connect(selected.append)
    user.click("Show them")
    assert window.data_tab.isVisible()
    assert (example.data.name, selected[0].tolist()) == (LABS[2], [row])


def test_points_lead_to_no_row_once_the_rows_have_moved(user, window, example):
    table = example.session.data_set(LABS[2])
    backwards = tuple(each.take(np.arange(len(table))[::-1]) for each in table.columns)
    example.change("Sort", example.session.put_data(replace(table, columns=backwards)))
    user.settle()
    click_highest_point(user, LABS[2])
    assert not window.plots_tab.picked.isVisible()
    assert "Fit again" in window.status.message.text()


def test_the_slider_goes_from_before_to_after(user, window, example):
    def scatter():
        layer = points(window, LABS[1])[1]
        return np.std(layer.y - layer.x)

    pager, after = window.plots_tab.pager, scatter()
    assert pager.caption.text().startswith("After")
    user.press(Qt.Key.Key_Home, on=pager.slider)
    assert pager.caption.text() == "Before"
    assert scatter() > 1.5 * after
