"""Everything a formula can do, each with its exact derivatives."""

import math
from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

Function = Callable[..., Any]


class Operation(NamedTuple):
    """`slopes` has a function for each argument, of the operation's value and all arguments."""

    value: Function
    slopes: tuple[Function, ...]


def _of(value: Function, *slopes: Function) -> Operation:
    return Operation(value, slopes)


def _special(name: str) -> Function:
    # Loaded on first use: the table editor reads formulas, and SciPy would delay the first window.
    return lambda a: getattr(import_module("scipy.special"), name)(np.asarray(a, np.float64))


def _comparison(test: Function) -> Operation:
    def value(a: Any, b: Any) -> Any:
        return np.where(np.isnan(a) | np.isnan(b), np.nan, test(a, b))

    return _of(value, lambda v, a, b: 0.0, lambda v, a, b: 0.0)


def _bell(a: Any) -> Any:
    return 2 / math.sqrt(math.pi) * np.exp(-a * a)


def _slope_of_power(v: Any, a: Any, b: Any) -> Any:
    """b·a^(b − 1), from the power already known where that can be done: powers are slow."""
    if np.ndim(b) == 0 and b == 2:
        return 2 * a
    slope = b * (v / a)
    return slope if np.isfinite(slope).all() else b * np.power(a, b - 1)


# a^b·ln a tends to 0 with a, which makes a dose of 0 ordinary data.
_POWER = _of(
    np.power,
    _slope_of_power,
    lambda v, a, b: v * np.log(np.where(v == 0, 1.0, a)),
)

OPERATORS = {
    "+": _of(np.add, lambda v, a, b: 1.0, lambda v, a, b: 1.0),
    "-": _of(np.subtract, lambda v, a, b: 1.0, lambda v, a, b: -1.0),
    "*": _of(np.multiply, lambda v, a, b: b, lambda v, a, b: a),
    "/": _of(np.divide, lambda v, a, b: 1 / b, lambda v, a, b: -v / b),
    "^": _POWER,
    "negative": _of(np.negative, lambda v, a: -1.0),
    "<": _comparison(np.less),
    "<=": _comparison(np.less_equal),
    ">": _comparison(np.greater),
    ">=": _comparison(np.greater_equal),
}

FUNCTIONS = {
    "exp": _of(np.exp, lambda v, a: v),
    "ln": _of(np.log, lambda v, a: 1 / a),
    "log": _of(np.log, lambda v, a: 1 / a),
    "log10": _of(np.log10, lambda v, a: 1 / (a * math.log(10))),
    "log2": _of(np.log2, lambda v, a: 1 / (a * math.log(2))),
    "sqrt": _of(np.sqrt, lambda v, a: 0.5 / v),
    "pow": _POWER,
    "abs": _of(np.abs, lambda v, a: np.sign(a)),
    "sign": _of(np.sign, lambda v, a: 0.0),
    "sin": _of(np.sin, lambda v, a: np.cos(a)),
    "cos": _of(np.cos, lambda v, a: -np.sin(a)),
    "tan": _of(np.tan, lambda v, a: 1 + v * v),
    "asin": _of(np.arcsin, lambda v, a: 1 / np.sqrt(1 - a * a)),
    "acos": _of(np.arccos, lambda v, a: -1 / np.sqrt(1 - a * a)),
    "atan": _of(np.arctan, lambda v, a: 1 / (1 + a * a)),
    "sinh": _of(np.sinh, lambda v, a: np.cosh(a)),
    "cosh": _of(np.cosh, lambda v, a: np.sinh(a)),
    "tanh": _of(np.tanh, lambda v, a: 1 / np.cosh(a) ** 2),
    "asinh": _of(np.arcsinh, lambda v, a: 1 / np.sqrt(1 + a * a)),
    "erf": _of(_special("erf"), lambda v, a: _bell(a)),
    "erfc": _of(_special("erfc"), lambda v, a: -_bell(a)),
    "gamma": _of(_special("gamma"), lambda v, a: v * _special("digamma")(a)),
    "min": _of(np.minimum, lambda v, a, b: 1.0 * (a <= b), lambda v, a, b: 1.0 * (a > b)),
    "max": _of(np.maximum, lambda v, a, b: 1.0 * (a >= b), lambda v, a, b: 1.0 * (a < b)),
    "if": _of(
        lambda test, a, b: np.where(np.isnan(test), np.nan, np.where(test != 0, a, b)),
        lambda v, test, a, b: 0.0,
        lambda v, test, a, b: 1.0 * (test != 0),
        lambda v, test, a, b: 1.0 * (test == 0),
    ),
}

OTHER_SPELLINGS = {"arcsin": "asin", "arccos": "acos", "arctan": "atan", "arcsinh": "asinh"}
OPERATIONS = OPERATORS | FUNCTIONS
