"""Which parameters earn their place: the cross-validated error without each."""

from typing import NamedTuple

import numpy as np

from engine.align.assess.resampling import saying
from engine.align.assess.validation.folds import Folds, Pooling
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
    report = saying(progress, "Trying without each parameter")
    with_all = folds.calibrated_errors(way.fit(folds.rest, report))
    if np.isnan(with_all).any():  # the comparison has said so
        return None
    rows = []
    for at in range(len(names)):
        report = saying(progress, "Trying without each parameter", at / len(names))
        if len(names) > 1:
            fewer = folds.mixed(problem.basis.without(at))
            errors = fewer.calibrated_errors(way.fit(fewer.rest, report))
        else:
            errors = folds.errors_of_means()
        rows.append((folds.pooled(errors), *folds.change(errors, with_all)))
    return Importance(*np.transpose(rows))
