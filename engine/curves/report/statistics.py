"""The table of statistics."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.curves.report.counts import COUNT_WORDS
from engine.curves.setup.problem import Problem
from engine.data import NumberColumn, Table, TextColumn
from engine.data.numeric import Floats, Ints
from engine.result import ResultTable, statistics_table

WORDS = COUNT_WORDS | {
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
    "lack_of_fit_f": "Lack of fit, F",
    "lack_of_fit_freedom": "Lack of fit, degrees of freedom",
    "pure_error_freedom": "Replicates' degrees of freedom",
    "lack_of_fit_p": "Lack of fit, P",
}


def statistics(
    problem: Problem, overall: Mapping[str, float], own: Mapping[str, Floats]
) -> ResultTable:
    """The `overall` ones, and then each set's `own`."""
    names, count = tuple({**overall, **own}), problem.system.set_count
    which = np.append(np.arange(len(overall)), np.tile([names.index(n) for n in own], count))
    sets = np.append(np.full(len(overall), -1), np.repeat(np.arange(count), len(own)))
    values = np.append(list(overall.values()), np.array(list(own.values())).T)
    columns = (
        TextColumn("name", which.astype(np.int32), names),
        set_column(problem, sets),
        NumberColumn("value", values),
    )
    return replace(statistics_table([], WORDS), table=Table("statistics", columns))


def set_column(problem: Problem, sets: Ints) -> TextColumn:
    """The names of these sets; empty for -1, which stands for all, and for an only set."""
    several = len(problem.points.pool.names) > 1
    codes = (sets + 1) * several
    return TextColumn("data_set", codes.astype(np.int32), ("", *problem.points.set_names))


def p_value(chance: float) -> str:
    return "P < 0.0001" if chance < 1e-4 else f"P = {chance:.2g}"
