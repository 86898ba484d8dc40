"""How many fits that are wrong on purpose stay green, and how many right ones get a warning.

The columns are called x and y, so that no name gives a mistake away. Intervals are the window's.
`python -m benchmarks.curves_verdicts [FITS [SEED]]` makes so many fits of each kind.
"""

import sys

import numpy as np

import engine
from benchmarks.curves_library import true_curve
from benchmarks.measure import report

WINDOW = {"profile": True, "profile_if_quick": True}
ABSORPTION = "D*ka/(ka - ke)*(exp(-ke*x) - exp(-ka*x))"
BINDING = "v0*(1 - (E + x + Ki - sqrt((E + x + Ki)^2 - 4*E*x))/(2*E))"


def measured(rng, model, x, noise=None, replicates=None, **truth):
    """One to three replicates, with a scatter of 2 to 5% of the curve's height."""
    x = np.repeat(x, replicates or rng.integers(1, 4))
    curve = true_curve(model, x, truth)
    return x, rng.normal(curve, noise or rng.uniform(0.02, 0.05) * np.ptp(curve)), model


def dose_response(rng, doses=None, middle=(0.4, 0.6), **more):
    """The EC50 lies at the share `middle` of the way along the log doses."""
    x = 3.0 ** np.arange(doses or rng.integers(9, 13))
    hill = rng.uniform(0.9, 1.6) * rng.choice([-1, 1])
    truth = {"bottom": 5, "top": 100, "EC50": x[-1] ** rng.uniform(*middle), "hill": hill}
    return measured(rng, "logistic-4", x, **truth | more)


def log_dose_response(rng):
    x, y, _ = dose_response(rng)
    return np.log10(x) - 9, y, "logistic-4-log"


def saturation(rng, km=(4, 16), **more):
    x = np.array([1, 2, 4, 8, 16, 32, 64, 128.0])
    return measured(rng, "michaelis-menten", x, **{"Vmax": 50, "Km": rng.uniform(*km)} | more)


def decay(rng, rate=(0.35, 0.8), **more):
    x, truth = np.linspace(0, 10, rng.integers(10, 30)), {"plateau": 2, "A": 9}
    return measured(rng, "exponential-decay", x, k=rng.uniform(*rate), **truth | more)


def growth(rng, middle=(8, 13)):
    truth = {"capacity": 1.2, "k": rng.uniform(0.4, 0.8), "x50": rng.uniform(*middle)}
    return measured(rng, "logistic-growth", np.arange(25.0), **truth)


def line(rng):
    return measured(rng, "line", np.arange(rng.integers(5, 12.0)), intercept=1, slope=2)


def arrhenius(rng):
    x = np.linspace(rng.uniform(278, 295), 333, 8)
    return measured(rng, "arrhenius", x, replicates=2, A=1e9, Ea=rng.uniform(3e4, 5e4))


def peak(rng):
    truth = {"baseline": 1, "height": 8, "centre": rng.uniform(4, 6), "sigma": rng.uniform(0.5, 1)}
    return measured(rng, "gaussian", np.linspace(0, 10, 60), replicates=1, **truth)


def own_formula(rng):
    return *decay(rng)[:2], "c + a*exp(-x/tau)"


def tight_binding(rng):
    x, truth = np.append(0, np.geomspace(0.5, 100, 13)), {"v0": 30, "E": 12, "Ki": 1.5}
    return *measured(rng, "morrison", x, noise=0.5, **truth)[:2], BINDING


RIGHT = (
    dose_response,
    log_dose_response,
    saturation,
    decay,
    growth,
    line,
    arrhenius,
    peak,
    own_formula,
    tight_binding,
)


def no_effect(rng):
    x, y, model = RIGHT[rng.integers(8)](rng)
    return x, rng.normal(y.mean(), 0.04 * np.ptp(y), len(y)), model


def impossible_sign(rng):
    if rng.random() < 0.5:
        return saturation(rng, km=(-0.5, -0.1))
    return decay(rng, rate=(-0.3, -0.1))


def celsius_for_kelvin(rng):
    x, y, model = arrhenius(rng)
    return x - 273.15, y, model


def log_dose_for_dose(rng):
    x, y, model = dose_response(rng)
    return np.log10(x), y, model


def dose_for_log_dose(rng):
    x, y, _ = dose_response(rng)
    return x / x[len(x) // 2], y, "logistic-4-log"


def no_plateau(rng):
    """The points end at 30 to 65% of the curve's height."""
    return rng.choice(
        [
            lambda: dose_response(rng, 10, middle=(0.96, 1.05)),
            lambda: saturation(rng, km=(70, 300)),
            lambda: growth(rng, middle=(23, 25)),
            lambda: decay(rng, rate=(0.04, 0.1)),
        ]
    )()


def twin_values(rng):
    x = np.array([0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 18, 24])
    truth = {"A": 300, "ka": rng.uniform(0.8, 2), "ke": rng.uniform(0.1, 0.25)}
    return *measured(rng, "rise-and-decay", x, **truth)[:2], ABSORPTION


def outlier(rng):
    """One of ten doses, with no replicates, is off by ten standard deviations."""
    x, y, model = dose_response(rng, 10, noise=4, replicates=1)
    y[rng.integers(10)] += rng.choice([-40, 40])
    return x, y, model


def wrong_shape(rng):
    x, y, _ = saturation(rng, replicates=3) if rng.random() < 0.5 else decay(rng, replicates=3)
    return x, y, "line"


WRONG = (
    no_effect,
    impossible_sign,
    celsius_for_kelvin,
    log_dose_for_dose,
    dose_for_log_dose,
    no_plateau,
    twin_values,
    outlier,
    wrong_shape,
)


def results(kind, count, seed=0):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        x, y, model = kind(rng)
        table = engine.Table.of("run", {"x": x, "y": y})
        yield engine.fit("curve", table, x=["x"], y="y", model=model, **WINDOW)


def green(kind, count, seed=0):
    """The share of such fits that have no warning."""
    return np.mean([each.verdict == "good" for each in results(kind, count, seed)])


def main(count=200, seed=0):
    for what, kinds, target in (
        ("Wrong fits that stay green", WRONG, "at most 10"),
        ("Right fits with a warning", RIGHT, "at most 5"),
    ):
        shares = np.array([100 * green(kind, count, seed) for kind in kinds])
        shares = shares if kinds is WRONG else 100 - shares
        each = (f"{kind.__name__} {share:.1f}" for kind, share in zip(kinds, shares, strict=True))
        report(f"{what}, % of {count * len(kinds):,}", shares.mean(), target, ", ".join(each))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
