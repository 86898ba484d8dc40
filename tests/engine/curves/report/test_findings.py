"""Each doubt is raised where it is due and not elsewhere, and bad input is refused in words."""

import numpy as np
import pytest

from benchmarks.curves_library import TRUTHS
from engine import InputError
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
    said,
)

pytestmark = pytest.mark.filterwarnings("error")

LONG, FIVES = np.linspace(0, 10, 200), np.repeat(np.arange(5.0), 6)


@pytest.mark.parametrize(
    ("columns", "settings", "words"),
    [
        ({}, {"bounds": {"k": (0.7, None)}}, "k ended at a bound"),
        ({}, {"model": "c + a*b*exp(-k*x)"}, "a and b cannot be determined"),
        ({"y": noisy(X)}, {}, "plateau, A and k cannot be determined"),
        ({"y": 3 + 0 * X}, {}, "No effect"),
        ({"x": 1 + 0 * X}, {"model": "line"}, "intercept and slope cannot be determined"),
        ({"x": X + 2000}, {}, "subtract 2000"),
        ({"x": X[:3], "y": Y[:3]}, {}, "only as many points as parameters"),
        ({}, {"model": "line"}, "runs test"),
        ({}, {"model": "proportional"}, "a horizontal line would fit better"),
        ({"x": FIVES, "y": noisy(FIVES**2)}, {"model": "line"}, "lack-of-fit test"),
        ({"x": LONG, "y": noisy(LONG, 0.1 * LONG)}, {"model": "line"}, "Try relative weights"),
        ({"y": Y + 2 * (X[9] == X)}, {}, 'Far from the curve: row 10 of "run"'),
        ({"sd": 0.02 + 0 * X}, {"sigma": "sd", "absolute_errors": True}, "scatter more than"),
        ({}, {"start": {"k": 5}, "max_iterations": 1}, "did not converge"),
    ],
)
def test_a_doubt_is_raised(columns, settings, words):
    assert words in doubts(fit(columns, **settings))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"model": "a*x^2 + bx"}, "For a product, write b*x"),
        ({"model": "b1 + b2*x + e"}, "taken as the error"),
        ({"model": "ln(y) = a + b*x"}, "left side"),
        ({"model": "a*x + z"}, 'a column has that name: "z"'),
        ({"model": "logistic-4", "bounds": {"hill": (0, None)}}, "bottom came out above top"),
        ({"share": ["k"]}, "nothing is shared"),
        ({"fixed": TRUTH}, "nothing was adjusted"),
    ],
)
def test_what_may_have_been_meant_otherwise_is_noted(settings, words):
    assert words in said(fit({"z": X**2}, **settings))


def test_a_right_model_seldom_draws_a_doubt():
    results = [fit({"y": noisy(decay(X), seed=seed)}, start=TRUTH) for seed in range(60)]
    assert sum(bool(doubts(result)) for result in results) <= 2


@pytest.mark.parametrize("sd", [0, 1e-6])
def test_a_parameter_that_is_known_to_be_zero_is_not_called_undetermined(sd):
    x = TRUTHS["exponential-decay-3"][0] / 30
    y = noisy(np.exp(-x) + np.exp(-3 * x), sd)
    assert doubts(fit({"x": x, "y": y}, "exponential-decay-2")) == ""
    assert doubts(fit({"x": X - 5, "y": noisy(np.exp(-((X - 5) ** 2)), sd)}, "gaussian")) == ""


def test_undetermined_parameters_have_no_errors_and_the_others_keep_theirs():
    found, plain = errors(fit(model="c + a*b*exp(-k*x)")), errors(fit())
    assert found == pytest.approx([plain[0], np.nan, np.nan, plain[2]], nan_ok=True)


def test_a_doubt_names_its_set():
    assert 'k (in "b") cannot be determined' in doubts(fit_sets([Y, noisy(X)]))


def test_a_fit_that_ran_to_the_edge_of_the_numbers_has_not_converged():
    result = fit({"x": X + 2000})
    assert not result.converged
    assert result.findings[0].level == "problem"


@pytest.mark.parametrize(
    ("columns", "settings", "words"),
    [
        ({}, {"model": "gausian"}, 'no model "gausian" .* Did you mean "gaussian"'),
        ({}, {"model": "zzzz"}, 'no model "zzzz"'),
        ({}, {"model": "ax + b"}, r"as in a\*x"),
        ({}, {"model": "2*x"}, "no parameter"),
        ({}, {"model": "a*y + x"}, "y cannot stand on the right"),
        ({}, {"model": "a*np.exp(x)"}, 'Did you mean "exp"'),
        ({}, {"model": "a/x"}, "cannot be computed for row 1 "),
        ({"y": X}, {"model": "ln(y) = a*x"}, "left side .* row 1 "),
        ({"x": X - 1}, {"model": "power-law"}, "x is negative, as in rows 1, 2 and 3 "),
        ({"x": X - 12}, {"model": "logistic-4"}, "logistic-4-log"),
        ({"y": Y * 1e200}, {}, "too large"),
        ({"y": Y * 1e-200}, {}, "too small"),
        ({"x": X[:2], "y": Y[:2]}, {}, "Too few points"),
        ({"group": [""] * 30}, {"set_column": "group"}, '"group" is empty'),
        ({}, {"start": {"tau": 1}}, 'no parameter "tau". It has plateau, A and k'),
        ({}, {"fixed": {"k[other]": 1}}, "not a set"),
        ({}, {"start": {"k": 5}, "bounds": {"k": (0, 1)}}, "outside its bounds"),
        ({}, {"bounds": {"k": (1, 0)}}, "must be below"),
    ],
)
def test_bad_input_is_refused_in_words(columns, settings, words):
    with pytest.raises(InputError, match=words):
        fit(columns, **settings)
