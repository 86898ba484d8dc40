"""The kind of experiment, from names, units and the spacing of x, and the models that suit it."""

from collections.abc import Mapping

import numpy as np

from engine.curves.library import LIBRARY
from engine.curves.library.landmarks import Landmarks
from engine.curves.setup.guessing import column_names as named
from engine.curves.setup.problem import Problem
from engine.curves.setup.readings import plate
from engine.curves.setup.readings.samples import samples_of
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.wells import are_wells

_USUAL = (
    *("line", "exponential-decay", "exponential-rise", "michaelis-menten", "boltzmann"),
    *("exponential-growth", "power-law", "logistic-growth", "logistic-4", "gaussian"),
    *("sine", "damped-sine"),
)
_INHIBITION = ("competitive", "uncompetitive", "noncompetitive", "mixed")
# For each kind of experiment, its models and the lead in AICc that each needs to be chosen.
EXPERIMENTS: Mapping[str, Mapping[str, float]] = {
    "inhibition": {f"{kind}-inhibition": 0 for kind in _INHIBITION},
    "enzyme": {"michaelis-menten": 0, "substrate-inhibition": 5, "hill": 7, "line": 6},
    "binding": {"binding": 0, "total-binding": 5, "two-site-binding": 8, "logistic-4": 10},
    "dose-response": {"logistic-4": 0, "line": 2, "bell-shaped": 6, "biphasic": 14},
    "log dose": {"logistic-4-log": 0, "line": 6, "bell-shaped-log": 6, "biphasic-log": 14},
    "saturation": {"michaelis-menten": 0, "line": 4, "logistic-4": 8, "bell-shaped": 12},
    "concentration": {"line": 0, "michaelis-menten": 2, "logistic-4": 4, "bell-shaped": 10},
    "standards": {"line": 0, "logistic-4": 1, "quadratic": 4},
    "copies": {"logarithm": 0},
    "log copies": {"line": 0},
    # On a log scale growth and decay are lines, and their own models would give false rates.
    "log time course": {"line": 0, "two-lines": 4, "boltzmann": 4},
    "growth": {
        **{"logistic-growth-baseline": 0, "logistic-growth": 2, "exponential-growth": 4},
        **{"line": 6, "exponential-rise": 12},
    },
    "time course": {
        **{"line": 0, "exponential-decay": 1, "exponential-rise": 1, "exponential-growth": 4},
        **{"rise-and-decay": 4, "logistic-growth": 6, "logistic-growth-baseline": 8},
        **{"exponential-decay-2": 8, "sine": 8, "damped-sine": 9, "gaussian": 10, "boltzmann": 12},
        "second-order-decay": 9,
    },
    "rate in celsius": {"arrhenius-celsius": 0, "line": 8},
    "rate in kelvin": {"arrhenius": 0, "line": 8},
    "celsius": {"line": 0, "two-state-melting": 2, "boltzmann": 10, "arrhenius-celsius": 8},
    "kelvin": {"line": 0, "two-state-melting-kelvin": 2, "boltzmann": 10, "arrhenius": 8},
    "profile": {
        **{"line": 0, "exponential-decay": 1, "exponential-rise": 1, "power-law": 4},
        **{"exponential-growth": 4, "gaussian": 8, "boltzmann": 10, "sine": 10, "damped-sine": 11},
    },
    "spectrum": {"gaussian": 0, "lorentzian": 4},
    "": {name: place for place, name in enumerate(_USUAL)},
}
# Here a poor fit is a poor experiment, and no reason to think of another kind.
CERTAIN = (
    *("inhibition", "dose-response", "log dose", "standards", "copies", "log copies"),
    *("growth", "log time course", ""),
)


def experiment_of(problem: Problem) -> str:
    pool, kind = problem.points.pool, problem.x_kind
    x, y = problem.x_labels[0], problem.y_label
    along = problem.system.x["x"]
    if len(problem.model.columns) > 1:
        return "inhibition"
    if named.CYCLE.search(y) and (kind == "log dose" or problem.log_x):
        return "log copies" if kind == "log dose" else "copies"
    if kind == "log dose" or (not kind and -13 <= along.min() < along.max() <= -2):
        return "log dose"
    if kind == "time" and named.is_logarithm(y):
        return "log time course"
    if kind == "time":
        cultured = named.grows(y) or are_wells(pool.names) or pool.settings.up_to_top
        return "growth" if cultured and trend(problem.system) > 0 else "time course"
    if kind in ("celsius", "kelvin"):
        return f"rate in {kind}" if named.RATE.search(y) else kind
    if named.SPECTRUM.search(x):
        return "spectrum"
    if not kind and named.DISTANCE.search(x):
        return "profile"
    samples = samples_of(pool, problem.model.columns["x"])
    unknowns = len(samples.rows) > 1 and not samples.are_controls
    if unknowns and (kind or problem.log_x) and not named.SUBSTRATE.search(x):
        return "standards"
    if kind != "dose" and not problem.log_x:
        return ""
    inhibited = named.INHIBITOR.search(x) or trend(problem.system) < 0
    dosed = "dose" in x.lower()
    if not inhibited and (named.SUBSTRATE.search(x) or (named.is_rate(y) and not dosed)):
        return "enzyme"
    bound = named.NONSPECIFIC.search(pool.settings.blank) or named.BOUND.search(y)
    if (bound or any(map(named.BOUND.search, pool.settings.y_columns))) and not inhibited:
        return "binding"
    doses = np.unique(along[along > 0])
    by_factors = len(doses) > 3 and doses[-1] - doses[-2] > 5 * (doses[1] - doses[0])
    standards = bool(pool.tables[0].find(plate.AMOUNT))
    untold = kind and not (inhibited or standards or dosed or named.names_y(y))
    if by_factors and untold and _has_no_foot(problem.system):
        return "saturation"
    if by_factors or inhibited or standards or dosed:
        return "dose-response" if kind or problem.log_x else ""
    return "concentration"


def _has_no_foot(system: LeastSquares) -> bool:
    """Whether y is in proportion to the lowest doses, where a dose-response would be level."""
    rises = []
    for one in (system.of_sets([at]) for at in range(system.set_count)):
        doses = np.unique(one.x["x"][one.x["x"] > 0])
        if len(doses) > 3 and doses[-1] < 2500 * doses[0]:  # a wider series is for potency
            low, high = (one.y[one.x["x"] == dose].mean() for dose in doses[[0, 3]])
            rises.append(0 < low < high / 2 and low > one.y.max() / 100)
    return 2 * sum(rises) > len(rises)


def models_for(problem: Problem, experiment: str) -> Mapping[str, float]:
    """With their leads. An x that is named as something else is no time, and no dose."""
    name, kind = problem.x_labels[0], problem.x_kind
    known = kind or named.unit_in(name) or (named.names_x(name) and len(name) > 1) or "log" in name
    if experiment or not known:
        return EXPERIMENTS[experiment]
    return {n: lead for n, lead in EXPERIMENTS[""].items() if LIBRARY[n].x_kind in ("", kind)}


def trend(system: LeastSquares) -> float:
    """Positive if most sets end higher than they begin."""
    sets = (system.of_sets([at]) for at in range(system.set_count))
    shapes = [Landmarks(one.x["x"], one.y) for one in sets]
    return sum(each.last - each.first for each in shapes)
