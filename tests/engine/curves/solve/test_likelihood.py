"""Counts: against R's values, and against the likelihood written out."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize, minimize_scalar
from scipy.stats import binom, poisson

import engine
from engine.errors import InputError
from tests.engine.curves.problems import X, decay, doubts, errors, fit, fit_sets, values

DOSES = np.repeat([0.0, 1, 2, 4, 8, 16, 32, 64], 2)
COUNTS = np.random.default_rng(0).poisson(12 * np.exp(-0.4 * X))


def quantal(share, seed=0, **settings):
    dead = np.random.default_rng(seed).binomial(40, share)
    table = engine.Table.of("run", {"dose": DOSES, "dead": dead, "total": 40 + 0 * dead})
    return dead, engine.fit("curve", table, auto=True, **settings)


def test_finneys_insects_as_r_gives_them(reference):
    table = engine.read(reference / "curves/finney71.csv")
    line = engine.fit(
        "curve", table, auto=True, model="1/(1 + exp(-a - b*ln(x)))", x_range=(1, None)
    )
    assert values(line) == approx([-4.886912, 3.103546], rel=1e-6)
    assert errors(line) == approx([0.642927, 0.387718], rel=1e-5)
    plain = engine.fit("curve", table, auto=True)
    assert (plain.value("LD50"), plain.value("deviance")) == approx((4.828918, 1.424057), rel=1e-6)


def test_earthworms_as_drc_gives_them(reference):
    result = engine.fit("curve", engine.read(reference / "curves/earthworms.csv"), auto=True)
    assert values(result) == approx([0.604929, 0.292428, -1.505679], rel=2e-4)


def test_poisson_maximum_deviance_errors_and_profile():
    def loss(a, b):
        return -2 * poisson.logpmf(COUNTS, np.exp(a + b * X)).sum()

    best = minimize(lambda p: loss(*p), [2, -0.3], method="Nelder-Mead", options={"xatol": 1e-9})
    result = fit({"y": COUNTS}, "exp(a + b*x)", errors="poisson")
    assert (COUNTS == 0).any()
    assert values(result) == approx(best.x, rel=1e-6)
    assert result.value("deviance") == approx(best.fun + 2 * poisson.logpmf(COUNTS, COUNTS).sum())
    design = np.array([1 + 0 * X, X])
    information = design * np.exp(best.x @ design) @ design.T
    assert errors(result) == approx(np.sqrt(np.diag(np.linalg.inv(information))), rel=1e-5)
    for end in ("ci_low", "ci_high"):
        b = result.table("estimates")[end][1]
        assert minimize_scalar(loss, (1, 3), args=(b,)).fun - best.fun == approx(3.8415, abs=1e-3)
    assert result.arrays["bands"].min() >= 0


def test_binomial_deviance_and_bands():
    dead, result = quantal(DOSES**2 / (64 + DOSES**2))
    share = np.array(result.table("points")["fitted"])
    deviance = 2 * (binom.logpmf(dead, 40, dead / 40) - binom.logpmf(dead, 40, share)).sum()
    assert result.value("deviance") == approx(deviance, rel=1e-5)
    assert (result.verdict, result.value("LD50")) == ("good", approx(8, rel=0.15))
    assert 0 <= result.arrays["bands"].min() < result.arrays["bands"].max() <= 1


@pytest.mark.parametrize(("low", "high", "name"), [(0.2, 1, "background"), (0, 0.7, "maximum")])
def test_a_floor_or_a_ceiling_is_noticed(low, high, name):
    result = quantal(low + (high - low) * DOSES**2 / (36 + DOSES**2))[1]
    assert result.value(name) == approx(low or high, abs=0.07)
    assert result.value("LD50") == approx(6, rel=0.2)


def test_overdispersion_is_warned_of_and_can_be_allowed_for():
    y = np.random.default_rng(0).negative_binomial(decay(X, 20, 100) / 4, 0.2)
    plain, quasi = (fit({"y": y}, errors="poisson", overdispersion=on) for on in (False, True))
    mean = np.array(plain.table("points")["fitted"])
    dispersion = ((y - mean) ** 2 / mean).sum() / (len(y) - 3)
    assert ("Overdispersion" in doubts(plain), doubts(quasi)) == (True, "")
    assert values(quasi) == approx(values(plain))
    assert errors(quasi) == approx(errors(plain) * dispersion**0.5)
    assert "quasi-Poisson" in quasi.methods


def test_many_sets_come_out_as_each_does_alone():
    counts = np.random.default_rng(0).poisson(decay(X, 10, 60), (14, len(X)))
    screen = fit_sets(list(counts), errors="poisson")
    for name, y in zip("abc", counts, strict=False):
        assert screen.value("k", name) == approx(fit({"y": y}, errors="poisson").value("k"), 1e-4)


@pytest.mark.parametrize(("scatter", "is_poisson"), [(1, True), (4, False)])
def test_the_window_takes_counts_for_counts_only_if_they_scatter_so(scatter, is_poisson):
    x = np.linspace(0, 10, 120)
    y = scatter**2 * np.random.default_rng(0).poisson(decay(x, 20, 400))
    result = engine.fit("curve", engine.Table.of("run", {"t": x, "Counts": y}), auto=True)
    assert ("Poisson" in result.methods) == is_poisson


def test_what_cannot_be_counts_is_refused():
    with pytest.raises(InputError, match=r"cannot be negative.* row 1 of"):
        fit({"y": np.append(-1, COUNTS[1:])}, errors="poisson")
    with pytest.raises(InputError, match='not a whole number from 0 to "n"'):
        fit({"y": COUNTS, "n": 3 + 0 * X}, trials="n")
