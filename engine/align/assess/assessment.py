"""All that is known of how far a solution can be trusted."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.align.assess.accuracy import accuracy
from engine.align.assess.bootstrap import Intervals, bootstrap, flat
from engine.align.assess.corrections import Corrections
from engine.align.assess.jackknife import link_every_group
from engine.align.assess.leakage import leaking_parameters
from engine.align.assess.outliers import Outliers, parameter_outliers, score_outliers
from engine.align.assess.resampling import Resampler, saying
from engine.align.assess.sensitivity import anchored_shrinkage, gains_with_bend, ratio_sweep
from engine.align.assess.shared_stimuli import SharedPair, agreement
from engine.align.assess.validation.choices import ROWS_TO_FIT, Design, Selection
from engine.align.assess.validation.comparison import Comparison, compare_ways
from engine.align.assess.validation.folds import Folds
from engine.align.assess.validation.parameter_importance import Importance, parameter_importance
from engine.align.assess.validation.sample import Sample
from engine.align.setup.problem import Problem
from engine.align.setup.stimuli import overlaps, stimulus_codes
from engine.align.solve.inls import Solution, regress
from engine.align.solve.moments import Model
from engine.align.solve.prediction import Predictor, calibrated, linear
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
    leaking: list[int]  # the parameters that give the score away
    shrinkage: float  # see `anchored_shrinkage`
    selection: Selection | None
    intervals: Intervals | None = None
    bent_gains: Floats | None = None  # see `gains_with_bend`
    comparison: Comparison | None = None
    importance: Importance | None = None
    sweep: Floats | None = None
    shared: list[SharedPair] | None = None
    by_stimuli: Corrections | None = None
    prediction: str = "linear"
    predictor: Predictor | None = None  # on the parameters themselves; the gains serve "linear"


def assess(
    problem: Problem, solution: Solution, selection: Selection | None, progress: Progress
) -> Assessment:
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
        leaking_parameters(problem, lambda rows: problem.rows.take(rows)[:, :-1]),
        shrinkage,
        selection,
    )
    if not solution.converged:
        return found
    if settings.stimulus:
        pairs = overlaps(problem, stimulus_codes(problem.pool, settings), progress)
        shared = [agreement(problem, each, model.gains, model.offsets) for each in pairs]
        related = [each for each in pairs if not each.unrelated]
        by_stimuli = link_every_group(problem, related, model, progress)
        found = replace(found, shared=shared, by_stimuli=by_stimuli)
    if settings.bootstrap or settings.folds:
        resampler = Resampler(problem, progress)
        if settings.bootstrap:
            found = replace(found, intervals=bootstrap(problem, model, resampler, progress))
            looking = saying(progress, "Looking for a bend")
            bent = gains_with_bend(problem, model, points.fitted, looking)
            found = replace(found, bent_gains=bent)
        if settings.folds:
            found = _validated(found, problem, model, resampler, progress)
    prediction = found.comparison.prediction if found.comparison else settings.prediction
    if prediction == "best":  # with nothing to choose by, the way that seldom loses
        prediction = "calibrated"
    predictor = _predictor(problem, model, prediction, saying(progress, "Fitting the prediction"))
    return replace(found, prediction=prediction, predictor=predictor)


def corrections(problem: Problem, model: Model, intervals: Intervals | None) -> Corrections:
    count = len(problem.names)
    cells, levels = np.full((4, 2 * count), np.nan), np.full(count, np.nan)
    cells[0] = flat(model)[: 2 * count]
    if intervals and intervals.spread is not None and intervals.level_errors is not None:
        cells[1:], levels = intervals.spread[:, : 2 * count], intervals.level_errors
    return Corrections(problem.names, cells[:, ::2], cells[:, 1::2], levels)


def _validated(
    found: Assessment,
    problem: Problem,
    model: Model,
    resampler: Resampler,
    progress: Progress,
) -> Assessment:
    count = problem.settings.folds or 0
    candidates = found.selection.candidates if found.selection else None
    numbers, rest, held = resampler.folds(count, saying(progress, "Making folds"))
    if len(numbers) > 1:
        folds, sample = Folds(rest, held, problem.spans), resampler.sample()
        found = replace(
            found,
            comparison=compare_ways(problem, model, candidates, sample, numbers, folds, progress),
            importance=parameter_importance(problem, model, folds, progress),
        )
    if problem.settings.step != "ls":
        found = replace(found, sweep=ratio_sweep(problem, model, progress))
    return found


def _predictor(problem: Problem, model: Model, way: str, progress: Progress) -> Predictor | None:
    if way == "linear":
        return None
    if way == "scale_ends":
        fit = linear(regress(problem.moments, problem.by_ends))
    elif way == "calibrated":
        fit = calibrated(model, problem.moments)
    else:
        rows = problem.rows.sample(ROWS_TO_FIT)
        rows = rows[np.argsort(problem.rows.sets[rows], kind="stable")]
        every = np.ones((1, len(rows)))
        several = Design(problem).logistic(Sample.of(problem, rows, rows), every, progress)
        weights, constant, lows, spans = (np.asarray(part[0]) for part in several[:4])
        fit = Predictor(weights, constant, lows, spans, logistic=True)
    restored = problem.basis.restore(model._replace(weights=fit.weights, constant=fit.constant))
    return fit._replace(weights=restored.weights, constant=np.asarray(restored.constant))


def _points(problem: Problem, model: Model, progress: Progress) -> Points:
    rows, centre = problem.rows, problem.basis.centre
    weights = problem.basis.restore(model).weights
    fitted, reach = rows.predictions(centre, weights, float(model.constant), progress)
    corrected = problem.corrected(model.gains, model.offsets)
    return Points(corrected, fitted, np.array(rows.limits(-1)), centre + reach)
