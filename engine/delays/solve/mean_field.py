"""The mean-field means μ of the gains that sit at zero (eq. 26-28)."""

import numpy as np

from engine.data.numeric import Floats
from engine.delays.solve.sampling.channel import Checkpoint, no_checkpoint


def mean_field(
    curvature: Floats,
    slope: Floats,
    start: Floats | None = None,
    checkpoint: Checkpoint = no_checkpoint,
) -> Floats:
    """Minimise -Σ ln μ + b̂ᵀμ + ½ μᵀÂμ (eq. 28), with Â the `curvature` and b̂ the `slope`.

    The function is convex, so Newton's method finds the minimum that eq. 30 creeps to.
    """
    diagonal = curvature.diagonal()
    alone = 2 / (slope + np.sqrt(slope**2 + 4 * diagonal))  # the answer were Â diagonal
    means = alone if start is None else np.where(start > 0, start, alone)
    for _ in range(200):
        push = slope + curvature @ means
        gap = 1 - means * push
        if np.abs(gap).max(initial=0) < 1e-3:
            break
        step = _newton_step(curvature, means, np.maximum(means * push, 1), gap, checkpoint)
        move = means * step
        rise, bend = push @ move, move @ curvature @ move / 2
        length = 0.9 / max(-step.min(), 0.9)
        while length * (rise + length * bend) > np.log1p(length * step).sum() and length > 1e-9:
            length /= 2
        means = means + length * move
    return means


def _newton_step(
    curvature: Floats, means: Floats, barrier: Floats, gap: Floats, checkpoint: Checkpoint
) -> Floats:
    """Solve (diag(barrier) + diag(μ) Â diag(μ)) step = gap, roughly, by conjugate gradients.

    The matrix is well conditioned, so this costs a few products where factorising costs M³.
    """
    step, left, direction = np.zeros(len(gap)), gap, gap
    size = left @ left
    enough = 1e-3 * size
    for _ in range(len(gap)):
        checkpoint()
        image = barrier * direction + means * (curvature @ (means * direction))
        length = size / (direction @ image)
        step, left = step + length * direction, left - length * image
        size, before = left @ left, size
        if size <= enough:
            break
        direction = left + size / before * direction
    return step
