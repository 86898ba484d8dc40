"""Putting the result together."""

from dataclasses import replace

import numpy as np

from engine.align.assess.assessment import Assessment, corrections
from engine.align.assess.corrections import Corrections
from engine.align.assess.jackknife import Linkage
from engine.align.report import linked
from engine.align.report.findings import findings
from engine.align.report.methods import methods
from engine.align.report.plot_data import plot_arrays, shared_arrays
from engine.align.report.predictions import Alignment, predictor_arrays, requested
from engine.align.report.sets import answer, sets_table, side_by_side
from engine.align.report.tables import tables
from engine.align.setup.problem import Problem
from engine.align.setup.scales import end_to_end
from engine.align.setup.scores import Scores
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
    arrays = plot_arrays(problem, assessment) | predictor_arrays(assessment.predictor)
    result = Result(
        solution.converged,
        tuple(findings(problem, solution, assessment)),
        tuple(tables(problem, solution, assessment, progress)),
        {**course.arrays, **arrays},
        {**course.labels, "prediction": (assessment.prediction,)},
        methods(problem, solution, assessment),
    )
    if not solution.converged:
        return result
    found = corrections(problem, solution.model, assessment.intervals)
    both = (found, assessment.by_stimuli) if assessment.by_stimuli else None
    return _led_by_answer(result, inputs, problem, found, both)


def linked_result(
    inputs: Inputs, scores: Scores, linkage: Linkage, by_parameters: Corrections | None
) -> Result:
    arrays = {
        "ends": scores.ends,
        "end_gains": end_to_end(scores.ends, scores.reference_at)[0],
        "score_range": np.array(scores.rows.limits(-1)),
        "parameter_range": np.empty((2, 0)),
        **shared_arrays(linkage.shared),
    }
    result = Result(
        True,
        (answer(scores, linkage.corrections), *linked.findings(scores, linkage)),
        tuple(linked.tables(scores, linkage)),
        arrays,
        {"sets": scores.names, "parameters": ()},
        linked.methods(scores, linkage),
    )
    both = (by_parameters, linkage.corrections) if by_parameters else None
    return _led_by_answer(result, inputs, scores, linkage.corrections, both)


def _led_by_answer(
    result: Result,
    inputs: Inputs,
    scores: Scores,
    found: Corrections,
    both: tuple[Corrections, Corrections] | None,
) -> Result:
    """With a row for each test, and whatever was asked to be predicted or converted."""
    asked = requested(Alignment.of(result), inputs, scores.settings)
    added = [sets_table(scores, found, result.arrays["score_range"])]
    (first, *findings), (estimates, *tables) = result.findings, result.tables
    if both:
        table, finding = side_by_side(scores, *both)
        added.append(table)
        findings.append(finding)
    return replace(
        result,
        findings=(first, *(each for part in asked for each in part.findings), *findings),
        tables=(*(each for part in asked for each in part.tables), estimates, *added, *tables),
    )
