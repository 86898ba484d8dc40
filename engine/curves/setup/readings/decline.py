"""The decline after a curve's highest point: a culture's death phase, or a melted protein's."""

import numpy as np

from engine.data.numeric import Flags, Floats, Ints

_FEWEST_BEFORE, _LEAST_SHARE, _LEAST_SDS = 6, 0.03, 6


def in_decline(x: Floats, y: Floats, sets: Ints) -> Flags:
    """The points beyond the top of each set that rises and then clearly falls."""
    found = np.zeros(len(x), dtype=bool)
    order = np.argsort(sets, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(sets[order])) + 1):
        found[rows] = x[rows] > top_of(x[rows], y[rows])
    return found


def top_of(x: Floats, y: Floats) -> float:
    """The x at which the decline begins; infinite if there is none."""
    places, group = np.unique(x, return_inverse=True)
    if len(places) < _FEWEST_BEFORE + 3:
        return np.inf
    means = np.bincount(group, y) / np.bincount(group)
    noise = np.median(np.abs(np.diff(means, 2))) / 0.6745 / np.sqrt(6)
    # A running median, so that a bubble is not taken for the top.
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(means, 1, "edge"), 3)
    smooth = np.median(windows, axis=1)
    # The top of the largest rise, as a melting curve may start higher than it ever gets again.
    rises = smooth - np.minimum.accumulate(smooth)
    top = int(np.flatnonzero(rises == rises.max())[-1])
    fall = smooth[top] - np.median(smooth[top:][-3:])
    clear = fall > _LEAST_SHARE * rises[top] and min(fall, rises[top]) > _LEAST_SDS * noise
    return float(places[top]) if clear and top >= _FEWEST_BEFORE else np.inf
