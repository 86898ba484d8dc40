"""What the plots need: the iterations, and waveforms that are quick to draw however long."""

from __future__ import annotations

import numpy as np

from engine.data.numeric import Floats
from engine.delays.solve.channel import Samples
from engine.delays.solve.solution import Solution

_MOST_POINTS = 1_000_000  # zooming in shows each sample of up to 20 s at 48 kHz


def plot_arrays(solution: Solution) -> dict[str, Floats]:
    """A row or value for the start and for each iteration."""
    lags, states = solution.grid.lags, solution.states
    return {
        "lags": lags,
        "gains": np.array([state.gains for state in states]),
        "noise_variance": np.array([state.noise_variance for state in states]),
        "reverberation": np.array([state.reverberation for state in states]),
    }


def outline(samples: Samples, rate: float) -> tuple[Floats, Floats]:
    """Times and values: every sample or, for a long channel, the extremes of each short piece."""
    if len(samples) <= _MOST_POINTS:
        return np.arange(len(samples)) / rate, samples.astype(float)
    starts = np.arange(0, len(samples), -(-2 * len(samples) // _MOST_POINTS))
    extremes = [pick.reduceat(samples, starts) for pick in (np.minimum, np.maximum)]
    return np.repeat(starts / rate, 2), np.column_stack(extremes).astype(float).ravel()


def peak_db(values: Floats) -> float:
    """The largest swing, against a full scale of 1."""
    return float(20 * np.log10(np.abs(values).max()))
