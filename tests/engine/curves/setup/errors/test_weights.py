"""Each kind of error, and the robust losses."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import curve_fit

from engine import InputError, Table
from tests.engine.curves.problems import X, Y, decay, doubts, errors, fit, noisy, said, values

SD = np.linspace(0.3, 0.05, len(X))
COVARIANCE = np.outer(SD, SD) * 0.6 ** np.abs(X - X[:, None])


def assert_as_scipy(result, sigma, x=X, y=Y, absolute=False):
    tight = {"xtol": 1e-15, "ftol": 1e-15, "gtol": 1e-15, "jac": "cs", "method": "trf"}
    expected, covariance = curve_fit(decay, x, y, [2, 5, 0.5], sigma, absolute, **tight)
    assert values(result) == approx(expected, rel=1e-7)
    assert errors(result) == approx(np.sqrt(np.diag(covariance)), rel=1e-6)


def matrix(numbers):
    return Table.of("matrix", {f"c{at}": column for at, column in enumerate(numbers.T)})


def test_weight_2_is_a_duplicated_point():
    twice = fit({"x": np.append(X, X[4]), "y": np.append(Y, Y[4])})
    weighted = fit({"w": np.where(X[4] == X, 2, 1)}, weight="w")
    assert values(weighted) == approx(values(twice), rel=1e-9)
    assert values(weighted) != approx(values(fit()), rel=1e-5)


def test_weight_0_is_a_removed_point():
    removed = fit({"x": np.delete(X, 4), "y": np.delete(Y, 4)})
    weighted = fit({"w": np.where(X[4] == X, 0, 1)}, weight="w")
    assert values(weighted) == approx(values(removed), rel=1e-9)
    assert errors(weighted) == approx(errors(removed), rel=1e-9)
    assert weighted.value("points") == 29
    assert 'weight of 0: row 5 of "run"' in said(weighted)


@pytest.mark.parametrize("factor", [1e-12, 1, 1e12])
def test_only_the_ratios_of_weights_matter(factor):
    assert_as_scipy(fit({"w": factor / SD**2}, weight="w"), SD)


@pytest.mark.parametrize("absolute", [False, True])
def test_error_bars_are_rescaled_or_trusted_and_the_result_says_which(absolute):
    result = fit({"sd": SD}, sigma="sd", absolute_errors=absolute)
    assert_as_scipy(result, SD, absolute=absolute)
    assert ("as absolute" if absolute else "are rescaled") in said(result)


def test_one_very_precise_point_pins_the_curve():
    result = fit({"sd": np.where(X == 0, 1e-12, 0.1)}, sigma="sd")
    assert result.value("plateau") + result.value("A") == approx(Y[0], rel=1e-12)
    assert doubts(result) == ""


@pytest.mark.parametrize(("kind", "power"), [("1/y", 0.5), ("1/y2", 1)])
def test_relative_weights_come_from_the_points_or_the_curve(kind, power):
    assert_as_scipy(fit(errors=kind), Y**power)
    by_curve = fit(errors=kind, weight_by_curve=True)
    assert_as_scipy(by_curve, decay(X, *values(by_curve)) ** power)


def test_replicates_are_weighted_by_their_scatter():
    y = noisy(decay(X) + np.zeros((4, 1)), SD)
    result = fit({"x": np.tile(X, 4), "y": y.ravel()}, errors="replicates")
    assert_as_scipy(result, np.tile(y.std(axis=0, ddof=1), 4), np.tile(X, 4), y.ravel())
    assert "4 replicates is a rough measure" in doubts(result)


def test_a_point_without_replicates_gets_the_pooled_scatter():
    y = noisy(decay(X[1:]) + np.zeros((2, 1)))
    x, variances = np.append(np.tile(X[1:], 2), 0), y.var(axis=0, ddof=1)
    result = fit({"x": x, "y": np.append(y, 7)}, errors="replicates")
    assert_as_scipy(result, np.append([variances] * 2, variances.mean()) ** 0.5, x, np.append(y, 7))
    assert 'no scatter to measure for row 59 of "run"' in doubts(result)


def test_a_covariance_matrix_follows_its_rows_in_any_order():
    order = np.random.default_rng(0).permutation(len(X))
    y = np.where(X[3] == X, np.nan, Y)
    result = fit(
        {"x": X[order], "y": y[order]}, covariance=matrix(COVARIANCE[np.ix_(order, order)])
    )
    kept = np.isfinite(y)
    assert_as_scipy(result, COVARIANCE[np.ix_(kept, kept)], X[kept], Y[kept])


def test_a_diagonal_covariance_is_error_bars_in_a_global_fit_too():
    columns = {"set": np.tile(["a", "b"], 15), "sd": SD}
    settings = {"set_column": "set", "share": ["k"]}
    bars = fit(columns, sigma="sd", **settings)
    full = fit(columns, covariance=matrix(np.diag(SD**2)), **settings)
    assert values(full) == approx(values(bars), rel=1e-8)
    assert errors(full) == approx(errors(bars), rel=1e-7)


def test_error_bars_are_carried_through_a_transformed_y():
    logged = fit({"y": np.log(Y), "sd": SD / Y}, "a + b*x", sigma="sd")
    assert values(fit({"sd": SD}, "ln(y) = a + b*x", sigma="sd")) == approx(values(logged))


@pytest.mark.parametrize(
    ("loss", "psi"),
    [("huber", lambda z: z.clip(-1.345, 1.345)), ("cauchy", lambda z: z / (1 + (z / 2.385) ** 2))],
)
def test_a_robust_fit_solves_its_equations_and_names_the_outliers(loss, psi):
    y = Y + 8 * np.isin(np.arange(30), [9, 20])
    result = fit({"y": y}, robust=loss)
    _, amount, k = values(result)
    residuals = y - decay(X, *values(result))
    scale = np.median(np.sort(np.abs(residuals))[2:]) / 0.6745
    slopes = np.array([1 + 0 * X, np.exp(-k * X), amount * X * np.exp(-k * X)])
    assert slopes @ psi(residuals / scale) == approx(0, abs=1e-5)
    assert values(result) == approx(values(fit()), rel=0.05)
    assert errors(result) == approx(errors(fit()), rel=0.5)
    assert 'Far from the curve: rows 10 and 21 of "run"' in said(result)


def test_bad_error_bars_are_named_by_row():
    sd = np.concatenate([[0.1, 0, -1, np.nan, 0], SD[5:]])
    with pytest.raises(InputError) as caught:
        fit({"sd": sd}, sigma="sd")
    for part in ('"sd"', "zero in rows 2 and 5", "negative in row 3", "not a number in row 4"):
        assert part in str(caught.value)


@pytest.mark.parametrize(
    ("columns", "settings", "words"),
    [
        ({"w": 1 - 2 * (X == 0)}, {"weight": "w"}, "negative in row 1"),
        ({"w": 0 * X}, {"weight": "w"}, "No row is left"),
        ({"y": X}, {"errors": "1/y"}, "y is 0 in row 1"),
        ({}, {"errors": "replicates"}, "no replicates"),
        ({}, {"covariance": matrix(np.eye(5))}, "5 × 5 numbers, but the data have 30 rows"),
        ({}, {"covariance": matrix(np.triu(COVARIANCE))}, "not symmetric"),
        ({}, {"covariance": matrix(2 - np.eye(30))}, "not positive definite"),
        ({}, {"covariance": matrix(np.diag(X))}, "negative variance for row 1"),
    ],
)
def test_errors_that_cannot_be_used_are_refused(columns, settings, words):
    with pytest.raises(InputError, match=words):
        fit(columns, **settings)
