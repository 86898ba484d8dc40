"""Errors in x: against published values, Deming's formula, and a fit of every unknown at once."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import least_squares

import engine
from engine.errors import InputError
from tests.engine.curves.problems import X, decay, doubts, errors, fit, noisy, said, values

BARS = {"sigma": "sy", "x_sigma": "sx"}


def test_yorks_line_and_cubic(reference):
    table = engine.read(reference / "curves/pearson_york.csv")
    line = engine.fit("curve", table, model="line", auto=True)
    assert values(line) == approx([5.47991022, -0.48053341], rel=1e-7)
    assert errors(line) == approx([0.35924652, 0.07062027], rel=1e-6)
    assert line.value("weighted_rss") == approx(11.86635319, rel=1e-8)
    trusted = engine.fit("curve", table, model="line", absolute_errors=True, **BARS)
    assert errors(trusted) == approx([0.29497074, 0.05798501], rel=1e-6)
    cubic = engine.fit("curve", table, model="a + b*x + c*x^2 + d*x^3", **BARS)
    assert values(cubic) == approx([6.1423294, -1.1083532, 0.15715432, -0.01155657], rel=1e-6)
    for ratio, expected in {1: [5.78404377, -0.5455612], 4: [5.76802567, -0.54136798]}.items():
        deming = engine.fit("curve", table, model="line", y="y", variance_ratio=ratio)
        assert values(deming) == approx(expected, rel=1e-7)


def test_odrpacks_example(reference):
    table = engine.read(reference / "curves/odrpack_explicit.csv")
    result = engine.fit("curve", table, model="b0 + b1*(exp(b2*x) - 1)^2", x_sigma="x_has_error")
    assert values(result) == approx([1264.6548, -54.0184, -0.087850], rel=3e-6)
    assert errors(result) == approx([1.03493, 1.58400, 0.0063322], rel=1e-5)
    assert "none for y" in doubts(result)


def test_demings_formula():
    x, y, ratio = noisy(X, 0.5), noisy(1 + 2 * X, 1, 1), 4
    (xx, xy), (_, yy) = np.cov(x, y)
    slope = (yy - ratio * xx + np.hypot(yy - ratio * xx, 2 * ratio**0.5 * xy)) / (2 * xy)
    result = fit({"x": x, "y": y}, "line", variance_ratio=ratio)
    assert values(result) == approx([y.mean() - slope * x.mean(), slope], rel=1e-8)
    assert "Deming regression" in result.methods


def test_a_shared_rate_is_that_of_a_fit_with_every_x_unknown():
    sets, true = np.repeat([0, 1], len(X)), np.tile(X, 2)
    x, y = noisy(true, 0.2), noisy(decay(true, 2 + sets, 5 + 3 * sets), 0.1, 1)

    def residuals(p):
        return np.append((y - decay(p[5:], p[sets], p[2 + sets], p[4])) / 0.1, (x - p[5:]) / 0.2)

    best = least_squares(residuals, [2, 3, 5, 8, 0.5, *x], xtol=1e-14, ftol=1e-14)
    spread = np.sqrt(np.diag(np.linalg.inv(best.jac.T @ best.jac)))
    columns = {"x": x, "y": y, "sx": 0.2 + 0 * x, "sy": 0.1 + 0 * x, "set": sets}
    result = fit(columns, set_column="set", share=("k",), absolute_errors=True, **BARS)
    assert (values(result), errors(result)) == (approx(best.x[:5], 1e-6), approx(spread[:5], 1e-4))


@pytest.mark.parametrize("name", ["dx", "ex", "x_err", "SD of x"])
def test_the_window_guesses_the_column_and_draws_its_bars(cases, name):
    read = engine.read(cases / "curves/xy_errors.csv")[0]
    table = engine.Table.of("run", {(name if n == "dx" else n): read[n] for n in read.names})
    result = engine.fit("curve", table, auto=True, absolute_errors=True)
    assert (values(result)[1], errors(result)[1]) == approx((1.967, 0.053), abs=5e-4)
    assert result.arrays["x_bars"] == approx(read["dx"])


def test_errors_in_x_are_not_ignored_unsaid():
    assert '"dx" looks like the errors in x' in said(fit({"dx": 0.1 + 0 * X}))
    with pytest.raises(InputError, match=r'"sx" is empty or negative in rows 1, 2'):
        fit({"sx": X - 1, "sy": 1 + X}, **BARS)
