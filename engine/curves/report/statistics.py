"""How well the curves fit, overall and set by set."""

import math

import numpy as np
from scipy.special import chdtrc

from engine.curves.assess.assessment import Assessment
from engine.curves.settings import MEASURED
from engine.result import ResultTable, Statistic, statistics_table

WORDS = {
    "parameters": "Parameters fitted",
    "degrees_of_freedom": "Degrees of freedom",
    "weighted_rss": "χ² (weighted sum of squares)",
    "reduced_chi_squared": "χ² per degree of freedom",
    "chi_squared_p": "P of so large a χ²",
    "residual_sd": "Residual standard deviation (weighted)",
    "rmse": "Root-mean-square residual",
    "r_squared": "R²",
    "aicc": "AICc",
    "bic": "BIC",
}


def statistics(assessment: Assessment) -> dict[str, dict[str, float]]:
    """By set, with "" for all together. A set has its own degrees of freedom if fitted alone."""
    system, problem = assessment.system, assessment.problem
    starts, counts = system.edges[:-1], np.diff(system.edges)
    rss = np.add.reduceat(np.square(assessment.residuals), starts)
    plain = np.add.reduceat(np.square(system.y - assessment.fitted), starts)
    ones, y = system.whitened(np.ones(len(system.y))), system.whitened(system.y)
    total = float(np.square(y - ones * (ones @ y) / (ones @ ones)).sum())
    freedom = int(sum(part.uncertainty.freedom[0] for part in assessment.parts))
    found = {
        "": {"iterations": float(assessment.iterations)}
        | _closeness(len(y), rss.sum(), plain.sum(), total, system.rounding)
        | _inference(assessment, len(y), rss.sum(), freedom)
    }
    if system.set_count > 1 and system.cholesky is None:
        means = np.add.reduceat(ones * y, starts) / np.add.reduceat(ones * ones, starts)
        totals = np.add.reduceat(np.square(y - ones * means[system.sets]), starts)
        for at, count in enumerate(counts.tolist()):
            own = _closeness(count, rss[at], plain[at], totals[at], 0)
            if system.falls_apart:
                own |= _inference(
                    assessment, count, rss[at], int(assessment.uncertainty.freedom[at])
                )
            found[problem.label(at)] = own
    return found


def as_table(found: dict[str, dict[str, float]]) -> ResultTable:
    rows = (Statistic(name, of, value) for of, own in found.items() for name, value in own.items())
    return statistics_table(rows, WORDS)


def criteria(rss: float, points: int, parameters: int, absolute: bool) -> tuple[float, float]:
    """AICc and BIC, less their constants. A scatter that is estimated counts as a parameter."""
    count = parameters + (not absolute)
    misfit = rss if absolute else points * math.log(rss / points) if rss > 0 else math.nan
    small_sample = (
        2 * count * (count + 1) / (points - count - 1) if points > count + 1 else math.nan
    )
    return misfit + 2 * count + small_sample, misfit + count * math.log(points)


def _closeness(
    points: int, rss: float, plain: float, total: float, rounding: float
) -> dict[str, float]:
    return {
        "points": points,
        "weighted_rss": rss,
        "rmse": math.sqrt(plain / points),
        "r_squared": 1 - rss / total if total > 16 * rounding**2 else math.nan,
    }


def _inference(assessment: Assessment, points: int, rss: float, freedom: int) -> dict[str, float]:
    settings = assessment.problem.settings
    variance = rss / freedom if freedom > 0 else math.nan
    found = {
        "parameters": float(points - freedom),
        "degrees_of_freedom": float(freedom),
        "reduced_chi_squared": variance,
        "residual_sd": math.sqrt(variance),
    }
    if settings.robust != "off":  # the rest take the sum of squares to be the least possible
        return found
    if settings.errors in MEASURED and freedom > 0:
        found["chi_squared_p"] = float(chdtrc(freedom, rss))
    found["aicc"], found["bic"] = criteria(rss, points, points - freedom, settings.absolute)
    return found
