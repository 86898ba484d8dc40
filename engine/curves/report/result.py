"""From a finished fit, or one under way, to a result."""

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.bands import Trace, curves, places, spreads, traces_of
from engine.curves.assess.quantities import derived, parameters
from engine.curves.assess.statistics import overall
from engine.curves.report import tables
from engine.curves.report.comparison import comparable
from engine.curves.report.findings.answer import answer
from engine.curves.report.findings.minima import other_minima
from engine.curves.report.findings.parameters import (
    error_findings,
    formula_findings,
    parameter_findings,
)
from engine.curves.report.findings.residuals import residual_findings
from engine.curves.report.methods import methods
from engine.curves.report.plot_data import Arrays, curve_arrays, labels_of, point_arrays
from engine.curves.report.potency import potency
from engine.curves.report.statistics import statistics
from engine.curves.report.unknowns import unknowns
from engine.curves.setup.problem import Problem
from engine.data.numeric import Floats
from engine.result import Result, ResultTable

_MOST_FRAMES, _MOST_REPLAYED, _MOST_REPLAYED_POINTS = 25, 8, 20_000


def report(assessment: Assessment) -> Result:
    problem, traces = assessment.problem, traces_of(assessment.problem.system)
    found, fitted, following = overall(assessment), parameters(assessment), derived(assessment)
    rival_tables, rival_findings = other_minima(assessment)
    unknown_tables, unknown_findings = unknowns(assessment, traces)
    potency_tables, potency_findings = potency(assessment)
    curve_tables, drawn = _curves(assessment, traces)
    arrays, labels = comparable(assessment)
    remarks = [
        *parameter_findings(assessment),
        *rival_findings,
        *(residual_findings(assessment) if assessment.converged else ()),
        *problem.errors.findings,
        *problem.points.findings,
        *unknown_findings,
        *potency_findings,
        *formula_findings(problem),
        *error_findings(assessment, found),
    ]
    return Result(
        assessment.converged,
        (answer(assessment, fitted | following, found["r_squared"]), *remarks),
        (
            tables.estimates(problem, fitted),
            *tables.derived(problem, following),
            *unknown_tables,
            *potency_tables,
            statistics(assessment, found),
            *tables.correlations(assessment),
            *rival_tables,
            tables.points(assessment),
            *curve_tables,
        ),
        point_arrays(problem, traces, assessment.fitted) | drawn | arrays,
        labels_of(problem, traces) | labels,
        methods(assessment),
    )


def preview(problem: Problem, values: Floats) -> Result:
    """The points, and the curves with these values."""
    traces = traces_of(problem.system)
    arrays = point_arrays(problem, traces, problem.system.curve(values))
    if traces:
        arrays |= curve_arrays(problem, traces, places(problem.system, traces), values)
    return Result(False, arrays=arrays, labels=labels_of(problem, traces))


def _curves(assessment: Assessment, traces: list[Trace]) -> tuple[list[ResultTable], Arrays]:
    """The curves with their bands, and the first few as they were on the way."""
    if not traces:
        return [], {}
    x = places(assessment.problem.system, traces)
    sets = np.array([trace.set for trace in traces])
    curve, of_curve, of_point = spreads(assessment, traces, x)
    t = assessment.uncertainty.quantile[sets, None]
    bands = np.array([curve, *(curve + t * np.array([-of_curve, of_curve, -of_point, of_point]))])
    bands[~np.isfinite(bands)] = np.nan
    frames = (
        np.unique(np.geomspace(1, assessment.iterations + 1, _MOST_FRAMES).round().astype(int)) - 1
    )
    few = {name: column[:_MOST_REPLAYED] for name, column in x.items()}
    replay = [
        curves(assessment.system, assessment.after(at)[sets[:_MOST_REPLAYED]], few) for at in frames
    ]
    arrays = {
        "grid": next(iter(x.values())),
        "curves": bands[0],
        "bands": bands[1:],
        "replay": np.array(replay),
        "replay_iterations": frames,
    }
    if len(assessment.system.y) <= _MOST_REPLAYED_POINTS:
        system = assessment.system
        misses = (system.residuals(assessment.after(at)) for at in frames)
        arrays["replay_rss"] = np.array([each @ each for each in misses])
    return [tables.curve(assessment, np.repeat(sets, curve.shape[1]), x, bands)], arrays
