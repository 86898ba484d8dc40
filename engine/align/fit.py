"""An alignment from start to finish. Each step gives a part of the result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.align import findings
from engine.align.accuracy import accuracy
from engine.align.estimates import estimates
from engine.align.inls import Iteration, iterate
from engine.align.moments import Model
from engine.align.paragraph import methods
from engine.align.problem import Problem, prepare
from engine.align.ratio_sweep import ratio_sweep
from engine.align.replay import Replay
from engine.align.resampling import Resampler, saying
from engine.align.rows import Rows
from engine.align.settings import AlignSettings
from engine.align.shared import shared_stimuli
from engine.align.use import Alignment, applied
from engine.align.validation import Folds, did_it_help
from engine.align.wild import wild_parameters, wild_scores
from engine.align.worth import parameter_worth
from engine.data import NumberColumn
from engine.data.numeric import Floats
from engine.method import Inputs
from engine.progress import Progress, Step
from engine.result import Finding, Result, ResultTable

_LEVELS = ("problem", "warning", "good", "note")
_ADDED = {"corrected_score": "Corrected score", "fitted": "Prediction", "residual": "Residual"}


def fit(inputs: Inputs, settings: AlignSettings, progress: Progress) -> Result:
    problem = prepare(inputs, settings, progress)
    replay = Replay(problem)
    history: list[Iteration] = []
    for iteration in iterate(problem.moments, problem.start, problem.rules):
        history.append(iteration)
        findings.refuse_unsolvable(problem, iteration.model)
        progress(Step(f"Iteration {len(history) - 1}", None, lambda: replay.result(history)))
    model, converged = history[-1].model, history[-1].change < problem.rules.tolerance
    course = replay.result(history)
    progress = _showing(course, progress)

    points, corrected, fitted = _points(problem, model, progress)
    checked = converged and bool(settings.bootstrap or settings.folds)
    resampler = Resampler(problem, progress) if checked else None
    parts = [
        course,
        estimates(problem, model, resampler, progress),
        accuracy(problem, model, corrected, fitted, len(history) - 1, progress),
        points,
    ]
    if resampler and settings.folds:
        parts += _validation(problem, model, resampler, progress)
    uses = []
    if converged:
        parts.append(shared_stimuli(problem, corrected, progress))
        uses = applied(Alignment.of(_joined(parts)), inputs, settings)
    result = _joined([*uses, *parts])

    first, *others = [
        *findings.outcome(problem, history, result.value("rmse")),
        *wild_scores(problem, result.arrays["score_range"]),
        *wild_parameters(problem, result.arrays["parameter_range"], progress),
        *findings.doubts(problem, model),
        *findings.shrinking(problem, model, saying(progress, "Comparing with INLS")),
        *problem.findings,
        *_joined(parts).findings,
        *findings.left_undone(problem),
    ]
    others.sort(key=lambda finding: _LEVELS.index(finding.level))
    return replace(
        result,
        converged=converged,
        findings=(first, *_joined(uses).findings, *others),
        methods=methods(problem, converged, damped=history[-1].stride < 1),
    )


def _showing(course: Result, progress: Progress) -> Progress:
    """Most fits settle between two previews, so the steps after them show how they ended."""
    shown = False

    def preview() -> Result:
        nonlocal shown
        shown = True
        return course

    return lambda step: progress(step if shown else replace(step, preview=preview))


def _points(problem: Problem, model: Model, progress: Progress) -> tuple[Result, Floats, Floats]:
    """The table of all rows, and its corrected scores and predictions."""
    rows, pool, centre = problem.rows, problem.pool, problem.basis.centre
    weights = problem.basis.restore(model).weights
    fitted, reach = rows.predictions(centre, weights, float(model.constant), progress)
    # A score can be corrected even where its row took no part in the fit.
    pairs = np.full((2, len(pool.names)), np.nan)
    pairs[:, np.isin(pool.names, problem.names)] = model.gains, model.offsets
    corrected = Rows(rows.tables, pool.sets, len(pool.names)).corrected(*pairs)
    added = map(NumberColumn, _ADDED, (corrected, fitted, corrected - fitted))
    points = pool.table("points", list(added), progress)
    table = ResultTable(points, "Corrected scores", _ADDED, long=True)
    ranges = {"parameter_range": centre + reach, "score_range": np.array(rows.limits(-1))}
    return Result(True, (), (table,), ranges), corrected, fitted


def _validation(
    problem: Problem, model: Model, resampler: Resampler, progress: Progress
) -> Iterator[Result]:
    rest, held = resampler.folds(problem.settings.folds or 0, saying(progress, "Making folds"))
    if len(rest.mass) < 2:
        text = "There is no cross-validation: a set has too few rows or sources to spare any."
        yield Result(True, (Finding("warning", text),))
    else:
        folds = Folds(rest, held, np.ptp(problem.ends, axis=1))
        yield did_it_help(problem, model, folds, progress)
        yield parameter_worth(problem, model, folds, progress)
    yield ratio_sweep(problem, model, progress)


def _joined(parts: Sequence[Result]) -> Result:
    return Result(
        True,
        tuple(finding for part in parts for finding in part.findings),
        tuple(table for part in parts for table in part.tables),
        {name: array for part in parts for name, array in part.arrays.items()},
        {name: labels for part in parts for name, labels in part.labels.items()},
    )
