"""An alignment from start to finish: set up, solve, assess, report."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from engine.align.assess.assessment import assess, corrections
from engine.align.assess.bootstrap import bootstrap
from engine.align.assess.corrections import Corrections
from engine.align.assess.jackknife import link_by_stimuli
from engine.align.assess.resampling import Resampler
from engine.align.assess.validation.choices import Selection, choose_parameters
from engine.align.report.preview import Preview
from engine.align.report.result import build_result, linked_result
from engine.align.settings import AlignSettings
from engine.align.setup.problem import Problem, prepare
from engine.align.setup.scores import gather_scores
from engine.align.solve.inls import Iteration, Solution, iterate
from engine.errors import InputError
from engine.method import Inputs
from engine.progress import Progress, Step
from engine.result import Result


def fit(inputs: Inputs, settings: AlignSettings, progress: Progress) -> Result:
    if settings.link == "stimuli":
        scores = gather_scores(inputs, settings, (), progress)
        linkage = link_by_stimuli(scores, progress)
        return linked_result(inputs, scores, linkage, _second_opinion(inputs, settings, progress))
    problem, selection = _problem(inputs, settings, progress)
    preview = Preview(problem)
    solution = _solve(problem, preview, progress)
    course = preview.result(solution.history)
    progress = _showing(course, progress)
    assessment = assess(problem, solution, selection, progress)
    return build_result(inputs, problem, solution, assessment, course, progress)


def _problem(
    inputs: Inputs, settings: AlignSettings, progress: Progress
) -> tuple[Problem, Selection | None]:
    if not settings.choose:
        return prepare(inputs, settings, progress), None
    selection = choose_parameters(gather_scores(inputs, settings, (), progress))
    return prepare(inputs, replace(settings, parameters=selection.names), progress), selection


def _second_opinion(
    inputs: Inputs, settings: AlignSettings, progress: Progress
) -> Corrections | None:
    """What the parameters say of sets that are linked by stimuli, if they can say anything."""
    if not settings.parameters:
        return None
    with suppress(InputError):
        problem, _ = _problem(inputs, replace(settings, link="parameters"), progress)
        solution = _solve(problem, None, progress)
        if solution.converged:
            model, intervals = solution.model, None
            if settings.bootstrap:
                intervals = bootstrap(problem, model, Resampler(problem, progress), progress)
            return corrections(problem, model, intervals)
    return None


def _solve(problem: Problem, preview: Preview | None, progress: Progress) -> Solution:
    history: list[Iteration] = []
    show = (lambda: preview.result(history)) if preview else None
    for iteration in iterate(problem.moments, problem.start, problem.rules):
        history.append(iteration)
        # Eq. 19 divides by the reference's gain, which is 0 when ρ is.
        if not all(np.isfinite(part).all() for part in iteration.model):
            raise InputError(
                f'The predictions are uncorrelated with the scores of "{problem.reference}", so no '
                "set can be put on its scale. Choose other parameters, or another reference set.",
                "reference",
            )
        progress(Step(f"Iteration {len(history) - 1}", None, show))
    return Solution(history, history[-1].change < problem.rules.tolerance)


def _showing(course: Result, progress: Progress) -> Progress:
    """Most fits settle between two previews, so the steps after them show how they ended."""
    shown = False

    def preview() -> Result:
        nonlocal shown
        shown = True
        return course

    return lambda step: progress(step if shown else replace(step, preview=preview))
