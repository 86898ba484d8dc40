"""Which columns hold what, as far as their names and contents tell."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from engine.curves.library import find_entry
from engine.curves.settings import CurveSettings
from engine.curves.setup.guessing.column_names import (
    COUNTER,
    SIGMA,
    WEIGHT,
    X,
    Y,
    first_named,
    number_columns,
)
from engine.curves.setup.guessing.model_choice import likely_model
from engine.curves.setup.points import pool_of
from engine.data import Table
from engine.data.names import find_name
from engine.formula import FormulaError, parse_equation
from engine.method import Inputs


def guess(inputs: Inputs, settings: CurveSettings) -> CurveSettings:
    tables = inputs.of_type(Table)
    if not tables:
        return settings
    numbers = number_columns(tables)
    given = (name for name in ("sigma", "weight", "covariance") if getattr(settings, name))
    errors = settings.errors or next(given, "binomial" if settings.trials else "none")
    x = settings.x
    if x and len(x) > 1:  # the list was cut at commas, which may have been part of one name
        x = next(((n,) for n in numbers if tuple(map(str.strip, n.split(","))) == x), x)
    taken = [settings.y, settings.set_column, settings.sigma, settings.weight, *(x or ())]
    taken += [settings.trials, settings.x_sigma]
    free = [name for name in numbers if find_name(name, filter(None, taken)) is None]
    plain = [name for name in free if not SIGMA.search(name) and not COUNTER.search(name)]
    if len(plain) < (x is None) + (settings.y is None):
        plain = free
    if x is None:
        x = _x_columns(settings.model or "line", plain, free) or None
    plain = [name for name in plain if name not in (x or ())]
    y = settings.y or find_name("y", plain) or first_named(Y, plain) or next(iter(plain), None)
    rest = [name for name in free if name != y and name not in (x or ())]
    columns = replace(
        settings,
        x=x,
        y=y,
        errors=errors,
        sigma=settings.sigma or (first_named(SIGMA, rest) if errors == "sigma" else None),
        weight=settings.weight or (first_named(WEIGHT, rest) if errors == "weight" else None),
    )
    if settings.model is not None:
        return columns
    return replace(columns, model=likely_model(inputs, columns))


def set_names(inputs: Inputs, settings: CurveSettings) -> Sequence[str]:
    return pool_of(inputs, settings).names


def _x_columns(model: str, plain: Sequence[str], free: Sequence[str]) -> tuple[str, ...]:
    """The columns that the formula names, after the one that it calls x."""
    names: tuple[str, ...] = ("x",)
    if find_entry(model) is None:
        with suppress(FormulaError):
            names = parse_equation(model, free)[1].names
    named = [name for name in free if name in names]
    if named and ("x" in named or not find_name("x", names)):
        return tuple(sorted(named, key=lambda name: name != "x"))
    others = [name for name in plain if name not in named and name.casefold() != "y"]
    # x mostly stands left of y, so the last column is not taken for its name alone.
    first = find_name("x", others) or first_named(X, others[:-1]) or next(iter(others), None)
    return (first, *named) if first else tuple(named)
