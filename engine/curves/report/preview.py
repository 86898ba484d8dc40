"""A quick first look, for the window: start values, their curves, and a model that suits."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from engine.curves.report.plot_data import suits_log_x
from engine.curves.report.result import preview
from engine.curves.report.statistics import criteria
from engine.curves.settings import CurveSettings
from engine.curves.setup.check import checked_model
from engine.curves.setup.points import points_of, pool_of
from engine.curves.setup.problem import Problem, problem_of
from engine.curves.setup.weights import Errors, sigma_of
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.search.rounds import searched
from engine.curves.solve.search.sample import sample_of
from engine.curves.solve.search.tidy import tidied
from engine.data import DataSet
from engine.data.numeric import Floats
from engine.errors import InputError
from engine.method import Inputs
from engine.result import Result

T = TypeVar("T")
_MOST_SETS, _MOST_POINTS, _JUDGED_SETS = 8, 20_000, 3
_USUAL_MODELS = (
    *("line", "exponential-decay", "michaelis-menten", "logistic-4", "boltzmann"),
    *("exponential-growth", "logistic-growth", "gaussian", "sine", "damped-sine"),
)


class Opening(NamedTuple):
    """`starts` has a value for each parameter of the first few sets, by the set's name.

    `sets` counts them all.
    """

    drawn: Result
    starts: Mapping[str, Mapping[str, float]]
    sets: int = 0


class _LastAnswer(Generic[T]):
    """The same is asked several times after each change in the window."""

    def __init__(self) -> None:
        self._kept: tuple[tuple[DataSet, ...], CurveSettings, T] | None = None

    def to(self, inputs: Inputs, settings: CurveSettings, work: Callable[[], T]) -> T:
        kept = self._kept
        if kept is None or kept[:2] != (inputs.data, settings):
            with np.errstate(all="ignore"):
                kept = self._kept = (inputs.data, settings, work())
        return kept[2]


_opened = _LastAnswer[Opening | None]()
_guessed = _LastAnswer[Floats]()
_likely = _LastAnswer[str]()


def opening(inputs: Inputs, settings: CurveSettings) -> Opening | None:
    """The points and start curves; the points alone if the model is wrong; else None."""
    return _opened.to(inputs, settings, lambda: _opening(inputs, settings))


def likely_model(inputs: Inputs, settings: CurveSettings) -> str:
    """The best of a few usual models, by AICc on the largest sets."""
    plain = CurveSettings(
        x=settings.x,
        y=settings.y,
        set_column=settings.set_column,
        errors=settings.errors,
        sigma=settings.sigma,
        weight=settings.weight,
        model=_USUAL_MODELS[0],
    )
    return _likely.to(inputs, plain, lambda: _best_model(inputs, plain))


def _best_model(inputs: Inputs, plain: CurveSettings) -> str:
    scores = {}
    with suppress(InputError):
        scores = _scores(_task(inputs, plain))
    return min(scores, key=scores.__getitem__, default="line")


def _scores(plain: Problem) -> dict[str, float]:
    largest = np.argsort(-np.diff(plain.system.edges), kind="stable")[:_JUDGED_SETS].tolist()
    scores = {}
    for place, name in enumerate(_USUAL_MODELS):
        named = replace(plain.settings, model=name)
        problem = problem_of(checked_model(named), plain.points, plain.errors, named)
        score = float(place)  # a clear lead is needed to displace a more usual model
        if name == "logistic-4" and suits_log_x(plain):
            score -= 10  # x that was spaced by factors is most often a dose
        for at in largest:
            one = problem.system.of_sets([at])
            values = _start(problem, one, problem.given[at], problem.model.guess(one), 20)
            rss = _rss(one, values) + one.rounding**2
            score += criteria(rss, len(one.y), len(values), False)[0]
        found = dict(zip(one.names, values, strict=True))
        # A name must not mislead: growth at a negative rate is no growth.
        if np.isfinite(score) and found.get("k", 1) > 0:
            rises = name == "exponential-decay" and found["A"] < 0
            scores["exponential-rise" if rises else name] = score
    return scores


def _opening(inputs: Inputs, settings: CurveSettings) -> Opening | None:
    try:
        problem = _task(inputs, settings)
    except InputError:
        bare = replace(settings, x=(settings.x or ())[:1], model="line", start={}, fixed={})
        with suppress(InputError):
            problem = _task(inputs, replace(bare, bounds={}, share=()))
            return Opening(preview(problem, problem.given), {})
        return None
    # Guesses ignore start values, so that changing one moves the curve by that parameter alone.
    guesses = _guessed.to(inputs, replace(settings, start={}), lambda: _guesses(problem))
    starts = {
        name: dict(zip(problem.system.names, row, strict=True))
        for name, row in zip(problem.points.set_names, guesses.tolist(), strict=True)
    }
    values = np.where(np.isnan(problem.given), guesses, problem.given)
    return Opening(preview(problem, values), starts, len(problem.points.pool.names))


def _guesses(problem: Problem) -> Floats:
    """Set by set; shared parameters are those of the first."""
    system = problem.system
    values = np.where(system.held, problem.given, np.nan)
    for at in range(system.set_count):
        one = system.of_sets([at])
        given = np.where(system.shared, values[0], values[at])
        if problem.model.entry is not None:
            values[at] = _start(problem, one, given, problem.model.guess(one), 0)
            continue
        found = _start(problem, one, given, values[max(at - 1, 0)], 10)
        # The set before is a quick start, but a far worse fit than the first calls for a search.
        if at and _rss(one, found) > 3 * _rss(system.of_sets([0]), values[0]):
            afresh = _start(problem, one, given, np.full_like(given, np.nan), 10)
            found = afresh if _rss(one, afresh) < _rss(one, found) else found
        values[at] = found
    return values


def _rss(one: LeastSquares, values: Floats) -> float:
    rss = float(np.square(one.whitened(one.y - one.curve(values[None]))).sum())
    return rss if np.isfinite(rss) else np.inf


def _task(inputs: Inputs, settings: CurveSettings) -> Problem:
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
    return problem_of(model, points, Errors(sigma), settings)


def _start(problem: Problem, one: LeastSquares, given: Floats, seed: Floats, steps: int) -> Floats:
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
