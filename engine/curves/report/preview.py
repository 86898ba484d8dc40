"""The points and the curves of the start values, which the window shows before a fit."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.curves.report.result import preview
from engine.curves.settings import CurveSettings
from engine.curves.setup.guessing.quick_fit import (
    LastAnswer,
    shown_problem,
    start_values,
)
from engine.curves.setup.model_change import settings_for_model
from engine.curves.setup.points import in_range
from engine.curves.setup.problem import Problem
from engine.curves.setup.readings.decline import in_decline
from engine.data.numeric import Floats
from engine.errors import InputError
from engine.method import Inputs
from engine.result import Result


class StartCurves(NamedTuple):
    """`starts` has a value for each parameter of a few sets, by the set's name.

    `sets` counts them all. `outside` has the x and y of their points beyond the range of x.
    """

    drawn: Result
    starts: Mapping[str, Mapping[str, float]]
    sets: int = 0
    outside: Floats = np.empty((2, 0))


_curves = LastAnswer[StartCurves | None]()
_guessed = LastAnswer[Floats]()


def start_curves(inputs: Inputs, settings: CurveSettings) -> StartCurves | None:
    """The points and start curves; the points alone if the model is wrong; else None."""
    return _curves.to(inputs, settings, lambda: _start_curves(inputs, settings))


def _start_curves(inputs: Inputs, settings: CurveSettings) -> StartCurves | None:
    try:
        problem = shown_problem(inputs, settings)
    except InputError:
        bare = replace(settings, x=(settings.x or ())[:1], model="line", start={}, fixed={})
        with suppress(InputError):
            problem = shown_problem(inputs, replace(bare, bounds={}, share=()))
            return StartCurves(preview(problem, problem.given), {})
        return None
    # Guesses ignore start values, so that changing one moves the curve by that parameter alone.
    guesses = _guessed.to(inputs, replace(settings, start={}), lambda: start_values(problem))
    starts = {
        name: dict(zip(problem.system.names, row, strict=True))
        for name, row in zip(problem.points.set_names, guesses.tolist(), strict=True)
    }
    values = np.where(np.isnan(problem.given), guesses, problem.given)
    return StartCurves(
        preview(problem, values), starts, len(problem.points.pool.names), _outside(inputs, problem)
    )


def _outside(inputs: Inputs, problem: Problem) -> Floats:
    if problem.settings.x_range is None and not problem.settings.up_to_top:
        return np.empty((2, 0))
    every = shown_problem(inputs, replace(problem.settings, x_range=None, up_to_top=False)).points
    x, sets = next(iter(every.x.values())), every.pool.sets[every.rows]
    outside = ~in_range(x, problem.settings)
    if problem.settings.up_to_top:
        outside[~outside] = in_decline(x[~outside], every.y[~outside], sets[~outside])
    return np.array([x, every.y])[:, outside]


def rough_fit(inputs: Inputs, settings: CurveSettings, model: str) -> Result:
    """A few sets with a model that is on offer, near its best fit."""
    changes = settings_for_model(model, settings, ()) if model != settings.model else {}
    with np.errstate(all="ignore"):
        problem = shown_problem(inputs, replace(settings, **changes))
        return preview(problem, start_values(problem, 20))
