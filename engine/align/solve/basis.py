"""Whitened parameters: uncorrelated stand-ins that keep a fit from moments as exact as QR."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.align.solve.moments import Model, Moments
from engine.align.solve.rows import Rows
from engine.data.numeric import Flags, Floats
from engine.progress import Progress

# Sums of products square the condition number. Above this, they are taken again once unmixed.
_WELL_CONDITIONED = 1e3
# A blend of standardised parameters whose SD is below this is constant: they are collinear.
_COLLINEAR = 1e-9
# A blend with less than this share of its variance inside the sets only tells them apart.
_CONFOUNDED = 1e-12
# Spread below this share of a column's size is rounding error.
ROUNDING = 1e-14


@dataclass(frozen=True, eq=False)
class Basis:
    """(parameters - centre) @ mixing has unit variances and no correlations, over all sets."""

    centre: Floats
    mixing: Floats
    sd: Floats  # of the parameters

    def apply(self, matrix: Floats) -> Floats:
        """Rows of parameters and score, with the stand-ins for the parameters."""
        return np.column_stack([(matrix[:, :-1] - self.centre) @ self.mixing, matrix[:, -1]])

    def restore(self, model: Model) -> Model:
        """A model of the stand-ins as one of the parameters themselves."""
        weights = model.weights @ self.mixing.T
        return model._replace(weights=weights, constant=model.constant - weights @ self.centre)

    def without(self, parameter: int) -> Floats:
        """The mixing of the stand-ins that spans all parameters but one."""
        direction = self.mixing[parameter, :, None]
        return np.linalg.qr(direction, mode="complete").Q[:, 1:]

    def moments(self, rows: Rows, costs: Floats | None, progress: Progress) -> Moments:
        return Moments.from_sums(rows.sums(costs, self.mixing, progress), self.apply(rows.origins))

    @property
    def inflation(self) -> Floats:
        """For each parameter, 1 / (1 - R²) of its regression on the others."""
        return np.asarray(np.sum((self.sd[:, None] * self.mixing) ** 2, axis=1))


def whiten(
    rows: Rows, costs: Floats | None, centre: Floats, moments: Moments, progress: Progress
) -> tuple[Basis, Moments]:
    """The basis, and each set's moments in it. `moments` are of parameters less `centre`."""
    covariance = moments.pooled_covariance[:-1, :-1]
    sd = np.sqrt(np.diag(covariance))
    mixing, condition = _whitening(covariance / np.outer(sd, sd))
    basis = Basis(centre, mixing / sd[:, None], sd)
    if condition < _WELL_CONDITIONED:
        return basis, moments.mixed(basis.mixing)
    moments = basis.moments(rows, costs, progress)
    refinement, _ = _whitening(moments.pooled_covariance[:-1, :-1])
    return Basis(centre, basis.mixing @ refinement, sd), moments.mixed(refinement)


def collinear(basis: Basis) -> Flags:
    """The parameters of which one can be worked out from the others."""
    blends, stretch, _ = np.linalg.svd(basis.sd[:, None] * basis.mixing)
    # A parameter far from zero was rounded more coarsely, for its spread, when it was stored.
    coarseness = ROUNDING / 20 * np.abs(basis.centre / basis.sd) @ np.abs(blends[:, 0])
    return np.asarray(
        (np.abs(blends[:, 0]) > 1e-4) & (1 / stretch[0] < max(_COLLINEAR, coarseness))
    )


def confounded(basis: Basis, moments: Moments) -> Flags:
    """The parameters of a blend that is constant within each set, which the offsets can take up."""
    within = np.tensordot(moments.share, moments.covariance[:, :-1, :-1], axes=1)
    shares, blends = np.linalg.eigh(within)
    parts = np.abs(basis.sd * (basis.mixing @ blends[:, 0]))
    return np.asarray((parts > 1e-4 * parts.max()) & (shares[0] <= _CONFOUNDED))


def _whitening(covariance: Floats) -> tuple[Floats, float]:
    """The inverse square root, and the condition number."""
    values, vectors = np.linalg.eigh(covariance)
    values = np.maximum(values, 1e-15 * max(values[-1], 1))
    return vectors / np.sqrt(values) @ vectors.T, float(values[-1] / values[0])
