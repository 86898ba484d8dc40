"""The library model that suits the data."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from engine.curves.settings import CurveSettings
from engine.curves.setup.check import checked_model
from engine.curves.setup.guessing.quick_fit import (
    LastAnswer,
    quick_fit,
    rss_of,
    thinned_problem,
)
from engine.curves.setup.problem import Problem, problem_of
from engine.curves.solve.criteria import criteria
from engine.errors import InputError
from engine.method import Inputs

_JUDGED_SETS = 3
_USUAL_MODELS = (
    *("line", "exponential-decay", "michaelis-menten", "logistic-4", "boltzmann"),
    *("exponential-growth", "logistic-growth", "gaussian", "sine", "damped-sine"),
)


_likely = LastAnswer[str]()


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
        scores = _scores(thinned_problem(inputs, plain))
    return min(scores, key=scores.__getitem__, default="line")


def _scores(plain: Problem) -> dict[str, float]:
    largest = np.argsort(-np.diff(plain.system.edges), kind="stable")[:_JUDGED_SETS].tolist()
    scores = {}
    for place, name in enumerate(_USUAL_MODELS):
        named = replace(plain.settings, model=name)
        problem = problem_of(checked_model(named), plain.points, plain.errors, named)
        score = float(place)  # a clear lead is needed to displace a more usual model
        if name == "logistic-4" and plain.log_x:
            score -= 10  # x that was spaced by factors is most often a dose
        for at in largest:
            one = problem.system.of_sets([at])
            values = quick_fit(problem, one, problem.given[at], problem.model.guess(one), 20)
            rss = rss_of(one, values) + one.rounding**2
            score += criteria(rss, len(one.y), len(values), False)[0]
        found = dict(zip(one.names, values, strict=True))
        # A name must not mislead: growth at a negative rate is no growth.
        if np.isfinite(score) and found.get("k", 1) > 0:
            rises = name == "exponential-decay" and found["A"] < 0
            scores["exponential-rise" if rises else name] = score
    return scores
