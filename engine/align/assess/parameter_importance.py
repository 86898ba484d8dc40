"""Which parameters earn their place: the cross-validated error without each."""

from typing import NamedTuple

import numpy as np

from engine.align.assess.cross_validation import Folds, Pooling
from engine.align.assess.resampling import saying
from engine.align.setup.problem import Problem
from engine.align.solve.moments import Model
from engine.data.numeric import Floats
from engine.progress import Progress


class Importance(NamedTuple):
    """For each parameter, in per cent of the scales."""

    rmse_without: Floats
    rise: Floats
    std_error: Floats


def parameter_importance(
    problem: Problem, model: Model, folds: Folds, progress: Progress
) -> Importance | None:
    way = Pooling(problem.start_at(model), problem.rules)
    names = problem.parameters
    with_all = folds.errors_after_line(way, saying(progress, "Trying without each parameter"))
    if np.isnan(with_all).any():  # the comparison has said so
        return None
    rows = []
    for at in range(len(names)):
        report = saying(progress, "Trying without each parameter", at / len(names))
        if len(names) > 1:
            errors = folds.mixed(problem.basis.without(at)).errors_after_line(way, report)
        else:
            errors = _errors_of_means(folds)
        rows.append((folds.pooled(errors), *folds.change(errors, with_all)))
    return Importance(*np.transpose(rows))


def _errors_of_means(folds: Folds) -> Floats:
    """With no parameter left, a set's mean score is all there is to predict with."""
    apart = folds.held.mean[..., -1] - folds.rest.mean[..., -1]
    return np.asarray(folds.held.covariance[..., -1, -1] + apart**2)
