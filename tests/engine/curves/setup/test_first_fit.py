"""From a table as it came to the right columns and model."""

import numpy as np
import pytest

import engine
from benchmarks import curves_choice
from benchmarks.job import NoReferenceDataError
from benchmarks.job_lists import curves, plates
from benchmarks.jobs import outcome
from engine.curves.report.preview import start_curves
from engine.curves.setup.readings.headings import amounts_in, set_of_each
from engine.session import Session
from engine.session.offer import plan_call
from tests.engine.curves.problems import doubts, noisy, said

TIME = np.arange(1.0, 9)


def offered(columns):
    table = engine.Table.of("run", columns)
    return plan_call(Session((table,)), "curve", ["run"], {}, auto=True).settings


@pytest.mark.parametrize("job", [*curves.JOBS, *plates.JOBS[:2]], ids=lambda job: job.name)
def test_whole_jobs_come_out_right(job):
    try:
        found, answer = outcome(job)
    except NoReferenceDataError:
        pytest.skip("MULTIFIT_REFERENCE_DATA is not set")
    assert found == "right", answer


def test_each_kind_of_experiment_gets_its_model():
    rng = np.random.default_rng(5)
    found = [curves_choice.outcome(each, rng) for each in curves_choice.EXPERIMENTS.values()]
    assert found.count("right") >= len(found) - 2
    assert "wrong while green" not in found


@pytest.mark.parametrize(
    ("names", "sets"),
    [
        ("WT|WT (2)|KO|KO (2)", "WT|WT|KO|KO"),
        ("WT|WT.1|WT.2", "WT|WT|WT"),
        ("Cpd1_1|Cpd1_2|Cpd2_1|Cpd2_2", "Cpd1|Cpd1|Cpd2|Cpd2"),
        ("WT mean|KO mean", "WT|KO"),
        *((same, same) for same in ("A1|A2|B1", "Mouse 1|Mouse 2", "pH 5|pH 7", "Drug A|Drug B")),
        *((same, same) for same in ("0.1|0.3|1|3|10", "0.5|1|1.5|2|2.5|3")),
    ],
)
def test_headings_tell_replicates_from_sets(names, sets):
    assert set_of_each(names.split("|")) == sets.split("|")


def test_headings_give_their_amounts_in_one_unit():
    found = amounts_in(["No inhibitor", "500 nM", "2 µM", "2 µM (2)"])
    assert (found.values.tolist(), found.unit) == ([0, 500, 2000, 2000], "nM")
    assert amounts_in(["10 nM", "Mutant"]) is None


def test_a_call_without_auto_is_told_of_the_columns_that_it_ignores(cases):
    result = engine.fit("curve", engine.read(cases / "curves/triplicates.csv"))
    assert "Blocker" in doubts(result)


def test_the_error_of_x_is_never_taken_for_that_of_y(cases):
    data = engine.read(cases / "curves/x_error_column.csv")
    result = engine.fit("curve", data, model="line", errors="sigma")
    assert result.value("slope") == pytest.approx(2.0097, abs=1e-4)


@pytest.mark.parametrize("order", ["WT mean|WT SD|KO mean|KO SD", "WT mean|KO mean|WT SD|KO SD"])
def test_each_mean_keeps_its_own_error_bars(order):
    cells = {"WT mean": noisy(TIME), "KO mean": noisy(2 * TIME), "WT SD": TIME / 9, "KO SD": TIME}
    table = engine.Table.of("run", {"time": TIME} | {n: cells[n] for n in order.split("|")})
    bars = engine.fit("curve", table, auto=True).arrays["bars"]
    assert bars == pytest.approx([*TIME / 9, *TIME])


def test_numbered_animals_are_sets_and_not_a_second_y():
    time, chick = np.tile(TIME, 4), np.repeat([1, 2, 3, 4], 8)
    found = offered({"weight": noisy(3 + time * chick), "Time": time, "Chick": chick})
    assert (found.x, found.y, found.set_column) == (("Time",), "weight", "Chick")


@pytest.mark.parametrize("order", [1, -1])
def test_an_instruments_range_cuts_no_sets_whichever_way_the_sweep_runs(order):
    x = np.arange(1.0, 25)[::order]
    found = offered({"x": x, "y": noisy(9 * np.exp(-x / 8)), "Range": 7 + (x > 12)})
    assert (found.x, found.y, found.set_column) == (("x",), "y", "")


def test_a_concentration_that_was_followed_in_time_is_y():
    time = np.tile(TIME, 3)
    found = offered({"conc": noisy(9 * np.exp(-time / 3)), "Time": time, "Rep": time * 0 + 1})
    assert (found.x, found.y) == (("Time",), "conc")


def test_a_drifting_thermostat_cuts_no_sets_and_empty_wells_choose_no_model():
    hours = np.arange(24.0)
    grown = 0.1 + 1 / (1 + np.exp(8 - 0.7 * hours))
    wells = {f"A{n}": noisy(grown if n > 9 else 0 * hours + 0.1, 0.01, n) for n in range(1, 13)}
    found = offered({"Time": hours, "T°": 30 + (hours % 2) / 10, **wells})
    assert (found.set_column, found.model) == ("", "logistic-growth-baseline")


@pytest.mark.parametrize(("x", "y"), [("Time", "log10 CFU"), ("Log copies", "Cq")])
def test_a_logarithm_is_not_fitted_as_if_it_were_the_amount(x, y):
    assert offered({x: TIME, y: noisy(9 / (1 + np.exp(2 - TIME / 2)), 0.02)}).model in (
        *("line", "two-lines", "boltzmann"),
    )


def test_another_quantity_is_named_as_not_fitted():
    columns = {"time": TIME, "OD": noisy(TIME), "Fluorescence": noisy(900 * TIME)}
    result = engine.fit("curve", engine.Table.of("run", columns), auto=True)
    assert 'Not fitted: "Fluorescence"' in said(result)


def test_where_the_data_do_not_settle_the_model_it_asks():
    table = engine.Table.of("run", {"Time": [1, 2, 3, 4, 5, 7], "y": [8, 10, 19, 16, 15.5, 20]})
    assert "do not settle the model" in doubts(engine.fit("curve", table))
    assert "do not settle" not in said(engine.fit("curve", table, model="line"))


SERIES = 20 / 2.0 ** np.arange(9)


@pytest.mark.parametrize("y", ["Trial", "slopes", "Initial velocities", "A400/min", "P (µM s-1)"])
def test_rates_at_a_series_of_substrate_get_a_km(y):
    rates = noisy(SERIES / (1.2 + SERIES), 0.01)
    assert offered({"pNPP (mM)": SERIES, y: rates}).model == "michaelis-menten"


def test_a_hyperbola_is_a_dose_response_if_it_is_named_or_laid_out_as_one():
    wide = np.geomspace(0.1, 1e4, 11)
    for x, y in ((SERIES, "Response"), (SERIES, "OD450"), (wide, "Trial")):
        assert offered({"Conc (nM)": x, y: noisy(x / (1.2 + x), 0.01)}).model == "logistic-4"


def test_a_distance_has_no_ic50():
    x = np.linspace(0.01, 0.9, 28)
    model = offered({"Distance from the source": x, "y": noisy(1 / (1 + (x / 0.15) ** 1.5), 0.01)})
    assert model.model == "exponential-decay"


@pytest.mark.parametrize("start", [0, 1])
@pytest.mark.parametrize("names", [("time (s)", "[A] (M)"), ("load", "stretch")])
def test_the_row_numbers_that_pandas_writes_are_neither_x_nor_y(start, names):
    columns = {"Column 1": np.arange(8.0) + start, names[0]: 5 * TIME, names[1]: noisy(9 / TIME)}
    found = offered(columns)
    assert (*found.x, found.y) == names
    assert "Column 1" not in said(engine.fit("curve", engine.Table.of("run", columns), auto=True))


def test_a_second_order_reaction_is_not_two_exponentials():
    time = np.linspace(0, 1000, 50)
    table = engine.Table.of("run", {"time": time, "[A]": noisy(1 / (1 / 1.3 + time / 100), 0.005)})
    result = engine.fit("curve", table, auto=True)
    assert result.value("k") == pytest.approx(0.01, rel=0.03)
    assert result.value("y0") == pytest.approx(1.3, rel=0.02)


def test_two_steps_are_never_settled_by_the_fit_alone():
    x = np.geomspace(0.1, 1e4, 14)
    table = engine.Table.of("run", {"dose": x, "y": 0.7 / (1 + 10 / x) + 0.3 / (1 + 300 / x)})
    assert "do not settle the model" in doubts(engine.fit("curve", table, auto=True))


def test_a_calibration_that_hardly_bends_is_a_line():
    x = np.repeat(np.linspace(1, 6, 10), 12)
    assert offered({"cc": x, "area": noisy(x - 0.015 * x**2, 0.1)}).model == "line"


def test_a_unit_is_known_before_the_comma_of_a_list_of_names():
    kelvin = np.array([592.0, 604, 628, 654, 656])
    assert offered({"T(K),": kelvin, "k": noisy(1e6 * np.exp(-8000 / kelvin), 0.01)}).model == (
        "arrhenius"
    )


def test_a_plate_of_columns_without_names_is_not_one_set():
    assert len(set(set_of_each([f"Column {n}" for n in range(2, 98)]))) == 96
    assert len(set(set_of_each([f"Column {n}" for n in range(2, 5)]))) == 1


def test_the_start_curves_of_a_plate_pass_over_its_empty_rim():
    wells = {f"A{n}": noisy(0.05 + 0 * TIME, 0.001) for n in range(1, 13)}
    wells |= {f"B{n}": noisy(1 / (1 + np.exp(4 - TIME)), 0.01) for n in range(1, 11)}
    table = engine.Table.of("run", {"Time": TIME} | wells)
    plan = plan_call(Session((table,)), "curve", ["run"], {}, auto=True)
    assert list(start_curves(plan.inputs, plan.settings).starts) == [f"B{n}" for n in range(1, 9)]


def test_row_numbers_that_r_saved_twice_are_not_x():
    found = offered({"Column 1": TIME, "X": TIME, "abs": noisy(TIME / 9), "tempo": 3 * TIME})
    assert (found.x, found.y) == (("tempo",), "abs")


def test_a_file_that_lost_its_line_ends_is_refused():
    cells = {f"Column {n}": [n / 7] for n in range(1, 2000)}
    with pytest.raises(engine.InputError, match="Too few points"):
        engine.fit("curve", engine.Table.of("run", cells), auto=True)
