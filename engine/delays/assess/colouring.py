"""Whether the recording calls for negative gains, which the model can only imitate.

A loudspeaker, a filter or an inverted echo has them, and the imitation shows as false arrivals.
"""

from __future__ import annotations

import numpy as np

from engine.data.numeric import Floats
from engine.delays.assess.comparisons import nearest_lags
from engine.delays.solve.nonnegative import active_set
from engine.delays.solve.plain.solution import PlainSolution
from engine.delays.solve.sampling.channel import Checkpoint


def is_coloured(solution: PlainSolution, curves: dict[str, Floats], checkpoint: Checkpoint) -> bool:
    return _fits_closer(solution, curves) or (
        len(solution.arrivals) > 2 and _is_sparser(solution, checkpoint)
    )


def _fits_closer(solution: PlainSolution, curves: dict[str, Floats]) -> bool:
    """Whether gains of either sign explain more, and far more than they would by chance."""
    sums = solution.moments
    linear = curves["linear_deconvolution"]
    held = sums.misfit(np.nan_to_num(curves["nonnegative_deconvolution"]))
    free = sums.misfit(np.nan_to_num(linear))
    chance = free * np.isfinite(linear).sum() * solution.grid.step / sums.points
    return bool(held - free > max(20 * chance, 0.01 * (sums.energy - free)))


def _is_sparser(solution: PlainSolution, checkpoint: Checkpoint) -> bool:
    """In a limited band the imitation can be perfect, but it takes more gain in all."""
    near = nearest_lags(solution.grid, [each.delay for each in solution.arrivals])
    gram, cross = solution.moments.gram[near[:, None], near], solution.moments.cross[near]
    price = np.abs(cross).max() / 50
    # Each lag is offered twice, once upside down.
    twice, linear = np.block([[gram, -gram], [-gram, gram]]), price - np.append(cross, -cross)
    upright, inverted = np.split(active_set(twice, linear, np.zeros(len(linear)), checkpoint), 2)
    listed = sum(each.gain for each in solution.arrivals)
    return bool(inverted.sum() > 0.1 * upright.sum() and (upright + inverted).sum() < 0.9 * listed)
