"""Gains and offsets from stimuli that tests share, with no parameters.

Two tests are linked by the line that matches the means and SDs of their scores for those stimuli
(linear equating, or reduced major axis regression). It is the same line from either side and
shrinks neither. Over a network of links, the logarithms of the gains and then the offsets follow
by weighted least squares, which for a plain chain multiplies the lines out.
"""

from typing import NamedTuple

import numpy as np

from engine.align.solve.moments import Moments
from engine.data.numeric import Floats, Ints

# No link counts for more than one with this share of its variance unexplained.
_LEAST_UNEXPLAINED = 0.05


class Network(NamedTuple):
    """`pairs` has a row of two sets for each link."""

    pairs: Ints
    weights: Floats
    reference: int
    signs: Floats  # of each set's gain; 0 for a set that nothing links to the reference
    narrowest: Floats  # the fewest stimuli in any link on the way to each set


def network(pairs: Ints, moments: Moments, set_count: int, reference: int) -> Network:
    """`moments` are those of each link's two scores. The surest links settle the signs."""
    r = correlations(moments)
    # The variance of the logarithm of a ratio of SDs is about (1 - r²) / (n - 2).
    weights = (moments.mass - 2) * (r**2 + 1e-6) / np.maximum(1 - r**2, _LEAST_UNEXPLAINED)
    signs, narrowest = np.zeros(set_count), np.full(set_count, np.inf)
    signs[reference] = 1
    while (outward := (signs[pairs] != 0).sum(axis=1) == 1).any():
        link = np.where(outward, weights, -1).argmax()
        known, new = pairs[link] if signs[pairs[link, 0]] else pairs[link, ::-1]
        signs[new] = signs[known] * (-1 if r[link] < 0 else 1)
        narrowest[new] = min(narrowest[known], moments.mass[link])
    return Network(pairs, weights, reference, signs, narrowest)


@np.errstate(all="ignore")
def link(network: Network, moments: Moments) -> tuple[Floats, Floats]:
    """Gains and offsets, with any axis of problems first; NaN for sets that are not linked."""
    one, other = network.pairs.T
    variances = np.diagonal(moments.covariance, axis1=-2, axis2=-1)
    ratios = np.log(variances[..., 1] / variances[..., 0]) / 2
    sound = np.isfinite(ratios) & (moments.mass > 1)
    gains = network.signs * np.exp(_adjust(network, ratios, network.weights * sound))
    apart = gains[..., other] * moments.mean[..., 1] - gains[..., one] * moments.mean[..., 0]
    return gains, _adjust(network, apart, moments.mass * sound)


@np.errstate(all="ignore")
def correlations(moments: Moments) -> Floats:
    spreads = moments.covariance[..., 0, 0] * moments.covariance[..., 1, 1]
    return np.asarray(np.clip(moments.covariance[..., 0, 1] / np.sqrt(spreads), -1, 1))


def _adjust(network: Network, differences: Floats, weights: Floats) -> Floats:
    """Values, 0 for the reference, whose first less second comes nearest to each difference."""
    count = len(network.signs)
    incidence = np.eye(count)[network.pairs[:, 0]] - np.eye(count)[network.pairs[:, 1]]
    incidence[:, network.reference] = 0
    weighted = incidence.T * weights[..., None, :]
    normal = weighted @ incidence
    inverse = np.linalg.pinv(normal, rtol=1e-12, hermitian=True)
    known = np.where(np.isfinite(differences), differences, 0)
    values = np.matvec(inverse, np.matvec(weighted, known))
    # A value is fixed by the links only where the normal equations can be undone.
    fixed = np.diagonal(inverse @ normal, axis1=-2, axis2=-1) > 1 - 1e-3
    values = np.where(fixed, values, np.nan)
    values[..., network.reference] = 0
    return values
