"""Two microphones: the phase between them at onsets, before the room has answered."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.ndimage import uniform_filter1d

from engine.delays.solve.sampling.channel import Channel, Checkpoint, blocks
from engine.delays.solve.solution import Arrival
from engine.delays.solve.whitened.response import Response
from engine.delays.solve.whitened.weighting import edge_taper

_OVERLAP = 4
_MEMORY = 0.875  # of the power before, from one frame to the next: about two frames' length
_MOST_PARTS = 32
_PULL = 3.5  # radians, times the clearance; from the errors in simulated rooms


def with_reflections(arrival: Arrival, sums: Response) -> Arrival:
    """With a standard error that allows for early reflections, which pull the delay aside."""
    bias = _PULL / arrival.clearance / sums.frequency
    return arrival._replace(std_error=float(np.hypot(arrival.std_error, bias)))


def onset_response(
    one: Channel,
    other: Channel,
    rows: range,
    frame: int,
    low: float,
    high: float,
    checkpoint: Checkpoint,
) -> Response:
    """A phase transform in which each frame and frequency counts by how steeply its power rises."""
    from scipy.signal import lfilter

    window, hop = np.hanning(frame + 2)[1:-1], frame // _OVERLAP
    parts = list(blocks(rows.start, rows.stop, 512 * frame))
    if len(parts) > _MOST_PARTS:
        parts.sort(key=lambda part: -other.energy(part[0], part[1], checkpoint))
    cross, counts, points = np.zeros(frame // 2 + 1, complex), np.zeros(frame // 2 + 1), 0
    for start, stop in parts[:_MOST_PARTS]:
        checkpoint()
        both = np.array([each.cut(start, max(stop, start + frame)) for each in (one, other)])
        both /= both.std(axis=1, keepdims=True) + 1e-300
        spectra = fft.rfft(sliding_window_view(both, frame, axis=1)[:, ::hop] * window)
        own = np.sum(np.abs(spectra) ** 2, axis=0) + 1e-9
        power = np.maximum(uniform_filter1d(own, 7, axis=1), 1e-9)
        start_level = power.mean(axis=0)
        before = lfilter([0, 1 - _MEMORY], [1, -_MEMORY], power - start_level, 0) + start_level
        rise = np.log(power / np.maximum(before, np.quantile(power, 0.25, axis=0)) / 2)
        # A steady sound has no onsets, and then all frames count alike.
        weights = (np.maximum(rise, 0) ** 2 + 1e-3) * np.sqrt(own / power)
        # Far below a frame's peak there is only the window's leakage, which matches at lag 0.
        weights *= power / (power + 1e-6 * own.max(axis=1, keepdims=True))
        phases = spectra[1] * spectra[0].conj()
        cross += np.sum(weights * phases / (np.abs(phases) + 1e-300), axis=0)
        counts += weights.sum(axis=0)
        points += stop - start
    # Halfway between an equal say for each onset and an equal say for each frequency.
    scale = edge_taper(len(counts)) / np.sqrt(counts + 0.1 * counts.mean())
    bins = np.flatnonzero(scale)
    cross, power = (scale * cross)[bins], (scale * counts)[bins]
    margin = max(frame / 4 - (high - low) / 2, 0)
    return Response(frame, bins, cross, power, power.sum(), points, low, high, margin)
