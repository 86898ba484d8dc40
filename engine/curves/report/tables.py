"""The result's tables of parameters, derived quantities, correlations, points and curves."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.bands import Drawing
from engine.curves.assess.quantities import Quantity
from engine.curves.report.deferred import deferred_table
from engine.curves.report.statistics import set_column
from engine.curves.setup.problem import Problem
from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.names import unique_name
from engine.data.numeric import Floats
from engine.result import Estimate, ResultTable, estimates_table

_MOST_AT_ONCE = 8
_BAND_WORDS = {
    "data_set": "Data set",
    "fitted": "Fitted",
    "ci_low": "95% confidence band from",
    "ci_high": "95% confidence band to",
    "prediction_low": "95% prediction band from",
    "prediction_high": "95% prediction band to",
}


def estimates(
    problem: Problem, parameters: Mapping[str, Quantity], words: Mapping[str, str]
) -> ResultTable:
    empty = estimates_table([], {"name": "Parameter", **words}, title="Parameters")
    return _filled(empty, problem, parameters)


def derived(
    problem: Problem, quantities: Mapping[str, Quantity], words: Mapping[str, str]
) -> list[ResultTable]:
    empty = estimates_table([], words, "derived", "Derived quantities")
    return [_filled(empty, problem, quantities)] if quantities else []


def _filled(
    empty: ResultTable, problem: Problem, quantities: Mapping[str, Quantity]
) -> ResultTable:
    """A set that was left out has its rows too, with no numbers."""
    names, fitted = problem.points.pool.names, problem.points.counts > 0
    every = np.arange(1, len(names) + 1, dtype=np.int32) * (len(names) > 1)
    sets = [np.zeros(1, np.int32) if each.common else every for each in quantities.values()]

    def rows(quantity: Quantity) -> Floats:
        if quantity.common:
            return quantity.numbers[:1]
        found = np.full((len(names), quantity.numbers.shape[1]), np.nan)
        found[fitted] = quantity.numbers
        return found

    numbers = np.vstack([rows(each) for each in quantities.values()])
    which = np.repeat(np.arange(len(sets), dtype=np.int32), list(map(len, sets)))
    columns: tuple[Column, ...] = (
        TextColumn("name", which, tuple(quantities)),
        TextColumn("data_set", np.concatenate(sets), ("", *names)),
        *map(NumberColumn.of, Estimate._fields[2:], numbers.T.copy()),
    )
    return replace(empty, table=Table(empty.table.name, columns))


def correlations(assessment: Assessment) -> list[ResultTable]:
    """A square of the free parameters for each set, the shared ones included."""
    system, spread = assessment.system, assessment.uncertainty
    free = np.flatnonzero(~system.held.all(axis=0))
    if len(free) < 2:
        return []
    sets = 1 if system.shared[free].all() else system.set_count
    unit = (spread.roots / spread.std_errors[:, :, None])[:sets, free]
    unit[assessment.blank[:sets]] = np.nan
    squares = (unit @ unit.mT).clip(-1, 1).reshape(-1, len(free))
    names = tuple(system.names[at] for at in free)
    columns: list[Column] = [
        TextColumn("name", np.tile(np.arange(len(free), dtype=np.int32), sets), names),
        set_column(assessment.problem, np.repeat(np.arange(sets) - (sets == 1), len(free))),
    ]
    for name, column in zip(names, squares.T.copy(), strict=True):
        columns.append(NumberColumn(unique_name(name, [each.name for each in columns]), column))
    words = {"name": "Parameter", "data_set": "Data set"}
    table = Table("correlations", tuple(columns))
    return [ResultTable(table, "Correlations", words, long=sets > 12)]


def points(assessment: Assessment) -> ResultTable:
    """Every input row. One that was left out has a fitted value too, if it has a set and x."""
    problem, pool = assessment.problem, assessment.problem.points.pool
    fitted, residual = np.full((2, len(pool)), np.nan)
    fitted[problem.points.rows] = assessment.drawn
    residual[problem.points.rows] = problem.points.y - assessment.drawn
    present = np.append(problem.points.counts > 0, False)  # the last stands for "no set"
    rest = np.flatnonzero(np.isnan(fitted))
    curved = present.copy()
    curved[present] = ~assessment.blank
    rest = rest[curved[pool.sets[rest]]]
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


def curve(problem: Problem, drawing: Drawing) -> ResultTable:
    def columns() -> list[Column]:
        sets = np.repeat(drawing.sets, drawing.curves.shape[1])
        found: list[Column] = [set_column(problem, sets)]
        for name, places in drawing.places.items():
            title = unique_name(problem.model.columns[name], _BAND_WORDS)
            found.append(NumberColumn(title, places.ravel()))
        for name, band in zip(list(_BAND_WORDS)[1:], [drawing.curves, *drawing.bands], strict=True):
            found.append(NumberColumn(name, band.ravel()))
        return found

    many = len(drawing.traces) > _MOST_AT_ONCE
    table = deferred_table("curve", columns) if many else Table("curve", tuple(columns()))
    return ResultTable(table, "Curve and bands", _BAND_WORDS, long=True)
