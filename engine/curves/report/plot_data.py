"""The arrays and labels of a result that its plots are drawn from."""

from typing import Any

import numpy as np

from engine.curves.assess.bands import Trace, curves
from engine.curves.setup.model import Model
from engine.curves.setup.problem import Problem
from engine.data.numeric import Floats
from engine.prose import rounded

_LONGEST_TITLE = 56

Arrays = dict[str, Any]
Labels = dict[str, tuple[str, ...]]


def point_arrays(problem: Problem, traces: list[Trace], fitted: Floats) -> Arrays:
    """The points in order of trace (or of set, if there are no traces), and where each begins."""
    system = problem.system
    starts = [trace.rows.start for trace in traces] or system.edges[:-1].tolist()
    arrays = {
        "x": np.array(list(system.x.values())),
        "y": system.y,
        "fitted": fitted,
        "rows": problem.points.pool.source_rows(problem.points.rows),
        "edges": np.array([*starts, len(system.y)]),
    }
    if (bars := problem.bars) is not None:
        arrays["bars"] = bars
    if problem.settings.has_x_errors and problem.settings.x_sigma:
        arrays["x_bars"] = problem.points.pool.numbers(problem.settings.x_sigma)[
            problem.points.rows
        ]
    return arrays | _excluded(problem)


def _excluded(problem: Problem) -> Arrays:
    """The x and y of rows that the user excluded, so that they stay in view to be taken back."""
    pool, model = problem.points.pool, problem.model
    rows = np.flatnonzero(~pool.included & (pool.sets >= 0))
    if not len(rows) or len(model.columns) > 1:
        return {}
    rows = rows[problem.points.counts[pool.sets[rows]] > 0]
    x = {name: pool.numbers(column)[rows] for name, column in model.columns.items()}
    y = model.measured(pool.y[rows], x)
    traces = (np.cumsum(problem.points.counts > 0) - 1)[pool.sets[rows]]
    return {
        "excluded": np.array([*x.values(), y]),
        "excluded_rows": np.array([pool.source_rows(rows), traces]),
    }


def curve_arrays(
    problem: Problem, traces: list[Trace], x: dict[str, Floats], values: Floats
) -> Arrays:
    sets = [trace.set for trace in traces]
    return {"grid": next(iter(x.values())), "curves": curves(problem.system, values[sets], x)}


def labels_of(problem: Problem, traces: list[Trace]) -> Labels:
    model, system = problem.model, problem.system
    names = []
    for trace in traces:
        further = list(model.columns.items())[1:]
        levels = [
            f"{column} = {rounded(system.x[n][trace.rows.start], 4)}" for n, column in further
        ]
        names.append(", ".join(filter(None, [problem.label(trace.set), *levels])))
    return {
        "x": problem.x_labels,
        "y": (problem.y_label,),
        "title": (_title(model),),
        "traces": tuple(names or (problem.label(at) for at in range(system.set_count))),
        "left_side": (problem.y_label,) if model.left else (),
        "log_axes": ("x",) if problem.log_x else (),
    }


def _title(model: Model) -> str:
    if model.entry is not None:
        return model.entry.title
    return model.equation if len(model.equation) <= _LONGEST_TITLE else "Your formula"
