"""The older estimates of the paper's figure 2, on the same lags as the fit."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy import fft

from engine.data.numeric import Floats, Ints
from engine.delays.setup.problem import Problem
from engine.delays.solve.grid import Grid
from engine.delays.solve.moments import Moments
from engine.delays.solve.nonnegative import active_set, solve_block
from engine.delays.solve.plain.solution import PlainSolution
from engine.delays.solve.sampling.channel import Channel, Checkpoint, blocks
from engine.delays.solve.whitened.response import Complexes
from engine.delays.solve.whitened.solution import WhitenedSolution

MOST_DECONVOLVED = 1201  # lags: with no λ to keep them sparse, more would take minutes
NAMES = {
    "cross_correlation": "Cross-correlation",
    "phase_transform": "Phase transform",
    "linear_deconvolution": "Linear deconvolution",
    "nonnegative_deconvolution": "Nonnegative deconvolution",
    "whitened_response": "Whitened response",
}


def older_methods(
    problem: Problem, solution: PlainSolution, bulk: int, checkpoint: Checkpoint
) -> dict[str, Floats]:
    grid, sums = solution.grid, solution.moments
    phases = phase_transform(
        problem.source, problem.observed, solution.rows, grid, bulk, checkpoint
    )
    delays = [each.delay for each in solution.arrivals]
    curves = (
        cross_correlation(sums),
        solution.sign * phases,
        *deconvolutions(sums, grid, delays or [bulk], checkpoint),
    )
    return dict(zip(NAMES, curves, strict=False))


def correlation_curves(
    problem: Problem, source: Channel, solution: WhitenedSolution, checkpoint: Checkpoint
) -> tuple[Floats, dict[str, Floats]]:
    """Every lag of a whitened fit's range, with the filter and three correlations at each."""
    sums, bulk, step = solution.paths.plain, solution.bulk, solution.step
    first, last = math.floor((sums.low + bulk) / step), math.ceil((sums.high + bulk) / step)
    every = np.arange(first, last + 1, max((last - first) // 2**15, 1))
    lags = np.union1d(np.round(every * step, 9), solution.lags)
    gains = np.zeros(len(lags))
    gains[np.searchsorted(lags, solution.lags)] = solution.signs * solution.state.gains
    reach = round(max(-sums.low, sums.high))
    sent = source.later(bulk).rows
    rows = range(
        max(problem.rows.start, sent.start - reach), min(problem.rows.stop, sent.stop + reach)
    )
    part = problem.observed.loudest(rows, 2**19, checkpoint)
    grid = Grid(lags, step, 16 if step < 1 else 1)
    spectrum, size = _cross_spectrum(source, problem.observed, part, grid, bulk, checkpoint)
    sizes = source.later(bulk).energy(part.start, part.stop) * problem.observed.energy(
        part.start, part.stop
    )
    return lags, {
        "brand": gains,
        "cross_correlation": _at_lags(spectrum / max(math.sqrt(sizes), 1e-300), size, grid, bulk),
        "phase_transform": _at_lags(_phases(spectrum), size, grid, bulk),
        "whitened_response": np.interp(lags - bulk, sums.lags, sums.curve(sums.cross).real),
    }


def cross_correlation(moments: Moments) -> Floats:
    """Sᵀx, scaled so that a perfect match is 1."""
    return moments.cross / float(np.sqrt(moments.gram.diagonal().max()) * np.sqrt(moments.energy))


def nearest_lags(grid: Grid, delays: Sequence[float]) -> Ints:
    away = np.abs(grid.lags[:, None] - delays).min(axis=1)
    return np.sort(np.argsort(away, kind="stable")[:MOST_DECONVOLVED])


def deconvolutions(
    moments: Moments, grid: Grid, delays: Sequence[float], checkpoint: Checkpoint
) -> tuple[Floats, Floats]:
    """Eq. 1 and eq. 2. On a large grid they take the lags nearest the `delays`, and leave NaN."""
    near = nearest_lags(grid, delays)
    gram, cross = moments.gram[near[:, None], near], moments.cross[near]
    linear, nonnegative = np.full((2, len(grid.lags)), np.nan)
    # Lags closer than a sample leave eq. 1 with many answers; the ridge picks about the smallest.
    linear[near] = solve_block(gram, np.arange(len(near)), cross, ridge=1e-10)
    nonnegative[near] = active_set(gram, -cross, np.zeros(len(near)), checkpoint)
    return linear, nonnegative


def phase_transform(
    source: Channel, observed: Channel, rows: range, grid: Grid, centre: int, checkpoint: Checkpoint
) -> Floats:
    """The cross-correlation with every frequency given the same weight (Knapp and Carter)."""
    spectrum, size = _cross_spectrum(source, observed, rows, grid, centre, checkpoint)
    return _at_lags(_phases(spectrum), size, grid, centre)


def _cross_spectrum(
    source: Channel, observed: Channel, rows: range, grid: Grid, centre: int, checkpoint: Checkpoint
) -> tuple[Complexes, int]:
    reach = int(np.abs(grid.taps - centre).max())
    longest = min(max(2**16, 8 * reach), len(rows))
    size = fft.next_fast_len(longest + 2 * reach, real=True)
    spectrum = np.zeros(size // 2 + 1, complex)
    for start, stop in blocks(rows.start, rows.stop, longest):
        checkpoint()
        sent = fft.rfft(source.cut(start - centre, stop - centre), size)
        spectrum += fft.rfft(observed.cut(start, stop), size) * sent.conj()
    return spectrum, size


def _phases(spectrum: Complexes) -> Complexes:
    return np.asarray(spectrum / np.maximum(np.abs(spectrum), 1e-300))


def _at_lags(spectrum: Complexes, size: int, grid: Grid, centre: int) -> Floats:
    return grid.blend(np.asarray(fft.irfft(spectrum, size)[grid.taps - centre], np.float64))
