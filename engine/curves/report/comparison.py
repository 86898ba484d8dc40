"""Which of two fits of the same points is better: by AICc, and by the F test if they are nested."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.special import chdtrc, expit, fdtrc

from engine.curves.assess.assessment import Assessment
from engine.curves.report.plot_data import Arrays, Labels
from engine.curves.report.residual_findings import p_value
from engine.curves.report.statistics import WORDS, criteria
from engine.curves.setup.model import model_of
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.search.starts import Search
from engine.data.numeric import Ints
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
_MOST_SEARCHED_SETS = 12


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
    traits = {
        "robust": settings.robust != "off",
        "absolute": settings.absolute,
        "at_bound": assessment.uncertainty.at_bound.any(),
    }
    return arrays, {
        "model": (settings.model or "", settings.y or "", *(settings.x or ())),
        "traits": tuple(name for name, on in traits.items() if on),
        "correlated": ("" if system.cholesky is None else settings.covariance,),
    }


def compare(first: Named, second: Named) -> Result:
    refusal = _refusal(first, second)
    if refusal:
        return Result(False, (Finding("problem", f"These fits cannot be compared: {refusal}"),))
    simple, rich = sorted((first, second), key=lambda fit: fit[1].value("parameters"))
    absolute = all("absolute" in fit[1].labels["traits"] for fit in (simple, rich))
    points = int(simple[1].value("points"))
    counts = [int(fit[1].value("parameters")) for fit in (simple, rich)]
    # Weights that differ by a factor are the same weights: put both sums on one scale.
    factor = (
        np.abs(simple[1].arrays["root_weights"]).max()
        / np.abs(rich[1].arrays["root_weights"]).max()
    )
    sums = [simple[1].value("weighted_rss"), rich[1].value("weighted_rss") * float(factor) ** 2]
    scores = [criteria(*each, absolute) for each in zip(sums, [points] * 2, counts, strict=True)]
    lead = scores[0][0] - scores[1][0]
    rows = []
    for at, (name, _) in enumerate((simple, rich)):
        own = {"parameters": counts[at], "weighted_rss": sums[at]}
        own |= {"aicc": scores[at][0], "bic": scores[at][1]}
        own["probability"] = float(expit(lead / 2 if at else -lead / 2))
        rows += [Statistic(key, name, value) for key, value in own.items()]
    findings = [_by_aicc(simple[0], rich[0], lead)]
    extra, freedom = counts[1] - counts[0], points - counts[1]
    if extra and freedom and sums[1] > 0 and _is_nested(simple[1], rich[1]):
        gain = max(sums[0] - sums[1], 0)
        f = gain / extra / (sums[1] / freedom)
        chance = float(chdtrc(extra, gain) if absolute else fdtrc(extra, freedom, f))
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
    here, there = _order(first[1]), _order(second[1])
    if not np.array_equal(one["y"][here], other["y"][there]):
        return "they are not of the same y values. Use the same data, rows and y column in both."
    ratios = one["root_weights"][here] / other["root_weights"][there]
    correlated = [fit[1].labels["correlated"] for fit in (first, second)]
    if not np.allclose(ratios, ratios[0], rtol=1e-9, atol=0) or correlated[0] != correlated[1]:
        return "their weights differ. Give both the same errors in y, not taken from the curve."
    return ""


def _order(result: Result) -> Ints:
    """The points as the tables have them."""
    return np.argsort(result.arrays["rows"])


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
        names = _problem(rich[1]).names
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


def _problem(result: Result) -> LeastSquares:
    text, y, *x = result.labels["model"]
    model, arrays = model_of(text, x, y), result.arrays
    return LeastSquares(
        model.formula,
        model.parameters,
        dict(zip(model.columns, arrays["x"], strict=True)),
        arrays["y"],
        arrays["root_weights"],
        arrays["set_edges"],
        arrays["shared"],
        arrays["held"],
        *arrays["bounds"],
    )


def _is_nested(simple: Result, rich: Result) -> bool:
    """Whether the richer model can draw the simpler one's curve exactly, however it is written."""
    same_point = np.empty(len(rich.arrays["y"]), dtype=int)
    same_point[_order(rich)] = _order(simple)
    with np.errstate(all="ignore"):
        known = _problem(simple)
        system = replace(_problem(rich), y=simple.arrays["fitted"][same_point])
        start = rich.arrays["values"].copy()
        theirs = simple.arrays["values"][known.sets[same_point[system.edges[:-1]]]]
        for at, name in enumerate(system.names):
            if name in known.names:
                start[:, at] = theirs[:, known.names.index(name)]
        start = np.where(system.held, rich.arrays["values"], start)
        nothing = np.full(len(system.names), np.nan)
        search = Search(np.random.default_rng(0), lambda _: nothing, nothing, 200)
        best = search.solved(system, start)
        exact = 1e-12 * rich.value("weighted_rss") + (1e3 * system.rounding) ** 2
        if best.rss > exact and system.set_count <= _MOST_SEARCHED_SETS:
            best = search.together(system, np.where(system.held, start, np.nan))[0]
    return best.rss <= exact
