"""BRAND (Lin and Lee): the filter α, its sparseness λ and the noise variance σ², found together."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.data.numeric import Floats
from engine.delays.solve.mean_field import mean_field
from engine.delays.solve.moments import Moments
from engine.delays.solve.nonnegative import Solver, active_set
from engine.delays.solve.sampling.channel import Checkpoint, no_checkpoint

MOST_ITERATIONS = 200
# Below this share of the recording's power, the misfit is lost in the rounding of the moments.
_QUIETEST = 1e-12


@dataclass(frozen=True, eq=False)
class State:
    """After an iteration: the most likely filter α (`gains`), λ (`sparseness`) and σ²."""

    gains: Floats
    sparseness: float
    noise_variance: float
    iteration: int = 0
    converged: bool = False

    @property
    def penalty(self) -> float:
        """λσ², the price of a unit of gain in eq. 3."""
        return self.sparseness * self.noise_variance

    @property
    def reverberation(self) -> float:
        """M/λ, about the sum of the gains."""
        return len(self.gains) / self.sparseness if self.sparseness else np.nan


def first_guess(moments: Moments, sparseness: float | None = None) -> State:
    """From the best single lag, so that it scales with the volume of either signal."""
    best = int(np.argmax(moments.cross))
    power = moments.gram.diagonal().max()
    size = len(moments.cross)
    misfit = max(moments.energy - max(moments.cross[best], 0) ** 2 / power, moments.energy / 100)
    if sparseness is None:
        sparseness = size / np.sqrt(moments.energy / power)
    return State(np.zeros(size), sparseness, misfit / moments.points)


def iterate(
    moments: Moments,
    state: State,
    *,
    fixed: bool = False,
    solver: Solver = active_set,
    tolerance: float = 1e-4,
    checkpoint: Checkpoint = no_checkpoint,
) -> Iterator[State]:
    """Steps 2 to 6 of section 2.2, from `state`; with `fixed`, λ stays as it is."""
    means, stride, last = None, 1.0, np.zeros(2)
    gains, sparseness, variance = state.gains, state.sparseness, state.noise_variance
    for iteration in range(1, MOST_ITERATIONS + 1):
        if not fixed and iteration <= 2 and moments.cross.max() > 0:
            # From a λ so high that every gain is zero, EM takes thousands of steps to return.
            sparseness = min(sparseness, moments.cross.max() / variance / 2)
        linear = sparseness * variance - moments.cross  # σ²b, with the λ of eq. 12
        gains = solver(moments.gram, linear, gains, checkpoint)
        means = _means_at_zero(moments, linear, gains, variance, means, checkpoint)
        new_sparseness, new_variance = _reestimate(moments, gains, means, variance)
        change = np.log([1 if fixed else new_sparseness / sparseness, new_variance / variance])
        # The updates jump when a lag leaves zero, and can hop across that point for ever.
        if iteration > 4 and change @ last < 0:
            stride /= 2
        sparseness, variance = np.exp(stride * change) * (sparseness, variance)
        settled, last = bool(stride * np.abs(change).max() < tolerance), change
        yield State(gains, float(sparseness), float(variance), iteration, settled)
        if settled:
            return


def _means_at_zero(
    moments: Moments,
    linear: Floats,
    gains: Floats,
    variance: float,
    before: Floats | None,
    checkpoint: Checkpoint,
) -> Floats:
    """μ for the lags whose gain is zero (the set I), and 0 for the others."""
    zero = np.flatnonzero(gains == 0)
    slope = np.maximum(moments.gram @ gains + linear, 0)[zero] / variance  # b̂
    curvature = moments.gram[zero[:, None], zero]
    curvature /= variance
    # A lag at which the source is silent still needs a finite mean.
    least = _QUIETEST * moments.gram.diagonal().max() / variance
    np.fill_diagonal(curvature, np.maximum(2 * curvature.diagonal(), least))  # Â
    means = np.zeros(len(gains))
    means[zero] = mean_field(curvature, slope, None if before is None else before[zero], checkpoint)
    return means


def _reestimate(
    moments: Moments, gains: Floats, means: Floats, variance: float
) -> tuple[float, float]:
    mean = gains + means  # eq. 31
    # Tr(SᵀS C) with the C of eq. 32: the block of nonzero gains gives σ² for each of them.
    spread = float(variance * np.count_nonzero(gains) + moments.gram.diagonal() @ means**2)
    misfit = max(moments.misfit(mean) + spread, _QUIETEST * moments.energy)
    return len(mean) / mean.sum(), misfit / moments.points  # eq. 33 and 34
