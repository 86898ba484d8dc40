"""Why a fit cannot be computed, where that shows only once it is tried."""

import numpy as np

from engine.curves.library import LIBRARY
from engine.curves.setup.problem import Problem
from engine.curves.solve.least_squares import LeastSquares
from engine.data.numeric import Floats
from engine.errors import InputError


def check_size(problem: Problem) -> None:
    largest = np.abs(problem.system.y * problem.system.root_weights).max()
    if largest and not 1e-130 < largest < 1e130:
        raise _out_of_range("large" if largest > 1 else "small")


def undefined(problem: Problem, first: int, system: LeastSquares, values: Floats) -> InputError:
    """For the `system` that begins at the set `first`, and is not finite at `values`."""
    wrong = np.flatnonzero(~np.isfinite(system.slopes(values)).all(axis=0))
    if not len(wrong):
        return _out_of_range("large")
    where, entry = problem.points.named(wrong + problem.system.edges[first]), problem.model.entry
    if entry is not None and (system.x["x"][wrong] <= 0).all():
        which = "negative" if system.x["x"][wrong].all() else "zero or negative"
        remedy = "Exclude those rows, or choose another model."
        if twin := LIBRARY.get(f"{entry.name}-log"):
            remedy = f'If x is the logarithm of the dose, choose "{twin.title}" ({twin.name}).'
        text = f"{entry.title} cannot be computed where x is {which}, as in {where}."
        return InputError(f"{text} {remedy}", "model")
    return InputError(
        f"The formula cannot be computed for {where} with any values that were tried. Look "
        "for a division by zero, or the logarithm, root or power of zero or a negative "
        "number. Exclude those rows, change the formula, or give start values.",
        "model",
    )


def _out_of_range(size: str) -> InputError:
    text = f"The numbers are too {size} to square. Rescale x or y, as by changing their units."
    return InputError(text, "y")
