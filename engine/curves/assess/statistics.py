"""How well the curves fit, overall and set by set."""

from typing import Any

import numpy as np
from scipy.special import chdtrc

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.counts import count_statistics
from engine.curves.settings import MEASURED
from engine.curves.solve.criteria import criteria
from engine.data.numeric import Floats


def overall(assessment: Assessment) -> dict[str, float]:
    system = assessment.system
    rss = np.square(assessment.residuals).sum()
    plain = np.square(system.y - assessment.fitted).sum()
    ones, y = system.whitened(np.ones(len(system.y))), system.whitened(system.y)
    total = np.square(y - ones * (ones @ y) / (ones @ ones)).sum()
    found = (
        {"iterations": assessment.iterations}
        | _closeness(len(y), rss, plain, total, system.rounding)
        | _inference(assessment, len(y), rss, assessment.freedom)
        | count_statistics(system, assessment.fitted, assessment.residuals, assessment.freedom)
    )
    if system.set_count == 1 or not system.falls_apart:
        found |= {name: values[0] for name, values in _lack_of_fit(assessment).items()}
    return {name: float(value) for name, value in found.items()}


def by_set(assessment: Assessment) -> dict[str, Floats]:
    """A set has its own degrees of freedom only if it was fitted alone."""
    system = assessment.system
    if system.set_count == 1 or system.cholesky is not None:
        return {}
    rss = system.summed(np.square(assessment.residuals))
    plain = system.summed(np.square(system.y - assessment.fitted))
    found = _closeness(system.counts, rss, plain, system.variation, 0)
    if system.falls_apart:
        found |= _inference(assessment, system.counts, rss, assessment.uncertainty.freedom)
        found |= _lack_of_fit(assessment)
    counts = count_statistics(
        system, assessment.fitted, assessment.residuals, assessment.uncertainty.freedom, True
    )
    return found | {n: v for n, v in counts.items() if system.falls_apart or "dispersion" not in n}


def _lack_of_fit(assessment: Assessment) -> dict[str, Floats]:
    test = assessment.diagnosis.lack_of_fit
    found = {
        "lack_of_fit_f": test.f,
        "lack_of_fit_freedom": test.between,
        "pure_error_freedom": test.within,
        "lack_of_fit_p": test.chance,
    }
    return found if np.isfinite(test.f).any() else {}


def _closeness(points: Any, rss: Any, plain: Any, total: Any, rounding: float) -> dict[str, Any]:
    return {
        "points": points,
        "weighted_rss": rss,
        "rmse": np.sqrt(plain / points),
        "r_squared": np.where(total > 16 * rounding**2, 1 - rss / total, np.nan),
    }


def _inference(assessment: Assessment, points: Any, rss: Any, freedom: Any) -> dict[str, Any]:
    settings = assessment.problem.settings
    variance = rss / np.where(freedom > 0, freedom, np.nan)
    found = {
        "parameters": points - freedom,
        "degrees_of_freedom": freedom,
        "reduced_chi_squared": variance,
        "residual_sd": np.sqrt(variance),
    }
    if settings.robust != "off":  # the rest take the sum of squares to be the least possible
        return found
    if settings.errors in MEASURED and np.any(freedom > 0):
        found["chi_squared_p"] = chdtrc(np.where(freedom > 0, freedom, np.nan), rss)
    found["aicc"], found["bic"] = criteria(rss, points, points - freedom, settings.absolute)
    return found
