"""Which columns hold what, as far as their names and contents tell."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from engine.curves.library import find_entry
from engine.curves.report.preview import likely_model
from engine.curves.settings import CurveSettings
from engine.curves.setup.points import pool_of
from engine.data import NumberColumn, Table, TextColumn
from engine.data.names import find_name
from engine.formula import FormulaError, parse_equation
from engine.method import Inputs


def _words(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W\d_])({words})(?![^\W\d_])", re.IGNORECASE)


_X = _words(r"x|t|time|dose|conc\w*|substrate|temp\w*|wave\w*|age|days?|hours?|minutes|freq\w*")
_Y = _words("y|response|signal|rate|intensity|counts?|absorbance|od|mean|value")
_SIGMA = _words(
    r"sd|se|sem|std$|std?[\W_]*(dev|err)\w*|deviation|sigma|σ|y?err(ors?)?|unc|uncert\w*|dy|sy"
)
_WEIGHT = _words("w|wt|weights?")
_COUNTER = _words("row(names?)?|index|id|no|nr|obs|rep(licate)?|unnamed")


def guess(inputs: Inputs, settings: CurveSettings) -> CurveSettings:
    tables = inputs.of_type(Table)
    if not tables:
        return settings
    numbers = _number_columns(tables)
    given = (name for name in ("sigma", "weight", "covariance") if getattr(settings, name))
    errors = settings.errors or next(given, "none")
    x = settings.x
    if x and len(x) > 1:  # the list was cut at commas, which may have been part of one name
        x = next(((n,) for n in numbers if tuple(map(str.strip, n.split(","))) == x), x)
    taken = [settings.y, settings.set_column, settings.sigma, settings.weight, *(x or ())]
    free = [name for name in numbers if find_name(name, filter(None, taken)) is None]
    plain = [name for name in free if not _SIGMA.search(name) and not _COUNTER.search(name)]
    if len(plain) < (x is None) + (settings.y is None):
        plain = free
    if x is None:
        x = _x_columns(settings.model or "line", plain, free) or None
    plain = [name for name in plain if name not in (x or ())]
    y = settings.y or find_name("y", plain) or _first(_Y, plain) or next(iter(plain), None)
    rest = [name for name in free if name != y and name not in (x or ())]
    columns = replace(
        settings,
        x=x,
        y=y,
        errors=errors,
        sigma=settings.sigma or (_first(_SIGMA, rest) if errors == "sigma" else None),
        weight=settings.weight or (_first(_WEIGHT, rest) if errors == "weight" else None),
    )
    if settings.model is not None:
        return columns
    return replace(columns, model=likely_model(inputs, columns))


def suggest(inputs: Inputs, given: CurveSettings) -> dict[str, Any]:
    """Sets and error bars. They change the answer, so only the window, which shows them, asks."""
    tables = inputs.of_type(Table)
    if not tables:
        return {}
    errors = {"errors": "sigma"} if _has_error_bars(tables) else {}
    return {"set_column": _set_column(tables), **errors}


def set_names(inputs: Inputs, settings: CurveSettings) -> Sequence[str]:
    return pool_of(inputs, settings).names


def _set_column(tables: Sequence[Table]) -> str:
    """A column of labels that cuts a single table into a few sets of several rows."""
    for column in tables[0].columns if len(tables) == 1 else ():
        if isinstance(column, TextColumn) and not _COUNTER.search(column.name):
            counts = np.bincount(column.as_text.codes)
            if len(counts) > 1 and np.median(counts) >= 4:
                return column.name
    return ""


def _has_error_bars(tables: Sequence[Table]) -> bool:
    numbers = _number_columns(tables)
    name = _first(_SIGMA, numbers[1:]) if len(numbers) > 2 else None
    return name is not None and all((table.numbers(name).values > 0).any() for table in tables)


def _number_columns(tables: Sequence[Table]) -> list[str]:
    return [
        name
        for name in tables[0].names
        if all(isinstance(table.find(name), NumberColumn) for table in tables)
    ]


def _first(pattern: re.Pattern[str], names: Sequence[str]) -> str | None:
    return next((name for name in names if pattern.search(name)), None)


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
    first = find_name("x", others) or _first(_X, others[:-1]) or next(iter(others), None)
    return (first, *named) if first else tuple(named)
