"""Fits with no start values."""

import numpy as np
import pytest
from pytest import approx

from benchmarks import curves_formulas
from benchmarks.curves_search import OTHER_UNITS, nist_case, reached, simulated_case
from tests.engine.curves.problems import X, decay, doubts, fit, fit_sets, noisy, values


# benchmarks/curves_search.py runs them all.
@pytest.mark.parametrize("name", list(curves_formulas.FORMULAS)[1::3])
def test_formulas_from_many_fields_are_solved_in_any_units(name):
    units = (1, 1) if name in curves_formulas.TIED_TO_UNITS else OTHER_UNITS[len(name) % 2]
    assert reached(*simulated_case(*curves_formulas.simulated(name)), units)


@pytest.mark.parametrize(("name", "units"), list(zip(["MGH10", "MGH17"], OTHER_UNITS, strict=True)))
def test_hard_nist_problems_are_solved_in_other_units(reference, name, units):
    assert reached(*nist_case(name), units)


def test_the_search_repeats_exactly():
    first, second = (values(fit(model="c + a/(1 + (x/m)^b)", seed=7)) for _ in range(2))
    assert first.tolist() == second.tolist()


def test_of_equivalent_values_the_usual_ones_are_given():
    y = noisy(3 * np.sin(2 * X + 1) * np.exp(-((X / 6) ** 2)), 0.02)
    assert values(fit({"y": y}, "a*sin(w*x + p)*exp(-(x/s)^2)")) == approx([3, 2, 1, 6], rel=0.02)


def test_minima_that_fit_alike_are_both_shown():
    x = np.linspace(-10, 10, 81)
    y = noisy(np.exp(-((x - 5) ** 2)) + np.exp(-((x + 5) ** 2)), 0.01)
    result = fit({"x": x, "y": y}, "h*exp(-(x - m)^2)")
    assert "A different minimum fits about equally well" in doubts(result)
    others = result.table("other_minima")
    assert sorted([result.value("m"), others["value"][1]]) == approx([-5, 5], abs=0.05)


def test_start_values_steer_the_fit_and_a_better_minimum_is_pointed_out():
    x = np.linspace(-10, 10, 81)
    y = noisy(2 * np.exp(-((x - 5) ** 2)) + np.exp(-((x + 5) ** 2)), 0.01)
    result = fit({"x": x, "y": y}, "h*exp(-(x - m)^2)", start={"m": -4.5})
    assert result.value("m") == approx(-5, abs=0.05)
    assert "Your start values led to a local minimum" in doubts(result)


def test_start_values_that_lead_nowhere_are_replaced_and_that_is_said():
    result = fit(start={"k": -500})
    assert values(result) == approx(values(fit()))
    assert "searched for others" in doubts(result)


@pytest.mark.parametrize("count", [3, 13])
def test_a_global_fit_needs_no_start_values(count):
    centres = np.random.default_rng(0).uniform(2, 8, count)
    curves = noisy(4 / (1 + ((X - centres[:, None]) / 0.7) ** 2))
    result = fit_sets(curves, "h/(1 + ((x - m)/w)^2)", share=["h", "w"])
    assert values(result) == approx([4, *centres, 0.7], abs=0.1)


@pytest.mark.parametrize("model", ["lorentzian", "c + h/(1 + ((x - m)/w)^2)"])
def test_a_narrow_peak_in_a_long_run_is_found(model):
    x = np.linspace(0, 100, 20_000)
    result = fit({"x": x, "y": noisy(5 / (1 + ((x - 37) / 0.02) ** 2))}, model)
    assert values(result)[1:] == approx([5, 37, 0.02], rel=0.03)


def test_a_faint_peak_in_a_long_run_is_found():
    x = np.linspace(0, 100, 20_000)
    y = noisy(0.5 * np.exp(-(((x - 30) / 2) ** 2)), 1, seed=2)
    assert fit({"x": x, "y": y}, "gaussian", seed=2).value("centre") == approx(30, abs=0.5)


def test_the_search_keeps_within_bounds():
    y = noisy(decay(X) + np.sin(3 * X) + 0.5 * np.sin(7 * X))
    result = fit({"y": y}, "c + a*exp(-k*x) + b*sin(w*x)", bounds={"w": (5, 8)})
    assert result.value("w") == approx(7, abs=0.1)
