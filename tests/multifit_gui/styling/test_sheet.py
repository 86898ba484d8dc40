import xml.etree.ElementTree as ET
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QRectF
from scipy import stats

from multifit_gui.exporting.picture import Drawing
from multifit_gui.plots.figure import Figure, HeatMap, Labels, Line, Page, Points
from multifit_gui.plots.painting.labels import placed_labels
from multifit_gui.plots.painting.layout import lay_out, whole_ranges
from multifit_gui.plots.painting.scale import Scale
from multifit_gui.plots.painting.ticks import ticks
from multifit_gui.styling import options
from multifit_gui.styling.options import AxisStyle
from multifit_gui.styling.rich_text import TAGS, RichText, Run, markup_of
from multifit_gui.styling.sheet import sheet_of

pytestmark = pytest.mark.usefixtures("qapp")
DOSE = np.array([0, 0, 0, 1, 1, 1, 1, 10, 100, 100.0])
Y = np.array([9, 11, 10.5, 7, 8, 9.5, 6, 4, 1, 2])
CURVES = Figure(
    "Fit",
    "Dose",
    "Response",
    [Points(DOSE, Y, "A", 0, measured=True), Points(DOSE, Y / 2, "B", 1), Line(DOSE, Y, "A", 0)],
    log_x=True,
)
RESIDUALS = Figure("", "Dose", "Residual", [Points(DOSE, Y, series=1)], log_x=True, beneath=True)
GRID = np.linspace(-3, 3, 61)
HILL = HeatMap(GRID, GRID, np.exp(-np.add.outer(GRID**2, GRID**2) / 2), "Height")


def sheet(style, *figures, columns=1):
    return sheet_of(Page("P", lambda _: figures or [CURVES, RESIDUALS], columns), 0, style)


def plots(sheet):
    return lay_out(sheet.figures, QRectF(0, 0, 500, 400), *sheet.grid, whole_ranges(sheet.figures))


def texts(sheet):
    return ET.fromstring(Drawing(sheet).svg()).findall(".//{*}text")


@pytest.mark.parametrize(
    ("way", "half"),
    [
        ("sd", stats.tstd),
        ("sem", stats.sem),
        ("interval", lambda y: np.ptp(stats.ttest_1samp(y, 0).confidence_interval()) / 2),
    ],
)
def test_replicates_become_means_with_the_bars_that_scipy_gives(way, half):
    shown = sheet({"points": {"replicates": way}})
    layer, groups = shown.figures[0].layers[0], [Y[x == DOSE] for x in (0, 1, 10, 100)]
    assert layer.y == pytest.approx([each.mean() for each in groups])
    expected = [half(each) if len(each) > 1 else np.nan for each in groups]
    assert layer.y_bars[1] - layer.y == pytest.approx(expected, nan_ok=True)
    assert shown.remark().endswith("n = 1 to 4")


def test_a_dose_of_zero_stands_behind_a_break_and_is_itself_on_a_linear_axis():
    top, beneath = plots(sheet({}))
    zero, gap = top.across.pixel(0), top.across.pixel_of_place(top.across.zero.resumes)
    assert top.across.start < zero < gap < top.across.pixel(1)
    assert beneath.across.pixel(0) == zero and ticks(top.across, 60)[0][1] == "0"
    across = plots(sheet({"x:Dose": {"log": False}}))[1].across
    assert across.pixel(50) == pytest.approx((across.pixel(0) + across.pixel(100)) / 2)


def test_limits_hold_on_one_side_or_both_and_reverse():
    up = plots(sheet({"y:Response": {"low": 0, "high": 20, "reverse": True}}))[0].up
    assert (up.pixel(0), up.pixel(20)) == pytest.approx((up.end, up.start))
    up = plots(sheet({"y:Response": {"low": 500}}))[0].up
    assert up.low == 500 < up.high


def test_an_axis_is_shared_by_its_quantity_unless_it_is_set_apart():
    style = {"y:Response": {"high": 50}, "y:Response@P/1": {"apart": True, "high": 70}}
    assert [each.up.high for each in plots(sheet(style, CURVES, *map(replace, [CURVES] * 2)))] == [
        50,
        70,
        50,
    ]


@pytest.mark.parametrize(
    ("scale", "style", "expected"),
    [
        (Scale(0, 1, 0, 400), AxisStyle(step=0.25), "0.00 0.25 0.50 0.75 1.00"),
        (Scale(0, 2, 0, 400), AxisStyle(step=1, decimals=1), "0.0 1.0 2.0"),
        (Scale(0, 3000, 0, 400), AxisStyle(step=1500, numbers="power"), "0 1.5×10³ 3×10³"),
        (Scale(-9, -5, 0, 400, True), AxisStyle(step=2, numbers="exponent"), "−8 −6"),
        (Scale(-6, -4, 0, 400, True), AxisStyle(step=2, numbers="plain"), "0.000001 0.0001"),
        (Scale(0, 1, 0, 120), AxisStyle(step=1e-9), "0.0 0.5 1.0"),
    ],
)
def test_tick_spacing_and_number_format(scale, style, expected):
    assert " ".join(text for _, text in ticks(scale, 60, style=style) if text) == expected


def test_a_series_is_renamed_reordered_and_hidden_with_its_residuals():
    shown = sheet({"series:B": {"order": 0, "name": "K<sub>d</sub>", "colour": "#123456"}})
    assert [text for _, text, _ in plots(shown)[0].legend.placed] == ["Kd", "A"]
    assert [each.colour for each in shown.figures[1].appearance.series.values()] == ["#123456"]
    top, beneath = sheet({"series:B": {"hidden": True}}).figures
    assert {each.label for each in top.layers} == {"A"} and not beneath.layers


def test_a_plot_that_is_switched_off_hands_on_its_axis():
    for off, left in ((0, "Residual"), (1, "Response")):
        (plot,) = plots(sheet({f"plot:P/{off}": {"shown": False}}))
        assert (plot.figure.x_label, plot.figure.y_label, plot.numbered) == ("Dose", left, True)


@given(
    st.lists(
        st.tuples(st.text("a <>&;/i#1é𝛼", min_size=1), st.frozensets(st.sampled_from(TAGS))),
        max_size=4,
    )
)
def test_any_text_comes_back_from_its_markup(pieces):
    made = RichText.of(markup_of(Run(*each) for each in pieces))
    letters = [(letter, tags) for text, tags in pieces for letter in text]
    assert [(letter, run.tags) for run in made.runs for letter in run.text] == letters


def test_only_typed_words_are_formatted():
    figure = replace(CURVES, y_label="<i>n</i>")
    found = {
        e.text: e for e in texts(sheet({"x:Dose": {"title": "<i>m</i><sup>2+</sup>"}}, figure))
    }
    assert found["m"].get("font-style") == "italic" != found["<i>n</i>"].get("font-style")
    assert float(found["2+"].get("y")) < float(found["m"].get("y")) - 3


def test_text_and_symbols_have_their_size_in_points():
    figure = Figure("", "Dose", "y", [Points(np.ones(1), np.ones(1))])
    style = {"look": {"size": 7, "marker": 6}, "paper:P": {"width": 85}}
    image = Drawing(sheet(style, figure)).image(720)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1, 4).astype(int)
    blue = pixels[..., 0] - pixels[..., 2] > 100
    assert blue.any(axis=0).sum() == pytest.approx(60, abs=4)
    root = ET.fromstring(Drawing(sheet(style, figure)).svg())
    group = next(g for g in root.findall(".//{*}g") if g.findtext("{*}text") == "Dose")
    scale = float(group.get("transform").removeprefix("matrix(").split(",")[0])
    assert float(group.get("font-size")) * scale * 72 / 96 == pytest.approx(7, abs=0.01)


def test_black_and_white_has_no_colour_whatever_was_chosen():
    style = {"look": {"palette": "black"}, "series:A": {"colour": "#ff0000"}}
    image = Drawing(sheet(style, CURVES, Figure("", "x", "y", [HILL]))).image(96)
    assert image.allGray()


def test_a_legend_in_a_free_corner_covers_no_point_and_is_not_repeated():
    first, second = plots(sheet({"paper:P": {"width": 175}}, CURVES, replace(CURVES), columns=2))
    assert first.frame.contains(first.legend.box) and not second.legend.placed
    for layer in first.figure.layers:
        places = zip(first.across.pixels(layer.x), first.up.pixels(layer.y), strict=True)
        assert not any(first.legend.box.contains(x, y) for x, y in places)
    assert first.frame.size() == second.frame.size()


def test_a_legend_that_is_cut_short_is_noticed():
    many = Figure("", "x", "y", [Points(Y, Y, f"Data set {n}", n) for n in range(60)])
    assert plots(sheet({}, many))[0].legend.is_cut and not plots(sheet({}))[0].legend.is_cut


def test_outlying_points_are_named_and_no_two_names_touch():
    x, y = np.random.default_rng(0).uniform(0, 1, (2, 80))
    x[5] = y[9] = 6
    figure = Figure("", "x", "y", [Points(x, y, names=[f"S{n}" for n in range(80)])])
    (names,) = (each for each in sheet({}, figure).figures[0].layers if isinstance(each, Labels))
    assert set(names.texts) == {"S5", "S9"}
    (plot,) = plots(sheet({"plot:P/0": {"names": "all"}}, figure))
    boxes = [box for box, _ in placed_labels(plot.figure, plot.across, plot.up, plot.frame, ())]
    assert len(boxes) > 8 and not any(a.intersects(b) for a, b in combinations(boxes, 2))


def test_filled_contours_are_vectors_that_change_colour_at_their_level():
    style = {"map:Height": {"drawn": "filled", "levels": 2, "high": 1, "low": 0, "bar": False}}
    shown = sheet(
        style | {"paper:P": {"width": 132.3, "height": 105.8}}, Figure("", "", "", [HILL])
    )
    image, (plot,) = Drawing(shown).image(96), plots(shown)
    half = np.sqrt(2 * np.log(2))  # where the hill is half as high
    inside, outside = (
        image.pixelColor(round(plot.across.pixel(x)), round(plot.up.pixel(0))).name()
        for x in (half - 0.05, half + 0.05)
    )
    assert (inside, outside) == ("#fde725", "#440154")
    assert b"<image" not in Drawing(shown).svg()


@pytest.mark.parametrize("value", [True, "", "nonsense", -1e300, -1, 0, 1e-320, 2.5, 30, 1e149])
def test_no_saved_value_stops_a_figure_from_being_drawn(value):
    parts = {"look": options.Look, "points": options.PointsStyle, "plot:P/0": options.PlotStyle}
    parts |= {"x:Dose": AxisStyle, "y:Response": AxisStyle, "series:A": options.SeriesStyle}
    parts |= {"map:Height": options.MapStyle, "paper:P": options.Paper}
    style = {
        part: dict.fromkeys([*options.declared(kind), "new"], value) for part, kind in parts.items()
    }
    style["map:Height"]["drawn"] = "filled"
    assert texts(sheet(style, CURVES, Figure("", "x", "y", [HILL])))
