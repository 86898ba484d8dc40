"""How often the first model is the right one, on simulated bench experiments.

`python -m benchmarks.curves_choice [RUNS [SEED]]`. Each run draws the parameters, the number of
points, the replicates and a noise of 1 to 6% of the curve's height. A fit is right if it has one of
the experiment's models, and asked if the right one is among those offered.
"""

import sys
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine import Table
from engine.curves.setup.guessing.model_choice import open_choice
from engine.data.numeric import Floats
from engine.session import Session
from engine.session.offer import plan_call

Rng = np.random.Generator
OUTCOMES = ("right", "right, but asked", "asked", "wrong with a warning", "wrong while green")


class Experiment(NamedTuple):
    """`curve` gets x and two numbers drawn from 0 to 1."""

    x: str
    y: str
    design: Callable[[Rng], Floats]
    curve: Callable[[Floats, float, float], Floats]
    models: tuple[str, ...]


def _serial(rng: Rng) -> Floats:
    return np.geomspace(0.5, 5000, rng.integers(8, 13))


def _even(low: float, high: float, fewest: int, most: int) -> Callable[[Rng], Floats]:
    return lambda rng: np.linspace(low, high, rng.integers(fewest, most + 1))


def _substrate(rng: Rng) -> Floats:
    return np.geomspace(1, 200, rng.integers(7, 11))


def _hill(x: Floats, a: float, b: float) -> Floats:
    return 1 / (1 + (10 ** (1 + 1.4 * a) / x) ** (0.8 + b))


def _decay(x: Floats, a: float, b: float) -> Floats:
    return b + 5 * np.exp(-x / (8 + 15 * a))


_GROWTH = ("logistic-growth-baseline", "logistic-growth")
EXPERIMENTS = {
    "inhibition by a drug": Experiment(
        "Dose (nM)",
        "Viability",
        _serial,
        lambda x, a, b: 100 - 95 * _hill(x, a, b),
        ("logistic-4",),
    ),
    "dose-response, unnamed": Experiment("x", "y", _serial, _hill, ("logistic-4",)),
    "log dose": Experiment(
        "log[agonist]",
        "Response",
        _even(-9.3, -5.3, 8, 12),
        lambda x, a, b: _hill(10 ** (x + 9), a, b),
        ("logistic-4-log",),
    ),
    "hook effect": Experiment(
        "Conc (nM)",
        "Signal",
        lambda rng: np.geomspace(0.1, 1e5, 14),
        lambda x, a, b: _hill(x, a / 3, b) - 0.8 * _hill(x / 100, a, b),
        ("bell-shaped",),
    ),
    "ELISA": Experiment(
        "Conc (pg/mL)",
        "OD450",
        lambda rng: 1000 / 2.0 ** np.arange(8),
        lambda x, a, b: 0.05 + 3 / (1 + ((100 + 300 * a) / x) ** (1 + b / 2)),
        ("logistic-4",),
    ),
    "Beer's law": Experiment(
        "Concentration (mg/L)", "Absorbance", _even(0, 10, 5, 8), lambda x, a, b: x + b, ("line",)
    ),
    "enzyme": Experiment(
        "[S] (mM)", "v", _substrate, lambda x, a, b: x / (5 + 25 * a + x), ("michaelis-menten",)
    ),
    "substrate inhibition": Experiment(
        "Substrate (µM)",
        "Rate",
        _substrate,
        lambda x, a, b: x / (5 + 10 * a + x * (1 + x / (30 + 50 * b))),
        ("substrate-inhibition",),
    ),
    "binding": Experiment(
        "Ligand (nM)", "Bound", _substrate, lambda x, a, b: x / (5 + 25 * a + x), ("binding",)
    ),
    "growth": Experiment(
        "Time (h)",
        "OD600",
        _even(0, 24, 13, 97),
        lambda x, a, b: 0.1 + 1 / (1 + np.exp(-(0.5 + b) * (x - 7 - 6 * a))),
        _GROWTH,
    ),
    "decay": Experiment("Time (s)", "Signal", _even(0, 60, 8, 60), _decay, ("exponential-decay",)),
    "decay, unnamed": Experiment("x", "y", _even(0, 60, 8, 60), _decay, ("exponential-decay",)),
    "association": Experiment(
        "Time (min)", "RFU", _even(0, 60, 8, 60), lambda *p: 7 - _decay(*p), ("exponential-rise",)
    ),
    "initial rate": Experiment(
        "Time (s)", "A340", _even(0, 60, 6, 60), lambda x, a, b: x, ("line",)
    ),
    "oral dose": Experiment(
        "Time (h)",
        "Conc (mg/L)",
        lambda rng: np.array([0, 0.25, 0.5, 1, 2, 3, 4, 6, 8, 12, 24]),
        lambda x, a, b: np.exp(-(0.08 + 0.1 * a) * x) - np.exp(-(1 + b) * x),
        ("rise-and-decay",),
    ),
    "melting": Experiment(
        "Temperature (°C)",
        "Ellipticity",
        _even(20, 90, 25, 71),
        lambda x, a, b: 0.002 * x + 1 / (1 + np.exp((45 + 20 * a - x) / (2 + 2 * b))),
        ("two-state-melting",),
    ),
    "line, unnamed": Experiment("x", "y", _even(1, 10, 6, 30), lambda x, a, b: x + a, ("line",)),
}


def outcome(experiment: Experiment, rng: Rng) -> str:
    x = np.repeat(experiment.design(rng), rng.integers(1, 4))
    y = experiment.curve(x, rng.random(), rng.random())
    y = rng.normal(y, np.ptp(y) * rng.uniform(0.01, 0.06))
    table = Table.of("run", {experiment.x: x, experiment.y: y})
    plan = plan_call(Session((table,)), "curve", ["run"], {}, auto=True)
    offered = open_choice(plan.inputs, plan.settings)
    if plan.settings.model in experiment.models:
        return "right, but asked" if offered else "right"
    if set(offered) & set(experiment.models):
        return "asked"
    return "wrong while green" if plan.result().verdict == "good" else "wrong with a warning"


def main(runs: int = 50, seed: int = 0) -> None:
    rng, total = np.random.default_rng(seed), Counter[str]()
    print(f"| Experiment | {' | '.join(OUTCOMES)} |\n|{' --- |' * (1 + len(OUTCOMES))}")
    for name, experiment in EXPERIMENTS.items():
        counts = Counter(outcome(experiment, rng) for _ in range(runs))
        print(f"| {name} | {' | '.join(str(counts[each]) for each in OUTCOMES)} |", flush=True)
        total += counts
    shares = (f"{total[each] / total.total():.1%}" for each in OUTCOMES)
    print(f"| All {total.total()} | {' | '.join(shares)} |")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
