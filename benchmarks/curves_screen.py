"""Screens of many dose-response curves, beside a plain loop over SciPy's curve_fit.

MultiFit has no start values, and is timed from table to result with its standard errors, intervals
and checks, set up as the window would. The loop has start values read off each curve.
"""

import warnings

import numpy as np
from scipy.optimize import curve_fit

import engine
from benchmarks.measure import peak_bytes, report, seconds

DOSES = 1e4 / 3.0 ** np.arange(9, -1, -1)
SETTINGS = {
    "x": ["dose"],
    "y": "response",
    "set_column": "compound",
    "model": "logistic-4",
    "profile": True,
    "profile_if_quick": True,
}


def logistic(x, bottom, top, ec50, hill):
    return bottom + (top - bottom) / (1 + (ec50 / x) ** hill)


def screen(count, flat=0.0, seed=0):
    """A table, each set's y, and its true EC50. The last share `flat` of the sets are inactive."""
    rng = np.random.default_rng(seed)
    ec50, hill = 10 ** rng.uniform(1, 2.7, (count, 1)), -rng.uniform(0.8, 1.8, (count, 1))
    ec50[count - round(flat * count) :] = np.inf
    y = rng.normal(logistic(DOSES, 0, 100, ec50, hill), 4)
    names = np.repeat([f"C{at}" for at in range(count)], len(DOSES))
    columns = {"compound": names, "dose": np.tile(DOSES, count), "response": y.ravel()}
    return engine.Table.of("screen", columns), y, ec50[:, 0]


def loop(ys):
    """Each set's sum of squares."""
    sums = np.full(len(ys), np.inf)
    with warnings.catch_warnings(action="ignore"):
        for at, y in enumerate(ys):
            try:
                values, _ = curve_fit(logistic, DOSES, y, (y.min(), y.max(), np.median(DOSES), -1))
            except RuntimeError:
                continue
            sums[at] = np.square(y - logistic(DOSES, *values)).sum()
    return sums


def beside_loop(what, count, flat, target):
    table, y, _ = screen(count, flat)
    result = engine.fit("curve", table, **SETTINGS)
    statistics = result.table("statistics")
    sums = statistics["value"][np.array(statistics["name"]) == "weighted_rss"][1:]
    good = np.array(result.table("sets")["status"]) == "good"
    worse = np.count_nonzero((sums > loop(y) * (1 + 1e-6))[good])
    own = seconds(lambda: engine.fit("curve", table, **SETTINGS), 9)
    peer = seconds(lambda: loop(y))
    detail = f"{own:.3f} s, {peer:.3f} s; {good.sum()} good, {worse} of them with a larger sum"
    report(f"{what}, times as fast as the loop", peer / own, target, detail)
    return own


def main():
    thousand = beside_loop("1,000 curves", 1000, 0, "at least 2, aim 10")
    beside_loop("1,000 curves, half of them flat", 1000, 0.5, "at least 2")
    table = screen(10_000)[0]
    taken = seconds(lambda: engine.fit("curve", table, **SETTINGS))
    report("10,000 sets against 1,000, time", taken / thousand, "about 10", f"{taken:.3f} s")
    memory = peak_bytes(lambda: engine.fit("curve", table, **SETTINGS))
    report("10,000 sets, peak memory in MB", memory / 1e6, "none")


if __name__ == "__main__":
    main()
