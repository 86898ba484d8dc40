"""Both signals under one filter, which gives each frequency the say that it deserves."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from engine.data.numeric import Floats
from engine.delays.solve.sampling.channel import Channel, Checkpoint, blocks
from engine.delays.solve.whitened.response import Complexes, Response

_BLOCK = 2**17
_MOST_BLOCKS = 32
_SMOOTHING = 32  # bins
_REVERBERATION = 0.3  # the share of the sound that is taken to be diffuse


@dataclass(frozen=True, eq=False)
class Correlations:
    """Of the filtered recording (`cross`) and source (`own`) with that source, at whole lags.

    Both are circular. `band` is the filter's power from 0 to half the rate.
    Beyond the lags that were `heard`, the source misses the recording.
    """

    cross: Floats
    own: Floats
    band: Floats
    energy: float
    points: int
    heard: tuple[float, float]
    brief: bool

    def response(self, low: float, high: float, margin: int) -> Response:
        """For the lags from `low` to `high`, and a filter that reaches `margin` beyond them."""
        lags = np.arange(math.floor(low) - 2 * margin, math.ceil(high) + 2 * margin + 1)
        size = fft.next_fast_len(2 * len(lags), real=True)
        cross, own, around = np.zeros(size), np.zeros(size), np.arange(1 - len(lags), len(lags))
        if size < len(self.own):
            cross[lags % size] = faded(self.cross[lags % len(self.cross)], margin)
            own[around] = faded(self.own[around], margin)
        else:
            size, cross, own = len(self.own), self.cross, self.own
        power = fft.rfft(own).real
        kept = np.interp(
            np.linspace(0, 1, len(power)), np.linspace(0, 1, len(self.band)), self.band
        )
        bins = np.flatnonzero((kept > 0) & (power > 0))
        cross_spectrum, scale = fft.rfft(cross)[bins], 2 / size
        sums = scale * cross_spectrum, scale * power[bins], self.energy, self.points
        return Response(size, bins, *sums, low, high, margin, self.heard, not self.brief)


def correlations(
    source: Channel,
    observed: Channel,
    rows: range,
    reach: range,
    brief: bool,
    checkpoint: Checkpoint,
) -> Correlations:
    """For the lags in `reach`. A `brief` source is silent beyond its ends, and is not whitened."""
    sent_rows = source.within(
        range(rows.start - reach.stop, rows.stop - reach.start) if brief else rows
    )
    parts = list(blocks(sent_rows.start, sent_rows.stop, max(_BLOCK, 4 * len(reach))))
    if len(parts) > _MOST_BLOCKS:  # the loudest say the most
        parts.sort(key=lambda part: -source.energy(part[0], part[1], checkpoint))
    size = 2 * fft.next_fast_len((parts[0][1] - parts[0][0]) // 2 + len(reach) + 2, real=True)
    cross = np.zeros(size // 2 + 1, complex)
    sent, heard, own = np.zeros((3, len(cross)))
    points = 0
    for start, stop in parts[:_MOST_BLOCKS]:
        checkpoint()
        first, last = max(start + reach.start, rows.start), min(stop + reach.stop, rows.stop)
        piece, recorded = source.cut(start, stop), observed.cut(first, last)
        # Abrupt ends would spread over all frequencies, and match each other. The source may be
        # cut from a longer sound, which the recording holds, so its ends count for little.
        fade = 0 if brief else min(4096, (stop - start) // 8)
        piece -= 0 if brief else piece.mean()
        one, whole = fft.rfft([faded(piece, fade), faded(piece, fade // 16)], size)
        placed = np.zeros(size)
        placed[np.arange(first, last) - start] = faded(recorded - recorded.mean(), fade // 16)
        other = fft.rfft(placed)
        cross += other * one.conj()
        own += (whole * one.conj()).real
        sent += np.abs(one) ** 2
        heard += np.abs(other) ** 2
        points += last - first
    weights = _shared_band(sent, heard, len(source)) if brief else _whitening(cross, sent, heard)
    weights *= edge_taper(len(weights))
    weights *= heard.sum() / (weights @ heard)  # the recording keeps its power
    both = fft.irfft([weights * cross, weights * own], size)
    middle = (sent_rows.start + sent_rows.stop) / 2
    lags = (rows.start - middle, rows.stop - middle) if brief else (-math.inf, math.inf)
    return Correlations(both[0], both[1], weights, 2 * heard.sum() / size, points, lags, brief)


def _shared_band(sent: Floats, heard: Floats, pulse_length: int) -> Floats:
    """Where both have sound, less what lies far below the pulse: a wandering baseline."""
    bins, width = np.arange(len(sent)), len(sent) // max(pulse_length, 200)
    centre = 1 + int(np.argmax(bins * np.sqrt(_smooth(sent, width) * _smooth(heard, width))))
    low_cut = np.minimum(3 * bins / centre, 1) ** 4
    both = np.sqrt(_smooth(low_cut * sent, width) * _smooth(low_cut * heard, width))
    return np.asarray(low_cut * np.clip(200 * both / both.max() - 1, 0, 1))


def _whitening(cross: Complexes, sent: Floats, heard: Floats) -> Floats:
    """One over what disturbs the recording: noise, and reverberation, which follows the source."""
    width = min(_SMOOTHING, len(cross) // 16)
    level = _smooth(heard, width)
    coherence = np.abs(uniform_filter1d(cross, width)) ** 2 / (_smooth(sent, width) * level)
    # Where the source holds only its own noise, whitening would give that noise a full say.
    shared = uniform_filter1d(coherence, max(len(cross) // 64, width))
    shared = np.maximum(shared - 1.5 / width, 0) + 1e-9
    gain = coherence @ level / sent.sum()
    noise = level * np.maximum(1 - coherence, 1e-3)
    return np.asarray(
        np.minimum(8 * shared / shared.max(), 1) / (_REVERBERATION * gain * sent + noise)
    )


def _smooth(power: Floats, width: int) -> Floats:
    return np.asarray(np.maximum(uniform_filter1d(power, max(width, 1)), 1e-12 * power.mean()))


def edge_taper(count: int) -> Floats:
    """No constant, and nothing so near half the rate that it cannot be delayed by a fraction."""
    share = np.linspace(0, 1, count)
    return np.asarray(np.sin(np.pi / 2 * np.minimum((1 - share) / 0.06, 1)) ** 2 * (share > 0))


def faded(values: Floats, count: int) -> Floats:
    """A copy that rises from zero and falls to it over `count` values."""
    places = np.arange(len(values)) + 0.5
    rise = np.minimum(np.minimum(places, places[::-1]) / max(count, 0.5), 1)
    return np.asarray(values * rise**2 * (3 - 2 * rise))
