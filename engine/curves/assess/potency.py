"""Ratios of EC50s, with Fieller's interval."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from engine.curves.assess.assessment import Assessment
from engine.data.numeric import Floats
from engine.formula import parse


class Ratios(NamedTuple):
    """For each set, the reference's EC50 over its own: above 1 if it is the more potent."""

    value: Floats
    std_error: Floats
    ci_low: Floats
    ci_high: Floats


def potency_ratios(assessment: Assessment, quantity: str, reference: int) -> Ratios:
    """Where Fieller's interval would reach 0 or have no end, it is taken on the log scale."""
    system, spread = assessment.system, assessment.uncertainty
    formula = parse(assessment.problem.model.derived.get(quantity, quantity))
    values = dict(zip(system.names, assessment.values.T, strict=True))
    dose, slopes = formula.derivatives(values, formula.names)
    gradients = np.stack(np.broadcast_arrays(dose, *slopes)[1:], axis=1)
    used = [system.names.index(name) for name in formula.names]
    # Relative errors. Sets covary through the columns of the parameters that they share.
    roots = (gradients[:, None] @ spread.roots[:, used])[:, 0] / dose[:, None]
    roots[(spread.loose | spread.at_bound)[:, used].any(axis=1) | assessment.failed] = np.nan
    own, theirs = np.square(roots).sum(axis=1), np.square(roots[reference]).sum()
    both = roots[:, system.own_count :] @ roots[reference, system.own_count :]
    t = spread.quantile
    if system.falls_apart and not assessment.problem.settings.absolute:  # Welch-Satterthwaite
        parts = own**2 / spread.freedom + theirs**2 / spread.freedom[reference]
        t = stdtrit(np.square(own + theirs) / parts, 0.975)
    ratio, relative = dose[reference] / dose, np.sqrt(own + theirs - 2 * both)
    a, b, c = 1 - t**2 * own, 1 - t**2 * both, 1 - t**2 * theirs
    signs = np.array([[-1], [1]])
    fieller = (b + signs * np.sqrt(b**2 - a * c)) / a
    ends = ratio * np.where((a > 0) & (c > 0), fieller, np.exp(signs * t * relative))
    return Ratios(ratio, ratio * relative, *np.where(np.isfinite(ends), ends, np.nan))
