"""From the filter to a list of arrivals.

One arrival spreads over neighbouring lags, and noise raises a few others. Neighbours are merged
(summed gain, centroid) until each arrival stands well clear of its own standard error. Those
arrivals alone are then fitted by least squares, with their delays free to fall between the lags.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from engine.data.numeric import Flags, Floats
from engine.delays.solve.brand import State
from engine.delays.solve.grid import Grid
from engine.delays.solve.moments import Moments
from engine.delays.solve.plain.residual import Noise
from engine.delays.solve.sampling.channel import Checkpoint, no_checkpoint
from engine.delays.solve.solution import CLEAR, Arrival

_MOST = 40
_MOST_STEPS = 30
_NUDGE = 1e-3  # samples, for the derivative of a column


def arrivals(
    moments: Moments,
    grid: Grid,
    state: State,
    noise: Noise,
    shrink: bool = False,
    faintest: float = 0.01,
    checkpoint: Checkpoint = no_checkpoint,
) -> list[Arrival]:
    """Strongest first, down to `faintest` of it. The strongest is kept even if it is not clear.

    With `shrink`, λ lowers the gains as it does in the filter.
    """
    state = state if shrink else replace(state, sparseness=0)
    delays, sums = _peaks(grid, state.gains, faintest / 4)
    steps = 0
    while True:
        checkpoint()
        gains, errors, moves, spreads = _measure(moments, grid, state, noise, delays)
        doubtful = (gains < CLEAR * errors) | (gains < faintest * sums.max())
        if len(delays) > 1 and not doubtful.any() and steps:
            doubtful = _split(moments, state, delays)
        if len(delays) > 1 and doubtful.any():
            weakest = int(np.argmin(np.where(doubtful, sums, np.inf)))
            delays, sums = _without(moments, grid, delays, sums, weakest)
            continue
        if not gains.min() > 0:
            return []
        moved = grid.within(delays + np.clip(moves / gains, -0.5, 0.5))  # Gauss-Newton
        settled = np.abs(moved - delays) < np.maximum(spreads / gains / 10, 1e-6)
        delays, steps = moved, steps + 1
        if settled.all() or steps >= _MOST_STEPS:
            rows = np.column_stack([delays, gains, spreads / gains, gains / errors])
            return [Arrival(*row) for row in rows[np.argsort(-gains)].tolist()]


def _split(moments: Moments, state: State, delays: Floats) -> Flags:
    """Which lie within a sample of another. Noise in the source smears one arrival into two."""
    noisy = state.noise_variance * moments.points > 0.002 * moments.energy
    return np.asarray(noisy & (np.sum(np.abs(delays - delays[:, None]) < 1, axis=1) > 1))


def _peaks(grid: Grid, gains: Floats, faintest: float) -> tuple[Floats, Floats]:
    """The centroid and summed gain of each hill in the filter, in order of delay."""
    before, after = np.append(0, gains[:-1]), np.append(gains[1:], 0)
    apart = np.diff(grid.lags, prepend=-np.inf) > 1.5 * grid.step
    hills = np.cumsum(apart | ((gains <= before) & (gains < after))) - 1
    sums, turning = np.bincount(hills, gains), np.bincount(hills, gains * grid.lags)
    kept = np.sort(np.argsort(-sums)[:_MOST])
    kept = kept[sums[kept] > faintest * sums.max()]
    return turning[kept] / sums[kept], sums[kept]


def _measure(
    moments: Moments, grid: Grid, state: State, noise: Noise, delays: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """Each arrival's gain, and its gain times the best change of its delay, with their errors."""
    count = len(delays)
    early, late = np.split(grid.weights(np.append(delays - _NUDGE, delays + _NUDGE)), 2, axis=1)
    columns = np.hstack([(late + early) / 2, (late - early) / (2 * _NUDGE)])
    used = np.flatnonzero(columns.any(axis=1))
    columns, taps = columns[used], moments.at_taps
    assert taps is not None
    gram = taps.gram if len(used) == len(taps.gram) else taps.gram[used[:, None], used]
    gram = columns.T @ gram @ columns
    scale = np.sqrt(np.maximum(gram.diagonal(), 1e-14 * moments.gram.diagonal().max()))
    scales = np.outer(scale, scale)
    inverse = np.linalg.inv(gram / scales + 1e-11 * np.eye(2 * count)) / scales
    values = inverse @ (taps.cross[used] @ columns - np.repeat([state.penalty, 0], count))
    # Each estimate meets the noise of the bands that it draws on, which may exceed the average.
    turns = np.exp(-1j * np.outer(noise.frequencies, delays))
    spectra = np.hstack([turns, -1j * noise.frequencies[:, None] * turns])
    drawn = np.abs(spectra @ (inverse * scale)) ** 2
    met = (noise.both @ drawn) / np.maximum(noise.source @ drawn, 1e-300)
    errors = np.sqrt(np.abs(inverse.diagonal()) * np.maximum(met, state.noise_variance))
    return values[:count], errors[:count], values[count:], errors[count:]


def _without(
    moments: Moments, grid: Grid, delays: Floats, sums: Floats, weakest: int
) -> tuple[Floats, Floats]:
    """Drop an arrival, or merge it with the next if the source sounds much alike at both."""
    lost, gain = delays[weakest], sums[weakest]
    delays, sums = np.delete(delays, weakest), np.delete(sums, weakest)
    twin = int(np.abs(delays - lost).argmin())
    first, last = np.searchsorted(grid.lags[:-1], sorted([lost, delays[twin]]))
    between = moments.gram[first, first : last + 1]
    if between.min() > 0.8 * between[0]:
        delays[twin] += (lost - delays[twin]) * gain / (gain + sums[twin])
        sums[twin] += gain
    return grid.within(delays), sums
