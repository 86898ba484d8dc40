"""Choosing a model, typing a formula and filling in the parameter table, by mouse and keys."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.curves.library import LIBRARY
from multifit_gui.plots.figure import Line

TIME = np.linspace(0, 10, 21)
NOISE = np.random.default_rng(0).normal(0, 0.02, (2, 21))
DECAY = {"time": TIME, "signal": 1 + 5 * np.exp(-0.5 * TIME) + NOISE[0]}
TWO = {
    "sample": ["a"] * 21 + ["b"] * 21,
    "time": np.tile(TIME, 2),
    "signal": (1 + np.outer([5, 3], np.exp(-0.5 * TIME)) + NOISE).ravel(),
}


def test_the_library_is_searched_and_shows_each_formula_on_the_data(user, curves):
    curves.start(**DECAY)
    user.click(user.setting("model").library)
    dialog = user.top()
    assert dialog.models.currentItem().text().strip() == "Exponential decay"
    QTest.keyClicks(dialog.search, "no such thing")
    assert "No model matches" in user.texts()
    assert not user.button("Use this model").isEnabled()
    dialog.search.clear()
    QTest.keyClicks(dialog.search, "ic50")
    assert f"y = {LIBRARY['logistic-4'].formula}" in user.texts()
    user.press(Qt.Key.Key_Down, on=dialog.search)
    assert f"y = {LIBRARY['logistic-4-log'].formula}" in user.texts()
    np.testing.assert_allclose(dialog.canvas.figures[0].layers[0].y, DECAY["signal"])
    user.click("Use this model")
    assert curves.plan.settings.model == "logistic-4-log"
    assert list(user.setting("start").rows) == ["bottom", "top", "logEC50", "hill"]


def test_parameters_are_found_while_typing_and_a_mistake_is_pointed_at(user, curves):
    curves.start(**DECAY)
    box = curves.type_formula("c + a*exq(-time/tau)", enter=False)
    user.wait_until(lambda: not curves.can_fit, 20)
    assert [each.cursor.selectedText() for each in box.extraSelections()] == ["exq"]
    assert 'Did you mean "exp"?' in user.texts()
    curves.type_formula("y = c + a*EXP(-time/tau)", enter=False)
    user.wait_until(lambda: curves.can_fit, 20)
    assert list(user.setting("start").rows) == ["c", "a", "tau"]
    assert not box.extraSelections()
    assert curves.fit().value("tau") == pytest.approx(2, rel=0.02)


def test_fit_takes_a_formula_that_was_only_just_typed(user, curves):
    curves.start(**DECAY)
    curves.type_formula("p + q*LOG(x + 1)")
    assert "log is the natural logarithm" in user.texts()
    curves.type_formula("p + q*x", enter=False)
    assert curves.fit().value("q") == pytest.approx(np.polyfit(TIME, DECAY["signal"], 1)[0])


def test_values_follow_their_parameters_to_another_model(user, curves):
    curves.start(**DECAY)
    user.type_in(curves.row("k").value, "0,4")
    user.type_in(curves.row("plateau").value, "2")
    curves.type_formula("A*exp(-k*", enter=True)
    assert curves.plan.settings.start == {"k": 0.4, "plateau": 2}
    curves.type_formula("A*exp(-k*x)")
    assert curves.plan.settings.start == {"k": 0.4}
    assert curves.can_fit


def test_the_start_curve_follows_the_values(user, curves):
    curves.start(**DECAY)
    for name, text in (("plateau", "2"), ("A", "3"), ("k", "1")):
        user.type_in(curves.row(name).value, text)
    (line,) = curves.layers(Line)
    np.testing.assert_allclose(line.y, 2 + 3 * np.exp(-line.x))
    user.press(Qt.Key.Key_Up, on=curves.row("k").value)
    np.testing.assert_allclose(curves.layers(Line)[0].y, 2 + 3 * np.exp(-1.05 * line.x))
    user.menu("Edit", "Undo Change Start value")
    assert curves.row("k").value.text() == "1"


def test_fixing_and_bounding(user, curves):
    curves.start(**DECAY)
    user.click(curves.row("plateau").fix)
    QTest.keyClicks(QApplication.focusWidget(), "1")
    user.type_in(curves.row("k").high, "0.4")
    result = curves.fit()
    shape = np.exp(-0.4 * TIME)
    assert [result.value("plateau"), result.value("k")] == [1, 0.4]
    assert result.value("A") == pytest.approx(shape @ (DECAY["signal"] - 1) / (shape @ shape))
    user.tab("Results")
    assert "k ended at a bound" in user.texts()
    user.type_in(curves.row("k").low, "0.7")
    assert "lower bound of k must be below" in user.texts(user.setting("start"))
    assert not curves.can_fit
    user.click("Reset")
    assert curves.fit().value("k") == pytest.approx(0.5, rel=0.02)


def test_text_that_is_no_number_stays_and_turns_fit_off(user, curves):
    curves.start(**DECAY)
    user.type_in(curves.row("k").value, "fast")
    assert 'Start of k must be a number, not "fast".' in user.texts()
    assert not curves.can_fit
    curves.pick_model("straight")
    assert list(user.setting("start").rows) == ["intercept", "slope"]
    assert curves.can_fit


def test_undo_reaches_a_box_that_is_still_being_typed_in(user, window, curves):
    curves.start(**DECAY)
    value = curves.row("k").value
    user.click(value)
    QTest.keyClicks(value, "7")
    user.wait_until(lambda: curves.plan.settings.start == {"k": 7}, 20)
    user.click("Undo")
    assert not value.text()
    box = curves.type_formula("p*x", enter=False)
    user.wait_until(lambda: curves.plan.settings.model == "p*x", 20)
    user.click("Undo")
    assert box.text() == LIBRARY["exponential-decay"].formula


def test_sharing_and_values_for_one_set(user, curves):
    curves.start(**TWO)
    table = user.setting("start")
    user.click(curves.row("k").share)
    user.choose(table.scope, "of b")
    user.click(curves.row("A").fix)
    user.type_in(curves.row("A").value, "3")
    user.choose(table.scope, "of all sets")
    assert "A[b] is fixed at 3." in user.texts()
    result = curves.fit()
    assert result.value("A", "b") == 3
    assert [result.value("A", "a"), result.value("k")] == pytest.approx([5, 0.5], rel=0.02)
    user.click("From fit")
    assert curves.plan.settings.start["A[a]"] == result.value("A", "a")
    user.choose(user.setting("set_column"), "Each table is one set")
    assert "which is not a set" in user.texts()
    user.click("Reset")
    assert curves.can_fit


def test_a_formula_brings_in_the_columns_that_it_names(user, curves):
    other = np.tile([1.0, 2, 4], 7)
    curves.start(time=TIME, heat=other, y=2 * TIME - 3 * other)
    curves.fit()
    curves.type_formula("a*time + b*heat")
    assert user.setting("x").box.currentText() == "time and heat"
    assert curves.fit().value("b") == pytest.approx(-3)
    curves.pick_model("straight")
    assert curves.plan.settings.x == ("time",)
    editor = user.setting("x")
    user.click(editor.more)
    user.tick(editor.list, "heat")
    assert curves.plan.settings.x == ("time", "heat")


def test_the_largest_model_fits_the_narrow_panel(user, window, curves):
    curves.start(**TWO)
    curves.pick_model("6 pseudo-voigt")
    table, view = user.setting("start"), window.panel.scroll_area.viewport()
    assert len(table.rows) == 26
    last = curves.row("eta6").high
    assert last.mapTo(view, last.rect().topRight()).x() < view.width()
    assert last.placeholderText() == "1"
