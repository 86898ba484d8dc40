"""Plates, replicates side by side and the choice of a model, by clicks."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import engine
from multifit_gui.launch import main
from multifit_gui.plots.figure import HeatMap, Span

DOSES = np.geomspace(0.1, 1000, 9)


def write_plate(path, scale=1.0):
    """Standards from 800 down columns 1 and 2, blanks in row H, and a sample at 150 in A3:A4."""
    amounts = np.zeros((8, 12))
    amounts[:7, :2], amounts[0, 2:4] = 800 / 2 ** np.arange(7)[:, None], 150
    od = np.random.default_rng(0).normal(0.05 + scale * 3 * amounts / (amounts + 300), 0.003)
    rows = [
        ["", *range(1, 13)],
        *([n, *row.round(4)] for n, row in zip("ABCDEFGH", od, strict=True)),
    ]
    path.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    return path


def drag(view, first, last):
    start, end = (view.visualRect(view.model().index(*at)).center() for at in (first, last))
    QTest.mousePress(view.viewport(), Qt.MouseButton.LeftButton, pos=start)
    QTest.mouseMove(view.viewport(), end)
    QTest.mouseRelease(view.viewport(), Qt.MouseButton.LeftButton, pos=end)


def test_a_plate_is_marked_by_dragging_and_its_layout_serves_the_next(user, curves, tmp_path):
    curves.start(write_plate(tmp_path / "monday.csv"))
    assert not curves.can_fit
    assert curves.layers(HeatMap)[0].values.shape == (12, 8)
    user.click("Mark the wells…")
    dialog = user.top()
    drag(dialog.view, (0, 0), (6, 1))
    user.click("Mark as a series")
    assert '"Concentration" must' in user.texts(dialog)
    user.type_in(dialog.first, "800")
    user.click("Mark as a series")
    drag(dialog.view, (7, 0), (7, 1))
    user.click("Blank")
    drag(dialog.view, (0, 2), (0, 3))
    user.type_in(dialog.dilution, "10")
    user.click("Mark as samples")
    user.will_pick(tmp_path / "layout.csv")
    user.click("Save the layout…")
    user.click("Use this layout")
    assert curves.fit().table("samples")["value"] == pytest.approx([1500], rel=0.02)

    user.drop(write_plate(tmp_path / "tuesday.csv", 0.7))
    user.click("Import")
    user.window.activateWindow()
    user.menu("Analysis", "Fit curves")
    user.click("Mark the wells…")
    assert user.top().source.itemText(0) == "The plate that you marked last"
    user.will_pick(tmp_path / "layout.csv")
    user.click("Open a layout…")
    user.click("Use this layout")
    result = curves.fit()
    assert result.value("top") == pytest.approx(2.1, rel=0.03)
    assert result.table("samples")["value"] == pytest.approx([1500], rel=0.02)


def test_a_saved_analysis_reads_the_next_plate_with_its_marks(tmp_path):
    marks = [f"{row}1:{row}2=Standard @ {800 / 2**at}" for at, row in enumerate("ABCDEFG")]
    flags = [word for each in (*marks, "A3:A4=m") for word in ("--wells", each)]
    one, two = write_plate(tmp_path / "one.csv"), write_plate(tmp_path / "two.csv", 0.5)
    assert main(["curve", str(one), "--auto", *flags, "--out", str(tmp_path / "a")]) == 0
    session = str(tmp_path / "a/session.multifit")
    assert main(["run", session, str(two), "--out", str(tmp_path / "b")]) == 0
    assert engine.read(tmp_path / "b/samples.csv")[0]["value"] == pytest.approx([150], rel=0.03)


def test_an_outlier_among_replicates_is_excluded_alone(user, curves):
    y = np.random.default_rng(0).normal(100 / (1 + DOSES / 10), 1, (3, 9)).round(1)
    y[1, 4] += 40
    curves.start(dose=DOSES, **{f"WT_{n + 1}": each for n, each in enumerate(y)})
    assert curves.fit().verdict == "warning"
    user.tab("Results")
    user.click("Exclude them")
    result = curves.fit()
    assert (result.value("points"), result.verdict) == (26, "good")


def test_rival_models_are_shown_on_the_data_until_one_is_chosen(user, curves):
    curves.start(Time=[1, 2, 3, 4, 5, 7], y=[8, 10, 19, 16, 15.5, 20])
    assert len(curves.figures("Which model?")) > 1
    user.click("Exponential rise to a plateau")
    assert curves.plan.settings.model == "exponential-rise"
    assert "suit the data" not in user.texts()


def test_a_handle_beyond_the_points_sets_no_limit(curves):
    curves.start(dose=DOSES, y=100 / (1 + DOSES / 10))
    span = curves.layers(Span)[0]
    assert span.change((span.low, 50)) == {"x_range": (None, 50)}
    assert span.change((span.low, span.high)) == {"x_range": None}


def test_the_readings_tell_how_replicates_lie_until_the_user_does(user, curves, tmp_path):
    levels = np.tile(np.geomspace(0.1, 2, 12), (8, 1)).round(3)
    rows = [["", *range(1, 13)], *([n, *row] for n, row in zip("ABCDEFGH", levels, strict=True))]
    path = tmp_path / "pairs.csv"
    path.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    curves.start(path)
    user.click("Mark the wells…")
    dialog = user.top()
    drag(dialog.view, (2, 0), (3, 6))
    assert dialog.neighbours.currentText() == "One below the other"
    QTest.keyClick(dialog.neighbours, Qt.Key.Key_Up)
    drag(dialog.view, (4, 0), (5, 6))
    assert dialog.neighbours.currentText() == "Side by side"
    user.click("Cancel")
