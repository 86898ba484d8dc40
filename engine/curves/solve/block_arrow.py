"""Linear least squares whose matrix is a block arrow, at a cost linear in the number of blocks.

| A1       B1 |        Each block has its own unknowns (columns A) and a part in the shared
|    A2    B2 |        ones (columns B). The SVD of each small A eliminates the block's own
|       A3 B3 |        unknowns, which leaves one small problem for the shared ones.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from engine.data.numeric import Flags, Floats, Ints

# With columns of length 1, a singular value below this is rounding error.
_NOTHING = 2e-14


class _Reduced(NamedTuple):
    """The problem for the shared unknowns; `lean` is how the own ones answer to them and to y."""

    lean: Floats
    singular: Floats
    directions: Floats
    targets: Floats


def gathered(by_block: Floats, own: int) -> Floats:
    """A number for each column of each block, as a vector in which shared columns are summed."""
    return np.concatenate([by_block[:, :own].ravel(), by_block[:, own:].sum(axis=0)])


def by_block(vector: Floats, blocks: int, own: int) -> Floats:
    """A vector of unknowns as a row for each block: its own, then the shared."""
    spread = np.empty((blocks, own + len(vector) - blocks * own))
    spread[:, :own] = vector[: blocks * own].reshape(blocks, own)
    spread[:, own:] = vector[blocks * own :]
    return spread


def column_lengths(triangles: Floats, own: int) -> Floats:
    return np.sqrt(gathered(np.square(triangles[:, :, :-1]).sum(axis=1), own))


class Arrow:
    """Unknowns are measured in units of 1/`scale`; an infinite scale holds one still."""

    def __init__(self, triangles: Floats, own: int, scale: Floats) -> None:
        self._blocks, self._own = len(triangles), own
        self._held = np.isinf(scale)
        scaled = triangles.copy()
        scaled[:, :, :-1] /= by_block(scale, self._blocks, own)[:, None, :]
        left, singular, right = np.linalg.svd(scaled[:, :own, :own])
        self._singular = np.where(singular > _NOTHING, singular, 0.0)
        self._directions = right.mT
        self._coupled = left.mT @ scaled[:, :own, own:]
        self._rest = scaled[:, own:, own:]
        self._last: tuple[float, _Reduced] | None = None

    def step(self, damping: float = 0.0) -> Floats:
        """The scaled step that minimises |J step − r|² + damping·|step|²."""
        lean, singular, directions, targets = self._reduced(damping)
        shared = directions @ (targets * singular * _inverse(singular, damping))
        own = lean[:, :, -1] - lean[:, :, :-1] @ shared
        return np.concatenate([own.ravel(), shared])

    def step_within(self, radius: float, damping: float) -> tuple[Floats, float]:
        """The best step that is about `radius` long at most, and the damping that gives it."""
        step = self.step()
        if np.linalg.norm(step) <= 1.1 * radius:
            return step, 0.0
        for _ in range(20):
            step = self.step(damping)
            length = np.linalg.norm(step)
            if not abs(length - radius) > 0.1 * radius:
                break
            # Newton's method on 1/length, which is almost linear in the damping (Moré eq. 5.4).
            change = (length / radius - 1) / np.float64(self.inverse_form(step / length, damping))
            damping = max(float(damping + change), damping / 1000)
        return step, damping

    def root(self, damping: float = 0.0) -> Floats:
        """For each block, F with F·Fᵀ its part of (JᵀJ + damping)⁻¹, own unknowns first."""
        singular = self._reduced(damping).singular
        own, shared = _inverse(self._singular, damping), _inverse(singular, damping)
        return self._combinations(np.sqrt(own), np.sqrt(shared), damping)

    def inverse_form(self, vector: Floats, damping: float) -> float:
        """vectorᵀ (JᵀJ + damping)⁻¹ vector."""
        spread = by_block(vector, self._blocks, self._own)
        spread[1:, self._own :] = 0  # the shared unknowns count once
        product = gathered((spread[:, None, :] @ self.root(damping))[:, 0], self._own)
        return float(product @ product)

    @property
    def ranks(self) -> Ints:
        """The rank of each block's own columns. The first block's counts the shared ones too."""
        ranks: Ints = np.count_nonzero(self._singular, axis=1)
        ranks[0] += np.count_nonzero(self._reduced(0).singular)
        return ranks

    @property
    def loose(self) -> Flags:
        """The unknowns that can change, with others, without changing the fit."""
        idle = self._combinations(self._singular == 0, self._reduced(0).singular == 0, 0)
        return (gathered(np.square(idle).sum(axis=2), self._own) > 1e-10) & ~self._held

    def _combinations(self, own: Floats | Flags, shared: Floats | Flags, damping: float) -> Floats:
        """The singular directions of each block as columns, each times its factor."""
        reduced, count = self._reduced(damping), self._own
        columns = np.zeros((self._blocks, count + len(shared), count + len(shared)))
        columns[:, :count, :count] = self._directions * own[:, None, :]
        columns[:, count:, count:] = reduced.directions * shared
        columns[:, :count, count:] = -reduced.lean[:, :, :-1] @ columns[0, count:, count:]
        return columns

    def _reduced(self, damping: float) -> _Reduced:
        if self._last is None or self._last[0] != damping:
            self._last = (damping, self._reduce(damping))
        return self._last[1]

    def _reduce(self, damping: float) -> _Reduced:
        inverse = _inverse(self._singular, damping)
        lean = self._directions @ ((self._singular * inverse)[:, :, None] * self._coupled)
        width = self._rest.shape[2]
        if width == 1:
            return _Reduced(lean, np.empty(0), np.empty((0, 0)), np.empty(0))
        # What the own unknowns leave unexplained, being damped or of no effect.
        left_over = np.where(self._singular > 0, np.sqrt(damping * inverse), 1.0)
        rows = np.concatenate([left_over[:, :, None] * self._coupled, self._rest], axis=1)
        rows = rows.reshape(-1, width)
        left, singular, right = np.linalg.svd(rows[:, :-1], full_matrices=False)
        singular = np.where(singular > _NOTHING, singular, 0.0)
        return _Reduced(lean, singular, right.T, left.T @ rows[:, -1])


def _inverse(singular: Floats, damping: float) -> Floats:
    """1/(s² + damping), and 0 in directions that have no effect."""
    inverse: Floats = (singular > 0) / (singular**2 + damping + (singular == 0))
    return inverse
