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
        ([A, rows_of(B, range(5)), C], {}, 'fewer than 10 rows in "B"'),
        (TABLES, {"scale": {"B": (5, 1)}}, '"B" run against their scale ends'),
        (TABLES, {"scale": {"B": (0, 1)}}, '"B" lie far outside the scale'),
    ],
)
@pytest.mark.filterwarnings("error")
def test_warnings(tables, settings, message):
    result = fit(tables, bootstrap=20, folds=3, **settings)
    assert result.converged
    assert re.search(message, said(result, "warning"))


def test_a_fit_cut_short_says_so_and_claims_nothing_more():
    result = fit(TABLES, max_iterations=2, bootstrap=50, folds=5)
    assert not result.converged
    assert result.findings[0].level == "problem"
    assert "Raise the iteration limit" in result.findings[0].text
    assert "did not converge" in result.methods
    assert np.isnan(result.table("estimates")["std_error"]).all()
    assert not said(result, "good")


@pytest.mark.filterwarnings("error")
def test_a_perfect_fit_has_no_error_and_no_doubts():
    result = fit(random_tables(noise=0), bootstrap=20, folds=5)
    assert result.value("rmse") < 1e-8
    assert result.value("pearson") == approx(1)
    assert not said(result, "warning")


def test_a_parameter_may_be_called_constant():
    result = fit([changed(t, p1=None, constant=t["p1"]) for t in TABLES])
    assert result.value("constant (2)") == approx(fit(TABLES).value("p1"))
    assert result.value("constant") == approx(fit(TABLES).value("constant"))
