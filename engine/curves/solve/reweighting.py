"""Fits whose weights depend on the curve: a robust loss, or errors relative to the fitted y."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.solution import Solution
from engine.data.numeric import Floats

# In standard deviations; each loses 5% of precision when there are no outliers.
_HUBER, _CAUCHY = 1.345, 2.385
_MOST_ROUNDS = 300
_SCALE_ROUNDS = 30  # a median can go round in circles, so after these the scale stays


def pulls(loss: str, z: Floats) -> tuple[Floats, Floats]:
    """For residuals z in standard deviations: the weight ψ(z)/z, and ψ′(z)."""
    if loss == "huber":
        return _HUBER / np.maximum(np.abs(z), _HUBER), (np.abs(z) <= _HUBER).astype(float)
    weight = 1 / (1 + np.square(z / _CAUCHY))
    return weight, weight * (2 * weight - 1)


def robust_scale(residuals: Floats, system: LeastSquares) -> float:
    """The standard deviation by the median residual, less those that a fit can make zero."""
    sizes = np.sort(np.abs(residuals))[min(max(system.free_count - 1, 0), len(residuals) - 1) :]
    return max(float(np.median(sizes)) / 0.6745, system.rounding, 1e-300)


def robust_scales(residuals: Floats, system: LeastSquares) -> Floats:
    """For each set, the `robust_scale` of its fit."""
    if not system.falls_apart:
        return np.full(system.set_count, robust_scale(residuals, system))
    pieces = np.split(residuals, system.edges[1:-1])
    return np.array([robust_scale(each, system.of_sets([at])) for at, each in enumerate(pieces)])


def reweighted(
    system: LeastSquares,
    solution: Solution,
    loss: str,
    power: int,
    solve: Callable[[LeastSquares, Floats], Solution],
) -> tuple[LeastSquares, Solution]:
    """Iteratively reweighted least squares. With `power`, variances go as |curve| to that power.

    The problem comes back with those variances, but without the robust weights.
    """
    path, scale = list(solution.path), 1.0
    # Cauchy's loss has several minima; Huber's fit starts it near the right one.
    for stage in dict.fromkeys(["huber", loss]) if loss != "off" else [loss]:
        weights = np.zeros(len(system.y))
        for done in range(_MOST_ROUNDS):
            curve = system.curve(solution.values)
            if power:
                size = np.abs(curve)
                floor = size[size > 0].min(initial=np.abs(system.y).max())
                system = replace(system, root_weights=np.maximum(size, floor) ** (-power / 2))
            before, weights = weights, system.root_weights
            if stage != "off":
                residuals = system.whitened(system.y - curve)
                scale = robust_scale(residuals, system) if done < _SCALE_ROUNDS else scale
                weights = weights * np.sqrt(pulls(stage, residuals / scale)[0])
            if np.allclose(weights, before, rtol=1e-8, atol=0):
                break
            solution = solve(replace(system, root_weights=weights), solution.values)
            path.append(solution.values)
            if not solution.converged:
                break
        else:
            if not np.allclose(weights, before, rtol=1e-3, atol=0):
                solution = replace(solution, ending="out of iterations")
    triangles = system.triangles(solution.values)
    rss = float(np.square(triangles[:, :, -1]).sum())
    return system, Solution(tuple(path), rss, solution.ending, triangles)


def without_spikes(system: LeastSquares) -> LeastSquares:
    """Points far from their neighbours all but left out, lest the search fit a peak to one."""
    if len(system.x) > 1 or len(system.y) < 12:
        return system
    windows = sliding_window_view(np.pad(system.y, 2, mode="reflect"), 5)
    apart = np.abs(system.y - np.median(windows, axis=1))
    spikes = apart > 8 * np.median(np.abs(np.diff(system.y)))
    return replace(system, root_weights=system.root_weights * np.where(spikes, 1e-3, 1))
