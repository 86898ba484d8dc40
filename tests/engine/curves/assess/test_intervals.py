"""Statistics, intervals, bands and unknowns, against textbook formulas and simulation."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import engine
from benchmarks.curves_accuracy import coverage
from tests.engine.curves.problems import X, Y, decay, doubts, fit, fit_sets, noisy, values

LINE = noisy(1 + 2 * X, 1.0)
T = stats.t.ppf(0.975, len(X) - 2)
REGRESSION = stats.linregress(X, LINE)
RSS = np.square(LINE - REGRESSION.intercept - REGRESSION.slope * X).sum()


def line_errors(x):
    """The standard errors of the fitted line, and of a new point."""
    leverage = 1 / len(X) + (x - X.mean()) ** 2 / np.square(X - X.mean()).sum()
    return np.sqrt(RSS / (len(X) - 2) * np.array([leverage, 1 + leverage]))


def test_a_lines_statistics_are_the_textbooks():
    result = fit({"y": LINE}, "line")
    expected = {
        "weighted_rss": RSS,
        "degrees_of_freedom": 28,
        "r_squared": REGRESSION.rvalue**2,
        "rmse": np.sqrt(RSS / 30),
        "aicc": 30 * np.log(RSS / 30) + 2 * 3 + 2 * 3 * 4 / (30 - 3 - 1),
        "bic": 30 * np.log(RSS / 30) + 3 * np.log(30),
    }
    assert {name: result.value(name) for name in expected} == approx(expected)
    assert result.table("estimates")["ci_high"][1] == approx(
        REGRESSION.slope + T * REGRESSION.stderr
    )
    assert result.table("correlations")["slope"] == approx([-X.mean() / np.sqrt(X @ X / 30), 1])


def test_a_lines_bands_are_the_textbooks():
    curve = fit({"y": LINE}, "line").table("curve")
    of_line, of_point = line_errors(curve["x"])
    assert curve["fitted"] == approx(REGRESSION.intercept + REGRESSION.slope * curve["x"])
    assert curve["ci_high"] - curve["fitted"] == approx(T * of_line)
    assert curve["fitted"] - curve["prediction_low"] == approx(T * of_point)


@pytest.mark.parametrize("settings", [{"sigma": "sd"}, {"errors": "1/y2"}])
def test_the_prediction_band_holds_95_percent_of_points_where_errors_are_large_and_small(settings):
    x = np.linspace(0, 10, 6000)
    y = noisy(decay(x), 0.03 * decay(x))
    curve = fit({"x": x, "y": y, "sd": 0.03 * decay(x)}, **settings).table("curve")
    low, high = (np.interp(x, curve["x"], curve[f"prediction_{end}"]) for end in ("low", "high"))
    assert ((low < y) & (y < high)).reshape(3, -1).mean(axis=1) == approx(0.95, abs=0.015)


def test_intervals_cover_the_truth():
    # benchmarks/curves_accuracy.py runs more, and other kinds of error.
    assert 0.93 <= coverage("error bars", 200) <= 0.97


def test_profile_intervals_of_a_linear_model_are_the_asymptotic_ones():
    plain, profiled = (fit({"y": LINE}, "quadratic", profile=on) for on in (False, True))
    for end in ("ci_low", "ci_high"):
        assert profiled.table("estimates")[end] == approx(plain.table("estimates")[end], rel=1e-5)


def test_a_profile_interval_ends_where_the_f_test_rejects():
    curves = noisy(decay(X, np.array([[1], [3]])), 1.0)
    best = fit_sets(curves, share=["k"], profile=True)
    found = best.table("estimates")
    limit = best.value("weighted_rss") * (1 + stats.f.ppf(0.95, 1, 55) / 55)
    for key, row in (("A[b]", 3), ("k", 4)):
        for end in ("ci_low", "ci_high"):
            held = fit_sets(curves, share=["k"], fixed={key: found[end][row]})
            assert held.value("weighted_rss") == approx(limit, rel=1e-6)
    assert found["ci_high"][4] - found["value"][4] > 1.1 * (found["value"][4] - found["ci_low"][4])


def test_a_profile_interval_stops_at_a_bound_or_says_that_it_has_no_end():
    assert fit(bounds={"k": (0.49, None)}, profile=True).table("estimates")["ci_low"][2] == 0.49
    result = fit({"y": noisy(100 * X / (100 + X), 0.7)}, "michaelis-menten", profile=True)
    assert np.isnan(result.table("estimates")["ci_high"]).all()
    assert "Km 984 (95% interval: above 41)" in doubts(result)


def test_points_with_no_scatter_have_intervals_of_no_width():
    result = fit({"y": decay(X)}, profile=True)
    assert result.table("estimates")["ci_low"] == approx([2, 5, 0.5])
    assert doubts(result) == ""


def test_an_unknown_x_has_the_interval_in_which_the_prediction_band_holds_its_y():
    found = fit({"y": LINE}, "line", unknowns=[12]).table("unknowns")
    assert found["value"] == approx([(12 - REGRESSION.intercept) / REGRESSION.slope])
    assert found["std_error"] == approx(line_errors(found["value"])[1] / REGRESSION.slope)
    for end, sign in ((found["ci_low"], 1), (found["ci_high"], -1)):
        band = REGRESSION.intercept + REGRESSION.slope * end + sign * T * line_errors(end)[1]
        assert band == approx([12])


def test_rows_with_no_x_are_read_off_and_doubtful_ones_are_remarked_on():
    result = fit({"x": np.append(X, [np.nan] * 3), "y": np.append(Y, [4, 9, 1])})
    found = result.table("unknowns")
    assert found["row"].tolist() == [31, 32, 33]
    assert decay(found["value"][:2], *values(result)) == approx([4, 9])
    assert list(found["remark"]) == [
        "",
        "beyond the fitted points",
        "the curve does not reach this y",
    ]


def test_both_sides_of_a_peak_are_given():
    result = fit({"y": noisy(np.exp(-((X - 5) ** 2)), 0.01)}, "gaussian", unknowns=[1 / np.e])
    assert result.table("unknowns")["value"] == approx([4, 6], abs=0.02)


def interval(result, name, at=0):
    table = result.table("derived" if name in result.table("derived")["name"] else "estimates")
    row = table["name"].index(name) + at
    return [table["ci_low"][row], table["ci_high"][row]]


@pytest.mark.parametrize(
    ("name", "quantity", "ends"),
    [("ec_interval", "EC90", [5.11, 117]), ("ec50_negative", "EC50", [132, 2650])],
)
def test_an_effective_dose_has_its_interval_on_the_log_scale(cases, name, quantity, ends):
    result = engine.fit("curve", engine.read(cases / "curves" / f"{name}.csv"), model="logistic-4")
    assert interval(result, quantity) == approx(ends, rel=3e-3)


def test_an_estimate_of_zero_has_a_profile_interval(cases):
    tables = engine.read(cases / "curves" / "profile_zero.csv")
    # The cube of 1 keeps the formula from being solved as a linear one.
    for model in ("line", "intercept + slope^3*x"):
        found = engine.fit("curve", tables, model=model, profile=True).table("estimates")
        assert [found["ci_low"][0], found["ci_high"][0]] == approx([-0.7452, 0.7452], abs=1e-4)


@pytest.mark.parametrize("share", [[], ["bottom", "hill"]])
def test_a_derived_quantitys_profile_is_that_of_the_model_written_in_it(share):
    doses = np.geomspace(0.01, 100, 12)
    curves = noisy(100 / (1 + np.array([[0.5], [2]]) / doses), 5)
    settings = {"x": doses, "share": share, "profile": True}
    result = fit_sets(curves, "logistic-4", **settings)
    by_hand = "bottom + span/(1 + (EC90/x)^hill/9)"
    start = {"EC90": 10, "hill": 1}
    expected = fit_sets(curves, by_hand, start=start, **settings).table("estimates")
    for name in ("EC90", "span"):
        row = expected["name"].index(name) + 1
        ends = [expected["ci_low"][row], expected["ci_high"][row]]
        assert interval(result, name, 1) == approx(ends, rel=1e-4)
    assert interval(result, "log10 EC50") == approx(np.log10(interval(result, "EC50")))


def test_profiles_are_left_out_only_where_they_would_be_slow_and_that_is_allowed():
    x, quick = np.linspace(0, 10, 4000), {"profile": True, "profile_if_quick": True}
    assert "profile" in fit(**quick).methods
    assert "profile" not in fit({"x": x, "y": noisy(decay(x))}, **quick).methods
    assert "profile" in fit({"x": x, "y": noisy(decay(x))}, profile=True).methods
