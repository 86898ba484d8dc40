"""The solvers against closed forms, a transcription of the paper, and one another."""

from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import nnls

from engine.factors.solve.miles import miles, pca_fitter, regress
from engine.factors.solve.model import Model, Structure
from engine.factors.solve.normal_equations import solve_rows_nonnegative
from engine.factors.solve.scatter import scatter_sigma
from engine.factors.solve.search import Search, project, solve
from engine.factors.solve.weights import CellWeights, CorrelatedWeights, equal_weights

PCA, CENTRED = Structure(2), Structure(2, offsets=True)
PARAFAC, POSITIVE = Structure(2, parafac=True), Structure(2, parafac=True, nonnegative=True)
SHAPE = (5, 4, 3)


def covariance(random, size):
    mixing = random.normal(size=(size, size))
    return mixing @ mixing.T / size + np.eye(size)


def cube(random):
    factors = [random.uniform(0, 1, (length, 2)) ** 2 for length in SHAPE]
    factors = [each + 0.8 * np.eye(len(each), 2) for each in factors]
    return np.einsum("if,jf,kf->ijk", *factors) + random.normal(0, 0.02, SHAPE)


def weighted(random, kind, gaps=False):
    """Weights of each structure, and the same as the full matrix WᵀW."""
    missing = np.zeros(SHAPE, bool)
    missing[[0, 3], [1, 2], [2, 0]] = gaps
    if kind == "cells":
        sigma = random.uniform(0.5, 2, SHAPE)
        weights, full = CellWeights.of(sigma, missing), np.diag(sigma.ravel() ** 2)
    else:
        block = covariance(random, int(np.prod([SHAPE[mode] for mode in kind])))
        weights = CorrelatedWeights(block, kind, missing)
        before, after = (
            np.prod(SHAPE[: kind[0]], dtype=int),
            np.prod(SHAPE[kind[-1] + 1 :], dtype=int),
        )
        full = np.kron(np.kron(np.eye(before), block), np.eye(after))
    there = np.ix_(~missing.ravel(), ~missing.ravel())
    inverse = np.zeros_like(full)
    inverse[there] = np.linalg.inv(full[there])
    return weights, inverse, missing


@pytest.mark.parametrize("structure", [PCA, CENTRED])
@pytest.mark.parametrize("paper_loop", [False, True])
def test_pca_with_equal_weights_is_the_svd(structure, paper_loop):
    values = np.random.default_rng(0).normal(3, 1, (12, 7))
    found = solve(values, equal_weights(values > 99), structure, Search(paper_loop=paper_loop))
    left, sizes, right = np.linalg.svd(values - structure.offsets * values.mean(axis=0))
    assert found.converged
    assert found.loss == pytest.approx((sizes[2:] ** 2).sum(), rel=1e-12)
    assert np.abs(found.model.loadings[0]) == pytest.approx(np.abs(right[:2].T), abs=1e-9)
    assert np.abs(found.model.scores) == pytest.approx(np.abs(left[:, :2] * sizes[:2]), abs=1e-9)


def test_regression_is_generalised_least_squares():
    random = np.random.default_rng(1)
    predictors, y = random.normal(size=(25, 3)), random.normal(size=(25, 1))
    errors = covariance(random, 25)
    inverse = np.linalg.inv(errors)
    expected = np.linalg.solve(predictors.T @ inverse @ predictors, predictors.T @ inverse @ y)
    weights = CorrelatedWeights(errors, (0,), np.isnan(y))
    assert regress(y, predictors, weights) == pytest.approx(expected, rel=1e-8)


def test_each_step_is_that_of_the_papers_miles_pca():
    random = np.random.default_rng(2)
    values = cube(random)
    weights, inverse, _ = weighted(random, (0, 1, 2))
    start = pca_fitter(values, Model(np.zeros((5, 2)), (), np.zeros(12)))
    m, x = start.fitted(SHAPE).ravel(), values.ravel()
    for model, loss in islice(miles(values, weights, pca_fitter, start), 8):
        assert model.fitted(SHAPE).ravel() == pytest.approx(m)
        assert loss == pytest.approx((x - m) @ inverse @ (x - m))
        q = (m + inverse @ (x - m) / np.linalg.eigvalsh(inverse).max()).reshape(5, -1)
        left, sizes, right = np.linalg.svd(q - q.mean(axis=0))
        m = (left[:, :2] * sizes[:2] @ right[:2] + q.mean(axis=0)).ravel()


@pytest.mark.parametrize("structure", [PCA, CENTRED, PARAFAC, POSITIVE], ids=str)
@pytest.mark.parametrize(
    ("kind", "gaps"),
    [
        ("cells", True),
        ((0,), False),
        ((1,), False),
        ((2,), True),
        ((1, 2), False),
        ((0, 1, 2), False),
    ],
)
def test_both_solvers_reach_one_minimum_and_the_loss_never_rises(structure, kind, gaps):
    random = np.random.default_rng(3)
    values = cube(random)
    weights, inverse, missing = weighted(random, kind, gaps)
    values[missing] = 0
    fast = solve(values, weights, structure, Search(2))
    paper = solve(values, weights, structure, Search(1, True, 20_000, 1e-8))
    assert fast.converged and paper.converged
    assert paper.loss == pytest.approx(fast.loss, rel=1e-6)
    assert paper.model.fitted(SHAPE) == pytest.approx(fast.model.fitted(SHAPE), abs=1e-3)
    for each in (fast, paper):
        residuals = (values - each.model.fitted(SHAPE)).ravel()
        assert each.loss == pytest.approx(residuals @ inverse @ residuals, rel=1e-8)
        assert np.diff(each.losses).max() <= 1e-9 * each.loss
        assert not structure.nonnegative or min(f.min() for f in each.model.loadings) >= 0


@pytest.mark.parametrize("kind", ["cells", (2,)])
def test_projecting_the_fitted_samples_gives_their_scores(kind):
    random = np.random.default_rng(4)
    values = cube(random)
    weights, _, _ = weighted(random, kind)
    for structure in (CENTRED, POSITIVE):
        model = solve(values, weights, structure, Search(2)).model
        assert project(values, weights, model, structure).scores == pytest.approx(
            model.scores, abs=1e-4
        )


def test_a_loop_that_stands_still_short_of_the_minimum_has_not_converged():
    random = np.random.default_rng(5)
    sigma = 10 ** random.uniform(0, 4, SHAPE)
    weights = CellWeights.of(sigma, sigma < 0)
    found = solve(cube(random), weights, PARAFAC, Search(1, True, 5000, 1e-4))
    assert len(found.losses) < 5000 and not found.converged


@given(st.integers(0, 10_000), st.integers(1, 6))
def test_nonnegative_rows_equal_scipys(seed, size):
    random = np.random.default_rng(seed)
    designs, y = random.normal(1, 1, (4, 9, size)), random.normal(size=(4, 9))
    found = solve_rows_nonnegative(designs.mT @ designs, np.matvec(designs.mT, y))
    expected = np.array([nnls(design, each)[0] for design, each in zip(designs, y, strict=True)])
    assert found == pytest.approx(expected, abs=1e-8)


def test_scatter_model_at_its_landmarks():
    raman = 1 / (1 / 350 - 0.00034)
    sigma = scatter_sigma([200, 350, 358, raman, 500], [350])[:, 0]
    assert sigma == pytest.approx([1001, 26, 1 + 25 * np.exp(-0.5), 1.5, 1], abs=1e-5)
