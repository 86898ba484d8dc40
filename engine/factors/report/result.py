"""A fit as a `Result`: while it runs, and when it is done."""

from collections.abc import Sequence

from engine.factors.assess.assessment import Assessment
from engine.factors.report.findings import findings
from engine.factors.report.methods import methods
from engine.factors.report.plot_data import PlotData
from engine.factors.report.tables import tables
from engine.factors.setup.problem import Problem
from engine.factors.solve.model import Model, standardised
from engine.result import Result


def result(assessment: Assessment) -> Result:
    solution = assessment.solution
    plotted = PlotData.of_fit(assessment.problem, solution.model, solution.losses)
    return Result(
        solution.converged,
        tuple(findings(assessment)),
        tuple(tables(assessment)),
        plotted.arrays,
        plotted.labels,
        methods(assessment),
    )


def result_so_far(problem: Problem, model: Model, losses: Sequence[float]) -> Result:
    plotted = PlotData.of_fit(problem, standardised(model), losses)
    return Result(False, arrays=plotted.arrays, labels=plotted.labels)
