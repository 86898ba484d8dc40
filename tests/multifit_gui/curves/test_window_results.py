"""From a dropped file to plots and results, with each kind of error."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from scipy import stats

from engine.curves.method import METHOD
from engine.data import Table
from engine.method import Inputs
from engine.session import Session
from engine.session.plan import plan, with_example
from multifit_gui.curves.plots import pages, setup
from multifit_gui.plots.figure import Band, HeatMap, Line, Points

X = np.repeat([1.0, 2, 3, 4, 5, 6], 3)
Y = 2 + 3 * X + np.random.default_rng(1).normal(0, 0.3, 18)
SD = np.linspace(0.2, 0.9, 18)


def line_of(result):
    return [result.value("slope"), result.value("intercept")]


def test_three_clicks_from_a_drop_to_a_fit_with_error_bars(curves):
    curves.start(x=X, y=Y, SD=SD)
    assert line_of(curves.fit()) == pytest.approx(np.polyfit(X, Y, 1, w=1 / SD))
    fit, residuals = curves.figures()
    np.testing.assert_allclose(fit.layers[0].y_bars, [Y - SD, Y + SD])
    assert residuals.beneath
    np.testing.assert_allclose(
        residuals.layers[1].y, Y - np.polyval(np.polyfit(X, Y, 1, w=1 / SD), X), atol=1e-9
    )


def test_every_kind_of_error(user, curves):
    covariance = np.outer(SD, SD) * 0.5 ** np.abs(np.subtract.outer(range(18), range(18)))
    user.drop(curves.write("matrix", {f"c{n}": each for n, each in enumerate(covariance)}))
    user.click("Import")
    curves.start(x=X, y=Y, weight=SD)
    curves.pick_model("straight")
    for words, root_weights in {
        "A column of weights": SD**0.5,
        "Relative: weight 1/y": Y**-0.5,
        "Relative: weight 1/y²": 1 / Y,
        "Scatter of replicates": 1 / np.repeat(Y.reshape(6, 3).std(axis=1), 3),
        "All alike (unweighted)": None,
    }.items():
        user.choose(user.setting("errors"), words)
        assert line_of(curves.fit()) == pytest.approx(np.polyfit(X, Y, 1, w=root_weights))
    user.choose(user.setting("errors"), "A covariance matrix")
    assert not curves.can_fit
    user.choose(user.setting("covariance"), "matrix")
    design = np.vander(X, 2)
    weighted = np.linalg.solve(covariance, design).T
    assert line_of(curves.fit()) == pytest.approx(np.linalg.solve(weighted @ design, weighted @ Y))


def test_a_bad_error_bar_is_named_before_the_fit(user, curves):
    curves.start(x=np.arange(18), y=Y, SD=np.where(np.arange(18) == 4, 0, SD))
    assert 'is zero in row 5 of "data"' in user.texts()
    assert not curves.can_fit
    user.choose(user.setting("errors"), "Scatter of replicates")
    assert "Fit is off. There are no replicates" in user.texts()


def test_bands_correlations_and_unknowns_of_a_line(user, curves):
    curves.start(x=X, y=Y)
    user.type_in(user.setting("unknowns"), "11")
    curves.fit()
    known, t = stats.linregress(X, Y), stats.t.ppf(0.975, 16)
    (band,) = curves.layers(Band, "Bands")
    reach = t * known.stderr * np.sqrt(X.var() + (band.x - X.mean()) ** 2)
    np.testing.assert_allclose(band.high - band.low, 2 * reach)
    (cells,) = curves.layers(HeatMap, "Correlations")
    r = -X.mean() / np.sqrt(np.mean(X**2))
    np.testing.assert_allclose(cells.values, [[r, 1], [1, r]])
    found = curves.layers(Points, "Unknowns")[-1]
    assert found.x == pytest.approx([(11 - known.intercept) / known.slope])
    assert found.x_bars[0] < found.x < found.x_bars[1]


def test_a_point_is_excluded_from_the_plot_and_stays_in_view(user, window, curves):
    y = Y + 6 * (np.arange(18) == 7)
    curves.start(x=X, y=y)
    curves.pick_model("straight")
    curves.fit()
    canvas = window.plots_tab.pager.canvas
    plot = canvas.plots[0]
    user.click_at(canvas, QPoint(round(plot.across.pixel(X[7])), round(plot.up.pixel(y[7]))))
    user.click("Exclude from fits")
    assert line_of(curves.fit()) == pytest.approx(np.polyfit(np.delete(X, 7), np.delete(y, 7), 1))
    left_out = curves.layers(Points)[-1]
    assert (left_out.label, left_out.rows.tolist()) == ("Excluded", [7])


def test_a_dose_of_zero_keeps_its_place_on_the_log_axis(curves):
    dose = np.repeat([0, 1, 3, 10, 30, 100, 300, 1000], 2)
    curves.start(dose=dose, y=np.round(1 + 9 / (1 + (dose / 20) ** 0.8), 2))
    result = curves.fit()
    (points,), (line,) = curves.layers(Points), curves.layers(Line)
    assert curves.figures()[0].log_x
    across = curves.window.plots_tab.pager.canvas.plots[0].across
    assert points.x[0] == line.x[0] == 0 and across.start < across.pixel(0) < across.pixel(0.7)
    assert line.y[0] == pytest.approx(result.value("top"))


def test_the_example_its_profile_intervals_and_whether_sets_share_a_parameter(user, window, curves):
    user.menu("Analysis", "Simulated examples", f"Fit curves: {METHOD.examples[0].title}")
    apart = window.document.analysis.fitted.result
    assert "sharing bottom, top and hill" in user.texts()
    user.menu("Analysis", "Duplicate")
    user.click(curves.row("EC50").share)
    user.click(user.setting("profile").box)
    together = curves.fit()
    table = together.table("estimates")
    value, low, high = (table[name][2] for name in ("value", "ci_low", "ci_high"))
    assert high - value > 1.1 * (value - low)
    user.menu("Analysis", "Compare with…")
    f = (together.value("weighted_rss") / apart.value("weighted_rss") - 1) * 54 / 2
    assert f"F(2, 54) = {f:.4g}" in user.texts()
    assert "The sets differ in EC50." in user.texts()


@pytest.mark.parametrize("example", METHOD.examples, ids=lambda each: each.title)
def test_examples_find_their_truth_and_every_page_has_something_to_draw(example):
    session = with_example(Session(), "curve", example)
    planned, previews = plan(session, session.analyses[0]), []
    result = planned.result(lambda step: step.preview and previews.append(step.preview))
    for (name, of), (true, within) in example.expected.items():
        assert result.value(name, of) == pytest.approx(true, abs=within)
    shown = [*pages(result), *setup(planned.inputs, planned.settings)]
    assert len(shown) <= 7
    for page in [*shown, *pages(previews[0]())]:
        assert all(each.layers for at in range(len(page.frames) or 1) for each in page.figures(at))


@pytest.mark.parametrize(
    ("model", "y"),
    [
        ("line", lambda x: 1 + 2 * x),
        ("exponential-decay", lambda x: 5 * np.exp(-x / 2)),
        ("exponential-rise", lambda x: 6 - 5 * np.exp(-x / 2)),
        ("exponential-growth", lambda x: np.exp(x / 3)),
        ("michaelis-menten", lambda x: 9 * x / (1 + x)),
        ("gaussian", lambda x: 4 * np.exp(-((x - 6) ** 2))),
    ],
)
def test_the_first_model_suits_the_data(model, y):
    x = np.linspace(10, 0, 40)
    table = Table.of("data", {"x": x, "y": np.random.default_rng(0).normal(y(x), 0.03)})
    assert METHOD.guess(Inputs((table,)), METHOD.settings()).model == model


@pytest.mark.parametrize(
    ("names", "roles"),
    [
        (("Std conc", "OD", "St. dev."), ("Std conc", "OD", "St. dev.")),
        (("No", "Time (s)", "Coated", "Uncoated"), ("Time (s)", ("Coated", "Uncoated"), None)),
        (("y", "x", "y_err"), ("x", "y", "y_err")),
    ],
)
def test_columns_are_told_apart_by_name(names, roles):
    inputs = Inputs((Table.of("data", dict.fromkeys(names, Y)),))
    settings = METHOD.guess(inputs, METHOD.settings(**METHOD.suggest(inputs, METHOD.settings())))
    assert (*settings.x, settings.y, settings.sigma) == roles


def test_s_alba_with_shared_plateaus(user, curves, reference):
    curves.start(reference / "curves" / "S.alba.csv")
    user.click(curves.row("bottom").share)
    user.click(curves.row("top").share)
    result = curves.fit()
    found = [result.value("EC50", "Bentazone"), result.value("EC50", "Glyphosate")]
    assert found == pytest.approx([28.638392, 66.933054], rel=1e-4)


def test_puromycin_in_three_clicks(curves, reference):
    curves.start(reference / "curves" / "Puromycin.csv")
    result = curves.fit()
    found = [result.value("Vmax", "treated"), result.value("Km", "treated")]
    assert found == pytest.approx([212.68370711, 0.06412123], rel=1e-5)


def test_a_nist_file_with_its_formula_as_printed(curves, reference):
    curves.start(reference / "curves" / "nist-nls" / "Nelson.dat")
    curves.type_formula("log[y] = b1 - b2*x1 * exp[-b3*x2]  +  e")
    assert curves.fit().value("b3") == pytest.approx(-5.7701013174e-02, rel=1e-8)
