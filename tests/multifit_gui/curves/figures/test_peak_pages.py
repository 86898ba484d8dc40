"""Peaks, errors in x and counts, in the window and on the command line."""

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from pytest import approx

from multifit_gui.plots.figure import Band, Line, Markers, Points
from tests.engine.curves.test_fit_peaks import X, column, spectrum
from tests.multifit_gui.command import Run


def test_peaks_are_found_and_then_added_moved_and_removed_with_the_mouse(curves, user):
    curves.start(Wavelength=X, Signal=spectrum())
    assert not curves.window.panel.form.fields["model"].isVisible()
    assert column(curves.fit(), "centre") == approx([25, 33, 70], abs=0.2)
    assert len(curves.layers(Band)) == 3
    assert {"Baseline", "Sum"} <= {each.label for each in curves.layers(Line)}
    canvas = curves.window.plots_tab.pager.canvas

    def at(x):
        plot = canvas.plots[0]
        return QPoint(round(plot.across.pixel(x)), round(plot.up.pixel(45)))

    user.click_at(canvas, at(85))
    assert curves.plan.settings.centres == approx([25, 33, 70, 85], abs=0.4)
    QTest.mousePress(canvas.viewport(), Qt.MouseButton.LeftButton, pos=at(85))
    QTest.mouseMove(canvas.viewport(), at(60))
    QTest.mouseRelease(canvas.viewport(), Qt.MouseButton.LeftButton, pos=at(50))
    user.settle()
    assert curves.layers(Markers)[0].x == approx([25, 33, 50, 70], abs=0.4)
    QTest.mouseMove(canvas.viewport(), at(50))
    user.click_at(canvas, at(50))
    user.press(Qt.Key.Key_Delete, on=canvas)
    assert user.setting("peaks").box.currentText() == "3 as marked"
    assert curves.fit().verdict == "good"
    user.choose(user.setting("peaks"), "None: fit a model")
    assert user.setting("model") and curves.can_fit


def test_spectra_side_by_side_can_share_their_centres(curves, user):
    curves.start(Wavelength=X, Cold=spectrum(), Warm=0.5 * spectrum(seed=1))
    user.click(user.setting("peaks").shared["centre"])
    result = curves.fit()
    assert (len(result.table("peaks")), len(set(column(result, "centre")))) == (6, 3)
    assert len(curves.layers(Points, "All sets")) == 2


def test_both_kinds_of_bar_are_drawn(curves, cases):
    curves.start(cases / "curves/xy_errors.csv")
    assert curves.fit().value("slope") == approx(1.967, abs=5e-4)
    points = curves.layers(Points)[0]
    assert np.ptp(points.x_bars, axis=0) == approx([0.1, 0.1, 0.2, 0.2, 0.4, 0.4])
    assert points.y_bars is not None


def test_the_command_writes_a_row_a_peak(curves, tmp_path, capsys):
    file = curves.write("run", {"x": X, "y": spectrum(shape="tailing", noise=0.2)})
    run = Run("curve", tmp_path, capsys, [file], "--peaks 3 --shape tailing")
    peaks, drawn = run.table("peaks"), run.table("curve")
    assert (run.code, list(peaks["fwhm"])) == (0, approx([5, 6, 4], abs=0.2))
    parts = drawn[["baseline", "peak1", "peak2", "peak3"]]
    assert list(parts.sum(axis=1)) == approx(list(drawn["fitted"]))
    assert np.trapezoid(drawn["peak2"], drawn["x"]) == approx(peaks["area"][1], rel=1e-3)


def test_a_chromatogram_gives_its_six_peaks_in_three_clicks(curves, reference):
    curves.start(reference / "exports/shimadzu_hplc.txt")
    result = curves.fit()
    assert column(result, "centre") == approx([10.97, 13.5, 14.23, 15.71, 16.71, 17.48], abs=0.03)
    assert result.value("weighted_rss") <= 2.91e9
