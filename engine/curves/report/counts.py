"""What a result says of counts: their statistics, and whether they scatter too much."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.curves.report.findings.doubt import Doubt, warning
from engine.curves.settings import CurveSettings
from engine.curves.setup.problem import Problem
from engine.prose import roughly

COUNT_WORDS = {
    "deviance": "Deviance",
    "null_deviance": "Deviance about the mean",
    "pearson_chi_squared": "Pearson's χ²",
    "dispersion": "Dispersion (1 for chance alone)",
    "dispersion_p": "P of so large a dispersion",
}
_CHANCE = 0.02
_SLIGHT = 1.15  # widens an interval by 7%


def overdispersion_doubts(
    problem: Problem, overall: Mapping[str, float], own: Mapping[str, Any]
) -> list[Doubt]:
    """From the statistics of all sets together, and of each that was fitted alone."""
    if "dispersion" not in overall or problem.settings.overdispersion:
        return []
    count, dispersion = problem.system.set_count, overall["dispersion"]
    sets = np.full(
        count, overall["dispersion_p"] < _CHANCE / (1 + bool(own)) and dispersion > _SLIGHT
    )
    if "dispersion" in own:
        alone = (own["dispersion_p"] < _CHANCE / 2 / count) & (own["dispersion"] > _SLIGHT)
        sets = alone if alone.any() else sets & (own["dispersion"] > 1)
        dispersion = own["dispersion"][sets].mean() if sets.any() else dispersion
    text = (
        "Overdispersion{where}: the counts scatter more than chance alone makes them (dispersion "
        f"{roughly(dispersion)}), so the intervals should be {roughly(dispersion**0.5, 2)} times "
        "as wide. If the curve has the right shape, allow for overdispersion."
    )
    return warning(problem, sets, "overdispersion", text)


def count_errors(settings: CurveSettings, dispersion: float | None = None) -> str:
    """Where the standard errors of a fit of counts come from."""
    law = "Poisson" if settings.errors == "poisson" else "binomial"
    if not settings.overdispersion:
        return f"take the counts to scatter by the {law} law alone"
    size = f", which is {roughly(dispersion)}" if dispersion and dispersion > 0 else ""
    return f"are scaled by the root of the Pearson dispersion (quasi-{law}){size}"
