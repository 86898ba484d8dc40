"""Uncorrelated stand-ins for the parameters, which keep a fit from moments as exact as QR."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from engine.align.moments import Model, Moments
from engine.align.rows import Rows
from engine.data.numeric import Floats
from engine.errors import InputError
from engine.progress import Progress
from engine.prose import quoted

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


def summarise(
    rows: Rows, costs: Floats | None, names: Sequence[str], progress: Progress
) -> tuple[Basis, Moments]:
    """The basis for these rows and each set's moments in it. `names` are the parameters'."""
    centre = rows.origins[0, :-1]
    sums = rows.sums(costs, None, progress)
    if not np.isfinite(sums).all():
        raise InputError("Some numbers are too large to square. Give them in larger units.")
    moments = Moments.from_sums(sums, rows.origins - np.append(centre, 0))
    covariance = moments.pooled_covariance[:-1, :-1]
    sd = np.sqrt(np.maximum(np.diag(covariance), 0))
    _refuse_constant(sd, centre, names)

    mixing, condition = _whitening(covariance / np.outer(sd, sd))
    basis = Basis(centre, mixing / sd[:, None], sd)
    if condition < _WELL_CONDITIONED:
        return basis, moments.mixed(basis.mixing)
    moments = basis.moments(rows, costs, progress)
    refinement, _ = _whitening(moments.pooled_covariance[:-1, :-1])
    basis = Basis(centre, basis.mixing @ refinement, sd)
    _refuse_collinear(basis, names)
    return basis, moments.mixed(refinement)


def refuse_confounded(basis: Basis, moments: Moments, names: Sequence[str]) -> None:
    """The offsets can take up anything that is constant within each set, whatever its weight."""
    within = np.tensordot(moments.share, moments.covariance[:, :-1, :-1], axes=1)
    shares, blends = np.linalg.eigh(within)
    if shares[0] > _CONFOUNDED:
        return
    parts = np.abs(basis.sd * (basis.mixing @ blends[:, 0]))
    involved = list(compress(names, parts > 1e-4 * parts.max()))
    one = len(involved) == 1
    raise InputError(
        f"{'' if one else 'A blend of '}{quoted(involved, 12)} is constant within each set, so its "
        f"effect cannot be told from the sets' offsets. Leave {'it' if one else 'one of them'} "
        "out.",
        "parameters",
    )


def _whitening(covariance: Floats) -> tuple[Floats, float]:
    """The inverse square root, and the condition number."""
    values, vectors = np.linalg.eigh(covariance)
    values = np.maximum(values, 1e-15 * max(values[-1], 1))
    return vectors / np.sqrt(values) @ vectors.T, float(values[-1] / values[0])


def _refuse_constant(sd: Floats, centre: Floats, names: Sequence[str]) -> None:
    constant = list(compress(names, sd <= ROUNDING * np.abs(centre)))
    if constant:
        raise InputError(
            f"A parameter that is constant cannot predict anything, and {quoted(constant)} "
            f"{'has' if len(constant) == 1 else 'have'} one value in every row used. Leave "
            f"{'it' if len(constant) == 1 else 'them'} out.",
            "parameters",
        )


def _refuse_collinear(basis: Basis, names: Sequence[str]) -> None:
    blends, stretch, _ = np.linalg.svd(basis.sd[:, None] * basis.mixing)
    # A parameter far from zero was rounded more coarsely, for its spread, when it was stored.
    coarseness = ROUNDING / 20 * np.abs(basis.centre / basis.sd) @ np.abs(blends[:, 0])
    if 1 / stretch[0] < max(_COLLINEAR, coarseness):
        involved = list(compress(names, np.abs(blends[:, 0]) > 1e-4))
        raise InputError(
            f"The parameters {quoted(involved, 12)} are collinear: one can be worked out from "
            f"the {'other' if len(involved) == 2 else 'others'}, so their weights cannot be told "
            "apart. Leave one of them out.",
            "parameters",
        )
