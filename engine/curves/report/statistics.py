"""The table of statistics."""

from collections.abc import Mapping

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.statistics import by_set
from engine.result import ResultTable, Statistic, statistics_table

WORDS = {
    "parameters": "Parameters fitted",
    "degrees_of_freedom": "Degrees of freedom",
    "weighted_rss": "χ² (weighted sum of squares)",
    "reduced_chi_squared": "χ² per degree of freedom",
    "chi_squared_p": "P of so large a χ²",
    "residual_sd": "Residual standard deviation (weighted)",
    "rmse": "Root-mean-square residual",
    "r_squared": "R²",
    "aicc": "AICc",
    "bic": "BIC",
}


def statistics(assessment: Assessment, overall: Mapping[str, float]) -> ResultTable:
    rows = [Statistic(name, "", value) for name, value in overall.items()]
    own = by_set(assessment)
    for at in range(assessment.system.set_count):
        label = assessment.problem.label(at)
        rows += [Statistic(name, label, float(values[at])) for name, values in own.items()]
    return statistics_table(rows, WORDS)


def p_value(chance: float) -> str:
    return "P < 0.0001" if chance < 1e-4 else f"P = {chance:.2g}"
