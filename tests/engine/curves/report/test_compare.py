"""Comparing two fits of the same points."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from engine.curves.report.comparison import compare
from tests.engine.curves.problems import X, Y, decay, fit, fit_sets, noisy, said


def compared(one, other):
    return compare(("one", one), ("other", other))


def test_two_means_compare_as_in_students_t_test():
    groups = noisy(np.array([[0.0], [0.4]]) + 0 * X, 1.0)
    result = compared(fit_sets(groups, "constant"), fit_sets(groups, "constant", share=["mean"]))
    t, p = stats.ttest_ind(*groups)
    assert (result.value("f"), result.value("p_value")) == approx((t**2, p))


@pytest.mark.parametrize(
    ("k", "answer"), [(0.5, "no evidence that the sets differ in k"), (0.8, "The sets differ in k")]
)
def test_the_comparison_says_whether_sets_share_a_parameter(k, answer):
    curves = noisy([decay(X), decay(X, k=k)])
    assert answer in said(compared(fit_sets(curves, share=["k"]), fit_sets(curves)))


def test_nesting_is_seen_however_the_models_are_written():
    simple, rich = fit(model="a*exp(-x/tau)"), fit()
    result = compared(rich, simple)
    gain = simple.value("weighted_rss") - rich.value("weighted_rss")
    assert result.value("f") == approx(gain / rich.value("reduced_chi_squared"))


def test_models_that_are_not_nested_get_aicc_alone():
    one, other = fit(), fit(model="polynomial-4")
    result = compared(one, other)
    assert "there is no F test" in said(result)
    odds = np.exp((other.value("aicc") - one.value("aicc")) / 2)
    assert result.value("probability", "one") == approx(odds / (1 + odds))


def test_trusted_error_bars_give_a_chi_squared_test():
    settings = {"sigma": "sd", "absolute_errors": True}
    one, other = (fit({"sd": 0.1 + 0 * X}, fixed=each, **settings) for each in ({"k": 0.5}, {}))
    gain = one.value("weighted_rss") - other.value("weighted_rss")
    assert compared(one, other).value("p_value") == approx(stats.chi2.sf(gain, 1))


@pytest.mark.parametrize(
    ("columns", "settings", "words"),
    [
        ({"y": Y + 1}, {}, "not of the same y values"),
        ({"x": X[1:], "y": Y[1:]}, {}, "not of the same y values"),
        ({}, {"errors": "1/y"}, "weights differ"),
        ({}, {"robust": "huber"}, "robust loss"),
        ({}, {"start": {"k": 5}, "max_iterations": 1}, "did not converge"),
    ],
)
def test_unlike_fits_are_not_compared(columns, settings, words):
    result = compared(fit(), fit(columns, **settings))
    assert words in said(result)
    assert not result.tables
