"""Rough fits of a sample of the points, quick enough to run at each change in the window."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Generic, TypeVar

import numpy as np

from engine.curves.settings import CurveSettings
from engine.curves.setup.check import checked_model
from engine.curves.setup.errors.weights import Errors, sigma_of
from engine.curves.setup.points import Points, points_of, pool_of
from engine.curves.setup.problem import Problem, problem_of
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.search.rounds import searched
from engine.curves.solve.search.sample import sample_of
from engine.curves.solve.search.tidy import tidied
from engine.data import DataSet
from engine.data.numeric import Floats, Ints
from engine.errors import InputError
from engine.method import Inputs

T = TypeVar("T")
_MOST_SETS, _JUDGED_SETS, _MOST_POINTS = 8, 5, 20_000


class LastAnswer(Generic[T]):
    """The same is asked several times after each change in the window."""

    def __init__(self) -> None:
        self._kept: tuple[tuple[DataSet, ...], CurveSettings, T] | None = None

    def to(self, inputs: Inputs, settings: CurveSettings, work: Callable[[], T]) -> T:
        kept = self._kept
        if kept is None or kept[:2] != ((*inputs.data, *inputs.others.values()), settings):
            with np.errstate(all="ignore"):
                kept = self._kept = ((*inputs.data, *inputs.others.values()), settings, work())
        return kept[2]


def thinned_problem(inputs: Inputs, settings: CurveSettings, clearest: bool = False) -> Problem:
    """Of no more sets and points than a plot can show: the first sets, or the `clearest`."""
    return _thinned(inputs, settings, _clearest if clearest else _first)


def shown_problem(inputs: Inputs, settings: CurveSettings) -> Problem:
    """The same for a plot, which passes over level sets such as the empty rim of a plate."""
    return _thinned(inputs, settings, _first_that_change)


def _thinned(inputs: Inputs, settings: CurveSettings, choose: Callable[[Points], Ints]) -> Problem:
    model = checked_model(settings)
    points = points_of(pool_of(inputs, settings), model, settings)
    shown = choose(points)
    rows = np.flatnonzero(np.isin(points.pool.sets[points.rows], shown))
    points = points.take(rows[:: 1 + len(rows) // _MOST_POINTS]).in_order()
    sigma = None
    if settings.errors not in ("replicates", "covariance"):
        with suppress(InputError):
            sigma = sigma_of(points, model, settings)
    if sigma is None or not (np.square(1 / sigma) > 0).all():  # the fit says what is wrong
        settings, sigma = replace(settings, errors="none"), np.ones(len(points.y))
    return problem_of(model, points, Errors(sigma), settings)


def with_model(plain: Problem, name: str) -> Problem:
    settings = replace(plain.settings, model=name)
    return problem_of(checked_model(settings), plain.points, plain.errors, settings)


def _first(points: Points) -> Ints:
    return np.flatnonzero(points.counts)[:_MOST_SETS]


def _first_that_change(points: Points) -> Ints:
    """Judged on all of each set, so that the same ones stay in view as the range is dragged."""
    pool, fitted = points.pool, np.flatnonzero(points.counts)
    known = np.isfinite(pool.y) & (pool.sets >= 0)
    spread = _spread(pool.sets[known], pool.y[known], len(points.counts))[fitted]
    level = spread < np.quantile(spread, 0.95) / 10 if len(fitted) else spread
    return np.sort(fitted[np.argsort(level, kind="stable")[:_MOST_SETS]])


def _spread(sets: Ints, y: Floats, count: int) -> Floats:
    """Each set's SD."""
    sizes = np.maximum(np.bincount(sets, minlength=count), 1)
    means = np.bincount(sets, y, count) / sizes
    return np.sqrt(np.bincount(sets, np.square(y - means[sets]), count) / sizes)


def _clearest(points: Points) -> Ints:
    """A few of the sets whose y changes much, as flat or short ones tell nothing of the shape."""
    counts = np.maximum(points.counts, 1)
    spread = _spread(points.pool.sets[points.rows], points.y, len(counts))
    order = np.argsort(-spread, kind="stable")
    order = order[points.counts[order] >= counts.max() / 2]
    order = order[~(spread[order] < np.quantile(spread[order], 0.95) / 3)]
    # From all through them: the very widest may be so only for an outlier.
    return np.unique(
        order[((np.arange(_JUDGED_SETS) + 0.5) * len(order) / _JUDGED_SETS).astype(int)]
    )


def start_values(problem: Problem, steps: int = 0) -> Floats:
    """Set by set, sharing as the first has it. A library's guess is refined by `steps`."""
    system = problem.system
    values = np.where(system.held, problem.given, np.nan)
    for at in range(system.set_count):
        one = system.of_sets([at])
        given = np.where(system.shared, values[0], values[at])
        if problem.model.entry is not None:
            values[at] = quick_fit(problem, one, given, problem.model.guess(one), steps)
            continue
        found = quick_fit(problem, one, given, values[max(at - 1, 0)], 10)
        # The set before is a quick start, but a far worse fit than the first calls for a search.
        if at and rss_of(one, found) > 3 * rss_of(system.of_sets([0]), values[0]):
            afresh = quick_fit(problem, one, given, np.full_like(given, np.nan), 10)
            found = afresh if rss_of(one, afresh) < rss_of(one, found) else found
        values[at] = found
    return values


def rss_of(one: LeastSquares, values: Floats) -> float:
    rss = float(np.square(one.whitened(one.y - one.curve(values[None]))).sum())
    return rss if np.isfinite(rss) else np.inf


def quick_fit(
    problem: Problem, one: LeastSquares, given: Floats, seed: Floats, steps: int
) -> Floats:
    """`given` as it is, and the rest from `seed` after some `steps`, or from a short search."""
    free = np.isnan(given)
    if not free.any():
        return given
    rng = np.random.default_rng(problem.settings.seed)
    sample = sample_of(replace(one, held=~free[None]), given[None], 100, rng)
    found = seed[None, free].clip(sample.low, sample.high)
    if np.isnan(found[0, ~sample.linear]).any():
        nothing = np.full(len(sample.names), np.nan)
        found = searched(sample, found[:0], nothing, 1, rng, lambda best: None, rounds=1)
        found = np.array([tidied(sample, found[0], nothing) if len(found) else nothing])
    values = given.copy()
    values[free] = sample.descended(found, steps)[0][0]
    return values
