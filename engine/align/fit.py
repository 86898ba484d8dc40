"""An alignment from start to finish: set up, solve, assess, report."""

from dataclasses import replace

import numpy as np

from engine.align.assess.assessment import assess
from engine.align.report.preview import Preview
from engine.align.report.result import build_result
from engine.align.settings import AlignSettings
from engine.align.setup.problem import Problem, prepare
from engine.align.solve.inls import Iteration, Solution, iterate
from engine.errors import InputError
from engine.method import Inputs
from engine.progress import Progress, Step
from engine.result import Result


def fit(inputs: Inputs, settings: AlignSettings, progress: Progress) -> Result:
    problem = prepare(inputs, settings, progress)
    preview = Preview(problem)
    solution = _solve(problem, preview, progress)
    course = preview.result(solution.history)
    progress = _showing(course, progress)
    assessment = assess(problem, solution, progress)
    return build_result(inputs, problem, solution, assessment, course, progress)


def _solve(problem: Problem, preview: Preview, progress: Progress) -> Solution:
    history: list[Iteration] = []
    for iteration in iterate(problem.moments, problem.start, problem.rules):
        history.append(iteration)
        # Eq. 19 divides by the reference's gain, which is 0 when ρ is.
        if not all(np.isfinite(part).all() for part in iteration.model):
            raise InputError(
                f'The predictions are uncorrelated with the scores of "{problem.reference}", so no '
                "set can be put on its scale. Choose other parameters, or another reference set.",
                "reference",
            )
        progress(Step(f"Iteration {len(history) - 1}", None, lambda: preview.result(history)))
    return Solution(history, history[-1].change < problem.rules.tolerance)


def _showing(course: Result, progress: Progress) -> Progress:
    """Most fits settle between two previews, so the steps after them show how they ended."""
    shown = False

    def preview() -> Result:
        nonlocal shown
        shown = True
        return course

    return lambda step: progress(step if shown else replace(step, preview=preview))
