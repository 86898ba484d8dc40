"""The fitted recording, and the spectrum of what it leaves over."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import fft

from engine.data.numeric import Floats
from engine.delays.solve.grid import Grid
from engine.delays.solve.sampling.channel import Channel, Checkpoint, blocks, no_checkpoint
from engine.delays.solve.sampling.resampling import filtered

_PIECE = 256
_MOST_PARTS = 32


class Noise(NamedTuple):
    """Power by frequency (radians a sample) of the source, and of it times that of the noise."""

    frequencies: Floats
    source: Floats
    both: Floats


def fitted(source: Channel, rows: range, grid: Grid, gains: Floats) -> Floats:
    """Sα on these rows."""
    return filtered(source, rows, grid.spread(gains), int(grid.taps[0]))


def noise_of(
    source: Channel,
    observed: Channel,
    rows: range,
    grid: Grid,
    gains: Floats,
    checkpoint: Checkpoint = no_checkpoint,
) -> Noise:
    """The model's noise is white and steady. Reverberation is neither: it follows the source."""
    direct = source.later(int(grid.lags[np.abs(gains).argmax()]))
    length = min(_PIECE, len(rows))
    window, powers = np.hanning(length + 2)[1:-1], np.zeros((2, length // 2 + 1))
    parts = list(blocks(rows.start, rows.stop, 2**14))
    if len(parts) > _MOST_PARTS:  # the loudest say the most
        parts.sort(key=lambda part: -direct.energy(part[0], part[1], checkpoint))
        parts = parts[:_MOST_PARTS]
    for start, stop in parts:
        checkpoint()
        left = observed.cut(start, stop) - fitted(source, range(start, stop), grid, gains)
        both = np.array([direct.cut(start, stop), left - left.mean()])
        pieces = np.lib.stride_tricks.sliding_window_view(both, length, axis=1)[:, :: length // 2]
        power = np.abs(fft.rfft(pieces * window)) ** 2
        powers += [power[0].sum(axis=0), (power[0] * power[1]).sum(axis=0) / (window @ window)]
    return Noise(2 * np.pi * np.fft.rfftfreq(length), powers[0], powers[1])
