"""The fast paths against scipy and against the paper as printed."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import nnls

from engine.delays.solve import brand
from engine.delays.solve.grid import Grid
from engine.delays.solve.mean_field import mean_field
from engine.delays.solve.moments import Moments, moments
from engine.delays.solve.nonnegative import SOLVERS, multiplicative, simplex
from engine.delays.solve.sampling.channel import Channel, no_checkpoint
from tests.engine.delays import literal
from tests.engine.delays.sounds import ECHO, hiss, voice

LAGS = np.arange(-10, 30.25, 0.25)


def objective(gram, linear, gains):
    return gains @ (gram @ gains / 2 + linear)


def problem(noise_db=-20, lags=LAGS):
    """S, x and their moments."""
    source = voice(2048)
    s, x = literal.design(source, lags), literal.mixed(source, ECHO, noise_db)[0]
    return s, x, Moments(s.T @ s, s.T @ x, x @ x, len(x))


def last(states):
    *_, state = states
    assert state.converged
    return state


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("noise_db", [None, -20, -5])
def test_solvers_reach_the_objective_of_scipy(name, noise_db):
    s, x, sums = problem(noise_db)
    gains = SOLVERS[name](sums.gram, -sums.cross, np.zeros(len(LAGS)), no_checkpoint)
    assert gains.min() >= 0
    best = nnls(s, x, maxiter=100_000)[1] ** 2
    assert np.sum((x - s @ gains) ** 2) == pytest.approx(best, abs=1e-9 * sums.energy)


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("penalty", [1e-4, 0.1, 10, 1e3])
def test_solvers_meet_the_kkt_conditions(name, penalty):
    sums = problem()[2]
    linear = penalty - sums.cross
    gains = SOLVERS[name](sums.gram, linear, np.zeros(len(LAGS)), no_checkpoint)
    slope = (sums.gram @ gains + linear) / sums.cross.max()  # β of eq. 17
    assert gains.min() >= 0 and slope.min() > -1e-9 and np.abs(gains * slope).max() < 1e-9


@pytest.mark.parametrize(("solver", "within"), [(multiplicative, 1e-5), (simplex, 1e-10)])
def test_the_papers_solvers_get_there_without_the_finishing_steps(solver, within):
    s, x, sums = problem(lags=np.arange(-10.0, 31))
    reached = objective(sums.gram, -sums.cross, solver(sums.gram, -sums.cross, np.ones(41)))
    assert reached == pytest.approx(objective(sums.gram, -sums.cross, nnls(s, x)[0]), rel=within)


@given(st.integers(0, 10**6), st.integers(1, 25), st.sampled_from(["fast", "simplex"]))
def test_solvers_agree_with_scipy_on_any_problem(seed, size, name):
    random = np.random.default_rng(seed)
    s, x = random.normal(size=(20, size)), random.normal(size=20)
    gains = SOLVERS[name](s.T @ s, -s.T @ x, np.zeros(size), no_checkpoint)
    assert np.sum((x - s @ gains) ** 2) == pytest.approx(nnls(s, x)[1] ** 2, abs=1e-7)


def test_the_mean_field_is_that_of_equation_30():
    gram = problem(lags=np.arange(30.0))[2].gram
    curvature, slope = gram + np.diag(gram.diagonal()), np.linspace(0, 40, 30)
    expected = literal.mean_field(curvature, slope)
    np.testing.assert_allclose(mean_field(curvature, slope), expected, rtol=2e-3)


@pytest.mark.parametrize("lags", [np.arange(-10.0, 31), np.r_[-3:4.0, 900:905.0]])
@pytest.mark.parametrize("rows", [range(3000), range(950, 2900), range(-50, 140_000)])
def test_moments_are_those_of_the_whole_matrix(lags, rows):
    source, observed = hiss(135_000, 1, 1) + 0.5, hiss(135_000, 1, 2) - 2

    def at(samples, lag):
        places = np.array(rows) - int(lag)
        inside = (places >= 0) & (places < len(samples))
        column = np.where(inside, samples[np.clip(places, 0, len(samples) - 1)], 0)
        return column - column.mean()

    s, x = np.column_stack([at(source, lag) for lag in lags]), at(observed, 0)
    sums = moments(Channel(source), Channel(observed), rows, Grid(lags, 1))
    np.testing.assert_allclose(sums.gram, s.T @ s, atol=1e-7)
    np.testing.assert_allclose(sums.cross, s.T @ x, atol=1e-7)
    assert sums.energy == pytest.approx(x @ x)


def test_fractional_lags_are_band_limited_delays():
    s, x, _ = problem()
    s, x = s[200:-200] - s[200:-200].mean(axis=0), x - x[200:-200].mean()
    sums = moments(Channel(voice(2048)), Channel(x), range(200, 1848), Grid(LAGS, 0.25))
    np.testing.assert_allclose(sums.gram, s.T @ s, atol=2e-4 * sums.gram.max())
    np.testing.assert_allclose(sums.cross, s.T @ x[200:-200], atol=2e-4 * sums.gram.max())


@pytest.mark.parametrize("noise_db", [-20, -5])
def test_the_loop_ends_where_the_papers_does(noise_db):
    s, x, sums = problem(noise_db)
    gains, sparseness, variance = literal.brand(s, x, 100, x.var() / 10, tolerance=1e-3)
    state = last(brand.iterate(sums, brand.first_guess(sums)))
    assert state.sparseness == pytest.approx(sparseness, rel=0.01)
    assert state.noise_variance == pytest.approx(variance, rel=0.01)
    assert np.sum((s @ (state.gains - gains)) ** 2) < 0.01 * sums.misfit(gains)


@pytest.mark.parametrize("noise_db", [-40, -20, -5])
@pytest.mark.parametrize("factors", [(1e3, 1e3), (1e3, 1e-3), (1e-3, 1e3), (1e-3, 1e-3)])
def test_starts_wrong_by_a_thousand_end_alike(noise_db, factors):
    sums = problem(noise_db)[2]
    right = last(brand.iterate(sums, brand.first_guess(sums)))
    sparseness, variance = np.multiply(factors, (right.sparseness, right.noise_variance))
    start = replace(brand.first_guess(sums, sparseness), noise_variance=variance)
    state = last(brand.iterate(sums, start))
    assert state.sparseness == pytest.approx(right.sparseness, rel=1e-3)
    assert state.noise_variance == pytest.approx(right.noise_variance, rel=1e-3)
