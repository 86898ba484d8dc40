"""The arrays and labels of a result that its plots are drawn from."""

from typing import Any

import numpy as np

from engine.curves.bands import Trace, curves
from engine.curves.settings import MEASURED
from engine.curves.task import Task
from engine.data.numeric import Floats
from engine.prose import rounded

Arrays = dict[str, Any]
Labels = dict[str, tuple[str, ...]]


def point_arrays(task: Task, traces: list[Trace], fitted: Floats) -> Arrays:
    """The points in order of trace (or of set, if there are no traces), and where each begins."""
    problem = task.problem
    starts = [trace.rows.start for trace in traces] or problem.edges[:-1].tolist()
    arrays = {
        "x": np.array(list(problem.x.values())),
        "y": problem.y,
        "fitted": fitted,
        "rows": task.points.rows,
        "edges": np.array([*starts, len(problem.y)]),
    }
    if task.settings.errors in MEASURED:
        arrays["bars"] = np.abs(task.errors.sigma)
    return arrays


def curve_arrays(task: Task, traces: list[Trace], x: dict[str, Floats], values: Floats) -> Arrays:
    sets = [trace.set for trace in traces]
    return {"grid": next(iter(x.values())), "curves": curves(task.problem, values[sets], x)}


def labels_of(task: Task, traces: list[Trace]) -> Labels:
    model, problem = task.model, task.problem
    y = model.text.partition("=")[0].strip() if model.left else _axis(task, task.settings.y or "")
    names = []
    for trace in traces:
        further = list(model.columns.items())[1:]
        levels = [
            f"{column} = {rounded(problem.x[n][trace.rows.start], 4)}" for n, column in further
        ]
        names.append(", ".join(filter(None, [task.label(trace.set), *levels])))
    return {
        "x": tuple(_axis(task, column) for column in model.columns.values()),
        "y": (y,),
        "title": (model.entry.title if model.entry else "Your formula",),
        "traces": tuple(names or (task.label(at) for at in range(problem.set_count))),
        "log_axes": ("x",) if _suits_log_x(task) else (),
    }


def _axis(task: Task, name: str) -> str:
    column = task.points.pool.tables[0].column(name)
    with_unit = column.unit and column.unit not in column.name
    return f"{column.name} ({column.unit})" if with_unit else column.name


def _suits_log_x(task: Task) -> bool:
    """For doses, and for other x that were spaced by factors."""
    x = next(iter(task.problem.x.values()))
    positive = np.unique(x[:: 1 + len(x) // 2000])
    positive = positive[positive > 0]
    if x.min() < 0 or len(positive) < 3:
        return False
    if task.model.entry is not None and task.model.entry.log_x:
        return bool(positive[-1] > 10 * positive[0])
    return bool(positive[-1] > 20 * np.median(positive))
