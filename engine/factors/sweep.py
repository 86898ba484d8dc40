"""How many components? Models of each size, judged by fit, core consistency and split halves."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.factors.diagnostics import agreement, core_consistency, total_variation
from engine.factors.problem import Problem, most_components
from engine.factors.solve import Solution, solve
from engine.progress import Progress, Step
from engine.prose import counted
from engine.result import Finding

CONSISTENT = 80.0  # percent
ALIKE = 0.95
_HALF_STARTS = 5
_LITTLE_BETTER = 0.8  # of the loss; scatter that is left over passes both tests, too


class Trial(NamedTuple):
    components: int
    weighted_rss: float
    explained_percent: float
    core_consistency: float
    split_half: float
    converged: bool


def sweep(problem: Problem, fitted: Solution, progress: Progress) -> list[Trial]:
    values, weights, chosen = problem.values, problem.weights, problem.form
    room = most_components(values.shape, chosen.parafac, chosen.offsets)
    most = min(problem.settings.sweep or 0, room)
    total = total_variation(values, weights, chosen)
    # Alternate samples, so that a series of rising concentrations is in both halves.
    halves = [np.arange(first, len(values), 2) for first in (0, 1)]
    half_shape = (len(halves[1]), *values.shape[1:])
    half_room = min(most_components(half_shape, chosen.parafac, chosen.offsets), len(halves[1]))
    quicker = replace(problem.search, starts=min(problem.search.starts, _HALF_STARTS))

    def trial(count: int) -> Trial:
        form = replace(chosen, components=count)
        step = Step(f"Comparing: {counted(count, 'component')} of {most}", (count - 1) / most)

        def watch(*_: object) -> None:
            progress(step)

        whole = fitted if form == chosen else solve(values, weights, form, problem.search, watch)
        core = core_consistency(values, weights.cells, whole.model) if form.parafac else math.nan
        alike = math.nan
        if count <= half_room and len(halves[1]) > 1:
            parts = [solve(values[h], weights.take(h), form, quicker, watch) for h in halves]
            alike = agreement(parts[0].model, parts[1].model)
        return Trial(
            count, whole.loss, 100 * (1 - whole.loss / total), core, alike, whole.converged
        )

    return [trial(count) for count in range(1, most + 1)]


def advice(trials: Sequence[Trial], chosen: int) -> Finding:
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
