"""The course of a fit, kept so that any iteration can be drawn again."""

from collections.abc import Sequence

import numpy as np

from engine.align.setup.problem import Problem
from engine.align.solve.inls import Iteration
from engine.align.solve.moments import Model
from engine.result import Result

_MOST_POINTS = 6000
_MOST_FRAMES = 300


class Preview:
    """Holds the rows that are drawn: all of them, or a sample of very many."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        rows = problem.rows.sample(_MOST_POINTS)
        matrix = problem.basis.apply(problem.rows.take(rows))
        self._points = {
            "rows": rows,
            "sets": problem.rows.sets[rows],
            "counts": problem.rows.counts,
            "scores": matrix[:, -1].copy(),
            "stand_ins": matrix[:, :-1].copy(),
            "parameter_sd": problem.basis.sd,
            "ends": problem.ends,
            "end_gains": problem.by_ends.gains,
        }

    def result(self, history: Sequence[Iteration]) -> Result:
        """The arrays and labels for the plots; on its own, the preview of a running fit."""
        problem = self._problem
        numbers = np.arange(len(history))
        if len(history) > _MOST_FRAMES:  # a long fit changes most at its start
            numbers = np.unique(np.geomspace(1, len(history), _MOST_FRAMES).round().astype(int)) - 1
        kept = [history[at].model for at in numbers.tolist()]
        models = Model(*map(np.array, zip(*kept, strict=True)))
        course = {
            "iterations": numbers,
            "gains": models.gains,
            "offsets": models.offsets,
            "weights": problem.basis.restore(models).weights,
            "stand_in_weights": models.weights,
            "stand_in_constant": models.constant,
            "rmse": np.sqrt(problem.plain.squared_errors(models) @ problem.plain.share),  # eq. 22
        }
        labels = {"sets": problem.names, "parameters": problem.parameters}
        return Result(False, arrays={**self._points, **course}, labels=labels)
