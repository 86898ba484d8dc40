"""The table of unknowns: each x that was read off a curve."""

from typing import Any

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.bands import Trace
from engine.curves.assess.unknowns import Unknown, read_off
from engine.data import Table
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
            for found in read_off(assessment, trace, model.measured(wanted, {})):
                measured = (problem.label(trace.set), places[found.place], wanted[found.place])
                lines.append((*measured, *found[1:5], _remark(found)))
    if not lines:
        return [], []
    table = Table.of("unknowns", dict(zip(_COLUMNS, zip(*lines, strict=True), strict=True)))
    text = f'The table "Unknowns" has {counted(len(lines), "value")} of x read off the curve.'
    doubts = sum(bool(line[-1]) for line in lines)
    text += f" See its remarks on {doubts:,} of them." if doubts else ""
    finding = Finding("warning" if doubts and typed else "note", text)
    return [ResultTable(table, "Unknowns", _COLUMNS)], [finding]


def _remark(found: Unknown) -> str:
    if not found.solutions:
        return "the curve does not reach this y"
    remarks = {
        "beyond the fitted points": found.extrapolated,
        f"one of {found.solutions} solutions": found.solutions > 1,
        "the interval has no end": np.isnan(found.ci_low + found.ci_high),
    }
    return "; ".join(text for text, applies in remarks.items() if applies)
