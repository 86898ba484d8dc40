"""Curve fits beside lmfit, from the same start values.

MultiFit is timed from table to result, with its standard errors and findings. It is timed again
with no start values, while lmfit keeps them.
"""

import lmfit
import numpy as np

import engine
from benchmarks.measure import peak_bytes, report, seconds

DECAYS = "c + a*exp(-x/fast) + b*exp(-x/slow)"
DECAYS_START = {"c": 0.0, "a": 4.0, "b": 3.0, "fast": 0.5, "slow": 5.0}
# The formula, the same for lmfit, the true values, and the start values.
LONG = {
    "decay": (
        "c + a*exp(-k*x)",
        lambda x, c, a, k: c + a * np.exp(-k * x),
        (2, 5, 0.5),
        {"c": 1.0, "a": 4.0, "k": 0.8},
    ),
    "peak": (
        "c + h*exp(-((x - m)/s)^2/2)",
        lambda x, c, h, m, s: c + h * np.exp(-(((x - m) / s) ** 2) / 2),
        (1, 5, 5, 0.8),
        {"c": 0.5, "h": 4.0, "m": 4.5, "s": 1.2},
    ),
    "dose-response": (
        "c + (d - c)/(1 + (x/m)^b)",
        lambda x, c, d, m, b: c + (d - c) / (1 + (x / m) ** b),
        (1, 5, 3, 2),
        {"c": 0.5, "d": 4.0, "m": 2.0, "b": 1.0},
    ),
}


def decays(x, c, a, b, fast, slow):
    return c + a * np.exp(-x / fast) + b * np.exp(-x / slow)


def global_fits(sets):
    """MultiFit's and lmfit's fit of sets of 200 points, each giving its sum of squares."""
    rng, x = np.random.default_rng(0), np.linspace(0, 15, 200)
    y = rng.normal(decays(x, *rng.uniform(1, 6, (3, sets, 1)), 0.7, 4.0), 0.05)
    names = np.repeat([f"run {at}" for at in range(sets)], len(x))
    table = engine.Table.of("decays", {"run": names, "x": np.tile(x, sets), "y": y.ravel()})

    def ours(start=DECAYS_START):
        settings = {"model": DECAYS, "set_column": "run", "share": ["fast", "slow"]}
        return engine.fit("curve", table, start=start, **settings).value("weighted_rss")

    def residuals(parameters):
        # All sets in one array, which is quicker than the loop in lmfit's own example.
        values = np.array(list(parameters.valuesdict().values()))
        return (decays(x, *values[:-2].reshape(3, sets, 1), *values[-2:]) - y).ravel()

    def theirs():
        own = {f"{name}{at}": DECAYS_START[name] for name in "cab" for at in range(sets)}
        shared = {name: DECAYS_START[name] for name in ("fast", "slow")}
        return lmfit.minimize(residuals, lmfit.create_params(**own, **shared)).chisqr

    return ours, theirs


def long_fits(formula, function, truth, begin):
    x = np.linspace(0.01, 10, 100_000)
    y = np.random.default_rng(0).normal(function(x, *truth), 0.2)
    table = engine.Table.of("curve", {"x": x, "y": y})

    def ours(start=begin):
        return engine.fit("curve", table, model=formula, start=start).value("weighted_rss")

    return ours, lambda: lmfit.Model(function).fit(y, x=x, **begin).chisqr


def beside_lmfit(what, ours, theirs, target, unsteered_target="none"):
    assert ours() <= theirs() * (1 + 1e-9)
    own, peer = seconds(ours, 9), seconds(theirs, 5)
    report(f"{what}, times as fast as lmfit", peer / own, target, f"{own:.3f} s, {peer:.3f} s")
    assert ours({}) <= theirs() * (1 + 1e-9)
    unsteered = seconds(lambda: ours({}), 5)
    report(
        "The same with no start values", peer / unsteered, unsteered_target, f"{unsteered:.3f} s"
    )
    return own


def main():
    fifty = beside_lmfit("Global fit of 50 sets", *global_fits(50), "at least 20", "at least 5")
    many = global_fits(500)[0]
    taken = seconds(many, 5)
    report("500 sets against 50, time", taken / fifty, "about 10", f"{taken:.3f} s")
    report("500 sets, peak memory in MB", peak_bytes(many) / 1e6, "none")
    for name, case in LONG.items():
        beside_lmfit(f"One {name} of 100,000 points", *long_fits(*case), "at least 1")


if __name__ == "__main__":
    main()
