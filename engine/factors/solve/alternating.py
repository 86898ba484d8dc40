"""The direct route for independent errors: alternating weighted least squares, extrapolated.

With the other modes fixed, each row of a mode is a small weighted regression. The normal matrices
of all its rows come from one product of the weights with the pairwise products of the others.
"""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from engine.data.numeric import Flags, Floats, Ints
from engine.factors.solve.model import Model, Structure, khatri_rao, lengths
from engine.factors.solve.normal_equations import solve_rows, solve_rows_nonnegative
from engine.factors.solve.unimodal import unimodal_rows

_MEMORY = 8


class Alternation:
    """The steps of one problem. Offsets are a last component with one score for all."""

    def __init__(self, values: Floats, cells: Floats, structure: Structure) -> None:
        if not structure.parafac:
            if cells[0].size > 1:
                cells = np.broadcast_to(cells, (len(cells), *values.shape[1:]))
            values, cells = values.reshape(len(values), -1), cells.reshape(len(cells), -1)
        self.values, self.cells, self.structure = values, cells, structure
        self.weighted = values * cells
        self.total = float(np.vdot(self.weighted, values))
        # In the data's units, so that offsets are as large as loadings when steps are mixed.
        self.offset_score = (
            float(np.linalg.norm(values) / len(values) ** 0.5 or 1) if structure.offsets else 0
        )

    def loadings_of(self, model: Model) -> list[Floats]:
        if model.offsets is None:
            return self.feasible(list(model.loadings))
        return [np.column_stack([model.loadings[0], model.offsets / self.offset_score])]

    def scores_for(self, loadings: Sequence[Floats], near: Floats | None) -> tuple[Floats, float]:
        """The best scores for these loadings, and the loss with them."""
        rights = _over_cells(self.weighted, loadings)
        pairs = [self._pairs(each, mode) for mode, each in enumerate(loadings, 1)]
        grams = _unpacked(_over_cells(self.cells, pairs), rights.shape[1])
        if self.structure.offsets:
            scores = np.full_like(rights, self.offset_score)
            rest = rights[:, :-1] - self.offset_score * grams[:, :-1, -1]
            scores[:, :-1] = solve_rows(grams[:, :-1, :-1], rest)
        else:
            scores = self._solve(grams, rights, near)
        loss = self.total - float(np.vdot(scores, 2 * rights - np.matvec(grams, scores)))
        if loss < 1e-5 * self.total:  # the difference has lost too many digits
            residuals = (scores @ khatri_rao(loadings).T).reshape(self.values.shape)
            residuals -= self.values
            residuals *= residuals
            residuals *= self.cells
            loss = float(residuals.sum())
        return scores, loss

    def loadings_for(self, scores: Floats, loadings: Sequence[Floats]) -> list[Floats]:
        """Better loadings, a mode at a time. The samples are summed over once for all modes."""
        rights = _over_samples(self.weighted, scores)
        grams = _over_samples(self.cells, self._pairs(scores, 0))
        size = scores.shape[1]
        if not self.structure.parafac:
            return [solve_rows(_unpacked(grams.T, size), rights.T)]
        new = list(loadings)
        for mode, other in ((0, 1), (1, 0)):
            gram = _unpacked(np.matvec(grams, self._pairs(new[other], other + 1).T).T, size)
            solver = unimodal_rows if self.structure.unimodal and not mode else self._solve
            new[mode] = solver(gram, np.matvec(rights, new[other].T).T, new[mode])
            grams, rights = grams.mT, rights.mT
        return new

    def feasible(self, loadings: list[Floats]) -> list[Floats]:
        """The nearest loadings whose first mode has one peak, if that is asked for."""
        if not self.structure.unimodal:
            return loadings
        alike = np.eye(loadings[0].shape[1])[None]
        return [unimodal_rows(alike, loadings[0], loadings[0]), *loadings[1:]]

    def model(self, scores: Floats, loadings: Sequence[Floats]) -> Model:
        if self.structure.offsets:
            offsets = self.offset_score * loadings[0][:, -1]
            return Model(scores[:, :-1], (loadings[0][:, :-1],), offsets)
        return Model(scores, tuple(loadings))

    def _solve(self, grams: Floats, rights: Floats, near: Floats | None) -> Floats:
        if not self.structure.nonnegative:
            return solve_rows(grams, rights)
        guess: Flags | None = None if near is None else near > 0
        return solve_rows_nonnegative(grams, rights, guess)

    def _pairs(self, factor: Floats, mode: int) -> Floats:
        """Products of each two columns; summed over the rows if these share their weights."""
        first, second, _ = _triangle(factor.shape[1])
        if self.cells.shape[mode] == 1:
            return (factor.T @ factor)[None, first, second]
        return factor[:, first] * factor[:, second]

    def rescaled(self, new: Floats, old: Floats) -> Floats:
        """Columns of length 1. One that has vanished keeps its old shape, and so may return."""
        scale = lengths(new)
        if self.structure.offsets:
            scale[-1] = 1.0
            return new / scale
        return np.where(new.any(axis=0), new / scale, old)


def alternate(steps: Alternation, start: Model) -> Iterator[tuple[Model, float]]:
    """Ever better models with their losses, from the loadings of `start` on.

    Plain alternation crawls where components overlap. So each iteration first tries two leaps,
    and keeps the first that lowers the loss: to where the last few steps are heading, and
    straight ahead by a `reach` that grows while it succeeds.
    """
    loadings = steps.loadings_of(start)
    scores, loss = steps.scores_for(loadings, None)
    ends: list[Floats] = []
    moves: list[Floats] = []
    reach = 1.0

    def improved_by(leap: Floats | None) -> bool:
        nonlocal loadings, scores, loss
        if leap is None:
            return False
        stacked = np.maximum(leap, 0.0) if steps.structure.nonnegative else leap
        stacked = stacked.reshape(-1, scores.shape[1])
        trial = [stacked[: len(loadings[0])], stacked[len(loadings[0]) :]][: len(loadings)]
        trial = steps.feasible(trial)
        trial_scores, trial_loss = steps.scores_for(trial, scores)
        if better := trial_loss < loss:
            loadings, scores, loss = trial, trial_scores, trial_loss
        return better

    while True:
        yield steps.model(scores, loadings), loss
        plain = list(map(steps.rescaled, steps.loadings_for(scores, loadings), loadings))
        ends = [*ends[-_MEMORY:], np.concatenate(plain, axis=None)]
        moves = [*moves[-_MEMORY:], ends[-1] - np.concatenate(loadings, axis=None)]
        if len(ends) > 2:
            if improved_by(_heading(np.array(ends), np.array(moves))):
                continue
            if improved_by(ends[-1] + reach * (ends[-1] - ends[-2])):
                reach *= 1.5
                continue
            reach = max(reach / 3, 0.5)
        loadings = plain
        scores, loss = steps.scores_for(plain, scores)


def _heading(ends: Floats, moves: Floats) -> Floats | None:
    """The mix of recent steps whose move would be least (Anderson acceleration)."""
    changes = moves[1:] - moves[:-1]
    mix = solve_rows((changes @ changes.T)[None], (changes @ moves[-1])[None])[0]
    jump = mix @ (ends[:-1] - ends[1:])
    # Pointing backwards, it has found a saddle that the steps are leaving.
    return ends[-1] + jump if jump @ moves[-1] > 0 else None


def _over_cells(array: Floats, loadings: Sequence[Floats]) -> Floats:
    """Each sample times each column's pattern, a mode at a time so that no pattern is formed."""
    if len(loadings) == 1:
        return array @ loadings[0]
    sums: Floats = np.vecdot(loadings[0].T @ array, loadings[1].T)
    return sums


def _over_samples(array: Floats, columns: Floats) -> Floats:
    return (columns.T @ array.reshape(len(array), -1)).reshape(-1, *array.shape[1:])


@cache
def _triangle(size: int) -> tuple[Ints, Ints, Ints]:
    """The rows and columns of a symmetric matrix's distinct entries, and each entry's number."""
    first, second = np.triu_indices(size)
    numbers = np.empty((size, size), dtype=np.intp)
    numbers[first, second] = numbers[second, first] = np.arange(len(first))
    return first, second, numbers


def _unpacked(packed: Floats, size: int) -> Floats:
    return packed[:, _triangle(size)[2]]
