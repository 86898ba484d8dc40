"""From data sets and settings to a result."""

from collections.abc import Sequence
from functools import partial

from engine.factors.assess.assessment import assess
from engine.factors.assess.indices import indices
from engine.factors.assess.sweep import advised, finished, sweep
from engine.factors.report.result import indices_result, result, result_so_far
from engine.factors.settings import FactorSettings
from engine.factors.setup.measurements import without_extras
from engine.factors.setup.problem import Problem, prepare, prepare_samples
from engine.factors.solve.model import Model
from engine.factors.solve.search import Search, Solution, solve
from engine.method import Inputs
from engine.progress import Progress, Step
from engine.result import Result


def fit(inputs: Inputs, settings: FactorSettings, progress: Progress) -> Result:
    progress(Step("Preparing the samples"))
    inputs = without_extras(inputs, settings)
    if settings.model == "none":
        samples, notes = prepare_samples(inputs, settings)
        return indices_result(samples, indices(samples, settings, progress), notes, settings)
    problem = prepare(inputs, settings)
    progress(Step("Choosing a start"))
    count, choosing = problem.structure.components, settings.components == "auto"
    # Among few starts, screening may drop the only one that leads to the best fit.
    screens = problem.can_screen and settings.starts >= Search.starts
    if choosing or (screens and count <= (settings.sweep or 0)):
        candidates = sweep(problem, None, progress, partial(result_so_far, problem))
        best = advised(candidates, len(problem.samples)) if choosing else candidates[count - 1]
        best = finished(problem, best, progress)
        candidates[best.components - 1] = best
        problem, solution = problem.with_components(best.components), best.solution
    else:
        solution = _watched_fit(problem, progress)
        candidates = sweep(problem, solution, progress) if settings.sweep else []
    return result(assess(problem, solution, candidates, progress))


def _watched_fit(problem: Problem, progress: Progress) -> Solution:
    starts = problem.search.starts

    def watch(start: int, model: Model, losses: Sequence[float]) -> None:
        text, fraction = "Searching near the best fit", None
        if start < starts:
            text, fraction = f"Start {start + 1} of {starts}", start / starts
        preview = partial(result_so_far, problem, model, losses)
        progress(Step(f"{text}, iteration {len(losses) - 1:,}", fraction, preview))

    return solve(problem.values, problem.weights, problem.structure, problem.search, watch)
