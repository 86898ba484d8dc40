import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from multifit_gui.plots.figure import Band, Figure, HeatMap, Line, Points, Rule, Stems
from multifit_gui.plots.painting.layout import lay_out, paint_figures, whole_ranges
from multifit_gui.plots.painting.scale import Scale
from multifit_gui.plots.painting.thinning import thinned_line, thinned_points
from multifit_gui.plots.painting.ticks import ticks

PAGE = QRectF(0, 0, 500, 400)
LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")


def number(text):
    text = text.replace("×10", "e") if "×" in text or text.isascii() else text
    if text.startswith("10") and "e" not in text and not text.isascii():
        text = "1e" + text[2:]
    return float(text.translate(LOWERED))


@given(st.floats(-1e3, 1e3), st.floats(1e-3, 1e3), st.integers(-30, 30))
def test_a_tick_s_text_is_its_value(start, width, power):
    low, high = start * 10.0**power, (start + width) * 10.0**power
    marks = ticks(Scale(low, high, 0, 400), 60)
    assert 2 <= len(marks) <= 11
    for at, text in marks:
        assert number(text) == pytest.approx(at, abs=(high - low) * 1e-6)


@given(st.floats(-20, 20), st.floats(0.05, 30))
def test_a_log_tick_s_text_is_its_value(low, decades):
    named = [(at, text) for at, text in ticks(Scale(low, low + decades, 0, 400, True), 60) if text]
    assert len(named) >= 2
    for at, text in named:
        assert number(text) == pytest.approx(10**at, rel=1e-6, abs=0)


def test_thinning_keeps_a_lone_point_and_a_single_spike():
    x, y = np.random.default_rng(0).normal(200, 10, (2, 100_000))
    x[12_345], y[12_345] = 20, 380
    kept = thinned_points(x, y, Scale(0, 1, 0, 400), Scale(0, 1, 400, 0), 50)
    assert 12_345 in kept
    assert len(kept) < 2500
    time, line = thinned_line(np.arange(100_000.0), y, Scale(0, 100_000, 0, 400))
    assert len(line) < 2000
    assert time[line.argmax()] == pytest.approx(12_345, abs=250)


def printed(figure):
    image = QImage(500, 400, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        paint_figures(painter, [figure], PAGE)
    (plot,) = lay_out([figure], PAGE, 1, False, whole_ranges([figure]))
    return lambda x, y: image.pixelColor(int(plot.across.pixel(x)), int(plot.up.pixel(y)))


def test_a_heat_map_s_cells_lie_at_their_own_coordinates(qapp):
    values = np.array([[0, 0], [0, 1], [np.nan, 0]])
    colour = printed(Figure("", "", "", [HeatMap(np.array([1.0, 2, 9]), np.arange(2.0), values)]))
    assert colour(2, 1) == colour(5, 1) == QColor("#fde725")  # the top of viridis
    assert colour(1, 1) == colour(2, 0) == colour(6, 1) == QColor("#440154")
    assert colour(9, 0) == QColor("white")


def test_a_point_lies_at_its_place_on_log_axes(qapp):
    values = np.array([1.0, 10, 1000, -5])
    colour = printed(Figure("", "", "", [Points(values, values)], log_x=True, log_y=True))
    assert colour(10, 10).blue() > colour(10, 10).red() + 50
    assert colour(100, 100) == QColor("white")


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize(
    "cells",
    [[], [3.0], [2.0, 2.0], [np.nan] * 2, [-np.inf, 0, np.inf], [-1e308, 1e308], [0, 1e-320]],
)
def test_awkward_numbers_still_give_axes(canvas, cells, log):
    v = np.array(cells)
    layers = [Points(v, v, y_bars=(v, v)), Line(v, v), Stems(v, v), Band(v, v, v), Rule()]
    canvas.show_figures([Figure("t", "x", "y", layers, log, log)])
    canvas.grab()
    (plot,) = canvas.plots
    assert -np.inf < plot.across.low < plot.across.high < np.inf
