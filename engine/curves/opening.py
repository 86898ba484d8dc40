"""A quick first look, for the window: start values, their curves, and a model that suits."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from engine.curves.check import checked_model
from engine.curves.guess import guess, likely_set_column, likely_sigma
from engine.curves.points import points_of, pool_of
from engine.curves.problem import Problem
from engine.curves.report import preview
from engine.curves.search.rounds import searched
from engine.curves.search.sample import sample_of
from engine.curves.search.tidy import tidied
from engine.curves.settings import CurveSettings
from engine.curves.statistics import criteria
from engine.curves.task import Task, task_of
from engine.curves.weights import Errors, sigma_of
from engine.data import Table
from engine.data.numeric import Floats
from engine.errors import InputError
from engine.method import Inputs
from engine.result import Result

_MOST_SETS, _MOST_POINTS = 8, 20_000
_USUAL_MODELS = (
    *("line", "exponential-decay", "michaelis-menten", "logistic-4", "boltzmann"),
    *("exponential-growth", "gaussian", "sine", "damped-sine"),
)


class Opening(NamedTuple):
    """`starts` has a value for each parameter of the first few sets, by the set's name."""

    drawn: Result
    starts: Mapping[str, Mapping[str, float]]


_last: list[tuple[Inputs, CurveSettings, Opening | None]] = []


def opening(inputs: Inputs, settings: CurveSettings) -> Opening | None:
    """The points and start curves; the points alone if the model is wrong; else None."""
    # The plot and the parameter table both ask, after each change.
    if not _last or _last[0][0].data != inputs.data or _last[0][1] != settings:
        with np.errstate(all="ignore"):
            _last[:] = [(inputs, settings, _opening(inputs, settings))]
    return _last[0][2]


def suggest(inputs: Inputs) -> dict[str, Any]:
    """The column of sets, the error bars, and the best of a few usual models."""
    tables = inputs.of_type(Table)
    if not tables:
        return {}
    chosen: dict[str, Any] = {"set_column": likely_set_column(tables)}
    if sigma := likely_sigma(tables):
        chosen |= {"errors": "sigma", "sigma": sigma}
    settings = guess(inputs, CurveSettings(**chosen))
    scores = {}
    with suppress(InputError), np.errstate(all="ignore"):
        points = _task(inputs, settings)
        first = int(np.diff(points.problem.edges).argmax())
        for name in _USUAL_MODELS:
            named = replace(settings, model=name)
            task = task_of(checked_model(named), points.points, points.errors, named)
            one = task.problem.of_sets([first])
            values = _start(task, one, task.given[first], task.model.guess(one), 30)
            rss = float(np.square(one.whitened(one.y - one.curve(values[None]))).sum())
            # A clear lead is needed to displace a more usual model.
            scores[name] = criteria(rss + one.rounding**2, len(one.y), len(values), False)[0] + len(
                scores
            )
    known = {name: score for name, score in scores.items() if np.isfinite(score)}
    return chosen | ({"model": min(known, key=known.__getitem__)} if known else {})


def _opening(inputs: Inputs, settings: CurveSettings) -> Opening | None:
    try:
        task = _task(inputs, settings)
    except InputError:
        bare = replace(settings, x=(settings.x or ())[:1], model="line", start={}, fixed={})
        with suppress(InputError):
            task = _task(inputs, replace(bare, bounds={}, share=()))
            return Opening(preview(task, task.given), {})
        return None
    problem, values = task.problem, task.given.copy()
    for at in range(problem.set_count):
        one = problem.of_sets([at])
        given = np.where(problem.shared, values[0], values[at])
        if task.model.entry is not None:
            values[at] = _start(task, one, given, task.model.guess(one), 0)
        else:
            values[at] = _start(task, one, given, values[max(at - 1, 0)], 10)
    starts = {
        name: dict(zip(problem.names, row, strict=True))
        for name, row in zip(task.points.set_names, values.tolist(), strict=True)
    }
    return Opening(preview(task, values), starts)


def _task(inputs: Inputs, settings: CurveSettings) -> Task:
    """Of no more sets and points than a plot can show."""
    model = checked_model(settings)
    points = points_of(pool_of(inputs, settings), model, settings)
    shown = np.flatnonzero(points.counts)[:_MOST_SETS]
    rows = np.flatnonzero(points.pool.sets[points.rows] <= shown[-1])
    points = points.take(rows[:: 1 + len(rows) // _MOST_POINTS]).in_order()
    sigma = None
    if settings.errors not in ("replicates", "covariance"):
        with suppress(InputError):
            sigma = sigma_of(points, model, settings)
    if sigma is None:
        settings, sigma = replace(settings, errors="none"), np.ones(len(points.y))
    return task_of(model, points, Errors(sigma), settings)


def _start(task: Task, one: Problem, given: Floats, seed: Floats, steps: int) -> Floats:
    """`given` as it is, and the rest from `seed` after some `steps`, or from a short search."""
    free = np.isnan(given)
    if not free.any():
        return given
    rng = np.random.default_rng(task.settings.seed)
    sample = sample_of(replace(one, held=~free[None]), given[None], 100, rng)
    found = seed[None, free].clip(sample.low, sample.high)
    if np.isnan(found[0, ~sample.linear]).any():
        nothing = np.full(len(sample.names), np.nan)
        found = searched(sample, found[:0], nothing, 1, rng, lambda best: None, rounds=1)
        found = np.array([tidied(sample, found[0], nothing) if len(found) else nothing])
    values = given.copy()
    values[free] = sample.descended(found, steps)[0][0]
    return values
