"""Counts as a kind of error: Poisson, or binomial for so many out of so many."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.curves.settings import CurveSettings
from engine.curves.setup.guessing.column_names import number_columns
from engine.curves.setup.points import Points
from engine.curves.solve.likelihood import Deviance
from engine.data import Table
from engine.data.names import find_name
from engine.data.numeric import Flags, Floats
from engine.errors import InputError
from engine.result import Finding

_TRIALS = re.compile("n|totals?|trials|tested|exposed|treated|sown|seeds|subjects|animals|size")
_EVENTS = re.compile(
    r"dead|died|deaths?|kill\w*|affected|alive|surviv\w*|germ\w*|hatched|positives?|infected"
    r"|respond\w*|success\w*|correct|events|cases|immobil\w*|number"
)


def deviance_of(points: Points, settings: CurveSettings) -> Deviance:
    """Raises InputError where the numbers cannot be counts."""
    if settings.errors == "poisson":
        remedy = "Use the counts as they were, with nothing subtracted, or another kind of error."
        _refuse(points, points.y < 0, "A count cannot be negative, as it is in", remedy, "y")
        return Deviance()
    trials = np.ones(len(points.y))
    if settings.trials:
        trials = points.pool.numbers(settings.trials, "trials")[points.rows]
        text = f'"{settings.trials}" is not a whole number above zero in'
        remedy = "Give the number tested there, or exclude those rows."
        _refuse(points, ~((trials > 0) & _whole(trials)), text, remedy, "trials")
    events = points.y * trials
    wrong = ~(_whole(events) & (points.y >= 0) & (points.y <= 1))
    if settings.trials:
        text = f'y is not a whole number from 0 to "{settings.trials}" in'
        _refuse(points, wrong, text, "y must be how many responded, not their share.", "y")
    remedy = "Choose the column that says out of how many."
    _refuse(points, wrong, "y is neither 0 nor 1 in", remedy, "trials")
    return Deviance(trials)


def rough_sigma(points: Points, settings: CurveSettings) -> Floats:
    """The scatter that each count suggests by itself, to search for start values with."""
    trials = deviance_of(points, settings).trials
    if trials is None:
        return np.sqrt(points.y + 1)
    share = (points.y * trials + 1) / (trials + 2)
    return np.sqrt(share * (1 - share) / trials)


def count_findings(points: Points, settings: CurveSettings) -> tuple[Finding, ...]:
    if settings.errors != "poisson" or settings.overdispersion or _whole(points.y).all():
        return ()
    text = (
        "Not every y is a whole number. Rates and averages do not scatter as counts do, so the "
        "intervals may be far off. Fit the counts themselves, or allow for overdispersion."
    )
    return (Finding("warning", text),)


def trials_column(tables: Sequence[Table], y: str, taken: Sequence[str]) -> str:
    """The column that y counts out of, going by its name and numbers; empty if there is none."""
    others = [name for name in number_columns(tables) if not find_name(name, [y, *taken])]
    found = (
        name for name in others if _has_word(_TRIALS, name) and _counts_out_of(tables, y, name)
    )
    return next(found, "")


def suggested_counts(tables: Sequence[Table], given: CurveSettings) -> dict[str, Any]:
    """Binomial errors, where columns have names such as "dead" and "total" and numbers to match."""
    if given.errors not in (None, "binomial") or given.sigma or given.weight or given.covariance:
        return {}
    numbers = [name for name in number_columns(tables) if not find_name(name, given.x or ())]
    for y in numbers if len(number_columns(tables)) > 2 else ():
        chosen = find_name(y, given.y_columns) if given.y else True
        if chosen and (_has_word(_EVENTS, y) or (given.y and given.errors)):
            trials = given.trials or trials_column(tables, y, given.x or ())
            if trials and trials != y:
                return {"errors": "binomial", "y": y, "trials": trials}
    return {}


def _counts_out_of(tables: Sequence[Table], y: str, trials: str) -> bool:
    events, out_of = (np.concatenate([t.numbers(n).values for t in tables]) for n in (y, trials))
    known = np.isfinite(events + out_of)
    events, out_of = events[known], out_of[known]
    counted = _whole(events) & _whole(out_of) & (events >= 0) & (events <= out_of)
    return bool(known.any() and counted.all() and (events < out_of).any())


def _has_word(pattern: re.Pattern[str], name: str) -> bool:
    return any(map(pattern.fullmatch, re.findall(r"[^\W\d_]+", name.casefold())))


def _whole(values: Floats) -> Flags:
    return np.asarray(np.abs(values - np.round(values)) < 1e-6)


def _refuse(points: Points, wrong: Flags, text: str, remedy: str, setting: str) -> None:
    if wrong.any():
        raise InputError(f"{text} {points.named(wrong)}. {remedy}", setting)
