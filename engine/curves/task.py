"""Tables and settings, put as a problem for the solver."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.curves.model import Model
from engine.curves.parameters import parameters_of
from engine.curves.points import Points
from engine.curves.problem import Problem
from engine.curves.settings import CurveSettings
from engine.curves.weights import Errors
from engine.data.numeric import Floats


@dataclass(frozen=True, eq=False)
class Task:
    """`given` has the start and fixed values, by set and parameter, and NaN for the rest."""

    settings: CurveSettings
    model: Model
    points: Points
    errors: Errors
    problem: Problem
    given: Floats

    def label(self, at: int) -> str:
        """A set as result tables name it: not at all, if it is the only one."""
        return self.points.set_names[at] if len(self.points.pool.names) > 1 else ""

    def owner(self, at: int, parameter: int) -> str:
        """The set that a value belongs to; none if it is shared, or fixed alike for all."""
        return "" if self.common(parameter) else self.label(at)

    def common(self, parameter: int) -> bool:
        held, given = self.problem.held[:, parameter], self.given[:, parameter]
        return bool(self.problem.shared[parameter] or (held.all() and not np.ptp(given)))


def task_of(model: Model, points: Points, errors: Errors, settings: CurveSettings) -> Task:
    """`points` must be in order."""
    given, held, shared, low, high = parameters_of(model, points.pool.names, settings)
    present = points.counts > 0
    problem = Problem(
        model.formula,
        model.parameters,
        points.x,
        points.y,
        1 / errors.sigma,
        np.append(0, np.cumsum(points.counts[present])),
        shared,
        held[present],
        low,
        high,
        errors.cholesky,
    )
    return Task(settings, model, points, errors, problem, given[present])
