"""Each set has its own status, and none spoils another."""

import copy
from collections import Counter

import numpy as np
import pytest
from pytest import approx

import engine
from benchmarks.curves_screen import DOSES, SETTINGS, logistic, loop, screen
from engine.curves.assess import bands
from tests.engine.curves.problems import X, decay, doubts, fit, fit_sets, noisy, said

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

PLAIN = {"set_column": "compound", "model": "logistic-4"}


def by_set(result, column):
    table = result.table("sets")
    return dict(zip(table["data_set"], table[column], strict=True))


def fit_screen(y, **settings):
    names = np.repeat([f"C{at}" for at in range(len(y))], len(DOSES))
    columns = {"compound": names, "x": np.tile(DOSES, len(y)), "y": y.ravel()}
    return fit(columns, **PLAIN | settings)


def test_a_screen_gives_each_kind_of_set_its_status():
    y = screen(40)[1]
    y[0] = noisy(100 + 0 * DOSES, 4)
    y[1] = noisy(0 * DOSES, 4)
    y[2] = noisy(logistic(DOSES, 0, 100, 2e4, -1), 4)
    y[3, 4] += 70
    y[4, 3:] = np.nan
    y[5] = np.nan
    result = fit_screen(y)
    sets = result.table("sets")
    assert sets.names[:7] == ("data_set", "status", "reason", "bottom", "top", "EC50", "hill")
    assert sets["status"][:6] == ["no effect", "check", "check", "check", "skipped", "skipped"]
    reasons = [
        "constant",
        "every dose",
        "plateau",
        "outlier in row 35",
        "fewer points",
        "no points",
    ]
    assert all(words in own for words, own in zip(reasons, sets["reason"], strict=False))
    assert Counter(sets["status"][6:])["good"] >= 33
    assert np.isnan([*sets["EC50"][[0, 1, 4, 5]], result.value("EC50", "C0")]).all()
    assert result.converged
    assert result.verdict == "warning"
    # The odd sets change no other's numbers.
    assert sets["EC50"][6:] == approx(fit_screen(y[6:]).table("sets")["EC50"], rel=1e-5)


def test_sets_solved_together_reach_scipys_minima_and_have_their_own_errors():
    table, y, _ = screen(60, flat=0.25)
    result = engine.fit("curve", table, **PLAIN)
    assert result.table("sets")["status"][45:] == ["no effect"] * 15
    sums = [result.value("weighted_rss", f"C{at}") for at in range(45)]
    assert sums == approx(loop(y[:45]), rel=1e-6)
    alone, together = fit_screen(y[7:8]).table("estimates"), result.table("estimates")
    for column in ("value", "std_error", "ci_low"):
        assert together[column][7::60] == approx(alone[column], rel=1e-4)


def test_inactive_compounds_leave_a_screen_green():
    y = noisy(logistic(DOSES, 0, 100, np.array([[60]] * 6 + [[np.inf]] * 3), -1), 2)
    result = fit_screen(y)
    assert result.verdict == "good"
    assert result.findings[0].text.startswith("Of 9 sets: 6 good and 3 with no effect. IC50")


@pytest.mark.parametrize(
    "settings",
    [
        {"robust": "huber"},
        {"errors": "poisson"},
        {"errors": "1/y", "weight_by_curve": True},
        {"fixed": {"bottom": 20}},
        {"bounds": {"hill": (-1, 0)}},
        {"model": "b + (t - b)/(1 + (EC50/x)^h)"},
        {"profile": True},
    ],
    ids=str,
)
def test_a_set_in_a_screen_comes_out_as_it_does_alone(settings):
    y = np.round(screen(9)[1] + 20)
    together, alone = (fit_screen(each, **settings).table("sets") for each in (y, y[4:5]))
    for column in ("EC50", "EC50_ci_low")[: 1 + ("model" not in settings)]:
        assert together[column][4] == approx(alone[column][0], rel=1e-3)


def test_one_poor_start_value_does_not_spoil_a_screen():
    y = screen(9)[1]
    steered = fit_screen(y, start={"EC50": 1e12, "hill": 5})
    assert steered.table("sets")["EC50"] == approx(fit_screen(y).table("sets")["EC50"], rel=1e-4)


def test_a_short_set_is_skipped(cases):
    result = engine.fit("curve", engine.read(cases / "curves" / "one_short_set.csv"), **PLAIN)
    assert result.table("sets")["status"] == ["good", "good", "good", "skipped"]
    assert '"active003"' in doubts(result)


def test_a_flat_set_hides_no_outlier_of_another(cases):
    tables = engine.read(cases / "curves" / "failed_set_hides_outlier.csv")
    result = engine.fit("curve", tables, **PLAIN)
    assert by_set(result, "reason")["A"] == "outlier in row 14"
    assert '"flat203" no effect' in result.findings[0].text


def test_a_set_that_the_formula_cannot_take_fails_alone():
    x, names = np.append(X[1:6], X[:5]), np.repeat(["a", "b"], 5)
    table = engine.Table.of("t", {"set": names, "x": x, "y": noisy(np.log(x + 1e-3), 0.01)})
    result = engine.fit("curve", table, set_column="set", model="logarithm")
    assert by_set(result, "status") == {"a": "good", "b": "failed"}
    assert result.value("b", "a") == approx(1, abs=0.05)


def test_a_global_fit_goes_without_its_inactive_sets(cases):
    tables = engine.read(cases / "curves" / "shared_with_inactive.csv")
    result = engine.fit("curve", tables, share=["top", "bottom"], **PLAIN)
    assert '"flat203", "flat211" and "flat235"' in doubts(result)
    assert [result.value("top"), result.value("bottom")] == approx([100.41, -1.15], abs=0.006)


def test_a_flat_set_stays_in_a_global_fit_that_it_does_not_harm():
    result = fit_sets(noisy(decay(X, 2, np.array([[5], [3], [0]]))), share=["k"])
    assert result.value("points") == 90
    assert result.value("A", "c") == approx(0, abs=0.2)
    assert "without" not in said(result)


def test_a_screens_bands_wait_until_they_are_wanted(monkeypatch):
    table, y, _ = screen(120)
    with monkeypatch.context() as patch:
        patch.setattr(bands, "spreads", None)
        result = engine.fit("curve", table, **SETTINGS)
        assert result.arrays["curves"].shape[0] == 120
    curve, alone = (
        copy.deepcopy(result).table("curve"),
        fit_screen(y[:1]).table("curve"),
    )
    expected = np.interp(curve["dose"][:100], alone["x"], alone["ci_high"])
    assert curve["ci_high"][:100] == approx(expected, rel=1e-3)
