"""The fast path against the paper's own loop, and what must not change its answer."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import engine
from engine.align.examples import EXAMPLES
from engine.align.method import METHOD
from engine.errors import Stopped
from engine.method import Inputs
from tests.engine.align import literal
from tests.engine.align.problems import (
    ONE_SCALE,
    changed,
    estimates,
    fit,
    parameters_of,
    random_tables,
    stacked,
    transcribed,
)

seeds = st.integers(0, 10**6)


@given(seeds, st.integers(2, 5), st.integers(1, 5), st.sampled_from(list(literal.STEPS)))
@pytest.mark.filterwarnings("ignore:set_ratio has no effect")  # least squares has no r²
def test_it_equals_the_paper_with_costs_and_unequal_ratios(seed, sets, parameters, step):
    tables = random_tables(seed, sets, parameters)
    ratios = 10 ** np.random.default_rng(seed).uniform(-1, 1, sets)
    names = [table.name for table in tables]
    result = fit(
        tables,
        step=step,
        costs="column",
        set_ratio=dict(zip(names, ratios, strict=True)),
        scale=dict.fromkeys(names, (1, 5)),
    )
    expected = transcribed(tables, ratios, [t["cost"] for t in tables], step=step)
    assert result.table("estimates")["value"] == approx(expected, abs=1e-8)


@pytest.mark.parametrize("anchored", [False, True])
@pytest.mark.parametrize("iterations", [1, 2, 7, 2000])
def test_every_iteration_is_the_papers(anchored, iterations):
    tables = random_tables()
    result = fit(
        tables, scale=ONE_SCALE, anchored=anchored, max_iterations=iterations, tolerance=1e-13
    )
    expected = transcribed(tables, [1] * 3, anchored=anchored, limit=iterations)
    assert result.table("estimates")["value"] == approx(expected, abs=1e-8)


def test_in_own_units_it_is_the_paper_on_unlike_scales():
    a, b, c = random_tables()
    tables = [a, changed(b, mos=25 * (b["mos"] - 1)), c]
    expected = transcribed(tables, [1] * 3)
    assert fit(tables, own_units=True).table("estimates")["value"] == approx(expected, abs=1e-8)
    assert fit(tables).table("estimates")["value"] != approx(expected, rel=1e-3)


@pytest.mark.parametrize("costs", ["equal", "sd", "interval"])
def test_each_kind_of_costs(costs):
    tables = [
        changed(t, sd=1 / t["cost"], votes=10 + np.arange(len(t)), ci95=t["cost"])
        for t in random_tables()
    ]
    formula = {
        "equal": lambda t: np.full(len(t), len(t) ** -0.5),
        "sd": lambda t: np.sqrt(t["votes"]) / t["sd"],
        "interval": lambda t: 1 / t["ci95"],
    }[costs]
    expected = transcribed(tables, [1] * 3, [formula(t) for t in tables])
    result = fit(tables, costs=costs, scale=ONE_SCALE)
    assert result.table("estimates")["value"] == approx(expected, abs=1e-8)


@given(seeds)
def test_row_order_and_layout_do_not_matter(seed):
    tables = random_tables(seed)
    order = np.random.default_rng(seed).permutation(sum(map(len, tables)))
    shuffled = fit(stacked(tables, order), reference="A", costs="column")
    assert estimates(shuffled) == approx(estimates(fit(tables, costs="column")), abs=1e-9)


@pytest.mark.parametrize(("factor", "shift"), [(1e9, 0), (-1e-9, 0), (1, 1e6)])
def test_a_parameters_units_do_not_matter(factor, shift):
    tables = random_tables()
    before = fit(tables)
    after = fit([changed(t, p2=factor * t["p2"] + shift) for t in tables])
    assert after.table("points")["fitted"] == approx(before.table("points")["fitted"], abs=1e-8)
    assert factor * after.value("p2") == approx(before.value("p2"), rel=1e-8)


@pytest.mark.parametrize(("factor", "shift"), [(25, -25), (-1, 6), (-25, 125), (0.25, -0.25)])
def test_units_and_direction_of_a_sets_scores_do_not_matter(factor, shift):
    a, b, c = (changed(t, sd=1 / t["cost"]) for t in random_tables())
    other = changed(b, mos=factor * b["mos"] + shift, sd=abs(factor) * b["sd"])
    before, after = (fit([a, each, c], costs="sd").table("points") for each in (b, other))
    assert after["corrected_score"] == approx(before["corrected_score"], abs=1e-9)


def test_nearly_collinear_parameters_lose_no_accuracy():
    tables = random_tables()
    blended = [changed(t, p3=t["p1"] + t["p2"] + 1e-6 * t["p3"]) for t in tables]
    before, after = (fit(each, parameters=["p1", "p2", "p3"]) for each in (tables, blended))
    assert after.table("points")["fitted"] == approx(before.table("points")["fitted"], abs=1e-8)


def test_rows_read_in_many_blocks():
    tables = random_tables(rows=(20_000, 30_000))
    order = np.random.default_rng(0).permutation(sum(map(len, tables)))
    expected = transcribed(tables, [1] * 3, [t["cost"] for t in tables], tolerance=1e-10)
    a, b, w = expected[:6:2], expected[1:6:2], expected[6:]
    table = stacked(tables, order)
    result = fit(table, reference="A", costs="column", scale=ONE_SCALE)
    assert [result.value("gain", name) for name in "ABC"] == approx(a, abs=1e-8)
    sets = np.searchsorted(["A", "B", "C"], table["test"])
    residuals = a[sets] * table["mos"] + b[sets] - parameters_of(table) @ w[:-1] - w[-1]
    assert np.abs(result.table("points")["residual"] - residuals).max() < 1e-8


def test_the_start_changes_only_the_course():
    tables = random_tables()
    result = fit(tables, start={"B": (3, -4)})
    assert (result.arrays["gains"][0, 1], result.arrays["offsets"][0, 1]) == approx((3, -4))
    assert estimates(result) == approx(estimates(fit(tables)), abs=1e-8)


def test_points_hold_every_input_row_and_then_the_results():
    a, b, c = random_tables()
    b = replace(changed(b, p1=[np.nan, *b["p1"][1:]]), excluded=frozenset({1}))
    result = fit([a, b, c])
    points = result.table("points")
    assert points.names == ("data_set", *a.names, "corrected_score", "fitted", "residual")
    assert np.flatnonzero(np.isnan(points["residual"])).tolist() == [len(a), len(a) + 1]
    assert result.value("points") == len(points) - 2 == len(a) + len(b) + len(c) - 2
    corrected = result.value("gain", "B") * b["mos"] + result.value("offset", "B")
    assert points["corrected_score"][len(a) : len(a) + len(b)] == approx(corrected)
    assert result.value("rmse") == approx(np.sqrt(np.nanmean(points["residual"] ** 2)))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda each: each.title)
def test_examples_find_what_was_simulated(example):
    result = engine.fit("align", example.simulate(), **example.settings)
    for key, (truth, margin) in example.expected.items():
        assert result.value(*key) == approx(truth, abs=margin)
    assert {each.level for each in result.findings} <= {"good", "note"}


def test_it_can_be_stopped_in_every_stage():
    inputs = Inputs(tuple(EXAMPLES[1].simulate()))
    settings = METHOD.guess(inputs, METHOD.settings(bootstrap=20))
    steps = []
    METHOD.fit(inputs, settings, steps.append)
    stages = {step.text for step in steps}
    assert {"Iteration 1", "Bootstrapping", "Trying without each parameter"} <= stages
    for stage in stages:

        def stop(step, stage=stage):
            if step.text == stage:
                raise Stopped

        with pytest.raises(Stopped):
            METHOD.fit(inputs, settings, stop)
