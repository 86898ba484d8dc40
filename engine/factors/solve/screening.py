"""Many starts at little cost, for PARAFAC of smooth spectra.

With neighbouring wavelengths pooled, a few iterations show where a start is heading. Only starts
that lead to a fit of their own, and nearly the best one, are followed, and only the best of those
on all cells.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from engine.data.numeric import Floats
from engine.factors.solve.model import Model, Structure, lowest_congruence
from engine.factors.solve.search import Search, Solution, Watch, solve
from engine.factors.solve.starts import starts
from engine.factors.solve.weights import CellWeights

_COARSE = (50, 24)  # positions in each mode, at least
_ROUGH = 1e-3  # tolerance
_ROUGH_ITERATIONS = 60
_HOPELESS = 1.05  # times the best loss
_CLOSE = 1.002  # times the best loss, within which pooling may have changed the order
_SAME = 0.98  # congruence
_MOST_FOLLOWED = 3


def solve_screened(
    values: Floats,
    weights: CellWeights,
    structure: Structure,
    search: Search,
    watch: Watch,
    near: Model | None = None,
    last: Search | None = None,
) -> Solution:
    """As `solve`, with `near` as one more start, and with the `last` search on all cells."""
    steps = [max(n // least, 1) for n, least in zip(values.shape[1:], _COARSE, strict=True)]
    coarse, cells = _pooled(values, weights.cells, steps)
    rough = replace(search, tolerance=_ROUGH, max_iterations=_ROUGH_ITERATIONS)

    def widened(model: Model) -> Model:
        modes = zip(model.loadings, steps, values.shape[1:], strict=True)
        return Model(model.scores, tuple(np.repeat(a, step, axis=0)[:n] for a, step, n in modes))

    def on_coarse(start: Model, how: Search) -> Solution:
        return solve(coarse, cells, structure, how, lambda n, m, h: watch(n, widened(m), h), start)

    first = list(islice(starts(coarse, cells.cells, structure, search.seed), search.starts))
    if near is not None:
        modes = zip(near.loadings, steps, strict=True)
        first.append(Model(near.scores, tuple(each[::step] for each, step in modes)))
    runs = [on_coarse(start, rough) for start in first]
    ends = [on_coarse(run.model, search) for run in _hopeful(runs, _HOPELESS)]
    finalists, last = _hopeful(ends, _CLOSE), last or search
    fits = [solve(values, weights, structure, last, watch, widened(a.model)) for a in finalists]
    best = min(fits, key=lambda fit: fit.loss)
    origin = finalists[fits.index(best)]
    agreeing = sum(
        run.loss <= _CLOSE * origin.loss or lowest_congruence(run.model, origin.model) >= _SAME
        for run in runs
    )
    losses = [best.loss + max(run.loss - origin.loss, 0.0) for run in runs]
    return replace(best, start_losses=losses, agreeing=max(agreeing, 1))


def _pooled(values: Floats, cells: Floats, steps: Sequence[int]) -> tuple[Floats, CellWeights]:
    """The weighted means of blocks of cells, with their weights."""

    def sums(array: Floats) -> Floats:
        for mode, step in enumerate(steps):
            array = np.add.reduceat(array, np.arange(0, array.shape[mode], step), axis=mode)
        return array

    cells = np.broadcast_to(cells, (len(cells), *values.shape[1:]))
    totals = np.array([sums(each) for each in cells])
    pairs = zip(values, np.broadcast_to(cells, values.shape), strict=True)
    weighted = np.array([sums(sample * own) for sample, own in pairs])
    return weighted / np.where(totals > 0, totals, 1.0), CellWeights(totals)


def _hopeful(runs: Sequence[Solution], within: float) -> list[Solution]:
    """The best few that differ from one another."""
    kept: list[Solution] = []
    for run in sorted(runs, key=lambda run: run.loss):
        new = all(lowest_congruence(run.model, each.model) < _SAME for each in kept)
        if not kept or (new and run.loss <= within * kept[0].loss):
            kept.append(run)
    return kept[:_MOST_FOLLOWED]
