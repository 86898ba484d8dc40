"""The weights WᵀW of MILES (the inverse error covariance), stored no larger than they need be."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.data.numeric import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class CellWeights:
    """Independent errors: `cells` is 1/SD², with length 1 along any mode that shares it."""

    cells: Floats

    @classmethod
    def of(cls, sigma: Floats, missing: Flags) -> CellWeights:
        """From standard deviations; a missing cell, or one with no SD, gets weight 0."""
        cells = np.where(np.isnan(sigma), 0.0, sigma**-2.0)
        if (missing == missing[:1]).all():
            missing = missing[:1]
        return cls(cells * ~missing)

    @cached_property
    def largest(self) -> float:
        """The paper's β."""
        return float(self.cells.max())

    def apply(self, residuals: Floats) -> Floats:
        return residuals * self.cells

    def take(self, samples: Ints) -> CellWeights:
        return self if len(self.cells) == 1 else CellWeights(self.cells[samples])


@dataclass(frozen=True, eq=False)
class CorrelatedWeights:
    """One covariance over the cells of `modes`, repeated independently along the other modes.

    One mode is the case of section 3.2; all modes, a full covariance. The last of them runs
    fastest along the covariance's rows. `missing` has the data's shape.
    """

    covariance: Floats
    modes: tuple[int, ...]
    missing: Flags

    @cached_property
    def _eigen(self) -> tuple[Floats, Floats]:
        values, vectors = np.linalg.eigh(self.covariance)
        return np.asarray(values, float), np.asarray(vectors, float)

    def power(self, exponent: float) -> Floats:
        """The covariance to a power: -1/2 is the paper's W."""
        values, vectors = self._eigen
        raised: Floats = (vectors * values**exponent) @ vectors.T
        return raised

    @cached_property
    def largest(self) -> float:
        return float(1 / self._eigen[0][0])

    @cached_property
    def cells(self) -> Floats:
        """Which cells count at all, for diagnostics that cannot use a covariance."""
        return (~self.missing).astype(float)

    @cached_property
    def _precision(self) -> Floats:
        return self.power(-1)

    @cached_property
    def _gaps(self) -> list[tuple[Ints, Ints, Floats]]:
        """For each pattern of missing cells: the blocks with it, the cells, and their inverse."""
        missing = self._blocks(self.missing.astype(float)) > 0
        blocks_by_pattern: dict[bytes, list[int]] = {}
        for block in np.flatnonzero(missing.any(axis=1)).tolist():
            blocks_by_pattern.setdefault(missing[block].tobytes(), []).append(block)
        gaps: list[tuple[Ints, Ints, Floats]] = []
        for blocks in blocks_by_pattern.values():
            cells = np.flatnonzero(missing[blocks[0]])
            inverse = np.asarray(np.linalg.inv(self._precision[np.ix_(cells, cells)]), float)
            gaps.append((np.array(blocks), cells, inverse))
        return gaps

    def apply(self, residuals: Floats) -> Floats:
        weighted = self._blocks(residuals) @ self._precision
        # A Schur complement: the same as inverting the covariance of the cells that are there.
        for blocks, cells, inverse in self._gaps:
            weighted[blocks] -= weighted[np.ix_(blocks, cells)] @ inverse @ self._precision[cells]
        return self._array(weighted, residuals.shape)

    def times(self, array: Floats, matrix: Floats) -> Floats:
        """`array` with each block multiplied by a symmetric matrix, such as a `power`."""
        return self._array(self._blocks(array) @ matrix, array.shape)

    def take(self, samples: Ints) -> CorrelatedWeights:
        covariance = self.covariance
        if 0 in self.modes:
            kept = np.arange(len(covariance)).reshape(len(self.missing), -1)[samples].ravel()
            covariance = covariance[np.ix_(kept, kept)]
        return CorrelatedWeights(covariance, self.modes, self.missing[samples])

    @cached_property
    def _order(self) -> list[int]:
        return [*(m for m in range(self.missing.ndim) if m not in self.modes), *self.modes]

    def _blocks(self, array: Floats) -> Floats:
        return array.transpose(self._order).reshape(-1, len(self.covariance))

    def _array(self, blocks: Floats, shape: tuple[int, ...]) -> Floats:
        moved = blocks.reshape([shape[mode] for mode in self._order])
        return moved.transpose(np.argsort(self._order))


Weights = CellWeights | CorrelatedWeights


def equal_weights(missing: Flags) -> CellWeights:
    return CellWeights.of(np.ones((1,) * missing.ndim), missing)


def sample_losses(residuals: Floats, weights: Weights) -> Floats:
    """Each sample's part of the loss ‖W(x - m)‖² (eq. 8)."""
    rows = len(residuals), -1
    losses: Floats = np.vecdot(weights.apply(residuals).reshape(rows), residuals.reshape(rows))
    return losses
