"""A range, a blank, a control and a plate's layout, each against the same done to the table."""

from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.curves.setup.readings import marking
from engine.curves.setup.readings.decline import top_of
from engine.curves.wells import Label, meaning, well_name
from tests.engine.curves.problems import X, Y, doubts, errors, fit, noisy, said, values


def same(one, other):
    assert values(one) == pytest.approx(values(other), rel=1e-6)
    assert errors(one) == pytest.approx(errors(other), rel=1e-5)


def test_a_range_is_as_if_the_other_rows_were_not_there():
    inside = (X >= 1) & (X <= 8)
    result = fit(x_range=(1, 8))
    same(result, fit({"x": X[inside], "y": Y[inside]}))
    assert "from 1 up to 8" in result.methods
    with pytest.raises(engine.InputError, match="x goes from 0 to 10"):
        fit(x_range=(20, None))


def test_a_blank_may_be_a_number_a_column_or_labelled_rows():
    same(fit(blank=0.5), fit({"y": Y - 0.5}))
    same(fit({"buffer": X / 10}, blank="buffer"), fit({"y": Y - X / 10}))
    rows = {"x": [*X, None, None], "y": [*Y, 0.4, 0.6], "kind": ["run"] * len(X) + ["BLK"] * 2}
    result = fit(rows, blank="blank")
    same(result, fit({"y": Y - 0.5}))
    assert result.table("points")["y"][0] == Y[0]
    with pytest.raises(engine.InputError, match='No reading is marked "water"'):
        fit(blank="water")


def test_normalising_scales_the_error_bars_too():
    scale, sd = 100 / (Y[0] - 1), 0.1 + X / 50
    common = {"sigma": "sd", "absolute_errors": True}
    result = fit({"sd": sd}, blank=1, control="x=0", **common)
    same(result, fit({"y": (Y - 1) * scale, "sd": sd * scale}, **common))


def test_each_set_is_normalised_to_its_own_control():
    result = fit({"a": Y, "b": 3 * Y}, y=("a", "b"), control="x=0")
    assert result.value("A", "a") == pytest.approx(result.value("A", "b"))


def test_a_struck_out_reading_leaves_the_rest_of_its_row_in(tmp_path):
    path = tmp_path / "run.csv"
    path.write_text("x,y 1,y 2\n1,1.1,0.9\n2,90*,2.1\n3,3,3.2\n4,3.9,4.1\n", encoding="utf-8")
    result = engine.fit("curve", engine.read(path), auto=True, model="line")
    assert (result.value("points"), result.verdict) == (7, "good")


def test_only_a_clear_decline_has_a_top():
    hours = np.arange(60.0)
    grown = 1 / (1 + np.exp((15 - hours) / 3))
    assert 25 <= top_of(hours, noisy(grown - np.maximum(hours - 30, 0) / 50, 0.005)) <= 32
    for seed in range(30):
        for curve in (grown, 0 * grown, -grown, grown + (hours == 40)):
            assert top_of(hours, noisy(curve, 0.04, seed)) == np.inf


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("BLANK", Label("blank", "Blank")),
        ("STD62.5", Label("standard", "Standard", 62.5, numbered=True)),
        ("Drug A @ 1,000 nM", Label("standard", "Drug A", 1000, "nM")),
        ("Mouse 1 1:20", Label("sample", "Mouse 1", dilution=20)),
    ],
)
def test_labels_say_what_a_well_holds(text, label):
    assert meaning(text) == label


def plate(**grids):
    """y = 0.1 + x/100: standards down column 1, a blank in D1, and samples in column 2."""
    places = [(row, column) for row in range(4) for column in range(2)]
    readings = [1.101, 0.5, 0.599, 0.7, 0.351, 3.1, 0.1, 0.1]
    columns = {
        "well": [well_name(*each) for each in places],
        "column": [column + 1 for _, column in places],
    }
    return engine.Table.of("plate", columns | {"OD": readings} | grids)


LAYOUT = ["STD100", "m 1:10", "STD50", "m 1:10", "STD25", "high", "Blank", ""]


def test_samples_get_their_mean_cv_dilution_and_a_flag():
    result = engine.fit("curve", plate(layout=LAYOUT), auto=True)
    slope, intercept = np.polyfit([100, 50, 25], [1.101, 0.599, 0.351], 1)
    each = (np.array([0.5, 0.7]) - intercept) / slope
    samples = result.table("samples")
    assert (samples["sample"], samples["range"]) == (["m", "high"], ["within", "above"])
    assert samples["value"][0] == pytest.approx(10 * each.mean())
    assert samples["cv_percent"][0] == pytest.approx(100 * each.std(ddof=1) / each.mean())
    assert result.findings[0].text.startswith('Read off the curve, times their dilution: "m" 500')
    assert '"high" lie outside' in doubts(result)
    assert '"m" disagree' in doubts(result)
    assert "does not mark them: 1 well" in said(result)


def test_a_layout_serves_alike_as_a_grid_a_map_or_marks():
    labels = dict(zip(plate()["well"], LAYOUT, strict=True))
    own = engine.fit("curve", plate(layout=LAYOUT), auto=True)
    listed = engine.Table.of("map", {"Position": list(labels), "ID": LAYOUT})
    same(own, engine.fit("curve", [plate(), listed], auto=True))
    same(own, engine.fit("curve", plate(), auto=True, wells=labels))


def test_standards_that_are_only_numbered_are_not_taken_for_amounts():
    layout = ["STD1", "m", "STD2", "m", "STD3", "", "Blank", ""]
    with pytest.raises(engine.InputError, match="Mark the wells"):
        engine.fit("curve", plate(layout=layout), auto=True)


def test_a_series_is_a_factor_or_a_list():
    wells = [(0, 0), (0, 1), (0, 2)]
    by_factor = marking.dilution_series(wells, "D", [9], 3, "nM", False)
    assert by_factor == {"A1": "D @ 9 nM", "A2": "D @ 3 nM", "A3": "D @ 1 nM"}
    assert marking.dilution_series(wells, "D", [9, 3, 1], 2, "nM", False) == by_factor
    with pytest.raises(engine.InputError, match="2 concentrations for 3 columns"):
        marking.dilution_series(wells, "D", [9, 3], 2, "", False)


def test_wells_carry_the_names_that_the_map_gives_them():
    wells = engine.Table.of("run", {"Time": X, "A1": Y, "A2": 2 * Y, "B1": 3 * Y})
    names = engine.Table.of("map", {"well": ["B01", "A01", "A02"], "strain": ["ko", "wt", "wt"]})
    each = engine.fit("curve", [wells, names], auto=True)
    assert each.table("sets")["strain"] == ["wt", "wt", "ko"]
    pooled = engine.fit("curve", [wells, names], y="A1,A2,B1", set_column="strain")
    assert pooled.table("sets")["points"].tolist() == [60, 30]


def test_samples_on_several_plates_keep_their_names_and_their_own_curve():
    conc = [10, 20, 40, 80, None, None, None, None] * 2
    kinds = (["Standard"] * 4 + ["Ann", "Ann", "Bo", "Bo"]) * 2
    signal = np.outer([1, 2], [10.1, 19.9, 40.1, 79.9, 30, 30.2, 50, 50.2]).ravel()
    columns = {"Plate": ["one"] * 8 + ["two"] * 8, "Description": kinds, "Conc": conc}
    result = engine.fit("curve", engine.Table.of("run", columns | {"Signal": signal}), auto=True)
    assert result.table("samples")["sample"] == ["Ann", "Bo"] * 2
    assert result.table("samples")["value"] == pytest.approx([30.1, 50.1] * 2, rel=0.01)


def drug_plate(seed):
    """Two drugs across rows B to E, between controls, with the outer wells left empty."""
    od, labels = np.full((8, 12), 0.04), {"B2:E2": "Control 100%", "B11:E11": "Control 0%"}
    doses = 1000 / 3.0 ** np.arange(8)
    od[1:5, 1], od[1:5, 10] = 1.2, 0.2
    for rows, name, ic50 in (((1, 2), "A", 10), ((3, 4), "B", 60)):
        od[rows, 2:10] = 0.2 + 1 / (1 + doses / ic50)
        wells = [(row, column) for row in rows for column in range(2, 10)]
        labels |= marking.dilution_series(wells, name, [1000], 3, "nM", False)
    wells = [well_name(row, column) for row in range(8) for column in range(12)]
    columns = {"well": wells, "column": np.tile(np.arange(1, 13), 8)}
    return engine.Table.of(f"plate {seed}", columns | {"OD": noisy(od, 0.01, seed).ravel()}), labels


def test_doses_on_a_plate_are_normalised_and_its_empty_wells_are_no_samples():
    table, labels = drug_plate(1)
    result = engine.fit("curve", table, auto=True, wells=labels)
    assert result.verdict == "good", doubts(result)
    assert result.findings[0].text.startswith("IC50")
    assert [result.value("EC50", name) for name in "AB"] == pytest.approx([10, 60], rel=0.1)
    assert result.value("top", "A") == pytest.approx(100, abs=3)


def test_drugs_on_several_plates_are_not_pooled():
    (one, labels), (two, _) = drug_plate(1), drug_plate(2)
    result = engine.fit("curve", [one, two], auto=True, wells=labels)
    assert result.table("sets")["EC50"] == pytest.approx([10, 60] * 2, rel=0.15)
    assert result.table("sets")["data_set"][-1] == "plate 2, B"


def test_controls_with_no_dose_are_no_samples():
    dose = [*np.geomspace(1, 1000, 6)] * 2 + [np.nan] * 6
    y = noisy(np.nan_to_num(100 / (1 + dose / np.repeat([10, 60, 1], 6)), nan=100), 1)
    columns = {"Drug": np.repeat(["A", "B", "DMSO"], 6), "Dose": dose, "Viability": y}
    result = engine.fit("curve", engine.Table.of("run", columns), auto=True)
    assert result.findings[0].text.startswith('IC50 of "A"')
    assert "read off" not in doubts(result)


def test_a_stray_reading_on_a_plate_is_named_by_its_well():
    table, labels = drug_plate(1)
    result = engine.fit("curve", replace(table, excluded=frozenset([14])), auto=True, wells=labels)
    assert f'row 15 of "{table.name}" (well {table["well"][14]})' in said(result)
