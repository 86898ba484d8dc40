"""All that is known of how far a solution can be trusted."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.align.assess.accuracy import accuracy
from engine.align.assess.bootstrap import Intervals, bootstrap
from engine.align.assess.cross_validation import Comparison, Folds, compare_ways
from engine.align.assess.outliers import Outliers, parameter_outliers, score_outliers
from engine.align.assess.parameter_importance import Importance, parameter_importance
from engine.align.assess.resampling import Resampler, saying
from engine.align.assess.sensitivity import anchored_shrinkage, ratio_sweep
from engine.align.assess.shared_stimuli import SharedPair, shared_stimuli
from engine.align.setup.problem import Problem
from engine.align.solve.inls import Solution
from engine.align.solve.moments import Model
from engine.align.solve.rows import Rows
from engine.data.numeric import Floats
from engine.progress import Progress


class Points(NamedTuple):
    """For every pooled row. A range has a row of least and one of greatest values."""

    corrected: Floats
    fitted: Floats
    score_range: Floats
    parameter_range: Floats


@dataclass(frozen=True, eq=False)
class Assessment:
    """A part is None where it was not asked for, or could not be had."""

    points: Points
    accuracy: dict[str, Floats]
    score_outliers: Outliers | None
    parameter_outliers: Outliers | None
    shrinkage: float  # see `anchored_shrinkage`
    intervals: Intervals | None = None
    comparison: Comparison | None = None
    importance: Importance | None = None
    sweep: Floats | None = None
    shared: list[SharedPair] | None = None


def assess(problem: Problem, solution: Solution, progress: Progress) -> Assessment:
    settings, model = problem.settings, solution.model
    points = _points(problem, model, progress)
    shrinkage = np.nan
    if settings.anchored:
        shrinkage = anchored_shrinkage(problem, model, saying(progress, "Comparing with INLS"))
    found = Assessment(
        points,
        accuracy(problem, model, points.corrected, points.fitted, progress),
        score_outliers(problem, points.score_range),
        parameter_outliers(problem, points.parameter_range, progress),
        shrinkage,
    )
    if not solution.converged:
        return found
    if settings.stimulus:
        found = replace(found, shared=shared_stimuli(problem, points.corrected, progress))
    if not (settings.bootstrap or settings.folds):
        return found
    resampler = Resampler(problem, progress)
    if settings.bootstrap:
        found = replace(found, intervals=bootstrap(problem, model, resampler, progress))
    if not settings.folds:
        return found
    rest, held = resampler.folds(settings.folds, saying(progress, "Making folds"))
    if len(rest.mass) > 1:
        folds = Folds(rest, held, np.ptp(problem.ends, axis=1))
        found = replace(
            found,
            comparison=compare_ways(problem, model, folds, progress),
            importance=parameter_importance(problem, model, folds, progress),
        )
    if settings.step != "ls":
        found = replace(found, sweep=ratio_sweep(problem, model, progress))
    return found


def _points(problem: Problem, model: Model, progress: Progress) -> Points:
    rows, pool, centre = problem.rows, problem.pool, problem.basis.centre
    weights = problem.basis.restore(model).weights
    fitted, reach = rows.predictions(centre, weights, float(model.constant), progress)
    # A score can be corrected even where its row took no part in the fit.
    pairs = np.full((2, len(pool.names)), np.nan)
    pairs[:, np.isin(pool.names, problem.names)] = model.gains, model.offsets
    corrected = Rows(rows.tables, pool.sets, len(pool.names)).corrected(*pairs)
    return Points(corrected, fitted, np.array(rows.limits(-1)), centre + reach)
