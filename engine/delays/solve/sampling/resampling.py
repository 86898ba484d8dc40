"""A channel at another rate, at other instants, or through a filter."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np
from scipy import fft

from engine.data.numeric import Floats
from engine.delays.solve.sampling.channel import Channel, Checkpoint, Samples, blocks, no_checkpoint

_CROSSINGS = 48  # of the resampling filter, on each side
_KAISER = 8  # about 80 dB down beyond the cut-off


def resampled(samples: Samples, ratio: float, checkpoint: Checkpoint = no_checkpoint) -> Samples:
    """The samples less their baseline at `ratio` times their rate, from the same instant."""
    from scipy.signal import firwin, resample_poly

    exact = Fraction(ratio).limit_denominator(int(50_000 / max(ratio, 1)))
    up, down = exact.numerator, exact.denominator
    if up == down:
        return samples
    most = max(up, down)
    taps = firwin(2 * _CROSSINGS * most + 1, 1 / most, window=("kaiser", _KAISER))
    channel, out = Channel.of(samples), np.empty(round(len(samples) * ratio), samples.dtype)
    # In blocks, so that it can be stopped. A cycle is `up` new samples and `down` old ones.
    margin = math.ceil(_CROSSINGS / min(up, down))
    for start, stop in blocks(0, -(-len(out) // up), max(2**18 // most, 8 * margin)):
        checkpoint()
        piece = channel.cut((start - margin) * down, (stop + margin) * down)
        place = out[start * up : stop * up]
        whole = resample_poly(piece, up, down, window=taps)  # type: ignore[call-overload]
        place[:] = whole[margin * up :][: len(place)]
    return out


def retimed(channel: Channel, when: Callable[[Floats], Floats], checkpoint: Checkpoint) -> Channel:
    """At each instant, what the channel holds at `when` of it, which must rise steadily."""
    from scipy.ndimage import map_coordinates
    from scipy.signal import resample

    out = np.empty(len(channel), channel.samples.dtype)
    for start, stop in blocks(0, len(out)):
        checkpoint()
        instants = when(np.arange(start + channel.start, stop + channel.start, dtype=np.float64))
        first = int(instants[0]) - 256
        size = fft.next_fast_len(int(instants[-1]) + 256 - first, real=True)
        # A cubic spline is accurate once the rate is well above the band.
        fine = resample(channel.cut(first, first + size), 3 * size)
        out[start:stop] = map_coordinates(fine, [3 * (instants - first)])
    return Channel(out, 0.0, channel.start)


def filtered(channel: Channel, rows: range, taps: Floats, first: int) -> Floats:
    """These rows of the channel through a filter whose taps begin at the lag `first`."""
    from scipy.signal import fftconvolve

    wide = channel.cut(rows.start - first - len(taps) + 1, rows.stop - first)
    return np.asarray(fftconvolve(wide, taps, "valid"), np.float64)
