"""Leverage, core consistency and the comparison of fits."""

import numpy as np
import pytest

import engine
from engine.factors.assess.diagnostics import core_consistency
from engine.factors.solve.model import Model


def fit(data, **settings):
    return engine.fit("factors", data, **{"components": 2, "starts": 2, **settings})


def test_an_outlying_sample_is_named_and_leverage_is_the_hat_matrix(spectra, numbers):
    spectra.values[4] += 0.3 * (-1) ** np.arange(12)
    result = fit(spectra.table("x", spectra.values))
    assert [f.rows["x"].tolist() for f in result.findings if f.level == "warning"] == [[4]]
    design = np.column_stack([numbers(result, "scores"), np.ones(20)])
    hat = design @ np.linalg.pinv(design)
    assert result.table("leverage")["leverage"] == pytest.approx(hat.diagonal())


def test_core_consistency_is_that_of_a_literal_weighted_core():
    random = np.random.default_rng(0)
    factors = [np.linalg.qr(random.normal(size=(n, 3)))[0] + 0.2 for n in (5, 6, 4)]
    factors = [each / np.linalg.norm(each, axis=0) for each in factors]
    model = Model(factors[0], tuple(factors[1:]))
    values = model.fitted((5, 6, 4)) + random.normal(0, 0.1, (5, 6, 4))
    root = random.uniform(0.2, 2, values.shape)
    design = np.kron(np.kron(*factors[:2]), factors[2]) * root.reshape(-1, 1)
    core = np.linalg.lstsq(design, (values * root).ravel())[0]
    core[[0, 13, 26]] -= 1
    expected = 100 * (1 - core @ core / 3)
    assert core_consistency(values, root**2, model) == pytest.approx(expected)


def test_the_sweep_finds_the_number_of_substances(eems, spectra, said):
    result = fit(eems.data, components=1, sweep=3, max_iterations=300)
    table = result.table("sweep")
    assert table["core_consistency"][1] > 99 and table["split_half"][1] > 0.99
    assert "2 is the most" in said(result, "warning")
    assert "2 is the most" in said(fit(spectra.data, sweep=4), "note")
