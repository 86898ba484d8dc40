"""How often 95% intervals cover the truth, for counts and for errors in x, as the window fits them.

`python -m benchmarks.counts_and_errors_coverage [RUNS [FIRST SEED]]`. The runs are the sets of a
fit, a hundred at a time, each fitted alone.
"""

import sys

import numpy as np

import engine

DOSES = np.array([1, 2, 4, 8, 16, 32.0])
TIMES = np.linspace(0, 10, 30)
FEW = np.linspace(0.5, 6, 12)


def decay(x):
    return 2 + 20 * np.exp(-0.6 * x)


def share(x):
    return 1 / (1 + (6 / x) ** 1.8)


def two_bars(rng, curve):
    x_sd, y_sd = 0.04 + 0.02 * FEW, np.full(len(FEW), 0.3)
    return {"x": rng.normal(FEW, x_sd), "dx": x_sd, "y": rng.normal(curve, y_sd), "dy": y_sd}


DECAY = {"model": "exponential-decay"}, {"plateau": 2, "A": 20, "k": 0.6}
LINE = {"model": "line"}, {"intercept": 1, "slope": 2}
LOGIT = {"model": "logit"}, {"LD50": 6, "slope": 1.8}
BARS = {"sigma": "dy", "x_sigma": "dx"}
# The columns of one run, the settings, and the model with its true values.
CASES = {
    "Poisson decay, 2 to 22 counts": (
        lambda rng: {"x": TIMES, "y": rng.poisson(decay(TIMES))},
        {"errors": "poisson"},
        DECAY,
    ),
    "the same with 2.5 times the variance, allowed for": (
        lambda rng: {"x": TIMES, "y": rng.negative_binomial(decay(TIMES) / 1.5, 0.4)},
        {"errors": "poisson", "overdispersion": True},
        DECAY,
    ),
    "binomial, 6 doses of 20": (
        lambda rng: {"x": DOSES, "y": rng.binomial(20, share(DOSES)), "n": np.full(6, 20)},
        {"trials": "n"},
        LOGIT,
    ),
    "line with bars in x and y": (lambda rng: two_bars(rng, 1 + 2 * FEW), BARS, LINE),
    "decay with bars in x and y": (lambda rng: two_bars(rng, decay(FEW)), BARS, DECAY),
    "Deming line": (
        lambda rng: {"x": rng.normal(FEW, 0.3), "y": rng.normal(1 + 2 * FEW, 0.6)},
        {"variance_ratio": 4},
        LINE,
    ),
}


def covered(case, runs, seed):
    """By parameter, whether each run's interval holds the truth. An open end holds it."""
    simulate, settings, (model, truth) = CASES[case]
    rng = np.random.default_rng(seed)
    tables = [engine.Table.of(f"run {at}", simulate(rng)) for at in range(runs)]
    result = engine.fit("curve", tables, x=["x"], y="y", profile=True, **settings, **model)
    table = result.table("estimates")
    names, low, high = (np.array(table[each]) for each in ("name", "ci_low", "ci_high"))
    known = np.isfinite(low) | np.isfinite(high)
    return {n: (known & ~(low > v) & ~(high < v))[names == n] for n, v in truth.items()}


def main(runs=2000, first=0):
    for case in CASES:
        lots = [covered(case, 100, first + at) for at in range(runs // 100)]
        shares = (f"{name} {np.mean([lot[name] for lot in lots]):.1%}" for name in lots[0])
        print(f"{case}: {', '.join(shares)}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
