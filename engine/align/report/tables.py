"""The tables of an alignment."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from engine.align.assess.assessment import Assessment
from engine.align.assess.bootstrap import Intervals, flat
from engine.align.assess.sensitivity import RATIOS
from engine.align.assess.shared_stimuli import SharedPair
from engine.align.assess.validation.choices import Selection
from engine.align.assess.validation.comparison import Comparison
from engine.align.assess.validation.parameter_importance import Importance
from engine.align.setup.problem import Problem
from engine.align.setup.scores import Scores
from engine.align.solve.inls import Solution
from engine.align.solve.moments import Model
from engine.data import NumberColumn, Table
from engine.data.names import unique_name
from engine.data.numeric import Floats
from engine.progress import Progress, quiet
from engine.result import Estimate, ResultTable, Statistic, estimates_table, statistics_table

WAYS = {
    "uncorrected": "No correction",
    "scale_ends": "Scale ends only",
    "inls": "INLS",
    "ainls": "AINLS",
    "calibrated": "Calibrated",
    "logistic": "Logistic",
    "chosen": "What Predict uses",
}
CHECKS = {
    "in_sample": "In-sample",
    "k_fold": "Cross-validated",
    "test_left_out": "Test left out (best line)",
}
_STATISTICS = {
    "points": "Rows",
    "pearson": "Pearson r",
    "pearson_low": "r, 95% from",
    "pearson_high": "r, 95% to",
    "spearman": "Spearman",
    "rmse": "RMSE",
    "own_rmse": "RMSE, own scale",
    "constants": "Constants d",
    "adjusted_rmse": "RMSE over N − d",
    "rmse_star": "RMSE*",
    "outlier_ratio": "Outlier ratio",
}
_POINTS = {"corrected_score": "Corrected score", "fitted": "Prediction", "residual": "Residual"}
_IMPORTANCE = {
    "parameter": "Parameter",
    "rmse_without": "RMSE without it",
    "value": "Rise in RMSE",
    "std_error": "Standard error",
}
_SHARED = {
    "data_set": "Data set",
    "other_set": "Compared with",
    "stimuli": "Shared stimuli",
    "pearson": "Pearson r",
    "mean_difference": "Mean difference",
    "rms_difference": "RMS difference",
    "rms_by_scale_ends": "RMS difference, scale ends only",
}


def tables(
    problem: Problem, solution: Solution, assessment: Assessment, progress: Progress
) -> Iterator[ResultTable]:
    yield _estimates(problem, solution.model, assessment.intervals)
    yield _statistics(problem, assessment.accuracy, solution.iterations)
    corrected, fitted = assessment.points[:2]
    yield points_table(problem, [corrected, fitted, corrected - fitted], progress)
    if assessment.comparison:
        yield from _comparison(problem, assessment.comparison)
    if assessment.selection and assessment.comparison:
        yield _selection(assessment.selection, assessment.comparison)
    if assessment.importance:
        yield _importance(problem, assessment.importance)
    if assessment.sweep is not None:
        yield _ratios(problem, assessment.sweep)
    if assessment.shared:
        yield shared_table(assessment.shared, "Shared stimuli, on the first set's scale")


def _estimates(problem: Problem, model: Model, intervals: Intervals | None) -> ResultTable:
    values = flat(problem.basis.restore(model))
    spread = np.full((3, len(values)), np.nan)
    if intervals and intervals.spread is not None:
        spread = intervals.spread
    # A parameter may be called anything, "constant" included.
    weights = [unique_name(name, ["constant"]) for name in problem.parameters]
    keys = [(kind, name) for name in problem.names for kind in ("gain", "offset")]
    keys += [(name, "") for name in (*weights, "constant")]
    words = {name: f"Weight of {name}" for name in weights if name not in Estimate._fields}
    words |= {"gain": "Gain", "offset": "Offset", "constant": "Constant"}
    rows = (Estimate(*key, *row) for key, *row in zip(keys, values, *spread, strict=True))
    return estimates_table(rows, words, title="Gains, offsets and weights")


def _statistics(problem: Problem, found: dict[str, Floats], iterations: int) -> ResultTable:
    statistics = [Statistic("iterations", "", iterations)] + [
        Statistic(name, data_set, found[name][at])
        for at, data_set in enumerate(("", *problem.names))
        for name in _STATISTICS
        if name in found and not np.isnan(found[name][at])
    ]
    return statistics_table(statistics, _STATISTICS)


def points_table(
    scores: Scores, cells: Sequence[Floats], progress: Progress = quiet
) -> ResultTable:
    table = scores.pool.table("points", list(map(NumberColumn, _POINTS, cells)), progress)
    return ResultTable(table, "Corrected scores", _POINTS, long=True)


def _comparison(problem: Problem, comparison: Comparison) -> tuple[ResultTable, ...]:
    ways, errors, pooled = comparison.ways, comparison.by_set, comparison.pooled
    words = {"name": "Way of pooling", "data_set": "Data set", **WAYS, **CHECKS}
    overall = {"name": list(ways), **dict(zip(CHECKS, pooled.T, strict=True))}
    each_set: dict[str, Any] = {
        "data_set": [name for name in problem.names for _ in ways],
        "name": list(ways) * len(problem.names),
        **{check: errors[:, at].T.ravel() for at, check in enumerate(CHECKS)},
    }
    return (
        ResultTable(Table.of("comparison", overall), "Did it help? (RMSE, % of scale)", words),
        ResultTable(Table.of("comparison_by_set", each_set), "Did it help? (RMSE by set)", words),
    )


def _selection(selection: Selection, comparison: Comparison) -> ResultTable:
    """The candidates that were chosen from all rows, or in some fold."""
    folds = Counter(at for chosen in comparison.chosen_in_folds for at in chosen)
    places = list(dict.fromkeys([*selection.chosen, *(at for at, _ in folds.most_common())]))
    cells: dict[str, Any] = {
        "parameter": [selection.candidates.names[at] for at in places],
        "chosen": ["yes" if at in selection.chosen else "no" for at in places],
        "folds": [folds[at] for at in places],
    }
    of = f"Folds that chose it, of {len(comparison.chosen_in_folds)}"
    words = {"parameter": "Parameter", "chosen": "Used", "folds": of}
    return ResultTable(Table.of("selection", cells), "Parameters chosen", words)


def _importance(problem: Problem, importance: Importance) -> ResultTable:
    cells: dict[str, Any] = dict(zip(_IMPORTANCE, (problem.parameters, *importance), strict=True))
    title = "Parameter importance (cross-validated, % of scale)"
    return ResultTable(Table.of("parameters", cells), title, _IMPORTANCE)


def _ratios(problem: Problem, gains: Floats) -> ResultTable:
    count = len(problem.names)
    columns: dict[str, Any] = {
        "data_set": [name for name in problem.names for _ in RATIOS],
        "ratio": np.tile(RATIOS, count),
        "gain": gains.T.ravel(),
    }
    words = {"data_set": "Data set", "ratio": "Error ratio r²", "gain": "Gain"}
    return ResultTable(Table.of("ratios", columns), "Gains against r²", words, long=True)


def shared_table(pairs: Sequence[SharedPair], title: str) -> ResultTable:
    cells = {name: [getattr(pair, name) for pair in pairs] for name in _SHARED}
    return ResultTable(Table.of("shared_stimuli", cells), title, _SHARED)
