"""Every ready-made model: its fit, guess and derived quantities, and its line in the manual."""

import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import engine
from benchmarks.curves_library import TRUTHS, simulated, true_curve, variables
from engine.curves.library import LIBRARY, find_entry, matching
from engine.curves.library.landmarks import Landmarks
from engine.formula import FUNCTIONS, parse
from tests.engine.curves.problems import doubts, errors, fit, values

MANUAL = (Path(__file__).parents[4] / "docs" / "formulas.md").read_text(encoding="utf-8")


def guessed(name, table):
    with np.errstate(all="ignore"):
        return LIBRARY[name].guess(
            Landmarks(table["x"], table["y"], table["I"] if table.find("I") else None)
        )


def assert_recovered(result, truth):
    true = [truth[name] for name in result.table("estimates")["name"]]
    assert np.abs((values(result) - true) / errors(result)).max() < 4
    assert result.converged
    assert "determined" not in doubts(result)


@pytest.mark.parametrize("name", LIBRARY)
def test_a_models_own_guess_leads_to_the_truth_from_shuffled_points(name):
    _, table, truth = simulated(name, 0.005)
    result = engine.fit("curve", table, x=table.names[:-1], model=name, start=guessed(name, table))
    assert_recovered(result, truth)
    assert "start values" not in doubts(result)


# The search for many peaks takes seconds; benchmarks/curves_search.py has them all.
@pytest.mark.parametrize(
    "name", [*(name for name in LIBRARY if len(TRUTHS[name][1]) <= 5), "pseudo-voigt-2"]
)
def test_a_model_needs_no_start_values_on_descending_x(name):
    _, table, truth = simulated(name, 0.005, seed=1)
    order = np.argsort(-table["x"])
    assert_recovered(
        fit({n: table[n][order] for n in table.names}, name, x=table.names[:-1]), truth
    )


@pytest.mark.parametrize("name", LIBRARY)
def test_a_models_derivatives_agree_with_differences(name):
    x, truth = TRUTHS[name]
    slopes = parse(LIBRARY[name].formula).derivatives(variables(name, x) | truth, list(truth))[1]
    for (key, value), slope in zip(truth.items(), slopes, strict=True):
        up, down = (true_curve(name, x, truth | {key: value * (1 + d)}) for d in (1e-6, -1e-6))
        expected = (up - down) / (2e-6 * value)
        assert slope + 0 * x == approx(expected, abs=1e-5 * np.abs(expected).max())


def holds(name, quantity, value, p, f):
    """Two numbers that are equal if `value` is that quantity of the curve `f`, by definition."""

    def slope(x):
        return (f(x + 1e-5) - f(x - 1e-5)) / 2e-5

    def alone(x):
        """The one peak or decay that the quantity is of."""
        others = [k for k in p if re.fullmatch(r"(height|A)\d|baseline|slope|plateau", k)]
        return true_curve(name, x, p | {k: 0 for k in others if k[-1] != number})

    kind, number = re.fullmatch(r"(.*?)(?:(?<!=) (\d))?", quantity).groups("")
    fine, far = np.linspace(-20, 70, 90_001), 1e30
    centre = p.get(f"centre{number}", 0)
    if name in ("rise-and-decay", "damped-sine") and kind in ("half-life", "time constant"):
        return np.exp(-p.get("ke", p.get("k")) * value), 0.5 if kind == "half-life" else 1 / np.e
    if name == "exponential-rise" and kind != "plateau":
        return (f(far) - f(value)) / p["A"], 0.5 if kind == "half-life" else 1 / np.e
    share = {"EC10": 0.1, "EC50": 0.5, "EC90": 0.9, "x at 10%": 0.1, "x at 90%": 0.9}
    share |= {"LD10": 0.1, "LD90": 0.9, "EC20": 0.2, "EC99.5": 0.995}
    if kind in ("EC50_1", "EC50_2"):
        other = {"span2" if kind == "EC50_1" else "span1": 0}
        return true_curve(name, np.log10(value), p | other), 5 + p[f"span{kind[-1]}"] / 2
    if kind == "alpha*Ki":  # the inhibitor that halves the rate at saturating substrate
        return parse(LIBRARY[name].formula).evaluate(p | {"x": far, "I": value}), p["Vmax"] / 2
    if kind in (*share, "log10 EC50"):
        x = np.log10(value) if name.endswith("log") else value if kind in share else 10**value
        none = f(-far if name.endswith("log") else 0.0)
        return (f(x) - none) / (f(far) - none), share.get(kind, 0.5)
    steepest = np.abs(slope(fine)).argmax()
    definitions = {
        "x intercept": lambda: (f(value), 0),
        "x at the vertex": lambda: (slope(value), 0),
        "y at the vertex": lambda: (value, f(fine).min()),
        "x at the inflection": lambda: (slope(value + 1), slope(value - 1)),
        "x at the peak": lambda: (slope(value), 0),
        "change of slope": lambda: (value, slope(50.0) - slope(-50.0)),
        "half-life": lambda: (alone(value) / alone(0.0), 0.5),
        "time constant": lambda: (alone(value) / alone(0.0), 1 / np.e),
        "mean time": lambda: (value, quad(alone, 0, np.inf)[0] / alone(0.0)),
        "y at x = 0": lambda: (value, f(0.0)),
        "plateau": lambda: (value, f(far)),
        "fraction": lambda: (
            (value, 40 / 110) if "binding" in name else (value, alone(0.0) / (f(0.0) - f(far)))
        ),
        "area": lambda: (
            value,
            quad(alone, centre, np.inf)[0] * (1 if name == "rise-and-decay" else 2),
        ),
        "FWHM": lambda: (alone(centre + value / 2) / alone(centre), 0.5),
        "ln A": lambda: (value, np.log(f(far))),
        "Ea in kJ/mol": lambda: (value, 55),
        "Vmax/Km": lambda: (value, slope(0.0)),
        "Ka": lambda: (value * p["Kd"], 1),
        "IC50": lambda: (f(value), f(0.0) / 2),
        "dS": lambda: (value, 350 / (331 if "kelvin" in name else 331.15)),
        "span": lambda: (value, 90),
        "steepest slope": lambda: (value, slope(fine[steepest])),
        "lag": lambda: (value, fine[steepest] - alone(fine[steepest]) / slope(fine[steepest])),
        "doubling time": lambda: (alone(value - 20) / alone(-20.0), 2),
        "x at half of Linf": lambda: (f(value), f(far) / 2),
        "period": lambda: (value * p["frequency"], 1),
        # 2π over the logarithm of the energy's fall in one period
        "quality factor": lambda: (
            value,
            np.pi / np.log((f(0.0) - 1) / (f(1 / p["frequency"]) - 1)),
        ),
    }
    return definitions[kind]()


@pytest.mark.parametrize(
    "name",
    [n for n in LIBRARY if LIBRARY[n].derived and n[-1] not in "456"]
    + ["logistic-4", "logistic-5"],
)
def test_derived_quantities_meet_their_definitions(name):
    truth = TRUTHS[name][1]
    for quantity, text in LIBRARY[name].derived.items():
        value = float(parse(text).evaluate(truth))
        with np.errstate(all="ignore"):
            found, expected = holds(
                name, quantity, value, truth, lambda x: true_curve(name, x, truth)
            )
        assert found == approx(expected, rel=1e-5, abs=1e-6), quantity


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("name", ["logistic-4", "logistic-4-log", "logistic-5"])
def test_any_ecx_is_the_dose_that_gives_that_share_of_the_effect(name, sign):
    x, truth = TRUTHS[name]
    truth = truth | {"hill": sign * truth["hill"]}
    derived = fit({"x": x, "y": true_curve(name, x, truth)}, name, ec="20, 99.5").table("derived")
    for quantity, value in list(zip(derived["name"], derived["value"], strict=True))[-2:]:
        with np.errstate(all="ignore"):
            found, share = holds(name, quantity, value, truth, lambda x: true_curve(name, x, truth))
        assert found == approx(share, rel=1e-5)
    assert derived["name"][-2:] == ["EC20", "EC99.5"]


def test_a_derived_error_is_that_of_the_model_written_in_terms_of_it():
    _, table, _ = simulated("gaussian", 0.05)
    derived = engine.fit("curve", table, model="gaussian").table("derived")
    text = "c + 0*w + area/w*sqrt(4*ln(2)/pi)*exp(-4*ln(2)*((x - m)/w)^2)"
    direct = engine.fit("curve", table, model=text).table("estimates")
    assert list(derived["name"]) == ["FWHM", "area"]
    for column in ("value", "std_error", "ci_low", "ci_high"):
        assert derived[column] == approx(direct[column][1:3], rel=1e-7)


def test_models_are_found_by_name_title_and_topic():
    assert len(LIBRARY) >= 25
    assert find_entry("Michaelis Menten").name == "michaelis-menten"
    assert find_entry("4pl").name == "logistic-4"
    for entry in LIBRARY.values():
        assert all(find_entry(name) is entry for name in (entry.name, entry.title, *entry.also))
    assert LIBRARY["logistic-4"] in matching("ic50")["Dose-response and standard curves"]
    assert matching("no such thing") == {}


@pytest.mark.parametrize("entry", LIBRARY.values(), ids=LIBRARY)
def test_the_manual_has_each_model_as_it_is(entry):
    family, _, count = entry.name.rpartition("-")
    if count.isdigit() and (family == "polynomial" or "peaks" in entry.title):
        first, last = re.search(rf"`{family}-(\d+)` to `{family}-(\d+)`", MANUAL).groups()
        assert int(first) <= int(count) <= int(last)
    else:
        assert f"| `{entry.name}` | `{entry.formula}` | {', '.join(entry.derived)} |" in MANUAL


def test_the_manual_has_every_function_and_no_model_that_is_gone():
    assert all(f"`{name}" in MANUAL for name in FUNCTIONS)
    rows = re.findall(
        r"(?m)^\| `([\w-]+)`(?: to `([\w-]+)`)?", MANUAL.partition("## The library")[2]
    )
    assert {name for row in rows for name in row if name} <= set(LIBRARY)
