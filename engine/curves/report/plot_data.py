"""The arrays and labels of a result that its plots are drawn from."""

from typing import Any

import numpy as np

from engine.curves.assess.bands import Trace, curves
from engine.curves.settings import MEASURED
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
        "rows": problem.points.rows,
        "edges": np.array([*starts, len(system.y)]),
    }
    if problem.settings.errors in MEASURED:
        arrays["bars"] = np.abs(problem.errors.sigma)
    return arrays | _excluded(problem)


def _excluded(problem: Problem) -> Arrays:
    """The x and y of rows that the user excluded, so that they stay in view to be taken back."""
    pool, model = problem.points.pool, problem.model
    rows = np.flatnonzero(~pool.included & (pool.sets >= 0))
    if not len(rows) or len(model.columns) > 1:
        return {}
    rows = rows[problem.points.counts[pool.sets[rows]] > 0]
    x = {name: pool.numbers(column)[rows] for name, column in model.columns.items()}
    y = model.measured(pool.numbers(problem.settings.y or "")[rows], x)
    traces = (np.cumsum(problem.points.counts > 0) - 1)[pool.sets[rows]]
    return {"excluded": np.array([*x.values(), y]), "excluded_rows": np.array([rows, traces])}


def curve_arrays(
    problem: Problem, traces: list[Trace], x: dict[str, Floats], values: Floats
) -> Arrays:
    sets = [trace.set for trace in traces]
    return {"grid": next(iter(x.values())), "curves": curves(problem.system, values[sets], x)}


def labels_of(problem: Problem, traces: list[Trace]) -> Labels:
    model, system = problem.model, problem.system
    y = (
        model.text.partition("=")[0].strip()
        if model.left
        else _axis(problem, problem.settings.y or "")
    )
    names = []
    for trace in traces:
        further = list(model.columns.items())[1:]
        levels = [
            f"{column} = {rounded(system.x[n][trace.rows.start], 4)}" for n, column in further
        ]
        names.append(", ".join(filter(None, [problem.label(trace.set), *levels])))
    return {
        "x": tuple(_axis(problem, column) for column in model.columns.values()),
        "y": (y,),
        "title": (_title(model),),
        "traces": tuple(names or (problem.label(at) for at in range(system.set_count))),
        "left_side": (y,) if model.left else (),
        "log_axes": ("x",) if suits_log_x(problem) else (),
    }


def _axis(problem: Problem, name: str) -> str:
    column = problem.points.pool.tables[0].column(name)
    with_unit = column.unit and column.unit not in column.name
    return f"{column.name} ({column.unit})" if with_unit else column.name


def _title(model: Model) -> str:
    if model.entry is not None:
        return model.entry.title
    return model.equation if len(model.equation) <= _LONGEST_TITLE else "Your formula"


def suits_log_x(problem: Problem) -> bool:
    """For doses, and for other x that were spaced by factors."""
    x = next(iter(problem.system.x.values()))
    positive = np.unique(x[:: 1 + len(x) // 2000])
    positive = positive[positive > 0]
    if x.min() < 0 or len(positive) < 3:
        return False
    if problem.model.entry is not None and problem.model.entry.log_x:
        return bool(positive[-1] > 10 * positive[0])
    return bool(positive[-1] > 20 * np.median(positive))
