"""Another sample rate, by a polyphase windowed-sinc filter.

scipy.signal has one, but importing it would bring most of SciPy into the frozen program.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np
from scipy.special import i0

from engine.delays.solve.channel import Channel, Checkpoint, Samples, blocks, no_checkpoint

_CROSSINGS = 48  # of the filter, on each side
_KAISER = 8  # about 80 dB down beyond the cut-off


def resampled(samples: Samples, ratio: float, checkpoint: Checkpoint = no_checkpoint) -> Samples:
    """The samples at `ratio` times their rate, with the first at the same instant."""
    exact = Fraction(ratio).limit_denominator(int(50_000 / max(ratio, 1)))
    up, down = exact.numerator, exact.denominator
    if up == down:
        return samples
    cutoff = min(up / down, 1)
    reach = math.ceil(_CROSSINGS / cutoff)
    channel, out = Channel.of(samples), np.empty(round(len(samples) * ratio), samples.dtype)
    # A cycle is `up` new samples and `down` old ones, after which the weights repeat.
    for start, stop in blocks(0, -(-len(out) // up), max(2**21 // down, 1)):
        piece = channel.cut(start * down - reach, stop * down + reach)
        around = np.lib.stride_tricks.sliding_window_view(piece, 2 * reach + 1)
        for phase in range(up):
            checkpoint()
            whole, part = divmod(phase * down, up)
            away = (np.arange(-reach, reach + 1) - part / up) * cutoff
            window = i0(_KAISER * np.sqrt(np.maximum(1 - (away / _CROSSINGS) ** 2, 0)))
            weights = np.sinc(away) * window
            place = out[start * up + phase : stop * up : up]
            place[:] = around[whole::down][: len(place)] @ (weights / weights.sum())
    return out
