"""How many components? Models of each size, judged by fit, core consistency and split halves."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.factors.assess.diagnostics import core_consistency, lowest_congruence, total_variation
from engine.factors.setup.problem import Problem, most_components
from engine.factors.solve.search import Solution, solve
from engine.progress import Progress, Step
from engine.prose import counted

CONSISTENT = 80.0  # percent
ALIKE = 0.95
_HALF_STARTS = 5


class SweepModel(NamedTuple):
    components: int
    weighted_rss: float
    explained_percent: float
    core_consistency: float
    split_half: float
    converged: bool


def sweep(problem: Problem, fitted: Solution, progress: Progress) -> list[SweepModel]:
    values, weights, chosen = problem.values, problem.weights, problem.structure
    room = most_components(values.shape, chosen.parafac, chosen.offsets)
    most = min(problem.settings.sweep or 0, room)
    total = total_variation(values, weights, chosen)
    # Alternate samples, so that a series of rising concentrations is in both halves.
    halves = [np.arange(first, len(values), 2) for first in (0, 1)]
    half_shape = (len(halves[1]), *values.shape[1:])
    half_room = min(most_components(half_shape, chosen.parafac, chosen.offsets), len(halves[1]))
    quicker = replace(problem.search, starts=min(problem.search.starts, _HALF_STARTS))

    def trial(count: int) -> SweepModel:
        structure = replace(chosen, components=count)
        step = Step(f"Comparing: {counted(count, 'component')} of {most}", (count - 1) / most)

        def watch(*_: object) -> None:
            progress(step)

        whole = (
            fitted
            if structure == chosen
            else solve(values, weights, structure, problem.search, watch)
        )
        core = (
            core_consistency(values, weights.cells, whole.model) if structure.parafac else math.nan
        )
        alike = math.nan
        if count <= half_room and len(halves[1]) > 1:
            parts = [solve(values[h], weights.take(h), structure, quicker, watch) for h in halves]
            alike = lowest_congruence(parts[0].model, parts[1].model)
        return SweepModel(
            count, whole.loss, 100 * (1 - whole.loss / total), core, alike, whole.converged
        )

    return [trial(count) for count in range(1, most + 1)]
