"""The parameters, and quantities that follow from them, such as a half-life or an EC90."""

import re
from typing import NamedTuple

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.setup.model import Model
from engine.data.numeric import Floats
from engine.formula import parse

_EFFECTIVE_DOSE = re.compile(r"(EC|IC|ED|LD|LC|GI)_?\d+", re.IGNORECASE)
_OPEN = np.log(1e6)  # an end that lies further off than this factor is no limit


class Quantity(NamedTuple):
    """`numbers` has a row for each set: value, standard error and both ends of the interval.

    A `common` quantity is the same for all sets.
    """

    numbers: Floats
    common: bool


def parameters(assessment: Assessment) -> dict[str, Quantity]:
    system, found = assessment.system, {}
    errors = np.where(system.held, np.nan, assessment.uncertainty.std_errors)
    for at, name in enumerate(system.names):
        numbers = _numbers(assessment, name, assessment.values[:, at], errors[:, at])
        numbers[system.held[:, at], 2:] = np.nan
        common = assessment.problem.common(at)
        numbers[assessment.withheld & ~system.held[:, at] & (not common)] = np.nan
        found[name] = Quantity(numbers, common)
    return found


def derived(assessment: Assessment) -> dict[str, Quantity]:
    found = {}
    for name, text in assessment.problem.model.derived.items():
        numbers, common = by_formula(assessment, text, name)
        numbers[assessment.withheld & (not common)] = np.nan
        found[name] = Quantity(np.where(np.isfinite(numbers), numbers, np.nan), common)
    return found


def by_formula(assessment: Assessment, text: str, name: str = "") -> Quantity:
    """Standard errors by the delta method, which counts the parameters' correlations."""
    spread, names, formula = assessment.uncertainty, assessment.system.names, parse(text)
    used = [names.index(each) for each in formula.names]
    values = dict(zip(names, assessment.values.T, strict=True))
    value, slopes = formula.derivatives(values, formula.names)
    gradients = np.stack(np.broadcast_arrays(value, *slopes)[1:], axis=1)
    error = np.linalg.norm(np.einsum("sp,spk->sk", gradients, spread.roots[:, used]), axis=1)
    error[spread.loose[:, used].any(axis=1) | (error == 0)] = np.nan
    common = all(assessment.problem.common(at) for at in used)
    return Quantity(_numbers(assessment, name, value, error), common)


def by_factors(model: Model, name: str) -> bool:
    """Whether its doubt is a factor, so that its interval is taken on the log scale."""
    return name in model.log_scale or bool(_EFFECTIVE_DOSE.fullmatch(name))


def _numbers(assessment: Assessment, name: str, value: Floats, error: Floats) -> Floats:
    reach = np.array([[-1], [1]]) * assessment.uncertainty.quantile * error
    ends = value + reach
    if by_factors(assessment.problem.model, name):
        factors = np.where(np.abs(reach / value) < _OPEN, np.exp(reach / value), np.nan)
        ends = np.where(value > 0, value * factors, ends)
    if name in assessment.profile:
        ends = np.where(assessment.sound, assessment.profile[name], ends)
    return np.array([value, error, *ends]).T
