"""Standard errors, and which parameters the data leave undetermined."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from engine.curves.solve.block_arrow import Arrow, column_lengths
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.likelihood import with_expected_weights
from engine.curves.solve.reweighting import pulls, robust_scales
from engine.curves.solve.solution import Solution
from engine.data.numeric import Flags, Floats

# Beyond this many times its error if the others were known, a parameter is entangled with them.
_ENTANGLED = 100


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Everything has an entry for each set, so its size is linear in their number.

    roots     F with F·Fᵀ the covariance of the set's parameters
    scatter   the standard deviation of a point of weight 1
    freedom   degrees of freedom of the fit that the set is part of
    quantile  standard errors from the middle to the end of a 95% interval
    loose     parameters that can change without changing the curve
    weak      parameters so uncertain that their standard error misleads
    """

    roots: Floats
    scatter: Floats
    freedom: Floats
    quantile: Floats
    at_bound: Flags
    loose: Flags
    weak: Flags

    @cached_property
    def undetermined(self) -> Flags:
        return self.loose | self.weak

    @cached_property
    def std_errors(self) -> Floats:
        """NaN where a parameter is fixed, at a bound or loose."""
        errors = np.linalg.norm(self.roots, axis=2)
        exact = (self.scatter == 0)[:, None]
        return np.where(self.loose | self.at_bound | ((errors == 0) & ~exact), np.nan, errors)


def uncertainty_of(
    system: LeastSquares, solution: Solution, absolute: bool, loss: str
) -> Uncertainty:
    """The covariance is s²(JᵀWJ)⁻¹, with s = 1 if the errors are `absolute`."""
    system, solution = with_expected_weights(system, solution)
    values, own, places = solution.values, system.own_count, system.places
    at_bound = ((values <= system.low) | (values >= system.high)) & ~system.held
    still = system.vector(system.held | at_bound)
    lengths = column_lengths(solution.triangles, own)
    scale = np.where(still | (lengths == 0), np.inf, lengths)
    arrow = Arrow(solution.triangles, own, scale)
    bound = at_bound.sum(axis=1) if system.falls_apart else system.vector(at_bound).sum()
    freedom = (system.per_fit(system.counts) - system.per_fit(arrow.ranks) - bound).astype(float)
    spare = np.where(freedom < 1, np.nan, freedom)
    if absolute:
        scatter = np.full(system.set_count, 1.0 if loss == "off" else 1 / math.sqrt(0.95))
    elif loss == "off":
        scatter = np.sqrt(system.per_fit(np.square(solution.triangles[:, :, -1]).sum(1)) / spare)
    else:
        scatter = _robust_scatter(system, values, loss, spare)
    blocks = arrow.root()
    scaled = np.vstack([blocks[:, :own].reshape(-1, blocks.shape[2]), blocks[0, own:]])
    roots = scatter[:, None, None] * (scaled / scale[:, None])[places]
    loose = (arrow.loose | ((lengths == 0) & ~still))[places]
    weak = _weak(system, values, np.linalg.norm(scaled, axis=1), scale, scatter) & ~loose
    kinds, kind = np.unique(freedom + (math.inf if absolute else 0), return_inverse=True)
    quantile = np.asarray(stdtrit(kinds, 0.975), float)[kind]
    return Uncertainty(roots, scatter, freedom, quantile, at_bound, loose, weak)


def is_degenerate(system: LeastSquares, solution: Solution) -> bool:
    """Whether the fit ended anywhere but at a minimum that determines every parameter."""
    if not solution.converged:
        return True
    return bool(uncertainty_of(system, solution, False, "off").undetermined.any())


def _weak(
    system: LeastSquares, values: Floats, inflation: Floats, lengths: Floats, scatter: Floats
) -> Flags:
    """`inflation` is each unknown's standard error over what it would be were the others known."""
    # Points with no scatter at all cannot determine the rate of a decay that is not there either.
    effects = np.maximum(scatter, 100 * system.roundings)[:, None] * inflation[system.places]
    errors = effects / lengths[system.places]
    unsure: Flags = (errors > np.abs(values)) & ~(system.linear | system.held).all()
    if not unsure.any():
        return unsure
    # A value that is known to be near 0 has an error above it too, but one of little effect.
    variation = system.variation
    if not system.falls_apart:
        about = system.whitened(system.y - system.y.mean())
        variation = np.array([about @ about / system.set_count])
    matters = effects > 0.05 * np.sqrt(variation)[:, None]
    entangled = matters & (inflation[system.places] > _ENTANGLED)
    bends = _bends(system, values, np.where(unsure, errors, 0), lengths)
    return np.asarray(unsure & (entangled | bends))


def _robust_scatter(system: LeastSquares, values: Floats, loss: str, freedom: Floats) -> Floats:
    """Huber, Robust Statistics (1981), section 7.6, with its correction for small samples."""
    residuals = system.residuals(values)
    weights, slopes = pulls(loss, residuals / robust_scales(residuals, system)[system.sets])
    terms = (np.ones_like(slopes), slopes, slopes**2, np.square(weights * residuals))
    count, first, second, squares = (system.per_fit(system.summed(each)) for each in terms)
    correction = 1 + (1 - freedom / count) * (second * count / first**2 - 1)
    return np.asarray(correction * np.sqrt(squares / freedom) * count / first)


def _bends(system: LeastSquares, values: Floats, errors: Floats, lengths: Floats) -> Flags:
    """Where moving a parameter by its error changes the curve far from what its slope says."""
    bends = np.zeros(values.shape, dtype=bool)
    curve = system.curve(values)
    for at in np.flatnonzero(errors.any(axis=0) & ~system.linear):
        expected = errors[:, at] * lengths[system.places[:, at]]
        for sign in (-1, 1):
            moved = values.copy()
            moved[:, at] += sign * errors[:, at]
            change = (system.curve(moved) - curve) * system.root_weights
            squares = system.summed(np.square(change))
            ratio = np.sqrt(squares.sum() if system.shared[at] else squares) / expected
            bends[:, at] |= ~((ratio > 1 / 3) & (ratio < 3))
    return bends
