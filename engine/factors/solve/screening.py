"""Many starts at little cost, for PARAFAC of smooth spectra.

Every few wavelengths show where a start is heading. Only starts that lead there to a fit of their
own, and nearly the best one, are followed on all cells.
"""

from dataclasses import replace
from itertools import islice

import numpy as np

from engine.data.numeric import Floats
from engine.factors.solve.model import Model, Structure, lowest_congruence
from engine.factors.solve.search import Search, Solution, Watch, solve
from engine.factors.solve.starts import starts
from engine.factors.solve.weights import CellWeights

_COARSE = (60, 30)  # positions in each mode, at least
_ROUGH = 1e-4  # tolerance
_ROUGH_ITERATIONS = 150
_HOPELESS = 1.03  # times the best loss
_SAME = 0.98  # congruence
_MOST_FOLLOWED = 3


def solve_screened(
    values: Floats,
    weights: CellWeights,
    structure: Structure,
    search: Search,
    watch: Watch,
    near: Model | None = None,
) -> Solution:
    """As `solve`, with `near` as one more start.

    The starts' losses are those on the coarse grid, scaled to the whole one.
    """
    steps = [max(n // least, 1) for n, least in zip(values.shape[1:], _COARSE, strict=True)]
    thinned = (slice(None), *(slice(None, None, step) for step in steps))
    coarse = np.ascontiguousarray(values[thinned])
    cells = CellWeights(np.ascontiguousarray(weights.cells[thinned]))
    rough = replace(search, tolerance=_ROUGH, max_iterations=_ROUGH_ITERATIONS)

    def widened(model: Model) -> Model:
        modes = zip(model.loadings, steps, values.shape[1:], strict=True)
        return Model(model.scores, tuple(np.repeat(a, step, axis=0)[:n] for a, step, n in modes))

    first = list(islice(starts(coarse, cells.cells, structure, search.seed), search.starts))
    if near is not None:
        modes = zip(near.loadings, steps, strict=True)
        first.append(Model(near.scores, tuple(each[::step] for each, step in modes)))
    runs = [
        solve(coarse, cells, structure, rough, lambda n, m, h: watch(n, widened(m), h), start)
        for start in first
    ]
    runs.sort(key=lambda run: run.loss)
    hopeful: list[Solution] = []
    for run in runs:
        new = all(lowest_congruence(run.model, each.model) < _SAME for each in hopeful)
        if new and run.loss <= _HOPELESS * runs[0].loss and len(hopeful) < _MOST_FOLLOWED:
            hopeful.append(run)
    ends = [solve(values, weights, structure, search, watch, widened(a.model)) for a in hopeful]
    best = min(ends, key=lambda end: end.loss)
    origin = hopeful[ends.index(best)]
    agreeing = sum(lowest_congruence(run.model, origin.model) >= _SAME for run in runs)
    losses = [run.loss * best.loss / (runs[0].loss or 1.0) for run in runs]
    return replace(best, start_losses=losses, agreeing=max(agreeing, 1))
