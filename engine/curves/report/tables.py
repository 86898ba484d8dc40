"""The result's tables of parameters, derived quantities, correlations, points and curves."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.quantities import Quantity
from engine.curves.setup.problem import Problem
from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.names import unique_name
from engine.data.numeric import Floats, Ints
from engine.result import Estimate, ResultTable, estimates_table

_BAND_WORDS = {
    "data_set": "Data set",
    "fitted": "Fitted",
    "ci_low": "95% confidence band from",
    "ci_high": "95% confidence band to",
    "prediction_low": "95% prediction band from",
    "prediction_high": "95% prediction band to",
}


def estimates(problem: Problem, parameters: Mapping[str, Quantity]) -> ResultTable:
    return estimates_table(_rows(problem, parameters), {"name": "Parameter"}, title="Parameters")


def derived(problem: Problem, quantities: Mapping[str, Quantity]) -> list[ResultTable]:
    rows = _rows(problem, quantities)
    return [estimates_table(rows, {}, "derived", "Derived quantities")] if rows else []


def _rows(problem: Problem, quantities: Mapping[str, Quantity]) -> list[Estimate]:
    rows = []
    for name, (numbers, common) in quantities.items():
        for at, each in enumerate(numbers[: 1 if common else None].tolist()):
            rows.append(Estimate(name, "" if common else problem.label(at), *each))
    return rows


def correlations(assessment: Assessment) -> list[ResultTable]:
    """A square of the free parameters for each set, the shared ones included."""
    system, spread = assessment.system, assessment.uncertainty
    free = np.flatnonzero(~system.held.all(axis=0))
    if len(free) < 2:
        return []
    sets = 1 if system.shared[free].all() else system.set_count
    unit = (spread.roots / spread.std_errors[:, :, None])[:sets, free]
    squares = (unit @ unit.mT).clip(-1, 1).reshape(-1, len(free))
    names = [system.names[at] for at in free]
    labels = [assessment.problem.label(at) if sets > 1 else "" for at in range(sets)]
    columns: dict[str, Any] = {"name": names * sets, "data_set": np.repeat(labels, len(free))}
    for name, column in zip(names, squares.T, strict=True):
        columns[unique_name(name, columns)] = column
    words = {"name": "Parameter", "data_set": "Data set"}
    return [ResultTable(Table.of("correlations", columns), "Correlations", words, long=sets > 12)]


def points(assessment: Assessment) -> ResultTable:
    """Every input row. One that was left out has a fitted value too, if it has a set and x."""
    problem, pool = assessment.problem, assessment.problem.points.pool
    fitted, residual = np.full((2, len(pool)), np.nan)
    fitted[problem.points.rows] = assessment.fitted
    residual[problem.points.rows] = problem.points.y - assessment.fitted
    present = np.append(problem.points.counts > 0, False)  # the last stands for "no set"
    rest = np.flatnonzero(np.isnan(fitted))
    rest = rest[present[pool.sets[rest]]]
    if len(rest):
        x = {name: pool.numbers(column)[rest] for name, column in problem.model.columns.items()}
        values = assessment.values[(np.cumsum(present) - 1)[pool.sets[rest]]]
        curve = problem.model.formula.evaluate(
            x | dict(zip(problem.system.names, values.T, strict=True))
        )
        fitted[rest] = np.where(np.isfinite(curve), curve, np.nan)
        measured = problem.model.measured(pool.y[rest], x)
        residual[rest] = np.where(np.isfinite(measured), measured - fitted[rest], np.nan)
    added = [NumberColumn("fitted", fitted), NumberColumn("residual", residual)]
    words = {"fitted": "Fitted", "residual": "Residual", "data_set": "Data set"}
    return ResultTable(pool.table("points", added), "Points", words, long=True)


def curve(
    assessment: Assessment, sets: Ints, x: Mapping[str, Floats], bands: Floats
) -> ResultTable:
    """`bands` has the curve and the ends of both bands, at the places `x` in `sets`."""
    problem = assessment.problem
    labels = tuple(problem.label(at) for at in range(problem.system.set_count))
    columns: list[Column] = [TextColumn("data_set", sets.astype(np.int32), labels)]
    for name, places in x.items():
        title = unique_name(problem.model.columns[name], _BAND_WORDS)
        columns.append(NumberColumn(title, places.ravel()))
    for name, band in zip(list(_BAND_WORDS)[1:], bands, strict=True):
        columns.append(NumberColumn(name, band.ravel()))
    return ResultTable(Table("curve", tuple(columns)), "Curve and bands", _BAND_WORDS, long=True)
