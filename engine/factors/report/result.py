"""A fit as a `Result`: while it runs, and when it is done."""

from collections.abc import Mapping, Sequence

import numpy as np

from engine.data.numeric import Floats
from engine.factors.assess.assessment import Assessment
from engine.factors.report.findings import findings
from engine.factors.report.indices import METHOD, indices_answer, indices_table, missing_indices
from engine.factors.report.methods import methods, preprocessing
from engine.factors.report.openfluor import openfluor
from engine.factors.report.plot_data import PlotData, half_arrays, half_labels
from engine.factors.report.tables import tables
from engine.factors.settings import FactorSettings
from engine.factors.setup.problem import Problem
from engine.factors.setup.samples import Samples
from engine.factors.solve.model import Model, standardised
from engine.result import Finding, Result, Statistic, statistics_table
from engine.version import VERSION


def result(assessment: Assessment) -> Result:
    solution = assessment.solution
    plotted = PlotData.of_fit(assessment.problem, solution.model, solution.losses)
    return Result(
        solution.converged,
        tuple(findings(assessment)),
        tuple(tables(assessment)),
        plotted.arrays | half_arrays(assessment.comparisons or ()),
        plotted.labels | half_labels(assessment.comparisons or ()),
        methods(assessment),
        {"openfluor": openfluor(assessment)} if assessment.problem.is_fluorescence else {},
    )


def indices_result(
    samples: Samples,
    values: Mapping[str, Floats],
    notes: Sequence[Finding],
    settings: FactorSettings,
) -> Result:
    """With no model."""
    points = int(np.count_nonzero(~samples.missing))
    counts = {"iterations": 0, "points": points, "samples": len(samples)}
    statistics = [Statistic(name, "", count) for name, count in counts.items()]
    source = f"Indices were calculated in MultiFit {VERSION}."
    return Result(
        True,
        (indices_answer(values), *notes, *missing_indices(values)),
        (
            indices_table(samples.names, values, settings.raman_units),
            statistics_table(statistics, {"samples": "Samples"}),
        ),
        methods=" ".join([*preprocessing(samples, settings), source, METHOD]),
    )


def result_so_far(problem: Problem, model: Model, losses: Sequence[float]) -> Result:
    plotted = PlotData.of_fit(problem, standardised(model), losses)
    return Result(False, arrays=plotted.arrays, labels=plotted.labels)
