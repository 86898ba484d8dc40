"""Many small least-squares problems at once: row i solves `grams[i] @ x = rights[i]`.

One Gram matrix may stand for all rows.
"""

import numpy as np

from engine.data.numeric import Flags, Floats

# Relative to each diagonal entry: keeps a row solvable that has fewer cells than components.
_RIDGE = 1e-13
_BLOCK_EXCHANGES = 6


def solve_rows(grams: Floats, rights: Floats) -> Floats:
    """The solutions; 0 for a component on which a row has no information."""
    size = rights.shape[1]
    padded = grams.copy()
    diagonal = padded.reshape(len(grams), -1)[:, :: size + 1]
    diagonal += _RIDGE * diagonal + (diagonal <= 0)
    if len(grams) == 1:
        return np.asarray(np.linalg.solve(padded[0], rights.T), float).T
    return np.asarray(np.linalg.solve(padded, rights[..., None]), float)[..., 0]


def solve_rows_nonnegative(grams: Floats, rights: Floats, guess: Flags | None = None) -> Floats:
    """The solutions with x ≥ 0, by principal pivoting from a `guess` of which entries are not 0."""
    size = rights.shape[1]
    grams = np.broadcast_to(grams, (len(rights), size, size))
    free = rights > 0 if guess is None else guess
    solutions = np.zeros_like(rights)
    rows = np.arange(len(rights))
    for exchange in range(_BLOCK_EXCHANGES + 20 * size):
        trial = solve_rows(grams * (free[:, :, None] & free[:, None, :]), rights * free)
        solutions[rows] = trial
        pull = rights - np.matvec(grams, trial)
        wrong = np.where(free, trial < 0, pull > 1e-11 * np.abs(rights))
        unsolved = wrong.any(axis=1)
        if not unsolved.any():
            break
        if exchange >= _BLOCK_EXCHANGES:  # exchanging all can cycle; the first alone cannot
            wrong &= wrong.cumsum(axis=1) == 1
        rows, free = rows[unsolved], (free ^ wrong)[unsolved]
        grams, rights = grams[unsolved], rights[unsolved]
    return np.maximum(solutions, 0.0)
