"""Fits that are wrong are not green, and say why; right ones are."""

import re

import numpy as np
import pytest
from pytest import approx

import engine
from benchmarks.curves_verdicts import ABSORPTION, BINDING, RIGHT, WRONG, green
from tests.engine.curves.problems import X, decay, doubts, fit, noisy, said

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

DOSES = 3.0 ** np.arange(10)


@pytest.fixture
def case(cases):
    def fitted(name, model, **settings):
        table = engine.read(cases / "curves" / f"{name}.csv")[0]
        return engine.fit("curve", table, model=model, **settings)

    return fitted


@pytest.mark.parametrize(
    ("name", "model", "settings", "words"),
    [
        (
            "arrhenius_celsius",
            "arrhenius",
            {},
            r"looks like a temperature in °C.*arrhenius-celsius",
        ),
        ("dose_into_log_model", "logistic-4-log", {}, r"looks like a dose.*\(logistic-4\)"),
        ("log_dose_into_dose_model", "logistic-4", {}, "logarithm of a dose.*logistic-4-log"),
        ("negative_km", "michaelis-menten", {}, "Km came out negative"),
        ("negative_km", "V*x/(Km + x)", {}, "Km came out negative"),
        ("robust_ties", "line", {"robust": "huber"}, "scale collapsed"),
        ("outlier_10_points", "logistic-4", {}, "Far from the curve: row 6 of"),
    ],
)
def test_a_wrong_fit_is_named_for_what_it_is(case, name, model, settings, words):
    assert re.search(words, doubts(case(name, model, **settings)))


@pytest.mark.parametrize(
    ("name", "model", "quantity", "value"),
    [
        ("dose_into_log_model", "logistic-4", "EC50", 3.010),
        ("log_dose_into_dose_model", "logistic-4-log", "logEC50", np.log10(103.7)),
        ("arrhenius_celsius", "arrhenius-celsius", "Ea", 78_690),
    ],
)
def test_the_model_that_the_warning_names_is_right(case, name, model, quantity, value):
    result = case(name, model)
    assert result.value(quantity) == approx(value, rel=1e-3)
    assert "looks like" not in said(result)


def test_a_low_temperature_that_is_said_to_be_in_kelvin_is_believed():
    kelvin = np.linspace(20, 80, 30)
    columns = {"T (K)": kelvin, "y": noisy(np.exp(-50 / kelvin), 0.005)}
    assert doubts(fit(columns, "arrhenius", x=["T (K)"])) == ""
    assert "in °C" in doubts(fit(columns | {"x": kelvin}, "arrhenius"))


def test_an_outlier_without_replicates_can_be_excluded(case, cases):
    (found,) = [
        each for each in case("outlier_10_points", "logistic-4").findings if each.excludable
    ]
    table = engine.read(cases / "curves" / "outlier_10_points.csv")[0]
    rest = engine.Table(table.name, table.columns, frozenset(found.rows[table.name].tolist()))
    result = engine.fit("curve", rest, model="logistic-4")
    assert result.value("EC50") == approx(72.6, abs=0.05)
    assert result.verdict == "good"


def test_of_values_that_draw_the_same_curve_the_physical_ones_are_taken(case):
    result = case("morrison_twin", BINDING)
    found = [result.value(name) for name in ("v0", "E", "Ki")]
    assert found == approx([3.213e-8, 1.229e-8, 6.02e-10], rel=1e-3)
    assert result.verdict == "good"


def test_two_rates_that_can_change_places_are_both_told(case):
    lagged = "if(x > tl, " + ABSORPTION.replace("*x)", "*(x - tl))") + ", 0)"
    words = doubts(case("flip_flop", lagged))
    assert "ka = 1.332 and ke = 0.1411" in words
    assert "ka = 0.1411 and ke = 1.332" in words


def test_a_product_of_two_waves_reaches_its_best_minimum(case):
    result = case("ramsey", "c + A*exp(-x/T2)*cos(2*pi*f*x + p)*cos(2*pi*g*x)")
    assert [result.value("f"), result.value("g")] == approx([6.3e6, 1.1e6], rel=2e-3)


def test_no_finding_has_a_number_of_endless_digits(case):
    assert not re.search(r"\d{12}", said(case("funnel_ratio", "b/(1 + exp(-(c + d*x)))")))


def test_a_plateau_must_be_reached_unless_it_is_fixed_or_only_read_between_standards():
    columns = {"x": DOSES, "y": noisy(100 / (1 + 20_000 / DOSES), 0.3)}
    assert "plateau (top) was not reached" in doubts(fit(columns, "logistic-4"))
    assert doubts(fit(columns, "logistic-4", fixed={"top": 100})) == ""
    assert doubts(fit(columns, "logistic-4", unknowns=[20])) == ""


def test_a_flat_curve_has_no_ec50():
    result = fit({"x": DOSES, "y": noisy(100 + 0 * DOSES, 3)}, "logistic-4")
    assert result.findings[0].text.startswith("No effect")
    assert np.isnan(result.value("EC50"))


def test_a_line_is_no_better_than_a_constant_where_its_slope_may_be_zero():
    for seed in range(12):
        result = fit({"y": noisy(0.12 * X, 1, seed)}, "line")
        assert ("constant" in doubts(result)) == (result.table("estimates")["ci_low"][1] < 0)


def test_a_few_points_on_a_clear_curve_are_never_called_flat():
    result = fit({"x": X[::9], "y": decay(X[::9]) + np.array([0, 0, 0.5, -0.3])})
    assert "hardly better than a constant" in doubts(result)


def test_the_lack_of_fit_test_is_the_f_test_against_the_replicates_means():
    x = np.repeat(np.arange(6.0), 3)
    y = noisy(1 + x)
    result = fit({"x": x, "y": y}, "line")
    pure = np.square(y - np.repeat(y.reshape(6, 3).mean(axis=1), 3)).sum()
    f = (result.value("weighted_rss") - pure) / 4 / (pure / 12)
    assert result.value("lack_of_fit_f") == approx(f)
    assert f"F(4, 12) = {f:.3g}" in said(result)
    assert "Lack-of-fit" not in said(fit())


def test_ryegrass_has_its_published_interval_and_lack_of_fit(reference):
    table = engine.read(reference / "curves" / "ryegrass.csv")[0]
    result = engine.fit("curve", table, x=["conc"], y="rootl", model="logistic-4")
    sets = result.table("sets")
    assert [*sets["EC50_ci_low"], *sets["EC50_ci_high"]] == approx([2.694, 3.471], abs=1e-3)
    assert result.value("lack_of_fit_f") == approx(0.24106, abs=1e-5)
    assert result.value("lack_of_fit_p") == approx(0.866, abs=1e-3)


def test_few_wrong_fits_are_green_and_most_right_ones_are():
    # benchmarks/curves_verdicts.py runs many more.
    assert np.mean([green(kind, 2) for kind in WRONG]) <= 0.1
    assert np.mean([green(kind, 2) for kind in RIGHT]) >= 0.9


def test_a_dose_with_no_upper_limit_is_not_green(case):
    assert "IC50 has an open end" in doubts(case("ec50_negative", "logistic-4", profile=True))


def test_a_dose_that_is_unsure_by_decades_is_not_green(reference):
    table = engine.read(reference / "curves" / "spinach.csv")[0]
    columns = {"x": ["DOSE"], "y": "SLOPE", "set_column": "HERBICIDE"}
    result = engine.fit("curve", table, model="logistic-4", profile=True, **columns)
    assert 'IC50 (in "bentazon") spans more than a factor of 100' in doubts(result)
