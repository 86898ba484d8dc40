"""Doubtful input is reported, with the cause named."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from engine import Table
from engine.data import NumberColumn
from tests.engine.align.problems import (
    changed,
    estimates,
    fit,
    random_tables,
    rows_of,
    said,
    uncorrelated,
)

A, B, C = TABLES = random_tables()
ALL = {"parameters": ["p1", "p2", "p3"]}


def test_rows_with_empty_cells_or_text_are_left_out_and_counted():
    scores, first = B["mos"].copy(), B["p1"].copy()
    scores[[3, 4]] = first[7] = np.nan
    columns = (NumberColumn("mos", scores), NumberColumn("p1", first, {7: "high"}), *B.columns[2:])
    result = fit([A, Table("B", columns), C])
    assert '2 rows were left out for empty cells in "mos"' in said(result)
    assert 'row 8 ("high")' in said(result, "warning")
    without = rows_of(B, np.setdiff1d(np.arange(len(B)), [3, 4, 7]))
    assert estimates(result) == approx(estimates(fit([A, without, C])))


def test_a_set_is_left_out_by_excluding_its_rows():
    result = fit([A, replace(B, excluded=frozenset(range(len(B)))), C])
    assert estimates(result) == approx(estimates(fit([A, C])))
    assert np.isnan(result.table("points")["corrected_score"]).sum() == len(B)


def test_an_sd_of_zero_is_floored():
    def fitted(first):
        tables = [changed(t, sd=[first(t), *t["cost"][1:]]) for t in TABLES]
        return fit(tables, costs="sd")

    result = fitted(lambda table: 0)
    assert '"sd" is 0 in 3 rows' in said(result)
    assert estimates(result) == approx(estimates(fitted(lambda table: table["cost"][1:].min())))


@pytest.mark.parametrize(
    ("tables", "settings", "message"),
    [
        ([A, uncorrelated(B), C], {}, '"B" are uncorrelated .* gain is 0'),
        ([A, changed(B, mos=B["cost"] + 2), C], {}, 'predict "B" .* poorly'),
        ([A, changed(B, mos=3 + np.arange(len(B)) % 2), C], {}, 'interval includes 0 for "B"'),
        ([A, rows_of(B, range(5)), C], {}, 'fewer than 10 rows in "B"'),
        (random_tables(noise=0.5), {"anchored": True}, "shrank the other sets' gains"),
        (TABLES, {"scale": {"B": (5, 1)}}, '"B" run against their scale ends'),
        (TABLES, {"scale": {"B": (0, 1)}}, '"B" lie far outside the scale'),
    ],
)
@pytest.mark.filterwarnings("error")
def test_warnings(tables, settings, message):
    result = fit(tables, bootstrap=20, folds=3, **settings)
    assert result.converged
    assert re.search(message, said(result, "warning"))


@pytest.mark.parametrize(("column", "slip"), [("mos", 33), ("p2", 455), ("p2", -999)])
def test_a_typing_slip_is_pointed_out_until_it_is_excluded(column, slip):
    values = B[column].copy()
    values[5] = slip
    spoilt = changed(B, **{column: values})
    finding = fit([A, spoilt, C]).findings[1]
    assert finding.level == "warning"
    assert f'{slip} in row 6 of "B"' in finding.text
    assert {name: rows.tolist() for name, rows in finding.rows.items()} == {"B": [5]}
    assert not said(fit([A, replace(spoilt, excluded=frozenset([5])), C]), "warning")


def test_a_parameter_with_a_ceiling_and_a_long_tail_is_no_slip():
    tables = [changed(t, p3=np.minimum(np.arange(len(t)), 3) + t["p3"] / 1e3) for t in TABLES]
    assert "far from all others" not in said(fit(tables))


def test_a_tolerance_finer_than_rounding_is_not_taken_for_an_oscillation():
    result = fit(TABLES, tolerance=1e-20)
    assert result.converged
    assert not said(result, "warning")


def test_a_fit_cut_short_says_so_and_claims_nothing_more():
    result = fit(TABLES, max_iterations=2, bootstrap=50, folds=5, convert_scores=3)
    assert not result.converged
    assert result.findings[0].level == "problem"
    assert "Raise the iteration limit" in result.findings[0].text
    assert "did not converge" in result.methods
    assert np.isnan(result.table("estimates")["std_error"]).all()
    assert not said(result, "good")
    assert "converted_scores" not in [each.table.name for each in result.tables]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("anchored", [False, True])
def test_a_perfect_fit_has_no_error_and_no_doubts(anchored):
    result = fit(random_tables(noise=0), bootstrap=20, folds=5, anchored=anchored)
    assert result.value("rmse") < 1e-8
    assert result.value("pearson") == approx(1)
    assert not said(result, "warning")


def test_a_parameter_may_be_called_constant():
    result = fit([changed(t, p1=None, constant=t["p1"]) for t in TABLES])
    assert result.value("constant (2)") == approx(fit(TABLES).value("p1"))
    assert result.value("constant") == approx(fit(TABLES).value("constant"))


def test_the_first_finding_states_each_gain_with_its_interval():
    result = fit(TABLES, bootstrap=200)
    gain, low, high = (estimates(result, c)["gain", "B"] for c in ("value", "ci_low", "ci_high"))
    assert f'"B" has gain {gain:.3g} ({low:.3g} to {high:.3g})' in result.findings[0].text


def on_a_curve(seed, ranges, shape=np.log):
    """Tests on one scale, so that every gain is truly 1, over these ranges of a bit rate."""
    random = np.random.default_rng(seed)
    rates = [random.uniform(*each, 80) for each in ranges]
    return [
        Table.of(name, {"mos": 1.2 + shape(rate) + random.normal(0, 0.1, 80), "rate": rate})
        for name, rate in zip("AB", rates, strict=True)
    ]


RESAMPLED = {"bootstrap": 200, "scale": dict.fromkeys("AB", (1, 5))}


def test_a_curve_that_distorts_the_gains_is_warned_of_and_the_remedy_works():
    tables = on_a_curve(0, [(1, 30), (1, 8)])
    result = fit(tables, **RESAMPLED)
    assert estimates(result, "ci_high")["gain", "B"] < 0.8
    gain = re.search(r'that of "B" is nearer ([\d.]+) ', said(result, "warning"))[1]
    assert float(gain) == approx(1, abs=0.15)
    straight = fit([changed(t, rate=np.log(t["rate"])) for t in tables], **RESAMPLED)
    assert not said(straight, "warning")
    assert straight.value("gain", "B") == approx(
        1, abs=3 * estimates(straight, "std_error")["gain", "B"]
    )


@pytest.mark.parametrize("seed", range(3))
def test_a_line_over_other_ranges_and_a_curve_over_one_range_pass(seed):
    for tables in (
        on_a_curve(seed, [(1, 30), (1, 15)], lambda rate: rate / 9),
        on_a_curve(seed, [(4, 30), (4, 30)]),
    ):
        assert "along a curve" not in said(fit(tables, **RESAMPLED))
