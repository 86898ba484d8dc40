"""Input that cannot be fitted is refused, and doubtful input is reported, with the cause named."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from engine import InputError, Table
from engine.data import NumberColumn
from tests.engine.align.problems import changed, estimates, fit, random_tables, said, stacked

A, B, C = TABLES = random_tables()
ALL = {"parameters": ["p1", "p2", "p3"]}


def rows_of(table, rows):
    return Table(table.name, tuple(column.take(np.array(rows)) for column in table.columns))


def uncorrelated(table):
    """Its scores with all that the parameters could predict taken out."""
    design = np.column_stack([table["p1"], table["p2"], table["p3"], np.ones(len(table))])
    return changed(table, mos=3 + table["mos"] - design @ np.linalg.lstsq(design, table["mos"])[0])


def with_p3(values):
    return [changed(table, p3=values(table, at)) for at, table in enumerate(TABLES)]


@pytest.mark.parametrize(
    ("tables", "settings", "message"),
    [
        ([A], {}, "two or more sets"),
        ([A, changed(B, mos=np.full(len(B), 3.3)), C], {}, 'scores of "B" are constant'),
        ([A, rows_of(B, [0, 1]), C], {}, '"B" has 2 usable rows'),
        ([A, changed(B, p1=np.full(len(B), np.nan))], ALL, '"B" has 0 .* no number in "p1"'),
        ([rows_of(A, [0, 1, 2]), rows_of(B, [0, 1, 2])], ALL, "only 6 usable rows for 6"),
        ([changed(t, p3=2 * t["p1"] + 1) for t in TABLES], ALL, '"p1" and "p3" are collinear'),
        ([changed(t, p2=np.full(len(t), 0.1)) for t in TABLES], ALL, '"p2" has one value'),
        (with_p3(lambda t, at: np.full(len(t), at**2)), ALL, '^"p3" is constant within each set'),
        (with_p3(lambda t, at: t["p1"] + at), ALL, 'blend of "p1" and "p3" is constant within'),
        (stacked([A, B, rows_of(C, [0])]), {}, f'Check "test" in row {len(A) + len(B) + 1} of'),
        ([A, changed(B, p2=["high"] * len(B))], ALL, '"p2" of "B" holds text'),
        ([A, changed(B, p2=None)], ALL, '"B" has no column "p2". Match one'),
        ([uncorrelated(A), B, C], {}, 'uncorrelated with the scores of "A"'),
        ([changed(t, p1=1e200 * t["p1"]) for t in TABLES], ALL, "too large"),
        (TABLES, {"score": "moss"}, 'no column "moss". Its columns are "mos"'),
        (TABLES, {"score": "mos", "parameters": ["mos", "p1"]}, "cannot be a parameter"),
        (TABLES, {"reference": "Z"}, 'no set "Z"'),
        (TABLES, {"scale": {"Z": (1, 5)}}, 'no set "Z"'),
        (TABLES, {"scale": {"B": (5, 5)}}, "must differ"),
        (TABLES, {"start": {"A": (2, 0)}}, "gain is always 1"),
        (TABLES, {"ratio": -1}, "at least 0"),
        (TABLES, {"folds": 1}, "at least 2 folds"),
        (TABLES, {"bootstrap": 1}, "at least 2 resamples"),
        (TABLES, {"costs": "sd"}, "column of standard deviations"),
        ([A, changed(B, cost=-B["cost"])], {"costs": "column"}, 'Row 1 of "B" has a negative'),
        (stacked(TABLES), {"source": "test", "bootstrap": 10}, "one source cannot be resampled"),
    ],
)
def test_refusals(tables, settings, message):
    with pytest.raises(InputError, match=message):
        fit(tables, **settings)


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
    tables = with_p3(lambda t, _: np.minimum(np.arange(len(t)), 3) + t["p3"] / 1e3)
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
