"""Choosing sources, parameters and the way of predicting, without flattering the error."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import least_squares
from scipy.special import expit

import engine
from engine import Table
from tests.engine.align.problems import ONE_SCALE, changed, fit, random_tables, said, textured


def auto(data, **settings):
    return engine.fit("align", data, auto=True, bootstrap=0, **settings)


def errors(result):
    table = result.table("comparison")
    return dict(zip(table["name"], table["k_fold"], strict=True))


def test_a_few_of_many_are_chosen_and_the_reported_error_holds_for_new_sources():
    new = textured(seed=1, sources=200)[0]
    result = auto(textured(), predict=new)
    assert result.labels["parameters"] == ("p1", "p2")
    assert result.table("selection")["folds"][:2].tolist() == [10, 10]
    found = 25 * np.sqrt(np.mean((result.table("predictions")["predicted"] - new["mos"]) ** 2))
    assert errors(result)["chosen"] == approx(found, rel=0.15)


def test_the_best_of_many_useless_parameters_does_not_seem_to_predict():
    random = np.random.default_rng(0)
    noise = [
        Table.of(
            name,
            {"mos": random.uniform(1, 5, 20)}
            | {f"p{n}": random.normal(size=20) for n in range(38)},
        )
        for name in "AB"
    ]
    honest = auto(noise, prediction="calibrated")
    flattered = auto(noise, prediction="calibrated", parameters=honest.labels["parameters"])
    assert errors(honest)["chosen"] > 1.05 * errors(flattered)["chosen"]
    assert "no better than each set's mean" in said(honest, "warning")


def test_sources_are_guessed_and_a_call_without_them_is_warned(cases):
    data = engine.read(cases / "align" / "source_not_guessed.csv")
    assert "Source: src" in said(fit(data), "warning")
    every = auto(data, choose=False, prediction="linear")
    assert errors(every)["chosen"] == approx(49, abs=1)
    assert "no better than each set's mean" in said(every, "warning")


@pytest.mark.parametrize("choose", [False, True])
def test_a_parameter_that_gives_the_score_away_is_named(choose):
    tables = [changed(t, fused=np.log(t["mos"])) for t in random_tables()]
    result = fit(tables, choose=choose)
    assert '"fused" may give the score away' in said(result, "warning")
    assert ("fused" in result.labels["parameters"]) != choose


def test_calibrated_predictions_are_each_sets_own_line_and_leave_the_gains_alone():
    a, b, c = tables = random_tables(noise=0.6)
    plain = fit(tables)
    result = fit(tables, prediction="calibrated", predict=Table("New", b.columns[1:]), to_set="B")
    fitted = plain.table("points")["fitted"][len(a) : -len(c)]
    line = np.polyval(np.polyfit(fitted, b["mos"], 1), fitted)
    assert result.table("predictions")["predicted"] == approx(line)
    assert result.table("estimates")["value"] == approx(plain.table("estimates")["value"])


def test_a_saturating_parameter_gets_the_logistic_that_scipy_finds():
    random = np.random.default_rng(0)
    x, sets = random.uniform(-3, 3, (2, 80)), np.array([[0], [1]])

    def model(values):
        return values[2 + sets] + values[4 + sets] * expit(values[0] * x + values[1])

    truth = np.array([2.0, 0.5, 1.1, 1.5, 3.8, 3.0])
    scores = model(truth) + random.normal(0, 0.15, x.shape)
    tables = [Table.of(name, {"mos": scores[at], "p": x[at]}) for at, name in enumerate("AB")]
    result = auto(tables, predict=Table.of("New", {"p": x[1]}), to_set="B")
    best = least_squares(lambda values: (model(values) - scores).ravel(), truth).x
    assert "Predict uses a logistic curve" in said(result)
    assert result.table("predictions")["predicted"] == approx(model(best)[1], abs=0.03)
    assert errors(result)["chosen"] < 0.6 * errors(result)["calibrated"]


def test_the_scale_ends_win_where_small_tests_do_not_differ():
    (whole,) = random_tables(sets=1, rows=(48, 49), noise=0.5)
    parts = [
        Table(name, tuple(column.take(np.arange(at, 48, 6)) for column in whole.columns))
        for at, name in enumerate("ABCDEF")
    ]
    new = Table("New", whole.columns[1:])
    result = auto(parts, scale=dict.fromkeys("ABCDEF", ONE_SCALE["A"]), predict=new)
    design = np.column_stack([whole["p1"], whole["p2"], whole["p3"], np.ones(48)])
    pooled = design @ np.linalg.lstsq(design, whole["mos"])[0]
    assert "Predict uses the scale ends alone" in said(result)
    assert result.table("predictions")["predicted"] == approx(pooled)


def test_predictions_beyond_the_scale_are_flagged():
    new = Table.of("New", {name: [0.5, 1.2] for name in ("p1", "p2", "p3")})
    result = fit(random_tables(), predict=new, scale=ONE_SCALE)
    assert result.table("predictions")["beyond_scale"].tolist() == [0, 1]
    assert "beyond the ends of the scale (1 to 5)" in said(result, "warning")


def test_real_weak_parameters_predict_better_than_the_scale_ends(reference):
    data = engine.read(reference / "scores" / "ntia-camera-images" / "ntia_camera_images_tidy.csv")
    found = errors(auto(data))
    assert found["chosen"] <= 17.3
    assert (found["scale_ends"], found["inls"]) == approx((18.5, 25.2), abs=0.1)


def test_the_words_say_how_each_panel_differs():
    a = random_tables(sets=1, rows=(200, 201), noise=0.05)[0]
    strict = Table("B", changed(a, mos=a["mos"] - 0.5).columns)
    narrow = Table(
        "C", changed(a, mos=(a["mos"] - a["mos"].mean()) * 0.8 + a["mos"].mean()).columns
    )
    meanings = fit([a, strict, narrow], scale=ONE_SCALE, bootstrap=200).table("sets")["meaning"]
    assert meanings[1] == "Its 1 to 5 becomes 1.5 to 5.5. Rated 0.5 more strictly."
    assert meanings[2].endswith("Rated with 20% less spread.")
