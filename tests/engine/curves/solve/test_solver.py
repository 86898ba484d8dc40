"""Bounds, fixed and shared parameters, against SciPy on the same problem written out in full."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import curve_fit, least_squares

from engine.curves.solve.block_arrow import Arrow
from tests.engine.curves.problems import (
    TRUTH,
    X,
    Y,
    decay,
    doubts,
    errors,
    fit,
    fit_sets,
    noisy,
    values,
)

TIGHT = {"xtol": 1e-15, "ftol": 1e-15, "gtol": 1e-15, "jac": "cs"}
CURVES = noisy(decay(X, np.array([[1], [2], [3]]), np.array([[4], [5], [7]])))


def scipy_fit(residuals, start, **more):
    """Values and standard errors."""
    found = least_squares(residuals, start, **TIGHT, **more)
    variance = 2 * found.cost / (len(found.fun) - len(start))
    return found.x, np.sqrt(variance * np.diag(np.linalg.inv(found.jac.T @ found.jac)))


@pytest.mark.parametrize(("own", "shared"), [(3, 2), (0, 2), (2, 0)])
@pytest.mark.parametrize("damping", [0, 0.3])
def test_the_block_solution_is_the_dense_one(own, shared, damping):
    blocks = np.triu(np.random.default_rng(0).normal(size=(4, own + shared + 1, own + shared + 1)))
    dense = np.vstack(
        [np.hstack([np.kron(np.eye(4)[at], b[:, :own]), b[:, own:]]) for at, b in enumerate(blocks)]
    )
    matrix, target = dense[:, :-1], dense[:, -1]
    inverse = np.linalg.inv(matrix.T @ matrix + damping * np.eye(matrix.shape[1]))
    arrow, probe = Arrow(blocks, own, np.ones(matrix.shape[1])), np.arange(matrix.shape[1]) + 1.0
    assert arrow.step(damping) == approx(inverse @ matrix.T @ target)
    assert arrow.inverse_form(probe, damping) == approx(probe @ inverse @ probe)


def test_a_shared_parameter_gives_the_fit_of_all_sets_at_once():
    expected = scipy_fit(
        lambda p: (decay(X, p[:3, None], p[3:6, None], p[6]) - CURVES).ravel(), np.ones(7)
    )
    result = fit_sets(CURVES, share=["k"])
    assert values(result) == approx(expected[0], rel=1e-8)
    assert errors(result) == approx(expected[1], rel=1e-7)
    assert list(result.table("estimates")["data_set"]) == [*"abcabc", ""]
    assert result.value("degrees_of_freedom") == 90 - 7
    by_set = [result.value("weighted_rss", name) for name in "abc"]
    assert sum(by_set) == approx(result.value("weighted_rss"))


def test_sets_that_share_nothing_are_as_if_fitted_alone():
    together, alone = fit_sets(CURVES), fit({"y": CURVES[1]})
    assert values(together)[1::3] == approx(values(alone), rel=1e-8)
    assert errors(together)[1::3] == approx(errors(alone), rel=1e-7)
    assert together.value("aicc", "b") == approx(alone.value("aicc"))


def test_sets_that_share_everything_are_one_set():
    pooled = fit({"x": np.tile(X, 3), "y": CURVES.ravel()})
    shared = fit_sets(CURVES, share=list(TRUTH))
    assert values(shared) == approx(values(pooled), rel=1e-8)
    assert errors(shared) == approx(errors(pooled), rel=1e-7)


def test_a_fixed_parameter_is_a_number_in_the_formula():
    fixed, typed = fit(fixed={"plateau": 1.9}), fit(model="1.9 + A*exp(-k*x)")
    assert values(fixed) == approx([1.9, *values(typed)], rel=1e-8)
    assert errors(fixed) == approx([np.nan, *errors(typed)], rel=1e-7, nan_ok=True)
    assert fixed.value("degrees_of_freedom") == 28


def test_a_parameter_can_be_fixed_in_one_set_alone():
    def residuals(p):
        return (decay(X, np.array([[p[0]], [2.5], [p[1]]]), p[2:5, None], p[5]) - CURVES).ravel()

    expected = scipy_fit(residuals, np.ones(6))
    result = fit_sets(CURVES, share=["k"], fixed={"plateau[b]": 2.5})
    assert values(result) == approx(np.insert(expected[0], 1, 2.5), rel=1e-8)
    assert np.delete(errors(result), 1) == approx(expected[1], rel=1e-7)


@pytest.mark.parametrize("start", [{}, {"plateau": 0, "A": 3, "k": 2}])
@pytest.mark.parametrize("seed", range(5))
def test_bounded_fits_agree_with_scipy(seed, start):
    high = np.random.default_rng(seed).uniform([1.5, 4], [2.5, 6])
    bounds = {"plateau": (None, high[0]), "A": (0, high[1]), "k": (0.4 + 0.04 * seed, None)}
    limits = ([-np.inf, 0, bounds["k"][0]], [*high, np.inf])
    expected = scipy_fit(lambda p: decay(X, *p) - Y, [0, 3, 2], bounds=limits)[0]
    assert values(fit(bounds=bounds, start=start)) == approx(expected, rel=1e-6)


def test_a_bound_that_is_not_reached_changes_nothing():
    bounded = fit(bounds={"k": (0, 10)})
    assert errors(bounded) == approx(errors(fit()), rel=1e-7)
    assert doubts(bounded) == ""


def test_a_set_longer_than_a_chunk_is_fitted_as_one():
    x = np.linspace(0, 10, 40_000)
    y = noisy(decay(x))
    expected, covariance = curve_fit(decay, x, y, [1, 1, 1], method="trf", **TIGHT)
    result = fit({"x": x, "y": y}, start=dict.fromkeys(TRUTH, 1))
    assert values(result) == approx(expected, rel=1e-8)
    assert errors(result) == approx(np.sqrt(np.diag(covariance)), rel=1e-7)


def test_a_formula_can_use_several_columns():
    s, i = (each.ravel() for each in np.meshgrid(np.geomspace(0.5, 50, 8), [0, 2, 10]))
    y = noisy(10 * s / (3 * (1 + i / 4) + s), 0.01)
    columns = {"x": s, "Inhibitor (µM)": i, "y": y}
    model = 'V*x/(Km*(1 + "Inhibitor (µM)"/Ki) + x)'
    result = fit(columns, model, x=["x", "Inhibitor (µM)"])
    assert values(result) == approx([10, 3, 4], rel=0.01)
