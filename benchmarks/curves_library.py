"""For each library model, true values and x to simulate it at."""

import numpy as np

from engine import Table
from engine.curves.library import LIBRARY
from engine.formula import parse

EVEN = np.linspace(0, 10, 60)
DOSES = np.append(0, np.geomspace(0.05, 300, 23))
_PLATEAUS = {"bottom": 5, "top": 95}
_MELTING = {"yN": 2, "mN": -0.01, "yU": 9, "mU": -0.015, "dH": 350}
_PEAKS = [(6, 12, 2), (9, 27, 3), (4, 41, 2.5), (7, 58, 2), (5, 71, 3.5), (8, 88, 2.2)]


def _polynomial(degree):
    return np.linspace(-1.5, 1.5, 60), {f"b{n}": (-1) ** n * 3 / (n + 1) for n in range(degree + 1)}


def _two_steps(span2, name, first, second):
    middles = {f"{name}1": first, f"{name}2": second}
    return {"y0": 5, "span1": 40, "span2": span2, "hill1": 1.8, "hill2": 1.4} | middles


def _peaks(shape, count):
    truth = {"baseline": 2} | ({"slope": 0.01} if count > 1 else {})
    for number, (height, centre, width) in enumerate(_PEAKS[:count], 1):
        n = number if count > 1 else ""
        truth |= {f"height{n}": height, f"centre{n}": centre}
        truth[f"sigma{n}" if shape == "gaussian" else f"hwhm{n}"] = width
        truth |= {f"eta{n}": 0.4} if shape == "pseudo-voigt" else {}
    return np.linspace(0, 12 + 16 * count, 50 * count), truth


TRUTHS = {
    "line": (EVEN, {"intercept": 3, "slope": -2}),
    "proportional": (EVEN, {"slope": 7}),
    "constant": (EVEN, {"mean": 4}),
    "two-lines": (EVEN, {"y0": 5, "slope1": 2, "x0": 3.3, "slope2": -0.5}),
    "quadratic": _polynomial(2),
    "cubic": _polynomial(3),
    **{f"polynomial-{degree}": _polynomial(degree) for degree in range(4, 11)},
    "power-law": (EVEN, {"A": 3, "exponent": 0.75}),
    "logarithm": (EVEN[1:], {"a": 2, "b": -3}),
    "exponential-decay": (EVEN, {"plateau": 2, "A": 9, "k": 0.6}),
    "exponential-decay-2": (EVEN, {"plateau": 1, "A1": 5, "k1": 0.3, "A2": 8, "k2": 2.5}),
    "exponential-decay-3": (
        np.geomspace(0.01, 60, 80),
        {"plateau": 1, "A1": 5, "k1": 0.1, "A2": 8, "k2": 1, "A3": 6, "k3": 9},
    ),
    "exponential-rise": (EVEN, {"y0": 1, "A": 7, "k": 0.4}),
    "second-order-decay": (EVEN, {"y0": 4, "k": 0.2}),
    "stretched-exponential": (EVEN, {"plateau": 1, "A": 6, "tau": 1.5, "beta": 0.7}),
    "rise-and-decay": (EVEN, {"A": 12, "ke": 0.25, "ka": 1.8}),
    "arrhenius": (np.linspace(280, 340, 20), {"A": 2e9, "Ea": 55_000}),
    "michaelis-menten": (DOSES, {"Vmax": 120, "Km": 8}),
    "substrate-inhibition": (DOSES, {"Vmax": 120, "Km": 3, "Ki": 60}),
    "hill": (DOSES, {"Vmax": 50, "K": 6, "n": 2.2}),
    "binding": (DOSES, {"Bmax": 900, "Kd": 2}),
    "total-binding": (DOSES, {"Bmax": 900, "Kd": 2, "NS": 1.5, "background": 40}),
    "two-site-binding": (DOSES, {"Bmax1": 40, "Kd1": 0.4, "Bmax2": 70, "Kd2": 35}),
    "tight-binding": (EVEN, {"y0": 2, "A": 10, "P": 3, "Kd": 0.2}),
    "logistic-4": (DOSES, _PLATEAUS | {"EC50": 4, "hill": -1.3}),
    "logistic-4-log": (EVEN / 2 - 9, _PLATEAUS | {"logEC50": -6.4, "hill": 1.1}),
    "logistic-5": (DOSES, _PLATEAUS | {"C": 4, "hill": 1.5, "asymmetry": 0.6}),
    "boltzmann": (EVEN + 50, _PLATEAUS | {"x50": 56, "width": -0.8}),
    "biphasic": (DOSES, _two_steps(60, "EC50_", 0.5, 40)),
    "biphasic-log": (EVEN / 2 - 9, _two_steps(60, "logEC50_", -7.8, -5.5)),
    "bell-shaped": (DOSES, _two_steps(-30, "EC50_", 0.5, 40)),
    "bell-shaped-log": (EVEN / 2 - 9, _two_steps(-30, "logEC50_", -7.8, -5.5)),
    "logit-background": (DOSES, {"background": 0.15, "LD50": 4, "slope": 1.6}),
    "logit-maximum": (DOSES, {"maximum": 0.8, "LD50": 4, "slope": 1.6}),
    "logit-linear": (np.linspace(-3, 5, 24), {"x50": 1.2, "slope": 1.6}),
    "logit": (DOSES, {"LD50": 4, "slope": 1.6}),
    "probit": (DOSES, {"slope": 0.9, "LD50": 4}),
    **{
        f"{kind}-inhibition": (DOSES, {"Vmax": 120, "Km": 8, "Ki": 3})
        for kind in ("competitive", "uncompetitive", "noncompetitive")
    },
    "mixed-inhibition": (DOSES, {"Vmax": 120, "Km": 8, "Ki": 3, "alpha": 4}),
    "morrison": (EVEN, {"v0": 50, "E": 3, "Ki": 0.2}),
    "two-state-melting": (20 + 7 * EVEN, _MELTING | {"Tm": 58}),
    "two-state-melting-kelvin": (293 + 7 * EVEN, _MELTING | {"Tm": 331}),
    "arrhenius-celsius": (np.linspace(7, 67, 20), {"A": 2e9, "Ea": 55_000}),
    "logistic-growth-baseline": (EVEN, {"baseline": 0.3, "capacity": 2, "k": 1.2, "x50": 4}),
    "exponential-growth": (EVEN, {"y0": 3, "k": 0.35}),
    "logistic-growth": (EVEN, {"capacity": 2, "k": 1.2, "x50": 4}),
    "gompertz": (EVEN, {"capacity": 2, "k": 0.9, "xi": 3}),
    "richards": (EVEN, {"capacity": 2, "shape": 2, "k": 1.4, "xi": 5}),
    "von-bertalanffy": (EVEN + 1, {"Linf": 80, "k": 0.3, "x0": -0.7}),
    "sine": (EVEN, {"baseline": 1, "amplitude": 3, "frequency": 0.7, "phase": 2}),
    "damped-sine": (EVEN, {"baseline": 1, "amplitude": 3, "k": 0.3, "frequency": 0.9, "phase": -1}),
    **{
        shape + (f"-{count}" if count > 1 else ""): _peaks(shape, count)
        for shape in ("gaussian", "lorentzian", "pseudo-voigt")
        for count in range(1, 7)
    },
}


def variables(name, x):
    """x, and for the models that have one, an inhibitor at three levels."""
    return {"x": x} | ({"I": np.resize([0.0, 2, 10], len(x))} if LIBRARY[name].second_x else {})


def true_curve(name, x, values):
    return parse(LIBRARY[name].formula).evaluate(variables(name, x) | values) + 0 * x


def simulated(name, noise, seed=0):
    """The model's name, a table in shuffled order, and the true values."""
    rng, (x, truth) = np.random.default_rng(seed), TRUTHS[name]
    x = rng.permutation(x)
    curve = true_curve(name, x, truth)
    y = rng.normal(curve, noise * (np.ptp(curve) or 1))
    return name, Table.of(name, variables(name, x) | {"y": y}), truth
