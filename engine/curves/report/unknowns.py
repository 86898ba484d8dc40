"""Unknown x from measured y, as from a standard curve.

The interval holds every x whose prediction band reaches that y, so it counts both the doubt
about the curve and the scatter of the one new measurement.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.bands import Trace, grid, spreads
from engine.data import Table
from engine.data.numeric import Floats
from engine.prose import counted
from engine.result import Finding, ResultTable

_MOST_ROWS = 2000
_COLUMNS = {
    "data_set": "Data set",
    "row": "Row",
    "y": "Measured y",
    "value": "x",
    "std_error": "Standard error",
    "ci_low": "95% interval from",
    "ci_high": "95% interval to",
    "remark": "Remark",
}


def unknowns(
    assessment: Assessment, traces: list[Trace]
) -> tuple[list[ResultTable], list[Finding]]:
    """For the y values typed in, on every curve; and for rows with a y but no x, on their own."""
    problem, pool = assessment.problem, assessment.problem.points.pool
    model, typed = problem.model, problem.settings.unknowns
    if len(model.columns) > 1 or (model.left is not None and model.left.names != ("y",)):
        return [], []
    y = pool.y
    lacking = np.isnan(pool.numbers(next(iter(model.columns.values()))))
    rows = np.flatnonzero(lacking & np.isfinite(y) & pool.included)
    rows = rows[: _MOST_ROWS if len(rows) <= _MOST_ROWS else 0]  # so many are gaps, not samples
    lines: list[tuple[Any, ...]] = []
    for trace, number in zip(traces, np.flatnonzero(problem.points.counts), strict=True):
        own = rows[pool.sets[rows] == number]
        if typed or len(own):
            in_table = own - pool.starts[np.searchsorted(pool.starts, own, side="right") - 1]
            places, wanted = [None] * len(typed) + (in_table + 1).tolist(), np.append(typed, y[own])
            for at, *found in _read_off(assessment, trace, model.measured(wanted, {})):
                lines.append((problem.label(trace.set), places[at], wanted[at], *found))
    if not lines:
        return [], []
    table = Table.of("unknowns", dict(zip(_COLUMNS, zip(*lines, strict=True), strict=True)))
    text = f'The table "Unknowns" has {counted(len(lines), "value")} of x read off the curve.'
    doubts = sum(bool(line[-1]) for line in lines)
    text += f" See its remarks on {doubts:,} of them." if doubts else ""
    finding = Finding("warning" if doubts and typed else "note", text)
    return [ResultTable(table, "Unknowns", _COLUMNS)], [finding]


def _read_off(assessment: Assessment, trace: Trace, wanted: Floats) -> list[tuple[Any, ...]]:
    name, column = next(iter(assessment.system.x.items()))
    x, quantile = column[trace.rows], assessment.uncertainty.quantile[trace.set]

    def at(places: Floats) -> tuple[Floats, Floats]:
        curve, _, of_point = spreads(assessment, [trace], {name: places[None]})
        return curve[0], of_point[0]

    def beyond(places: Floats, y: Floats) -> Floats:
        curve, error = at(places)
        excess: Floats = np.abs(curve - y) - quantile * error
        return excess

    along = _extended(x)
    curve, error = at(along)
    misses = curve - wanted[:, None]
    which, cell = np.nonzero((misses[:, :-1] * misses[:, 1:] < 0) | (misses[:, :-1] == 0))
    y = wanted[which]
    roots = _bisected(lambda places: at(places)[0] - y, along[cell], along[cell + 1])
    # A pole changes sign too.
    real = np.abs(at(roots)[0] - y) <= 1e-6 * np.abs(misses[which, cell] - misses[which, cell + 1])
    outside = np.abs(misses[which]) > quantile * error
    ends = []
    for side in (along < roots[:, None], along > roots[:, None]):
        apart = np.where(side & outside, np.abs(along - roots[:, None]), np.inf)
        end = _bisected(lambda places: beyond(places, y), roots, along[apart.argmin(axis=1)])
        ends.append(np.where(np.isfinite(apart.min(axis=1)), end, np.nan))
    values = dict(zip(assessment.system.names, assessment.values[trace.set], strict=True))
    slope = assessment.system.formula.derivatives({**values, name: roots}, [name])[1][0]
    found = np.array([roots, at(roots)[1] / np.abs(slope), *ends]).T
    far = np.maximum(np.maximum(x[0] - roots, roots - x[-1]), 0)
    lines: list[tuple[Any, ...]] = []
    for number in range(len(wanted)):
        mine = np.flatnonzero((which == number) & real)
        if not len(mine):
            lines.append((number, *[np.nan] * 4, "the curve does not reach this y"))
        mine = mine[far[mine] == far[mine].min(initial=np.inf)]
        for each in mine:
            remarks = {
                "beyond the fitted points": far[each] > 0,
                f"one of {len(mine)} solutions": len(mine) > 1,
                "the interval has no end": np.isnan(found[each, 2:]).any(),
            }
            lines.append((number, *found[each], "; ".join(k for k, on in remarks.items() if on)))
    return lines


def _extended(x: Floats) -> Floats:
    """Places among the points, and ever further apart beyond them."""
    out = (np.ptp(x) or 1.0) * np.geomspace(1e-4, 100, 100)
    towards_zero = x[0] * np.geomspace(1e-9, 1, 60) if x[0] > 0 else []
    return np.unique(np.concatenate([x[0] - out, towards_zero, grid(x, 600), x[-1] + out]))


def _bisected(function: Callable[[Floats], Floats], start: Floats, end: Floats) -> Floats:
    sign = np.sign(function(start))
    for _ in range(60):
        middle = (start + end) / 2
        short = (np.sign(function(middle)) == sign) & (sign != 0)
        start, end = np.where(short, middle, start), np.where(short, end, middle)
    return start
