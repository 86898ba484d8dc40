"""Putting the result together."""

from dataclasses import replace

from engine.align.assess.assessment import Assessment
from engine.align.report.findings import findings
from engine.align.report.methods import methods
from engine.align.report.plot_data import plot_arrays
from engine.align.report.predictions import Alignment, requested
from engine.align.report.tables import tables
from engine.align.setup.problem import Problem
from engine.align.solve.inls import Solution
from engine.method import Inputs
from engine.progress import Progress
from engine.result import Result


def build_result(
    inputs: Inputs,
    problem: Problem,
    solution: Solution,
    assessment: Assessment,
    course: Result,
    progress: Progress,
) -> Result:
    """`course` is the last preview."""
    result = Result(
        solution.converged,
        tables=tuple(tables(problem, solution, assessment, progress)),
        arrays={**course.arrays, **plot_arrays(problem, assessment)},
        labels=course.labels,
        methods=methods(problem, solution.converged, damped=solution.damped_from is not None),
    )
    asked = requested(Alignment.of(result), inputs, problem.settings) if result.converged else []
    answer, *others = findings(problem, solution, assessment)
    return replace(
        result,
        findings=(answer, *(each for part in asked for each in part.findings), *others),
        tables=(*(each for part in asked for each in part.tables), *result.tables),
    )
