"""Statistics and cross-validation, against the same worked out from the rows."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from engine.align.assess.validation.folds import Folds
from engine.align.examples import three_scales
from engine.align.solve.moments import Moments
from tests.engine.align import literal
from tests.engine.align.problems import ONE_SCALE, changed, fit, parameters_of, random_tables, said

WAYS = ["uncorrected", "scale_ends", "inls", "ainls"]


def model_by(way, scores, parameters):
    """For sets that share one scale, so that mapping its ends changes nothing."""
    if way in ("inls", "ainls"):
        ratios = [1] * len(scores)
        return literal.inls(scores, parameters, ratios, anchored=way == "ainls", tolerance=1e-8)[:3]
    design = np.column_stack([np.vstack(parameters), np.ones(sum(map(len, scores)))])
    return np.ones(3), np.zeros(3), np.linalg.lstsq(design, np.concatenate(scores))[0]


def without_row(arrays, at, row):
    return [np.delete(each, row, axis=0) if n == at else each for n, each in enumerate(arrays)]


@pytest.mark.parametrize("way", WAYS)
def test_the_comparison_with_a_fold_for_each_row(way):
    tables = random_tables(parameters=2, rows=(8, 11))
    s, p = [t["mos"] for t in tables], [parameters_of(t) for t in tables]
    result = fit(tables, scale=ONE_SCALE, folds=100)
    table = result.table("comparison_by_set")

    def errors(model, at, rows):
        a, b, w = model
        return (p[at][rows] @ w[:-1] + w[-1] - b[at]) / a[at] - s[at][rows]

    pooled = []
    for at, scores in enumerate(s):
        rows = np.arange(len(scores))
        fits = [model_by(way, without_row(s, at, n), without_row(p, at, n)) for n in rows]
        held = [errors(model, at, n) for n, model in enumerate(fits)]
        # With the reference left out, the largest other set takes its place.
        others = sorted({0, 1, 2} - {at}, key=lambda n: (n > 0, -len(s[n])))
        w = model_by(way, [s[n] for n in others], [p[n] for n in others])[2]
        line = np.polyval(np.polyfit(p[at] @ w[:-1], scores, 1), p[at] @ w[:-1])
        expected = [errors(model_by(way, s, p), at, rows), held, line - scores]
        found = [table[name][7 * at + WAYS.index(way)] for name in table.names[2:]]
        rms = np.sqrt(np.mean(np.square(expected), axis=1))
        assert found == approx(rms, rel=1e-3)
        pooled += held
    percent = 100 * np.sqrt(np.mean(np.square(pooled))) / 4
    assert result.table("comparison")["k_fold"][WAYS.index(way)] == approx(percent, rel=1e-3)


def test_shrinking_a_sets_scores_does_not_flatter_the_comparison():
    a, b, c = random_tables()
    before = fit([a, b, c], scale=ONE_SCALE, folds=5).table("comparison")
    shrunk = changed(b, mos=b["mos"] / 100)
    after = fit([a, shrunk, c], scale=ONE_SCALE | {"B": (0.01, 0.05)}, folds=5).table("comparison")
    assert after["k_fold"][1:] == approx(before["k_fold"][1:], rel=1e-4)
    assert after["k_fold"][0] > 10 * before["k_fold"][0]


def test_the_verdict_follows_the_data():
    assert "Aligning helped" in said(fit(three_scales(), folds=10), "good")
    tables = random_tables(rows=(300, 301), noise=1.0)
    assert "made predictions worse" in said(fit(tables, folds=10), "warning")


def test_the_advised_prediction_gives_the_error_that_was_promised():
    tables = random_tables(rows=(300, 301), noise=1.0)
    tables[1] = changed(tables[1], mos=tables[1]["mos"] + 0.4)
    advice = said(fit(tables, scale=ONE_SCALE, folds=10), "warning")
    way = re.search(r"--prediction (\w+)", advice)[1]
    error = fit(tables, scale=ONE_SCALE, folds=10, prediction=way).table("comparison")["k_fold"][-1]
    assert f"which brings it down to {error:.3g}%" in advice


def test_one_outlying_fold_does_not_hide_that_every_fold_is_worse():
    held = Moments(np.ones((10, 1)), np.empty(0), np.empty(0))
    folds, before = Folds(held, held, np.ones(1)), np.ones((10, 1))
    assert folds.compare(np.c_[[*[2] * 9, 1000]], before) == 1
    assert folds.compare(before, np.c_[[*[2] * 9, 1000]]) == -1
    assert folds.compare(np.c_[[0.5, 2] * 5], before) == 0


def test_a_parameters_importance_is_the_error_of_the_fit_without_it():
    random = np.random.default_rng(0)
    tables = [changed(t, dice=random.normal(size=len(t))) for t in random_tables(rows=(8, 11))]
    names = ["p1", "p2", "p3", "dice"]
    result = fit(tables, parameters=names, scale=ONE_SCALE, folds=100)
    s, p = [t["mos"] for t in tables], [np.column_stack([t[n] for n in names[:3]]) for t in tables]
    errors = []
    for at, row in [(n, each) for n in range(3) for each in range(len(s[n]))]:
        rest_s, rest_p = without_row(s, at, row), without_row(p, at, row)
        w = model_by("inls", rest_s, rest_p)[2][:-1]
        line = np.polyfit(rest_p[at] @ w, rest_s[at], 1)
        errors.append(np.polyval(line, p[at][row] @ w) - s[at][row])
    expected = 100 * np.sqrt(np.mean(np.square(errors))) / 4
    assert result.table("parameters")["rmse_without"][3] == approx(expected, rel=1e-3)


def test_a_useless_parameter_is_named():
    random = np.random.default_rng(0)
    tables = [changed(t, dice=random.normal(size=len(t))) for t in random_tables(rows=(80, 90))]
    assert '"dice" adds little' in said(fit(tables, folds=10))


def test_the_sweep_gives_the_gains_of_fits_at_each_ratio():
    tables = three_scales()
    sweep = fit(tables, folds=2).table("ratios")
    for at in (20, 30, 50):
        gain = fit(tables, ratio=sweep["ratio"][at]).value("gain", sweep["data_set"][at])
        assert sweep["gain"][at] == approx(gain, rel=1e-5)


def test_the_fields_statistics():
    tables = three_scales()
    result = fit(tables)
    points = result.table("points")
    sets = np.array(points["data_set"])
    gains = np.array([result.value("gain", name) for name in sets])
    ci = stats.t.ppf(0.975, 23) * points["sd"] / np.sqrt(24) * np.abs(gains)
    for name, d in [("", 8), *((table.name, 2) for table in tables)]:
        own = (sets == name) | (name == "")
        x, y, e = (points[column][own] for column in ("corrected_score", "fitted", "residual"))
        pearson = stats.pearsonr(x, y)
        expected = {
            "pearson": pearson.statistic,
            "pearson_low": pearson.confidence_interval().low,
            "pearson_high": pearson.confidence_interval().high,
            "spearman": stats.spearmanr(x, y).statistic,
            "rmse": np.sqrt(np.mean(e**2)),
            "constants": d,
            "adjusted_rmse": np.sqrt(np.sum(e**2) / (len(e) - d)),
            "rmse_star": np.sqrt(np.sum(np.maximum(0, abs(e) - ci[own]) ** 2) / (len(e) - d)),
            "outlier_ratio": np.mean(abs(e) > ci[own]),
        }
        assert {key: result.value(key, name) for key in expected} == approx(expected, rel=1e-6)


def test_a_panels_size_stands_in_for_a_column_of_votes():
    tables = three_scales()
    bare = [changed(table, votes=None) for table in tables]
    sizes = {table.name: 24 for table in tables}
    assert fit(bare, panel_size=sizes).value("rmse_star") == approx(fit(tables).value("rmse_star"))
    partly = fit(bare, panel_size={tables[0].name: 24})
    assert f'no RMSE* or outlier ratio for "{tables[1].name}"' in said(partly)
    rows = zip(*(partly.table("statistics")[name] for name in ("name", "data_set")), strict=True)
    assert [data_set for name, data_set in rows if name == "rmse_star"] == [tables[0].name]


def test_shared_stimuli_are_compared():
    five, slider, _ = tables = three_scales()
    result = fit(tables)
    corrected = result.table("points")["corrected_score"]
    first, second = corrected[60:80], corrected[80:100]
    assert five["clip"][60:] == slider["clip"][:20]
    table = result.table("shared_stimuli")
    assert (table["data_set"][0], table["other_set"][0]) == (five.name, slider.name)
    by_ends = 1 + slider["rating"][:20] / 25 - first
    assert [table[name][0] for name in table.names[2:]] == approx(
        [
            20,
            np.corrcoef(first, second)[0, 1],
            np.mean(second - first),
            np.sqrt(np.mean((second - first) ** 2)),
            np.sqrt(np.mean(by_ends**2)),
        ]
    )
