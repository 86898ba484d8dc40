"""The frequencies that stand out in a set of points."""

import numpy as np

from engine.data.numeric import Floats


def strongest_turns(x: Floats, y: Floats, most: int) -> Floats:
    """Angular frequencies at the highest peaks of the periodogram; x in any order or spacing."""
    distinct = np.unique(x)
    if len(distinct) < 4:
        return np.empty(0)
    span = distinct[-1] - distinct[0]
    place = (x - distinct[0]) / span
    wave = y - np.polyval(np.polyfit(place, y, 1), place)
    # Binned finely enough for the closest ordinary spacing, and padded to resolve the peaks.
    fastest = min(0.5 * span / np.median(np.diff(distinct)), 2.0 * len(distinct))
    bins = 2 ** min(int(np.log2(16 * fastest)) + 1, 18)
    binned = np.bincount(np.rint(place * bins).astype(int), wave)
    power = np.abs(np.fft.rfft(binned, 8 * bins))[: int(8 * fastest) + 2]
    peaks = 1 + np.flatnonzero((power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:]))
    strongest = peaks[np.argsort(-power[peaks])[:most]]
    turns: Floats = 2 * np.pi * strongest / 8 / span
    return turns
