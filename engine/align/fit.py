"""An alignment from start to finish."""

from dataclasses import replace

import numpy as np

from engine.align.inls import iterate
from engine.align.problem import prepare
from engine.align.replay import Replay
from engine.align.settings import AlignSettings
from engine.data import NumberColumn
from engine.method import Inputs
from engine.progress import Progress, Step
from engine.result import (
    Estimate,
    Finding,
    Result,
    ResultTable,
    Statistic,
    estimates_table,
    statistics_table,
)


def fit(inputs: Inputs, settings: AlignSettings, progress: Progress) -> Result:
    problem = prepare(inputs, settings, progress)
    replay = Replay(problem)
    history = []
    for iteration in iterate(problem.moments, problem.start, problem.rules):
        history.append(iteration)
        progress(Step(f"Iteration {len(history) - 1}", None, lambda: replay.result(history)))
    last = history[-1]
    model = problem.basis.restore(last.model)
    fitted = problem.rows.predictions(
        problem.basis.centre, model.weights, float(last.model.constant), progress
    )
    corrected = problem.rows.corrected(model.gains, model.offsets)
    added = {"corrected_score": corrected, "fitted": fitted, "residual": corrected - fitted}
    estimates = [
        Estimate(k, n, v)
        for n, g, o in zip(problem.names, model.gains, model.offsets, strict=True)
        for k, v in (("gain", g), ("offset", o))
    ]
    estimates += [
        Estimate(n, "", w) for n, w in zip(problem.parameters, model.weights, strict=True)
    ]
    estimates.append(Estimate("constant", "", float(model.constant)))
    statistics = [
        Statistic("iterations", "", len(history) - 1),
        Statistic("points", "", problem.rows.counts.sum()),
        Statistic("rmse", "", np.sqrt(np.nanmean(added["residual"] ** 2))),
    ]
    converged = last.change < settings.tolerance
    text = f"{'Converged' if converged else 'Did not converge'} in {len(history) - 1} iterations."
    points = problem.pool.table("points", [NumberColumn(k, v) for k, v in added.items()])
    return replace(
        replay.result(history),
        converged=converged,
        findings=(Finding("good" if converged else "problem", text), *problem.findings),
        tables=(
            estimates_table(estimates, {}),
            statistics_table(statistics, {}),
            ResultTable(points, "Corrected scores", long=True),
        ),
    )
