"""Which of two fits of the same points is better: by AICc, and by the F test if they are nested."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.special import expit

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.comparison import comparison_of, system_of, table_order
from engine.curves.report.plot_data import Arrays, Labels
from engine.curves.report.statistics import WORDS, p_value
from engine.prose import listed, rounded
from engine.result import Finding, Result, Statistic, statistics_table

Named = tuple[str, Result]

_WORDS = WORDS | {
    "data_set": "Fit",
    "probability": "Probability of being the better model, by AICc",
    "f": "F",
    "f_numerator_freedom": "Degrees of freedom of the difference",
    "p_value": "P if the simpler fit is right",
}


def comparable(assessment: Assessment) -> tuple[Arrays, Labels]:
    """What a result must keep, besides its points, to be compared with another."""
    system, settings = assessment.system, assessment.problem.settings
    arrays = {
        "root_weights": system.root_weights,
        "set_edges": system.edges,
        "values": assessment.values,
        "held": system.held,
        "shared": system.shared,
        "bounds": np.array([system.low, system.high]),
    }
    if system.misfit is not None:  # deviances or distances, not y less the curve
        arrays["residuals"] = assessment.residuals
    traits = {
        "robust": settings.robust != "off",
        "absolute": settings.absolute,
        "at_bound": assessment.uncertainty.at_bound.any(),
    }
    return arrays, {
        "model": (settings.model or "", settings.y_columns[0], *(settings.x or ())),
        "traits": tuple(name for name, on in traits.items() if on),
        "correlated": ("" if system.cholesky is None else settings.covariance,),
    }


def compare(first: Named, second: Named) -> Result:
    refusal = _refusal(first, second)
    if refusal:
        return Result(False, (Finding("problem", f"These fits cannot be compared: {refusal}"),))
    simple, rich = sorted((first, second), key=lambda fit: fit[1].value("parameters"))
    found = comparison_of(simple[1], rich[1])
    lead = found.aicc[0] - found.aicc[1]
    rows = []
    for at, (name, _) in enumerate((simple, rich)):
        own = {"parameters": found.parameters[at], "weighted_rss": found.sums[at]}
        own |= {"aicc": found.aicc[at], "bic": found.bic[at]}
        own["probability"] = float(expit(lead / 2 if at else -lead / 2))
        rows += [Statistic(key, name, value) for key, value in own.items()]
    findings = [_by_aicc(simple[0], rich[0], lead)]
    if found.test is not None:
        gain, extra, freedom, f, chance = found.test
        absolute, sums = found.absolute, found.sums
        test = (
            f"Δχ² = {rounded(gain, 4)}" if absolute else f"F({extra}, {freedom}) = {rounded(f, 4)}"
        )
        findings.insert(0, _by_test(simple, rich, f"{test}, {p_value(chance)}", chance))
        tested = {} if absolute else {"f": f}
        tested |= {"f_numerator_freedom": extra, "p_value": chance}
        rows += [Statistic(key, "", value) for key, value in tested.items()]
        findings += _cautions(simple, rich, sums[1] > sums[0] * (1 + 1e-6))
    else:
        text = (
            "Neither fit is a special case of the other with fewer parameters: there is no F test."
        )
        findings.append(Finding("note", text))
    table = statistics_table(rows, _WORDS)
    return Result(True, tuple(findings), (replace(table, title="Comparison"),))


def _refusal(first: Named, second: Named) -> str:
    for name, result in (first, second):
        if not result.converged:
            return f'"{name}" did not converge.'
        if "robust" in result.labels["traits"]:
            return f'"{name}" uses a robust loss, and the tests need least squares.'
    one, other = first[1].arrays, second[1].arrays
    here, there = table_order(first[1]), table_order(second[1])
    if not np.array_equal(one["y"][here], other["y"][there]):
        return "they are not of the same y values. Use the same data, rows and y column in both."
    ratios = one["root_weights"][here] / other["root_weights"][there]
    correlated = [fit[1].labels["correlated"] for fit in (first, second)]
    if not np.allclose(ratios, ratios[0], rtol=1e-9, atol=0) or correlated[0] != correlated[1]:
        return "their weights differ. Give both the same errors in y, not taken from the curve."
    return ""


def _by_aicc(simple: str, rich: str, lead: float) -> Finding:
    if math.isnan(lead):
        return Finding("warning", "AICc cannot be computed: too few points, or no scatter at all.")
    better, worse = (rich, simple) if lead > 0 else (simple, rich)
    if abs(lead) < 2:
        text = f'AICc hardly tells the fits apart: "{better}" leads by only {abs(lead):.1f}.'
        return Finding("note", text)
    odds = "over 1,000" if abs(lead) > 2 * math.log(1000) else f"{math.exp(abs(lead) / 2):.3g}"
    text = f'AICc favours "{better}" by {abs(lead):.1f}, which makes it {odds} times as likely as'
    return Finding("good", f'{text} "{worse}" to be the better model.')


def _by_test(simple: Named, rich: Named, test: str, chance: float) -> Finding:
    freed = []
    if simple[1].labels["model"][0] == rich[1].labels["model"][0]:
        one, other = simple[1].arrays, rich[1].arrays
        tied = one["shared"] | (len(one["values"]) == 1 < len(other["values"]))
        names = system_of(rich[1]).names
        same_fixed = np.array_equal(one["held"].any(axis=0), other["held"].any(axis=0))
        apart = tied & ~other["shared"] & ~other["held"].any(axis=0) & same_fixed
        freed = [name for name, on in zip(names, apart, strict=True) if on]
    if chance < 0.05:
        text = f'"{rich[0]}" fits significantly better than "{simple[0]}" ({test}).'
        meaning = f"The sets differ in {'at least one of ' * (len(freed) > 1)}{listed(freed)}."
    else:
        text = f'"{rich[0]}" fits no better than the simpler "{simple[0]}", beyond chance ({test}).'
        meaning = f"These data give no evidence that the sets differ in {listed(freed)}."
    return Finding("good", f"{text} {meaning}" if freed else text)


def _cautions(simple: Named, rich: Named, rich_is_worse: bool) -> list[Finding]:
    texts = []
    if rich_is_worse:
        texts.append(
            f'"{rich[0]}" should fit at least as well, so it is in a local minimum. Refit it.'
        )
    if any("at_bound" in fit[1].labels["traits"] for fit in (simple, rich)):
        texts.append("A parameter is at a bound, which makes the P value approximate.")
    return [Finding("warning", text) for text in texts]
