"""Advice on the number of components, from the comparison of fits."""

import math
from collections.abc import Sequence

from engine.factors.assess.sweep import ALIKE, CONSISTENT, SweepModel
from engine.result import Finding

_LITTLE_BETTER = 0.8  # of the loss; scatter that is left over passes both tests, too


def advice(trials: Sequence[SweepModel], chosen: int) -> Finding:
    """The largest model that passes every test that could be made on it."""
    has_core = any(math.isfinite(each.core_consistency) for each in trials)
    has_halves = any(math.isfinite(each.split_half) for each in trials)
    converged = [each for each in trials if each.converged]
    consistent = [t.components for t in converged if t.core_consistency >= CONSISTENT]
    alike = [t.components for t in converged if t.split_half >= ALIKE]
    untested = [t.components for t in converged if math.isnan(t.split_half)]
    passing = [n for n in alike + untested if n in consistent] if has_core else alike
    start = f"Of 1 to {trials[-1].components} components,"
    core_test = f"a core consistency of {CONSISTENT:g}% or more"
    half_test = f"halves of the samples that agree to {ALIKE:g} or better"
    if not passing:
        tests = " and ".join([core_test] * has_core + [half_test] * has_halves)
        why = f"none has {tests}" if tests else "none could be tested on so few samples"
        return Finding("note", f"{start} {why}. Judge by the loadings and the residuals.")
    best = max(passing)
    tests = " and ".join([core_test] * has_core + [half_test] * (best in alike))
    text = f"{start} {best} is the most with {tests}."
    losses = {each.components: each.weighted_rss for each in trials}
    if best > 1 and losses[best] > _LITTLE_BETTER * losses[best - 1]:
        text += f" It fits little better than {best - 1}: check that each component is real."
    for others, test in ((alike, "split halves"), (consistent, "core consistency")):
        if max(others, default=0) > best:
            text += f" By {test} alone it is {max(others)}: look at that model too."
    if best == trials[-1].components:
        text += " Compare more to see where the tests fail."
    if best != chosen:
        text += f" The model shown has {chosen}."
    return Finding("note" if best == chosen else "warning", text)
