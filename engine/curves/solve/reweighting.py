"""Fits whose weights depend on the curve: a robust loss, or errors relative to the fitted y."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.solution import Ending, Solution, separate
from engine.data.numeric import Floats

# In standard deviations; each loses 5% of precision when there are no outliers.
_HUBER, _CAUCHY = 1.345, 2.385
_SCALE_ROUNDS = 30  # a median can go round in circles, so after these the scale stays


def pulls(loss: str, z: Floats) -> tuple[Floats, Floats]:
    """For residuals z in standard deviations: the weight ψ(z)/z, and ψ′(z)."""
    if loss == "huber":
        return _HUBER / np.maximum(np.abs(z), _HUBER), (np.abs(z) <= _HUBER).astype(float)
    weight = 1 / (1 + np.square(z / _CAUCHY))
    return weight, weight * (2 * weight - 1)


def robust_scales(residuals: Floats, system: LeastSquares) -> Floats:
    """By set, its fit's standard deviation by the median residual, less those a fit can make 0."""
    sizes, edges, free = (
        np.abs(residuals),
        np.array([0, len(residuals)]),
        np.array([system.free_count]),
    )
    if system.falls_apart and system.set_count > 1:
        sizes = sizes[np.lexsort([sizes, system.sets])]
        edges, free = system.edges, (~system.held).sum(axis=1)
    else:
        sizes = np.sort(sizes)
    twice = edges[:-1] + (free - 1).clip(0, np.diff(edges) - 1) + edges[1:] - 1
    medians = (sizes[twice // 2] + sizes[(twice + 1) // 2]) / 2
    return np.asarray(np.maximum(medians / 0.6745, np.maximum(system.roundings, 1e-300)))


def reweighted(
    system: LeastSquares,
    solution: Solution,
    loss: str,
    power: int,
    solve: Callable[[LeastSquares, Floats], Solution],
    rounds: int = 300,
) -> tuple[LeastSquares, Solution]:
    """Iteratively reweighted least squares. With `power`, variances go as |curve| to that power.

    The problem comes back with those variances, but without the robust weights.
    """
    path, scales = list(solution.path), np.ones(system.set_count)
    restless = np.zeros(system.set_count, dtype=bool)
    # Cauchy's loss has several minima; Huber's fit starts it near the right one.
    for stage in dict.fromkeys(["huber", loss]) if loss != "off" else [loss]:
        weights = np.zeros(len(system.y))
        for done in range(rounds):
            curve = system.curve(solution.values)
            if power:
                system = replace(system, root_weights=_sizes(curve, system) ** (-power / 2))
            before, weights = weights, system.root_weights
            if stage != "off":
                residuals = system.whitened(system.y - curve)
                scales = robust_scales(residuals, system) if done < _SCALE_ROUNDS else scales
                weights = weights * np.sqrt(pulls(stage, residuals / scales[system.sets])[0])
            change = np.maximum.reduceat(np.abs(weights / before - 1), system.edges[:-1])
            restless = system.per_fit(change > 1e-3) > 0
            if not (change > 1e-8).any():
                break
            solution = solve(replace(system, root_weights=weights), solution.values)
            path.append(solution.values)
            if not solution.converged:
                break
    endings: list[Ending] = [
        "out of iterations" if moving and ending == "converged" else ending
        for moving, ending in zip(restless, solution.endings, strict=True)
    ]
    return system, separate(path, system.triangles(solution.values), endings)


def _sizes(curve: Floats, system: LeastSquares) -> Floats:
    """|curve|, but where that is 0, its least other value in the fit."""
    size, starts = np.abs(curve), system.edges[:-1]
    least = np.minimum.reduceat(np.where(size > 0, size, np.abs(system.y).max()), starts)
    return np.maximum(size, least[system.sets] if system.falls_apart else least.min())


def without_spikes(system: LeastSquares) -> LeastSquares:
    """Points far from their neighbours all but left out, lest the search fit a peak to one."""
    if len(system.x) > 1 or len(system.y) < 12:
        return system
    windows = sliding_window_view(np.pad(system.y, 2, mode="reflect"), 5)
    apart = np.abs(system.y - np.median(windows, axis=1))
    spikes = apart > 8 * np.median(np.abs(np.diff(system.y)))
    return replace(system, root_weights=system.root_weights * np.where(spikes, 1e-3, 1))
