"""From a finished fit, or one under way, to a result."""

import numpy as np

from engine.curves import findings, tables
from engine.curves.bands import Trace, curves, places, spreads, traces_of
from engine.curves.compare import comparable
from engine.curves.drawing import Arrays, curve_arrays, labels_of, point_arrays
from engine.curves.methods import methods
from engine.curves.minima import other_minima
from engine.curves.outcome import Outcome
from engine.curves.patterns import residual_findings
from engine.curves.statistics import as_table, statistics
from engine.curves.task import Task
from engine.curves.unknowns import unknowns
from engine.data.numeric import Floats
from engine.result import Result, ResultTable

_MOST_FRAMES, _MOST_REPLAYED, _MOST_REPLAYED_POINTS = 25, 8, 20_000
_RANKS = {"problem": 0, "warning": 1, "note": 2, "good": 2}


def report(outcome: Outcome) -> Result:
    task, traces = outcome.task, traces_of(outcome.task.problem)
    found = statistics(outcome)
    rival_tables, rival_findings = other_minima(outcome)
    unknown_tables, unknown_findings = unknowns(outcome, traces)
    curve_tables, drawn = _curves(outcome, traces)
    arrays, labels = comparable(outcome)
    remarks = [
        *findings.parameter_findings(outcome),
        *rival_findings,
        *(residual_findings(outcome) if outcome.converged else ()),
        *task.errors.findings,
        *task.points.findings,
        *unknown_findings,
        *findings.formula_findings(task),
        *findings.error_findings(outcome, found[""]),
    ]
    return Result(
        outcome.converged,
        (findings.verdict(outcome, found[""]), *sorted(remarks, key=lambda f: _RANKS[f.level])),
        (
            tables.estimates(outcome),
            *tables.derived(outcome),
            *unknown_tables,
            as_table(found),
            *tables.correlations(outcome),
            *rival_tables,
            tables.points(outcome),
            *curve_tables,
        ),
        point_arrays(task, traces, outcome.fitted) | drawn | arrays,
        labels_of(task, traces) | labels,
        methods(outcome),
    )


def preview(task: Task, values: Floats) -> Result:
    """The points, and the curves with these values."""
    traces = traces_of(task.problem)
    arrays = point_arrays(task, traces, task.problem.curve(values))
    if traces:
        arrays |= curve_arrays(task, traces, places(task.problem, traces), values)
    return Result(False, arrays=arrays, labels=labels_of(task, traces))


def _curves(outcome: Outcome, traces: list[Trace]) -> tuple[list[ResultTable], Arrays]:
    """The curves with their bands, and the first few as they were on the way."""
    if not traces:
        return [], {}
    x = places(outcome.task.problem, traces)
    sets = np.array([trace.set for trace in traces])
    curve, of_curve, of_point = spreads(outcome, traces, x)
    t = outcome.uncertainty.quantile[sets, None]
    bands = np.array([curve, *(curve + t * np.array([-of_curve, of_curve, -of_point, of_point]))])
    bands[~np.isfinite(bands)] = np.nan
    frames = (
        np.unique(np.geomspace(1, outcome.iterations + 1, _MOST_FRAMES).round().astype(int)) - 1
    )
    few = {name: column[:_MOST_REPLAYED] for name, column in x.items()}
    replay = [
        curves(outcome.problem, outcome.after(at)[sets[:_MOST_REPLAYED]], few) for at in frames
    ]
    arrays = {
        "grid": next(iter(x.values())),
        "curves": bands[0],
        "bands": bands[1:],
        "replay": np.array(replay),
        "replay_iterations": frames,
    }
    if len(outcome.problem.y) <= _MOST_REPLAYED_POINTS:
        problem = outcome.problem
        misses = (problem.whitened(problem.y - problem.curve(outcome.after(at))) for at in frames)
        arrays["replay_rss"] = np.array([each @ each for each in misses])
    return [tables.curve(outcome, np.repeat(sets, curve.shape[1]), x, bands)], arrays
