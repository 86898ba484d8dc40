"""Correct digits on NIST's problems, beside lmfit's, and how often intervals cover the truth."""

import lmfit
import numpy as np

import engine
from benchmarks.curves_library import true_curve
from benchmarks.curves_nist import LINEAR, NONLINEAR, certified, digits
from benchmarks.measure import report
from engine.curves.setup.model import model_of

_EVEN, _DOSES = np.linspace(0, 10, 20), np.repeat(np.geomspace(0.05, 300, 8), 3)
_DECAY = ("exponential-decay", _EVEN, {"plateau": 2, "A": 9, "k": 0.6})
_DOSE = ("logistic-4", _DOSES, {"bottom": 10, "top": 95, "EC50": 4, "hill": 1.3})
# The model, its x and true values; the noise as a function of the curve; the settings.
SIMULATIONS = {
    "equal errors": (*_DECAY, lambda y: 0.2 + 0 * y, {}),
    "error bars": (*_DOSE, lambda y: 0.5 + 0.03 * y, {"sigma": "sd"}),
    "absolute error bars": (*_DECAY, lambda y: 0.03 * y, {"sigma": "sd", "absolute_errors": True}),
    "weights 1/y²": (*_DOSE, lambda y: 0.05 * y, {"errors": "1/y2", "weight_by_curve": True}),
    "Huber loss": (*_DECAY, lambda y: 0.2 + 0 * y, {"robust": "huber"}),
    "profile likelihood": (*_DECAY, lambda y: 0.8 + 0 * y, {"profile": True}),
}


def coverage(name, runs):
    """The share of the parameters' 95% intervals that hold the true value."""
    model, x, truth, noise, settings = SIMULATIONS[name]
    curve, rng, hits = true_curve(model, x, truth), np.random.default_rng(0), []
    for _ in range(runs):
        table = engine.Table.of(
            "t", {"x": x, "y": rng.normal(curve, noise(curve)), "sd": noise(curve)}
        )
        found = engine.fit("curve", table, model=model, start=truth, **settings).table("estimates")
        true = np.array([truth[each] for each in found["name"]])
        hits.append(~(true < found["ci_low"]) & ~(true > found["ci_high"]))
    return float(np.mean(hits))


def correct_digits(system, start):
    """Of the values, and of their standard errors."""
    settings = {"x": system.x, "y": "y", "model": system.formula, "start": start}
    found = engine.fit("curve", engine.read(system.path), **settings).table("estimates")
    order = [list(found["name"]).index(name) for name in system.names]
    pairs = (("value", system.values), ("std_error", system.errors))
    return [digits(found[column][order], true) for column, true in pairs]


def lmfit_digits(system, start):
    (table,), model = engine.read(system.path), model_of(system.formula, system.x, "y")
    x = {name: table[name] for name in system.x}
    y = model.measured(table["y"], x)
    try:
        found = lmfit.minimize(
            lambda values: model.formula.evaluate(x | values.valuesdict()) - y,
            lmfit.create_params(**start),
        )
    except ValueError:  # it met a NaN
        return 0.0
    return digits([found.params[name].value for name in system.names], system.values)


def main():
    problems = [certified(name) for name in NONLINEAR.split()]
    runs = [(system, start) for system in problems for start in system.starts]
    values, errors = np.array([correct_digits(*run) for run in runs]).T
    with np.errstate(all="ignore"):
        peer = sum(lmfit_digits(*run) >= 6 for run in runs)
    rounded = np.array([system.path.stem == "Lanczos1" for system, _ in runs])
    detail = f"6 digits on {(values >= 6).sum()} of {len(runs)} starts, lmfit on {peer}"
    report("NIST nonlinear, fewest digits of a value", values.min(), "8", detail)
    detail = f"Lanczos1 apart, which has {errors[rounded].min():.1f}"
    report("NIST nonlinear, fewest digits of an error", errors[~rounded].min(), "6", detail)
    targets = {"Filip": "7", "Wampler5": "7", "Longley": "9", "Norris": "9", "Pontius": "9"}
    for name in LINEAR.split():
        value, error = correct_digits(certified(name), {})
        report(f"{name}, digits", value, targets.get(name, "none"), f"errors {error:.2f}")
    for name in SIMULATIONS:
        count = 500 if name in ("Huber loss", "profile likelihood") else 1000
        share = 100 * coverage(name, count)
        report(f"Coverage with {name}, %", share, "93 to 97", f"{count} simulations")


if __name__ == "__main__":
    main()
