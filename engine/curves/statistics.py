"""How well the curves fit, overall and set by set."""

import math

import numpy as np
from scipy.special import chdtrc

from engine.curves.outcome import Outcome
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


def statistics(outcome: Outcome) -> dict[str, dict[str, float]]:
    """By set, with "" for all together. A set has its own degrees of freedom if fitted alone."""
    problem, task = outcome.problem, outcome.task
    starts, counts = problem.edges[:-1], np.diff(problem.edges)
    rss = np.add.reduceat(np.square(outcome.residuals), starts)
    plain = np.add.reduceat(np.square(problem.y - outcome.fitted), starts)
    ones, y = problem.whitened(np.ones(len(problem.y))), problem.whitened(problem.y)
    total = float(np.square(y - ones * (ones @ y) / (ones @ ones)).sum())
    freedom = int(sum(part.uncertainty.freedom[0] for part in outcome.parts))
    found = {
        "": {"iterations": float(outcome.iterations)}
        | _closeness(len(y), rss.sum(), plain.sum(), total, problem.rounding)
        | _inference(outcome, len(y), rss.sum(), freedom)
    }
    if problem.set_count > 1 and problem.cholesky is None:
        means = np.add.reduceat(ones * y, starts) / np.add.reduceat(ones * ones, starts)
        totals = np.add.reduceat(np.square(y - ones * means[problem.sets]), starts)
        for at, count in enumerate(counts.tolist()):
            own = _closeness(count, rss[at], plain[at], totals[at], 0)
            if problem.falls_apart:
                own |= _inference(outcome, count, rss[at], int(outcome.uncertainty.freedom[at]))
            found[task.label(at)] = own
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


def _inference(outcome: Outcome, points: int, rss: float, freedom: int) -> dict[str, float]:
    settings = outcome.task.settings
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
