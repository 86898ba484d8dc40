"""Find delays and the view of a recording, worked with the mouse."""

import numpy as np
import pytest
import soundfile
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

import engine
from engine.delays.method import METHOD
from engine.method import Inputs
from multifit_gui.delays.plots import pages
from multifit_gui.plots.canvas import Canvas
from multifit_gui.plots.figure import Line, Points
from tests.engine.delays.literal import mixed
from tests.engine.delays.scope import TIMES, air, plate, pulses
from tests.engine.delays.sounds import ECHO, RATE, assert_paths, fit, hiss, signals, voice

SOURCE = voice(8000)
HEARD = mixed(SOURCE, ECHO, -30)[0]


def bring(user, path, *channels):
    soundfile.write(path, np.column_stack(channels), RATE)
    user.drop(path)
    user.click("Import")


def drag(user, canvas, plot, through):
    places = [QPoint(round(plot.across.pixel(s)), round(plot.frame.center().y())) for s in through]
    QTest.mouseMove(canvas.viewport(), places[0])
    QTest.mousePress(canvas.viewport(), Qt.MouseButton.LeftButton, pos=places[0])
    for place in places[1:]:
        QTest.qWait(20)  # pyqtgraph drops moves that come too quickly
        QTest.mouseMove(canvas.viewport(), place)
    QTest.mouseRelease(canvas.viewport(), Qt.MouseButton.LeftButton, pos=places[-1])
    user.settle()


def drawn(canvas, kind):
    return next(each for each in canvas.figures[0].layers if isinstance(each, kind))


def result(window):
    return window.document.analysis.fitted.result


def test_from_a_dropped_file_to_arrivals_and_a_track(user, window, tmp_path):
    bring(user, tmp_path / "room.wav", SOURCE, HEARD)
    assert "2 channels at 16000 Hz; 500 ms (8,000 samples)" in user.texts()
    user.click("Find delays")
    user.click("Fit")
    assert_paths(result(window), ECHO)
    user.tab("Other methods")
    assert [each.title for each in window.plots_tab.pager.canvas.figures[1:]] == [
        "Cross-correlation",
        "Phase transform",
        "Whitened response",
    ]
    user.click("Track the delay over time")
    user.type_in(user.setting("spacing"), "0.2")
    user.click("Fit")
    user.tab("Delay over time")
    delays, directions = (each.layers[0].y for each in window.plots_tab.pager.canvas.figures)
    np.testing.assert_allclose(delays, [62.5] * 3, atol=10)  # µs
    np.testing.assert_allclose(directions, 6.15, atol=1)


def test_dragging_chooses_the_stretch(user, window, tmp_path):
    bring(user, tmp_path / "room.wav", SOURCE, HEARD)
    user.click("Find delays")
    canvas = window.plots_tab.pager.canvas
    drag(user, canvas, canvas.plots[1], (0, 100, 200))
    assert window.document.analysis.settings.stretch == pytest.approx((0.2, 0.5), abs=0.005)
    user.click("Fit")
    assert result(window).value("points") == pytest.approx(4800, abs=150)


def test_table_columns_need_a_sample_rate(user, window, tmp_path):
    both = np.column_stack([SOURCE, HEARD])
    np.savetxt(tmp_path / "rig.csv", both, delimiter=",", header="drive,sensor", comments="")
    user.drop(tmp_path / "rig.csv")
    user.click("Import")
    user.click("Find delays")
    assert "no sample rate" in user.texts() and not user.button("Fit").isEnabled()
    user.type_in(user.setting("rate"), "500")
    user.click("Fit")
    assert result(window).value("delay_ms") == pytest.approx(2, abs=0.01)


def test_a_track_with_no_delay_says_so_and_does_not_lead():
    sweep = np.sin(np.arange(40_000) ** 2 / 30_000)
    heard = np.roll(sweep, 5) + np.roll(sweep, 700) * 0.7 + hiss(40_000, 0.3)
    found = pages(fit(sweep + hiss(40_000, 0.3, 2), heard, track=True, frame=256, range=(0, 10)))
    assert found[-1].figures(0)[0].title.endswith("(156 of 156 frames have none)")


def test_a_grid_too_large_is_marked_before_the_fit(user, tmp_path):
    bring(user, tmp_path / "room.wav", SOURCE, HEARD)
    user.click("Find delays")
    for box, text in zip(user.setting("range").boxes, ["0", "99999"], strict=True):
        user.type_in(box, text)
    assert "must span from 1 to 16,384" in user.texts() and not user.button("Fit").isEnabled()


def test_the_viewer_reaches_every_channel(user, window, tmp_path):
    bring(user, tmp_path / "array.wav", *[SOURCE] * 4, 0 * SOURCE, np.full(8000, 0.5))
    viewer = window.data_tab.viewer
    for _ in range(3):
        user.press(Qt.Key.Key_Up, on=viewer.first)
    assert [each.title for each in viewer.canvas.figures[2:]] == [
        "Channel 5: silent",
        "Channel 6: peak -6.0 dB of full scale",
    ]


@pytest.mark.parametrize("chosen", [{"track": True}, {"sparseness": 0.0}, {"sparseness": 1e12}])
def test_every_preview_and_result_can_be_drawn(qtbot, chosen):
    inputs, shown = Inputs(tuple(signals(SOURCE, HEARD))), []
    settings = METHOD.guess(inputs, METHOD.settings(**chosen))
    done = METHOD.fit(inputs, settings, lambda step: step.preview and shown.append(step.preview()))
    qtbot.addWidget(canvas := Canvas())
    for page in [*pages(shown[0]), *pages(shown[-1]), *pages(done)]:
        canvas.show_figures(page.figures(page.start), page.columns, page.lead)
        assert canvas.plots and not canvas.grab().isNull()
    noise = next(p for p in pages(done) if p.title == "Arrivals").figures(-1)[1].layers[0]
    assert noise.y[-1] == done.value("noise_variance")


def test_dragging_over_a_pulse_gives_a_thickness(user, window, tmp_path):
    trace = np.column_stack([TIMES, pulses({0: 0.9, **plate(8, 3.39, 5)})])
    np.savetxt(tmp_path / "a.csv", trace, delimiter=",", header="Time (us),CH1", comments="")
    user.drop(tmp_path / "a.csv")
    user.click("Import")
    user.click("Find delays")
    canvas = window.plots_tab.pager.canvas
    assert canvas.figures[0].x_label == "Time (µs)" and drawn(canvas, Line).x[0] == -2
    drag(user, canvas, canvas.plots[0], (7.3, 8, 8.7))
    assert window.document.analysis.settings.pulse == pytest.approx((7.3, 8.7), abs=0.1)
    user.type_in(user.setting("sound_speed"), "5900")
    user.click("Fit")
    assert result(window).value("thickness_mm") == pytest.approx(10, abs=0.005)
    user.tab("Trace and fit")
    marks = drawn(window.plots_tab.pager.canvas, Points)
    np.testing.assert_allclose(marks.x, 8 + 3.39 * np.arange(1, 5), atol=0.1)


@pytest.mark.parametrize(
    ("data", "title"),
    [
        (air(875), "Trace and fit"),
        (engine.Signal("three", np.column_stack([SOURCE, HEARD, 0 * HEARD]), RATE), "Channels"),
    ],
)
def test_onsets_and_channels_lead_with_a_page_of_their_own(qtbot, data, title):
    found = pages(engine.fit("delay", data, auto=True))
    assert found[0].title == title
    qtbot.addWidget(canvas := Canvas())
    canvas.show_figures(found[0].figures(0))
    assert canvas.plots and not canvas.grab().isNull()
