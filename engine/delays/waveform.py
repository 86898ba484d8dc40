"""A channel as a line that is quick to draw, however long it is."""

from __future__ import annotations

import numpy as np

from engine.data.numeric import Floats
from engine.delays.channel import Samples

_MOST_POINTS = 1_000_000  # zooming in shows each sample of up to 20 s at 48 kHz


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
