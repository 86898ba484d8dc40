"""Calls that the first release answered rightly, and that a better guess or reader could spoil."""

import numpy as np
import pytest

import engine

X = np.array([0.5, 1, 2, 4, 8, 16, 32, 64] * 2)
NOISE = np.random.default_rng(0).normal(0, 0.1, len(X))


def test_a_guessed_model_keeps_its_parameters_names_unless_auto_is_asked_for():
    table = engine.Table.of("t", {"conc": X, "bound": 10 * X / (4 + X) + NOISE})
    assert engine.fit("curve", table).value("Km") == pytest.approx(4, rel=0.05)
    assert engine.fit("curve", table, auto=True).value("Kd") == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize("names", [("Date", "Day", "Weight"), ("Date", "conc", "absorbance")])
def test_a_date_beside_x_is_not_taken_for_it(names):
    dates, x = [f"2024-03-{day + 1:02}" for day in range(16)], 5 + 2 * np.arange(16)
    table = engine.Table.of("t", dict(zip(names, (dates, x, 3 + 2 * x + NOISE), strict=True)))
    assert engine.fit("curve", table, model="line").value("intercept") == pytest.approx(3, abs=0.2)


def test_of_columns_a_and_b_the_first_is_y():
    table = engine.Table.of("t", {"t": X, "A": 2 * X + NOISE, "B": 5 * X + NOISE})
    assert engine.fit("curve", table, model="line").value("slope") == pytest.approx(2, rel=0.01)


def test_a_column_answers_to_its_place_once_its_header_is_understood(tmp_path):
    (tmp_path / "a.txt").write_text("#Wave\t\t#Counts\n1\t3\n2\t5\n3\t7\n4\t9\n")
    [table] = engine.read(tmp_path / "a.txt")
    assert table.names[0] == "Wave"
    assert list(table["Column 1"]) == [1, 2, 3, 4]
    result = engine.fit("curve", table, x="Column 1", y=table.names[1], model="line")
    assert result.value("slope") == pytest.approx(2)
    assert "Column 1" in result.table("points").names


def test_an_oscilloscope_keeps_its_sample_numbers(tmp_path):
    head = "X,CH1,Start,Increment,\nSequence,Volt,-2e-4,5e-6\n"
    (tmp_path / "a.csv").write_text(head + "0,0.1,\n1,0.5,\n2,0.2,\n3,0.4,\n")
    [table] = engine.read(tmp_path / "a.csv")
    assert table.names == ("Time", "CH1", "X")
    assert list(table["X"][:3]) == [0, 1, 2]


def test_a_lone_table_is_not_joined_by_those_in_subfolders(tmp_path):
    (tmp_path / "old").mkdir()
    rows = "".join(f"{x},{2 * x + 1}\n" for x in range(8))
    (tmp_path / "rates.csv").write_text(f"x,y\n{rows}")
    (tmp_path / "old/two_tables.csv").write_text(f"x,y\n{rows}\n\nt,z\n{rows}")
    assert [each.name for each in engine.read(tmp_path)] == ["rates"]


def test_a_set_that_is_left_out_keeps_its_rows():
    columns = {"x": X, "y": 10 * X / (4 + X) + NOISE, "set": ["full"] * 15 + ["short"]}
    table = engine.Table.of("t", columns)
    result = engine.fit("curve", table, set_column="set", model="michaelis-menten")
    assert result.value("Km", "full") == pytest.approx(4, rel=0.1)
    assert np.isnan(result.value("Km", "short"))


def test_a_set_that_failed_among_good_ones_has_no_numbers_to_mistake():
    x = np.arange(16.0)
    y = [*(9 * np.exp(-x / 4) + NOISE), *(20 - x - x**2 / 50 + NOISE)]
    table = engine.Table.of("t", {"x": [*x, *x], "y": y, "set": ["a"] * 16 + ["b"] * 16})
    settings = {"start": {"k": 0.25}, "max_iterations": 4}
    result = engine.fit("curve", table, set_column="set", model="exponential-decay", **settings)
    assert result.table("sets")["status"][1] == "failed"
    assert result.value("k", "a") == pytest.approx(0.25, rel=0.1)
    assert np.isnan(result.value("k", "b"))


def test_a_folder_of_spectra_still_gives_its_log(cases):
    assert [each.name for each in engine.read(cases / "factors/with_log")] == ["with_log", "log"]


def test_standards_are_calibrated_as_measured_whatever_their_dilution(cases):
    spectra, log = engine.read(cases / "factors/with_log")
    amounts = {"first": [50, 20, 70, 35], "second": [20, 60, 70, 10]}
    known = engine.Table.of("known", {"sample": log[log.names[0]], **amounts})
    result = engine.fit("factors", spectra, concentrations=known, starts=2)
    assert result.table("concentrations")["first"] == pytest.approx(amounts["first"], abs=4)
    assert any("not multiplied" in each.text for each in result.warnings)


def test_a_trace_beside_its_settings_keeps_its_columns_places(tmp_path):
    beside = ["Record Length,16,", "Sample Interval,1,", "Source,CH1,", *[",,"] * 13]
    rows = (f"{side},{t},{3 * t + NOISE[t]:.4f},\n" for t, side in enumerate(beside))
    (tmp_path / "scope.csv").write_text("".join(rows), encoding="utf-8")
    (table,) = engine.read(tmp_path / "scope.csv")
    assert list(table.names) == ["Time", "CH1"]
    result = engine.fit("curve", table, x="Column 4", y="Column 5", model="a*x")
    assert result.value("a") == pytest.approx(3, rel=0.01)
