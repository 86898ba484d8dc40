"""From data sets and settings to a result."""

from collections.abc import Sequence
from functools import partial

from engine.factors.assess.assessment import assess
from engine.factors.report.result import result, result_so_far
from engine.factors.settings import FactorSettings
from engine.factors.setup.problem import prepare
from engine.factors.solve.model import Model
from engine.factors.solve.search import solve
from engine.method import Inputs
from engine.progress import Progress, Step
from engine.result import Result


def fit(inputs: Inputs, settings: FactorSettings, progress: Progress) -> Result:
    progress(Step("Preparing the samples"))
    problem = prepare(inputs, settings)
    progress(Step("Choosing a start"))

    def watch(start: int, model: Model, losses: Sequence[float]) -> None:
        text, fraction = "Searching near the best fit", None
        if start < settings.starts:
            text, fraction = f"Start {start + 1} of {settings.starts}", start / settings.starts
        preview = partial(result_so_far, problem, model, losses)
        progress(Step(f"{text}, iteration {len(losses) - 1:,}", fraction, preview))

    solution = solve(problem.values, problem.weights, problem.structure, problem.search, watch)
    return result(assess(problem, solution, progress))
