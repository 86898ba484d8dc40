"""What a result says of itself."""

import numpy as np

import engine
from engine import Array, Axis


def fit(data, **settings):
    return engine.fit("factors", data, **{"components": 2, "starts": 2, **settings})


def test_degenerate_components_are_not_passed_off_as_a_fit(said):
    # The classic array that two components approach only by growing without bound.
    values = np.zeros((2, 2, 2))
    values[0, 0, 1] = values[0, 1, 0] = values[1, 0, 0] = 1
    values = np.pad(values, ((0, 1),) * 3) + np.random.default_rng(3).normal(0, 1e-3, (3, 3, 3))
    result = fit(Array("x", values, (Axis("sample"), Axis("a"), Axis("b"))), max_iterations=200)
    assert "degenerate: components 1 and 2" in said(result, "warning")


def test_starts_that_disagree_are_reported(said):
    random = np.random.default_rng(0)
    axes = (Axis("sample"), Axis("variable"))
    sd = Array("sd", 10 ** random.uniform(-2, 1, (15, 8)), axes)
    result = fit(
        Array("x", random.normal(size=(15, 8)), axes), sigma=sd, starts=4, max_iterations=200
    )
    assert "The starts disagree" in said(result, "warning")


def test_an_unfinished_fit_says_so_first(eems):
    result = fit(eems.data, max_iterations=2)
    assert not result.converged and result.findings[0].level == "problem"
    assert "did not converge" in result.methods


def test_the_first_finding_is_the_answer(eems):
    first = fit(eems.data).findings[0].text
    assert "270/350 and 290/400 nm" in first and "iteration" not in first
