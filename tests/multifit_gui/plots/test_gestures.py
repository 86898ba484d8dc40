from math import nan

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from pytest import approx

from multifit_gui.plots.figure import Figure, Line, Markers, Span

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
LINE = Line(np.arange(11.0), np.arange(11.0))


def show(canvas, *layers, **options):
    """Gives the list that changes of settings will be added to."""
    canvas.show_figures([Figure("", "x", "y", [LINE, *layers], **options)])
    changes = []
    canvas.settings_changed.connect(lambda _, values: changes.append(values))
    return changes


def at(canvas, x, y=5):
    return QPoint(round(canvas.plots[0].across.pixel(x)), round(canvas.plots[0].up.pixel(y)))


def drag(canvas, start, end, keys=PLAIN):
    QTest.mousePress(canvas.viewport(), LEFT, keys, start)
    QTest.mouseMove(canvas.viewport(), (start + end) / 2)
    canvas.grab()
    QTest.mouseRelease(canvas.viewport(), LEFT, keys, end)


def turn_wheel(canvas, place):
    none, phase = Qt.MouseButton.NoButton, Qt.ScrollPhase.NoScrollPhase
    turn = QWheelEvent(place, place, QPoint(), QPoint(0, 240), none, PLAIN, phase, False)
    QApplication.sendEvent(canvas.viewport(), turn)


def shown(canvas):
    return [(each.low, each.high) for each in (canvas.plots[0].across, canvas.plots[0].up)]


def test_the_wheel_zooms_a_figure_with_the_one_beneath_and_a_double_click_undoes_it(canvas):
    canvas.show_figures([Figure("", "x", "y", [LINE]), Figure("", "x", "r", [LINE], beneath=True)])
    whole, centre = canvas.plots[0].across, canvas.plots[0].frame.center()
    turn_wheel(canvas, centre)
    top, beneath = canvas.plots
    assert whole.low < top.across.low == beneath.across.low
    assert canvas.as_zoomed().figures[0].appearance.zoom[0] == (top.across.low, top.across.high)
    QTest.mouseDClick(canvas.viewport(), LEFT, pos=centre.toPoint())
    assert canvas.plots[0].across == whole


@pytest.mark.parametrize("axis", [0, 1])
def test_the_wheel_over_an_axis_zooms_that_one_alone(canvas, axis):
    show(canvas)
    before, frame = shown(canvas), canvas.plots[0].frame
    turn_wheel(canvas, QPointF(frame.left() - 9, 200) if axis else QPointF(250, frame.bottom() + 9))
    assert shown(canvas)[1 - axis] == approx(before[1 - axis])
    assert np.ptp(shown(canvas)[axis]) < 0.6 * np.ptp(before[axis])


def test_a_dragged_box_zooms_to_it_and_shift_moves_along(canvas):
    show(canvas)
    drag(canvas, at(canvas, 2, 8), at(canvas, 6, 3))
    assert shown(canvas) == [approx((2, 6), abs=0.03), approx((3, 8), abs=0.03)]
    drag(canvas, at(canvas, 5), at(canvas, 4), Qt.KeyboardModifier.ShiftModifier)
    assert shown(canvas) == [approx((3, 7), abs=0.05), approx((3, 8), abs=0.03)]


@pytest.mark.parametrize(
    ("span", "log", "ends"),
    [
        (Span(2, 4, "range"), False, (2, 8)),
        (Span(2, 4, "range", outside=True), True, (2, 8)),
        (Span(3, 5, "range"), False, (7, 9)),
        (Span(nan, nan, "range", scale=1e-6), False, (4e-6, 8e-6)),
    ],
)
def test_a_span_is_stretched_moved_or_drawn(canvas, span, log, ends):
    changes = show(canvas, span, log_x=log)
    drag(canvas, at(canvas, 4), at(canvas, 8))
    assert changes == [{"range": approx(ends, rel=0.01)}]


def test_markers_are_added_moved_and_removed(canvas):
    changes = show(canvas, Markers(np.array([2.0, 6]), np.array([2.0, 6]), "peaks"))
    QTest.mouseClick(canvas.viewport(), LEFT, pos=at(canvas, 4))
    drag(canvas, at(canvas, 2), at(canvas, 9))
    QTest.mouseClick(canvas.viewport(), LEFT, pos=at(canvas, 6))
    QTest.keyClick(canvas, Qt.Key.Key_Delete)
    assert [each["peaks"] for each in changes] == [
        approx(each, abs=0.03) for each in [(2, 4, 6), (6, 9), (2,)]
    ]
