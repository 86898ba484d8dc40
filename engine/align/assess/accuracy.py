"""How well the scores are predicted, in each set and pooled, by the field's usual statistics."""

import numpy as np

from engine.align.assess.resampling import saying
from engine.align.setup.costs import half_widths
from engine.align.setup.problem import Problem, constants_fitted
from engine.align.solve.moments import Model
from engine.data.numeric import Floats
from engine.progress import Progress, Step

_CONSTANTS_OF_A_SET = 2  # its gain and offset


@np.errstate(all="ignore")
def accuracy(
    problem: Problem, model: Model, corrected: Floats, fitted: Floats, progress: Progress
) -> dict[str, Floats]:
    """Each statistic is an array: the pooled value, then each set's."""
    plain, counts = problem.plain, problem.rows.counts
    points = np.append(counts.sum(), counts)
    pooled_constants = constants_fitted(len(counts), len(problem.parameters))
    constants = np.append(pooled_constants, np.full(len(counts), _CONSTANTS_OF_A_SET))
    squares = _squared_errors(problem, model, corrected, fitted)
    rmse = np.sqrt(np.append(squares @ plain.share, squares))  # eq. 22
    pearson = np.append(plain.pooled_correlation(model), plain.correlations(model))
    pearson[1:] *= np.sign(model.gains)
    margin = np.where(points > 3, 1.96 / np.sqrt(points - 3), np.nan)
    found = {
        "points": points,
        "pearson": pearson,
        "pearson_low": np.tanh(np.arctanh(pearson) - margin),
        "pearson_high": np.tanh(np.arctanh(pearson) + margin),
        "rmse": rmse,
        "own_rmse": rmse / np.append(np.nan, np.abs(model.gains)),
        "constants": constants,
        "adjusted_rmse": rmse * np.sqrt(points / (points - constants)),
    }
    if problem.thorough:
        found["spearman"] = _spearman(problem, corrected, fitted, progress)
    if (widths := half_widths(problem.pool, problem.settings)) is not None:
        progress(Step("Comparing errors with error bars"))
        found |= _beyond_intervals(problem, model, corrected - fitted, widths, constants)
    return {name: np.where(np.isfinite(each), each, np.nan) for name, each in found.items()}


def _squared_errors(problem: Problem, model: Model, corrected: Floats, fitted: Floats) -> Floats:
    squares = problem.plain.squared_errors(model)
    # Moments give an error as a difference of variances, which a near-perfect fit rounds away.
    if (squares > 1e-5 * model.gains**2 * problem.plain.covariance[:, -1, -1]).all():
        return squares
    return _sums(problem, (corrected - fitted) ** 2)[1:] / problem.rows.counts


def _sums(problem: Problem, values: Floats) -> Floats:
    """Over all rows in use, then over each set's."""
    sums = np.bincount(problem.rows.sets + 1, values, len(problem.names) + 1)[1:]
    return np.append(sums.sum(), sums)


def _spearman(problem: Problem, corrected: Floats, fitted: Floats, progress: Progress) -> Floats:
    sets, count = problem.rows.sets, len(problem.names)
    values = []
    for at in range(-1, count):
        rows = np.flatnonzero(sets >= 0 if at < 0 else sets == at)
        report = saying(progress, "Ranking the scores", (at + 1) / (count + 1))
        ranks = [_ranks(each[rows], report) - (len(rows) + 1) / 2 for each in (corrected, fitted)]
        values.append(ranks[0] @ ranks[1] / np.prod(np.linalg.norm(ranks, axis=1)))
    return np.array(values)


def _ranks(values: Floats, progress: Progress) -> Floats:
    """From 1; tied values share their mean rank."""
    progress(Step("Sorting"))
    order = np.argsort(values)
    progress(Step("Ranking"))
    edges = np.flatnonzero(np.diff(values[order], prepend=-np.inf, append=np.inf))
    ranks = np.empty(len(values))
    ranks[order] = np.repeat((edges[:-1] + edges[1:] + 1) / 2, np.diff(edges))
    return ranks


def _beyond_intervals(
    problem: Problem, model: Model, residuals: Floats, widths: Floats, constants: Floats
) -> dict[str, Floats]:
    """RMSE* and the outlier ratio, over the rows that have a confidence interval."""
    beyond = np.abs(residuals) - widths * np.abs(model.gains)[problem.rows.sets]
    known = _sums(problem, np.isfinite(beyond).astype(float))
    if not known[1:].all():  # a pooled figure would speak for sets that have no part in it
        known[0] = 0
    squares = _sums(problem, np.fmax(beyond, 0) ** 2)
    return {
        "rmse_star": np.where(known > constants, np.sqrt(squares / (known - constants)), np.nan),
        "outlier_ratio": _sums(problem, (beyond > 0).astype(float)) / known,
    }
