"""The result's tables of parameters, derived quantities, correlations, points and curves."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.curves.outcome import Outcome
from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.names import unique_name
from engine.data.numeric import Floats, Ints
from engine.formula import parse
from engine.result import Estimate, ResultTable, estimates_table

_BAND_WORDS = {
    "data_set": "Data set",
    "fitted": "Fitted",
    "ci_low": "95% confidence band from",
    "ci_high": "95% confidence band to",
    "prediction_low": "95% prediction band from",
    "prediction_high": "95% prediction band to",
}


def estimates(outcome: Outcome) -> ResultTable:
    task = outcome.task
    errors = np.where(task.problem.held, np.nan, outcome.uncertainty.std_errors)
    ends = np.where(task.problem.held, np.nan, outcome.intervals)
    numbers = np.array([outcome.values, errors, *ends]).T.tolist()
    rows = []
    for at, name in enumerate(task.problem.names):
        if task.common(at):
            rows.append(Estimate(name, "", *numbers[at][0]))
        else:
            rows += [Estimate(name, task.label(s), *each) for s, each in enumerate(numbers[at])]
    return estimates_table(rows, {"name": "Parameter"}, title="Parameters")


def derived(outcome: Outcome) -> list[ResultTable]:
    """Standard errors by the delta method, which counts the parameters' correlations."""
    task, spread, names = outcome.task, outcome.uncertainty, outcome.problem.names
    rows = []
    for name, text in (task.model.entry.derived if task.model.entry else {}).items():
        formula = parse(text)
        used = [names.index(each) for each in formula.names]
        values = dict(zip(names, outcome.values.T, strict=True))
        value, slopes = formula.derivatives(values, formula.names)
        gradients = np.stack(np.broadcast_arrays(value, *slopes)[1:], axis=1)
        error = np.linalg.norm(gradients[:, None] @ spread.roots[:, used], axis=(1, 2))
        error[spread.loose[:, used].any(axis=1) | (error == 0)] = np.nan
        reach = spread.quantile * error
        numbers = np.array([value, error, value - reach, value + reach]).T
        listed = np.where(np.isfinite(numbers), numbers, np.nan).tolist()
        if all(task.common(at) for at in used):
            rows.append(Estimate(name, "", *listed[0]))
        else:
            rows += [Estimate(name, task.label(at), *each) for at, each in enumerate(listed)]
    return [estimates_table(rows, {}, "derived", "Derived quantities")] if rows else []


def correlations(outcome: Outcome) -> list[ResultTable]:
    """A square of the free parameters for each set, the shared ones included."""
    problem, spread = outcome.problem, outcome.uncertainty
    free = np.flatnonzero(~problem.held.all(axis=0))
    if len(free) < 2:
        return []
    sets = 1 if problem.shared[free].all() else problem.set_count
    unit = (spread.roots / spread.std_errors[:, :, None])[:sets, free]
    squares = (unit @ unit.mT).clip(-1, 1).reshape(-1, len(free))
    names = [problem.names[at] for at in free]
    labels = [outcome.task.label(at) if sets > 1 else "" for at in range(sets)]
    columns: dict[str, Any] = {"name": names * sets, "data_set": np.repeat(labels, len(free))}
    for name, column in zip(names, squares.T, strict=True):
        columns[unique_name(name, columns)] = column
    words = {"name": "Parameter", "data_set": "Data set"}
    return [ResultTable(Table.of("correlations", columns), "Correlations", words, long=sets > 12)]


def points(outcome: Outcome) -> ResultTable:
    """Every input row. One that was left out has a fitted value too, if it has a set and x."""
    task, pool = outcome.task, outcome.task.points.pool
    fitted, residual = np.full((2, len(pool)), np.nan)
    fitted[task.points.rows] = outcome.fitted
    residual[task.points.rows] = task.points.y - outcome.fitted
    present = np.append(task.points.counts > 0, False)  # the last stands for "no set"
    rest = np.flatnonzero(np.isnan(fitted))
    rest = rest[present[pool.sets[rest]]]
    if len(rest):
        x = {name: pool.numbers(column)[rest] for name, column in task.model.columns.items()}
        values = outcome.values[(np.cumsum(present) - 1)[pool.sets[rest]]]
        curve = task.model.formula.evaluate(
            x | dict(zip(task.problem.names, values.T, strict=True))
        )
        fitted[rest] = np.where(np.isfinite(curve), curve, np.nan)
        measured = task.model.measured(pool.numbers(task.settings.y or "")[rest], x)
        residual[rest] = np.where(np.isfinite(measured), measured - fitted[rest], np.nan)
    added = [NumberColumn("fitted", fitted), NumberColumn("residual", residual)]
    words = {"fitted": "Fitted", "residual": "Residual", "data_set": "Data set"}
    return ResultTable(pool.table("points", added), "Points", words, long=True)


def curve(outcome: Outcome, sets: Ints, x: Mapping[str, Floats], bands: Floats) -> ResultTable:
    """`bands` has the curve and the ends of both bands, at the places `x` in `sets`."""
    task = outcome.task
    labels = tuple(task.label(at) for at in range(task.problem.set_count))
    columns: list[Column] = [TextColumn("data_set", sets.astype(np.int32), labels)]
    for name, places in x.items():
        title = unique_name(task.model.columns[name], _BAND_WORDS)
        columns.append(NumberColumn(title, places.ravel()))
    for name, band in zip(list(_BAND_WORDS)[1:], bands, strict=True):
        columns.append(NumberColumn(name, band.ravel()))
    return ResultTable(Table("curve", tuple(columns)), "Curve and bands", _BAND_WORDS, long=True)
