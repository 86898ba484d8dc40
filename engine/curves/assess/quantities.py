"""Quantities that follow from the parameters, such as a half-life or an EC90."""

from typing import NamedTuple

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.data.numeric import Floats
from engine.formula import parse


class Quantity(NamedTuple):
    """`numbers` has a row for each set: value, standard error and both ends of the interval.

    A `common` quantity is the same for all sets.
    """

    numbers: Floats
    common: bool


def parameters(assessment: Assessment) -> dict[str, Quantity]:
    problem, held = assessment.problem, assessment.system.held
    errors = np.where(held, np.nan, assessment.uncertainty.std_errors)
    ends = np.where(held, np.nan, assessment.intervals)
    numbers = np.array([assessment.values, errors, *ends]).T
    names = assessment.system.names
    return {name: Quantity(numbers[at], problem.common(at)) for at, name in enumerate(names)}


def derived(assessment: Assessment) -> dict[str, Quantity]:
    """Standard errors by the delta method, which counts the parameters' correlations."""
    problem, spread, names = assessment.problem, assessment.uncertainty, assessment.system.names
    found = {}
    for name, text in problem.model.derived.items():
        formula = parse(text)
        used = [names.index(each) for each in formula.names]
        values = dict(zip(names, assessment.values.T, strict=True))
        value, slopes = formula.derivatives(values, formula.names)
        gradients = np.stack(np.broadcast_arrays(value, *slopes)[1:], axis=1)
        error = np.linalg.norm(gradients[:, None] @ spread.roots[:, used], axis=(1, 2))
        error[spread.loose[:, used].any(axis=1) | (error == 0)] = np.nan
        reach = spread.quantile * error
        numbers = np.array([value, error, value - reach, value + reach]).T
        common = all(problem.common(at) for at in used)
        found[name] = Quantity(np.where(np.isfinite(numbers), numbers, np.nan), common)
    return found
