"""From data sets and settings to a result."""

from collections.abc import Sequence

from engine.factors.assessment import assess
from engine.factors.findings import findings
from engine.factors.model import Model, standard
from engine.factors.paragraph import methods
from engine.factors.problem import prepare
from engine.factors.record import Record
from engine.factors.settings import FactorSettings
from engine.factors.solve import solve
from engine.factors.tables import tables
from engine.method import Inputs
from engine.progress import Progress, Step
from engine.result import Result


def fit(inputs: Inputs, settings: FactorSettings, progress: Progress) -> Result:
    progress(Step("Preparing the samples"))
    problem = prepare(inputs, settings)
    progress(Step("Choosing a start"))

    def watch(start: int, model: Model, losses: Sequence[float]) -> None:
        def preview() -> Result:
            record = Record.of_fit(problem, standard(model), losses)
            return Result(False, arrays=record.arrays, labels=record.labels)

        text, fraction = "Searching near the best fit", None
        if start < settings.starts:
            text, fraction = f"Start {start + 1} of {settings.starts}", start / settings.starts
        progress(Step(f"{text}, iteration {len(losses) - 1:,}", fraction, preview))

    solution = solve(problem.values, problem.weights, problem.form, problem.search, watch)
    found = assess(problem, solution, progress)
    record = Record.of_fit(problem, solution.model, solution.losses)
    return Result(
        solution.converged,
        tuple(findings(found)),
        tuple(tables(found)),
        record.arrays,
        record.labels,
        methods(found),
    )
