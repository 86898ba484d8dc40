"""Three ways to minimise ½ αᵀAα + bᵀα over α ≥ 0 (eq. 13), for A positive semidefinite.

A is `gram`, b is `linear` and α the `gains`.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg.blas import dger
from scipy.linalg.lapack import dposv

from engine.data.numeric import Floats, Ints
from engine.delays.solve.sampling.channel import Checkpoint, no_checkpoint

Solver = Callable[[Floats, Floats, Floats, Checkpoint], Floats]

# Lags closer than a sample make A singular to rounding; this share of its diagonal restores it.
_RIDGE = 1e-13
# A slope this small a share of the largest in b counts as level.
_LEVEL = 1e-11


def solve_block(gram: Floats, chosen: Ints, right: Floats, ridge: float = _RIDGE) -> Floats:
    """The solution y of A[chosen, chosen] y = right."""
    if not len(chosen):
        return right
    block = gram[chosen[:, None], chosen]
    block.flat[:: len(chosen) + 1] += ridge * gram.diagonal().max()
    _, solution, failed = dposv(block.T, right, overwrite_a=True)
    if failed and ridge < 1:
        return solve_block(gram, chosen, right, 100 * ridge)
    return np.asarray(solution, dtype=np.float64)


def active_set(
    gram: Floats, linear: Floats, start: Floats, checkpoint: Checkpoint = no_checkpoint
) -> Floats:
    """Lawson and Hanson's method from a warm start, freeing several lags at a time."""
    level = _LEVEL * np.abs(linear).max()
    free: Ints = np.flatnonzero(start)
    gains, lowest = start, np.inf
    while True:
        free, values = _settle(gram, linear, free, gains[free], checkpoint)
        gains = np.zeros(len(linear))
        gains[free] = values
        slope = values @ gram[free] + linear
        reached = float(values @ (slope + linear)[free])
        slope[free] = 0
        if slope.min() >= -level or reached >= lowest:
            return gains
        lowest = reached
        # Neighbouring lags are near copies, so only the bottom of each dip is worth freeing.
        padded = np.concatenate(([0], slope, [0]))
        dips = (slope <= padded[:-2]) & (slope < padded[2:]) & (slope < slope.min() / 4)
        free = np.flatnonzero(dips | (gains > 0))


def _settle(
    gram: Floats, linear: Floats, free: Ints, values: Floats, checkpoint: Checkpoint
) -> tuple[Ints, Floats]:
    """Head for the minimum over the free lags, fixing at zero each that gets there first."""
    while True:
        checkpoint()
        target = solve_block(gram, free, -linear[free])
        blocked = np.flatnonzero(target <= 0)
        if not len(blocked):
            return free, target
        reach = values[blocked] / np.maximum(values[blocked] - target[blocked], 1e-300)
        nearest = reach.min()
        keep = np.ones(len(free), dtype=bool)
        keep[blocked[reach == nearest]] = False
        free, values = free[keep], np.maximum(values + nearest * (target - values), 0)[keep]


def multiplicative(
    gram: Floats,
    linear: Floats,
    start: Floats,
    checkpoint: Checkpoint = no_checkpoint,
    most: int = 5000,
) -> Floats:
    """Eq. 16, until the gains stand still or for `most` updates. It never gives exact zeros."""
    positive, negative = np.maximum(gram, 0), np.maximum(-gram, 0)  # eq. 14
    scale = np.abs(linear).max() / gram.diagonal().max()
    gains: Floats = np.maximum(start, 1e-3 * scale / len(start))  # a zero would stay zero
    for _ in range(most):
        checkpoint()
        up, down = np.maximum(positive @ gains, 1e-300), negative @ gains
        factor = (np.sqrt(linear**2 + 4 * up * down) - linear) / (2 * up)
        gains, before = np.maximum(gains * factor, 1e-30 * scale), gains
        if np.abs(gains - before).max() <= _LEVEL * scale:
            break
    return gains


def simplex(
    gram: Floats, linear: Floats, start: Floats, checkpoint: Checkpoint = no_checkpoint
) -> Floats:
    """Eq. 17-22: drive out the artificial variables, never with both α_i and β_i basic.

    Variables are numbered α, then β, then a; an artificial one never returns, so has no column.
    """
    size = len(linear)
    sign = np.where(linear < 0, 1.0, -1.0)
    scale = np.abs(linear).max() or 1.0
    columns = [gram / gram.diagonal().max(), -np.eye(size), -linear[:, None] / scale]
    tableau = np.asfortranarray(sign[:, None] * np.hstack(columns))  # eq. 21
    # Where b_i ≥ 0, β_i = b_i holds already and needs no artificial variable.
    basis = np.arange(size) + np.where(linear < 0, 2 * size, size)
    for _ in range(100 * size):
        checkpoint()
        artificial = basis >= 2 * size
        reduced_cost = artificial @ tableau[:, :-1]
        taken = basis[~artificial] % size
        reduced_cost[taken] = reduced_cost[taken + size] = 0  # eq. 22
        entering = int(np.argmax(reduced_cost))
        column = tableau[:, entering].copy()
        rows = np.flatnonzero(column > 1e-11 * np.abs(column).max())
        if reduced_cost[entering] <= 1e-13 or not len(rows):
            break
        leaving = rows[np.argmin(np.maximum(tableau[rows, -1], 0) / column[rows])]
        row = tableau[leaving] / column[leaving]
        tableau = dger(-1.0, column, row, a=tableau, overwrite_a=True)
        tableau[leaving], basis[leaving] = row, entering
    gains = np.zeros(size)
    gains[basis[basis < size]] = np.maximum(tableau[basis < size, -1], 0)
    return gains * float(scale / gram.diagonal().max())


def _finished(solver: Solver) -> Solver:
    """The solver, then active-set steps: the mean field needs to know which gains are zero."""

    def solve(gram: Floats, linear: Floats, start: Floats, checkpoint: Checkpoint) -> Floats:
        gains = solver(gram, linear, start, checkpoint)
        return active_set(gram, linear, np.where(gains > 1e-4 * gains.max(), gains, 0), checkpoint)

    return solve


SOLVERS: dict[str, Solver] = {
    "fast": active_set,
    "multiplicative": _finished(multiplicative),
    "simplex": _finished(simplex),
}
