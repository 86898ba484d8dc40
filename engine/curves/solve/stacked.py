"""Many small, separate fits at once: Levenberg-Marquardt on stacked arrays.

Each set has its own damping and its own end, but a step costs one pass over all their points.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.solution import Ending, Solution, separate
from engine.data.numeric import Flags, Floats

_MOST_ITERATIONS = 300
_STEPS_KEPT = 25  # one slow set among thousands would make the whole path huge
_WINDOW = 8  # steps over which progress is judged


def solve_stacked(
    system: LeastSquares,
    start: Floats,
    positive: Flags,
    most: int = _MOST_ITERATIONS,
    tolerance: float = 1e-6,
    watch: Callable[[Floats], None] = lambda values: None,
) -> Solution:
    """Each set's nearest minimum, to within `tolerance` standard errors.

    `positive` parameters move by factors, and so keep their sign. A set whose sum of squares has
    all but stopped falling, as in an endless valley, has converged too.
    """
    values = np.where(system.held, start, start.clip(system.low, system.high))
    path, triangles = [values.copy()], system.triangles(values)
    rss = _sums(triangles)
    endings: list[Ending] = ["converged", "out of iterations", "stuck", "undefined"]
    ending = np.where(np.isfinite(rss), 1, 3)
    damping, earlier = np.full(len(values), 1e-3), rss.copy()
    active, part = np.flatnonzero(ending == 1), system
    for done in range(min(most, _MOST_ITERATIONS) + 1):
        here, local, variance = values[active], triangles[active], (rss / system.counts)[active]
        step, gain = _step(system, here, local, damping[active])
        # A step that is all but undamped tells how far the minimum is.
        noise = 1e-14 * rss[active] + np.square(100 * system.roundings[active])
        ended = gain <= np.where(damping[active] <= 1e-3, tolerance**2 * variance, 0) + noise
        if done and not done % _WINDOW:
            stalled = earlier[active] - rss[active] <= max(1e-3, tolerance**2) * variance
            ended |= stalled & (done > 2 * _WINDOW) & (rss[active] < earlier[active])
            earlier = rss.copy()
        ending[active[ended]] = 0
        stuck = ~ended & (damping[active] > 1e12)
        ending[active[stuck]] = 2
        going = ~ended & ~stuck
        active, here, step, gain = active[going], here[going], step[going], gain[going]
        if not len(active) or done == most:
            break
        by_factor = positive & (here > 0)
        trial = np.where(by_factor, here * np.exp((step / here).clip(-3, 3)), here + step)
        trial = np.where(system.held[active], here, trial.clip(system.low, system.high))
        part = part if part.set_count == len(active) else system.of_sets(active)
        tried = part.triangles(trial)
        sums = _sums(tried)
        share = (rss[active] - sums) / gain
        damping[active] *= np.where(share > 0.6, 0.1, np.where(share > 0.25, 1, 6))
        better = share > 0
        moved = active[better]
        values[moved], triangles[moved], rss[moved] = trial[better], tried[better], sums[better]
        path.append(values.copy() if done < _STEPS_KEPT else values)
        watch(values)
    return separate(path, triangles, [endings[at] for at in ending.tolist()])


def projected(system: LeastSquares, values: Floats) -> tuple[Floats, Floats]:
    """`values` with each set's linear parameters solved for, and the sums of squares."""
    linear = system.linear & ~system.held
    values = np.where(linear, 0.0, values)
    triangles = replace(system, held=~linear, misfit=None).triangles(values)
    step = least_squares(triangles[:, :, :-1].mT, triangles[:, :, -1])
    rest = triangles[:, :, -1] - np.matvec(triangles[:, :, :-1], step)
    costs = np.vecdot(rest, rest)
    return np.where(linear, step, values), np.where(np.isfinite(costs), costs, np.inf)


def _sums(triangles: Floats) -> Floats:
    """Infinite where the curve or a slope is undefined."""
    defined = np.isfinite(np.einsum("sij,sij->s", triangles, triangles))
    return np.where(defined, np.vecdot(triangles[:, :, -1], triangles[:, :, -1]), np.inf)


def _step(
    system: LeastSquares, values: Floats, triangles: Floats, damping: Floats
) -> tuple[Floats, Floats]:
    """The damped step, which no bound blocks, and the fall in the sum of squares it promises."""
    slopes, residuals = triangles[:, :, :-1], triangles[:, :, -1]
    lowest, highest = values <= system.low, values >= system.high
    if lowest.any() or highest.any():
        downhill = np.vecmat(residuals, slopes)
        slopes = slopes * ~((lowest & (downhill < 0)) | (highest & (downhill > 0)))[:, None, :]
    step = least_squares(slopes.mT, residuals, damping[:, None])
    change = np.matvec(slopes, step)
    return step, np.vecdot(change, 2 * residuals - change)


def least_squares(slopes: Floats, residuals: Floats, damping: Floats | float = 0.0) -> Floats:
    """A small linear fit for each row of the stack. Normal equations are good enough for a step."""
    normal = slopes @ slopes.mT
    target = (slopes @ residuals[:, :, None])[:, :, 0]
    lengths = np.sqrt(np.diagonal(normal, axis1=1, axis2=2))
    # Squares that have all but underflowed have lost their digits.
    lengths = np.where(lengths > 1e-140, lengths, np.inf)
    normal /= lengths[:, :, None] * lengths[:, None, :]
    normal[~np.isfinite(normal).all(axis=(1, 2))] = 0
    diagonal = np.arange(normal.shape[1])
    normal[:, diagonal, diagonal] = 1 + 1e-13 + damping
    solution: Floats = np.linalg.solve(normal, (target / lengths)[:, :, None])[:, :, 0] / lengths
    return solution
