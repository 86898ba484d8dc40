"""Least squares under the constraint of one peak (Bro and Sidiropoulos, 1998)."""

import numpy as np

from engine.data.numeric import Floats


def unimodal_rows(grams: Floats, rights: Floats, near: Floats) -> Floats:
    """Better solutions of the rows' normal equations than `near`, each column with one peak."""
    solutions = near.copy()
    for column in range(solutions.shape[1]):
        weights = np.broadcast_to(grams[:, column, column], len(rights))
        solutions[:, column] = 0.0
        pull = rights[:, column] - np.vecdot(grams[:, column], solutions)
        solutions[:, column] = unimodal(pull, weights)
    return solutions


def unimodal(sums: Floats, weights: Floats) -> Floats:
    """The non-negative curve that rises and then falls nearest to `sums` / `weights`."""
    from scipy.optimize import isotonic_regression

    weights = weights + 1e-12 * (weights.max() or 1.0)  # a row may have no information
    gains = _rising_gains(sums, weights) + _rising_gains(sums[::-1], weights[::-1])[::-1]
    turn, target = int(gains.argmax()), sums / weights
    parts = [
        isotonic_regression(target[side], weights=weights[side], increasing=rising).x
        for side, rising in ((slice(turn), True), (slice(turn, None), False))
        if len(target[side])
    ]
    return np.maximum(np.concatenate(parts), 0.0)


def _rising_gains(sums: Floats, weights: Floats) -> Floats:
    """How much of the sum of squares a rising curve takes from the first 0, 1, 2... points."""
    blocks: list[tuple[float, float, float]] = []  # sum, weight, and the gain up to its end
    gains = [0.0]
    for total, weight in zip(sums.tolist(), weights.tolist(), strict=True):
        while blocks and blocks[-1][0] * weight >= total * blocks[-1][1]:
            before = blocks.pop()
            total, weight = total + before[0], weight + before[1]
        gains.append((blocks[-1][2] if blocks else 0.0) + max(total, 0.0) ** 2 / weight)
        blocks.append((total, weight, gains[-1]))
    return np.array(gains)
