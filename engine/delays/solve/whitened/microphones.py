"""Two microphones: the phase between them at onsets, before the room has answered."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.ndimage import uniform_filter1d

from engine.delays.solve.channel import Channel, Checkpoint, blocks
from engine.delays.solve.solution import Arrival
from engine.delays.solve.whitened.paths import Paths
from engine.delays.solve.whitened.response import Response
from engine.delays.solve.whitened.weighting import Correlations, edge_taper

_OVERLAP = 4
_MEMORY = 0.875  # of the power before, from one frame to the next: about two frames' length
_MOST_PARTS = 32
_PULL = 3.5  # radians, times the clearance; from the errors in simulated rooms


def with_reflections(arrival: Arrival, sums: Response) -> Arrival:
    """With a standard error that allows for early reflections, which pull the delay aside."""
    bias = _PULL / arrival.clearance / sums.frequency
    return arrival._replace(std_error=float(np.hypot(arrival.std_error, bias)))


def reverberates_both_ways(sums: Correlations, paths: Paths, far: int) -> bool:
    """Whether the source is a microphone too. Sound cannot arrive before a clean source sent it.

    What the paths leave over just before lag 0 is compared with that just after, and `far` before.
    """
    near, gap = far // 10, round(10 * paths.response.resolution)
    if near < 2 * gap:
        return False
    taps, first = paths.taps()
    placed = np.bincount((first + np.arange(len(taps))) % len(sums.own), taps, len(sums.own))
    left = sums.cross - fft.irfft(fft.rfft(sums.own) * fft.rfft(placed), len(placed))
    chance, before, after = (
        np.median(left[np.arange(*lags)] ** 2)
        for lags in ((-far, -2 * far // 3), (-near, -gap), (gap, near))
    )
    audible = before > (1e-3 * np.abs(sums.cross).max()) ** 2
    return bool(audible and before > 2.5 * chance and after < 3 * before)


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
        before, level = np.empty_like(power), power.mean(axis=0)
        for at, now in enumerate(power):
            before[at], level = level, _MEMORY * level + (1 - _MEMORY) * now
        rise = np.log(power / np.maximum(before, np.quantile(power, 0.25, axis=0)) / 2)
        # A steady sound has no onsets, and then all frames count alike.
        weights = (np.maximum(rise, 0) ** 2 + 1e-3) * np.sqrt(own / power)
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
