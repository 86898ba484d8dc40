"""From a finished fit, or one under way, to a result."""

from dataclasses import replace

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.bands import Drawing, Trace, curves, places, traces_of
from engine.curves.assess.quantities import derived, parameters
from engine.curves.assess.statistics import by_set, overall
from engine.curves.report import tables
from engine.curves.report.comparison import comparable
from engine.curves.report.counts import overdispersion_doubts
from engine.curves.report.deferred import DeferredArrays
from engine.curves.report.findings.answer import answer, spoken_names
from engine.curves.report.findings.minima import other_minima
from engine.curves.report.findings.parameters import (
    error_findings,
    formula_findings,
    parameter_doubts,
    parameter_findings,
)
from engine.curves.report.findings.plausibility import plateau_doubts, x_doubts
from engine.curves.report.findings.residuals import (
    effect_doubts,
    lack_of_fit_notes,
    residual_doubts,
)
from engine.curves.report.methods import methods
from engine.curves.report.plot_data import Arrays, curve_arrays, labels_of, point_arrays
from engine.curves.report.potency import potency
from engine.curves.report.sets import set_findings, sets_table, statuses
from engine.curves.report.statistics import statistics
from engine.curves.report.unknowns import unknowns, with_samples
from engine.curves.setup.problem import Problem
from engine.data.numeric import Floats
from engine.result import Result, ResultTable

_MOST_FRAMES, _MOST_REPLAYED, _MOST_REPLAYED_POINTS = 25, 8, 20_000


def report(assessment: Assessment) -> Result:
    problem, traces = assessment.problem, traces_of(assessment.problem.system)
    found, own = overall(assessment), by_set(assessment)
    fitted, following = parameters(assessment), derived(assessment)
    quantities = fitted | following
    rival_tables, rival_doubts = other_minima(assessment)
    unknown_tables, unknown_findings = unknowns(assessment, traces)
    potency_tables, potency_findings = potency(assessment)
    curve_tables, drawn = _curves(assessment, traces)
    arrays, labels = comparable(assessment)
    doubts = [
        *x_doubts(assessment),
        *effect_doubts(assessment),
        *plateau_doubts(assessment, bool(unknown_tables)),
        *parameter_doubts(assessment, quantities),
        *rival_doubts,
        *residual_doubts(assessment),
        *overdispersion_doubts(problem, found, own),
    ]
    sets, words = statuses(assessment, doubts), spoken_names(assessment, quantities)
    remarks = [
        *set_findings(assessment, sets, doubts),
        *parameter_findings(assessment),
        *problem.errors.findings,
        *problem.points.findings,
        *unknown_findings,
        *potency_findings,
        *lack_of_fit_notes(assessment),
        *formula_findings(problem),
        *error_findings(assessment, found),
    ]
    each = own or {name: np.full(problem.system.set_count, v) for name, v in found.items()}
    first = answer(assessment, quantities, found["r_squared"], sets.status)
    return Result(
        assessment.converged,
        (with_samples(problem, unknown_tables, first), *remarks),
        (
            tables.estimates(problem, fitted, words),
            *tables.derived(problem, following, words),
            *unknown_tables,
            *potency_tables,
            sets_table(assessment, sets, fitted, following, each),
            statistics(problem, found, own),
            *tables.correlations(assessment),
            *rival_tables,
            tables.points(assessment),
            *curve_tables,
        ),
        DeferredArrays(point_arrays(problem, traces, assessment.drawn) | drawn | arrays),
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
    system, drawing = assessment.problem.system, Drawing(assessment, traces)
    steps = np.geomspace(1, assessment.iterations + 1, _MOST_FRAMES)
    frames = np.unique(steps.round().astype(int)) - 1
    path = [assessment.solution.after(at) for at in frames]

    def replay() -> Floats:
        few = {name: column[:_MOST_REPLAYED] for name, column in drawing.places.items()}
        return np.array([curves(system, each[drawing.sets[:_MOST_REPLAYED]], few) for each in path])

    @np.errstate(all="ignore")
    def replay_rss() -> Floats:
        weighted = replace(system, root_weights=assessment.system.root_weights)
        return np.array([np.square(weighted.residuals(each)).sum() for each in path])

    arrays = {
        "grid": lambda: next(iter(drawing.places.values())),
        "curves": lambda: drawing.curves,
        "bands": lambda: drawing.bands,
        "replay": replay,
        "replay_iterations": frames,
    }
    if len(system.y) <= _MOST_REPLAYED_POINTS:
        arrays["replay_rss"] = replay_rss
    return [tables.curve(assessment.problem, drawing)], arrays
