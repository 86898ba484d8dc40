import numpy as np
import pytest
from pytest import approx

from engine import InputError, Table
from tests.engine.align.problems import changed, fit, random_tables, said

A, B, C = TABLES = random_tables()


def test_predicting_the_fitted_rows_gives_their_fitted_values():
    result = fit(TABLES, predict=Table("New", A.columns[1:]))
    predictions = result.table("predictions")
    assert predictions["predicted"] == approx(result.table("points")["fitted"][: len(A)])
    assert not predictions["outside_range"].any()
    assert not said(result, "warning")


def test_predictions_on_a_sets_own_scale_recover_scores_without_noise():
    tables = random_tables(noise=0)
    result = fit(tables, predict=Table("New", tables[2].columns[1:]), to_set="C")
    assert result.table("predictions")["predicted"] == approx(tables[2]["mos"])


def test_rows_outside_the_fitted_range_or_incomplete_are_pointed_out():
    new = Table.of("New", {"p1": [0.5, 1.5, np.nan], "p2": [0.5] * 3, "P 03": [0.5] * 3})
    result = fit(TABLES, predict=new)
    assert result.table("predictions")["outside_range"].tolist() == [0, 1, 0]
    outside, incomplete, _ = (each for each in result.findings if each.level == "warning")
    assert 'outside the fitted range ("p1"' in outside.text
    assert (outside.rows["New"].tolist(), incomplete.rows["New"].tolist()) == ([1], [2])


def test_new_rows_need_every_parameter():
    with pytest.raises(InputError, match='"New" has no column "p3"'):
        fit(TABLES, predict=Table.of("New", {"p1": [0.5], "p2": [0.5]}))


def test_converting_between_two_scales_of_the_same_scores():
    reversed_copy = Table("D", changed(B, mos=125 - 25 * B["mos"]).columns)
    scores = Table.of("Scores", {"mos": [3, 9]})
    result = fit(
        [A, B, reversed_copy], convert_scores=[2.5, 3], convert=scores, from_set="B", to_set="D"
    )
    assert result.table("converted_scores")["converted"] == approx([62.5, 50])
    assert result.table("converted_rows")["converted"] == approx([50, -100])
    assert result.table("converted_rows")["outside_range"].tolist() == [0, 1]
    assert "2.5 becomes 62.5" in said(result)
    assert "outside the fitted range" in said(result, "warning")
