"""Which parameters earn their place: the cross-validated error without each."""

import numpy as np

from engine.align.moments import Model
from engine.align.problem import Problem
from engine.align.resampling import saying
from engine.align.validation import CLEAR, Folds, Way
from engine.data import Table
from engine.data.numeric import Floats
from engine.progress import Progress
from engine.prose import quoted
from engine.result import Finding, Result, ResultTable

_WORDS = {
    "parameter": "Parameter",
    "rmse_without": "RMSE without it",
    "value": "Rise in RMSE",
    "std_error": "Standard error",
}


def parameter_worth(problem: Problem, model: Model, folds: Folds, progress: Progress) -> Result:
    way = Way(problem.start_at(model), problem.rules)
    names = problem.parameters
    with_all = folds.errors_after_line(way, saying(progress, "Trying without each parameter"))
    if np.isnan(with_all).any():  # the comparison has said so
        return Result(True)
    rows = []
    for at in range(len(names)):
        report = saying(progress, "Trying without each parameter", at / len(names))
        if len(names) > 1:
            errors = folds.mixed(problem.basis.without(at)).errors_after_line(way, report)
        else:
            errors = _errors_of_means(folds)
        rows.append((folds.pooled(errors), *folds.change(errors, with_all)))
    without, rise, error = np.transpose(rows)
    table = Table.of("parameters", dict(zip(_WORDS, (names, without, rise, error), strict=True)))
    title = "Parameters' worth (cross-validated, % of scale)"
    return Result(True, (_finding(names, rise, error),), (ResultTable(table, title, _WORDS),))


def _errors_of_means(folds: Folds) -> Floats:
    """With no parameter left, a set's mean score is all there is to predict with."""
    apart = folds.held.mean[..., -1] - folds.rest.mean[..., -1]
    return np.asarray(folds.held.covariance[..., -1, -1] + apart**2)


def _finding(names: tuple[str, ...], rise: Floats, error: Floats) -> Finding:
    idle = [names[at] for at in np.argsort(rise) if rise[at] <= CLEAR * error[at]]
    if not idle:
        if needed := [names[at] for at in np.flatnonzero(np.isnan(rise))]:
            text = f"Without {quoted(needed)} the fit fails, so its worth cannot be measured."
            return Finding("note", text)
        which = "Every parameter" if len(names) > 1 else quoted(names)
        text = f"{which} earns its place: the cross-validated error rises without it."
        return Finding("good", text)
    if len(names) == 1:
        text = f"{quoted(names)} predicts the scores no better than each set's mean score does."
        return Finding("warning", text)
    if len(idle) == 1:
        text = f"{quoted(idle)} adds little: without it the cross-validated error is no higher, "
        return Finding("note", text + "or not clearly so. You could leave it out.")
    return Finding(
        "note",
        f"Any one of {quoted(idle, 4)} could be left out with no clear loss. Leave them out one "
        "at a time, as they may stand in for one another.",
    )
