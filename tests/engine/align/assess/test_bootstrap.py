"""The bootstrap, against repeated simulation and against resampling by hand."""

import numpy as np
from pytest import approx

from engine import Table
from engine.align.examples import CONSTANT, GAINS, OFFSETS, WEIGHTS, paper_simulation
from tests.engine.align import literal
from tests.engine.align.problems import (
    ONE_SCALE,
    changed,
    estimates,
    fit,
    parameters_of,
    random_tables,
    said,
    stacked,
)


def test_intervals_cover_the_truth_of_the_papers_simulation():
    truth = [GAINS[1], OFFSETS[1], GAINS[2], OFFSETS[2], *WEIGHTS.values(), CONSTANT]
    covered = []
    for seed in range(150):
        table = fit(paper_simulation(seed), ratio=10, bootstrap=300, seed=seed).table("estimates")
        covered.append((table["ci_low"][2:] <= truth) & (truth <= table["ci_high"][2:]))
    assert 0.90 <= np.mean(covered) <= 0.98


def test_standard_errors_are_those_of_refitting_resampled_rows():
    tables, random = random_tables(), np.random.default_rng(1)
    gains = []
    for _ in range(400):
        drawn = [(t, random.integers(len(t), size=len(t))) for t in tables]
        s, c = ([t[name][rows] for t, rows in drawn] for name in ("mos", "cost"))
        p = [parameters_of(t)[rows] for t, rows in drawn]
        gains.append(literal.inls(s, p, [1] * 3, c, tolerance=1e-4).a)
    errors = estimates(fit(tables, costs="column", scale=ONE_SCALE, bootstrap=2000), "std_error")
    assert [errors["gain", name] for name in "ABC"] == approx(np.std(gains, axis=0), rel=0.12)


def test_the_seed_alone_decides_the_resamples():
    tables = random_tables()
    order = np.random.default_rng(0).permutation(sum(map(len, tables)))

    def errors(data, seed):
        return estimates(fit(data, reference="A", bootstrap=50, seed=seed), "std_error")

    assert errors(stacked(tables, order), 3) == approx(errors(tables, 3), rel=1e-4)
    assert errors(tables, 4) != approx(errors(tables, 3), rel=1e-2)


def test_copies_of_a_source_add_no_certainty():
    tables = [changed(t, scene=[f"s{n}" for n in range(len(t))]) for t in random_tables()]
    copies = [
        Table(t.name, tuple(c.take(np.arange(len(t)).repeat(4)) for c in t.columns)) for t in tables
    ]

    def run(data, **settings):
        result = fit(data, stimulus="", bootstrap=300, folds=5, **settings)
        return estimates(result, "std_error")["gain", "B"], result.table("comparison")["k_fold"][2]

    error, cross_validated = run(tables, source="scene")
    assert run(copies, source="scene") == approx((error, cross_validated), rel=1e-4)
    assert run(copies)[0] == approx(error / 2, rel=0.2)


def test_resamples_of_a_tiny_set_that_fail_are_counted():
    a, b, c = random_tables()
    tiny = Table("B", tuple(column.take(np.arange(3)) for column in b.columns))
    result = fit([a, tiny, c], bootstrap=200)
    assert "of 200 resamples could not be fitted" in said(result, "warning")
    assert np.isfinite(result.table("estimates")["std_error"]).all()
