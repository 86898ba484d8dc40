"""Other ways to show points: as the means of their replicates, and with their names."""

from dataclasses import replace

import numpy as np

from engine.data.numeric import Floats
from multifit_gui.plots.figure import Labels, Points

_MOST_NAMED, _FEWEST_TO_JUDGE, _OUTLYING = 8, 6, 3.5


def replicate_counts(layer: Points) -> list[int]:
    """How many points there are at one x, as far as that varies."""
    counts = np.unique(layer.x[np.isfinite(layer.y)], return_counts=True)[1]
    return [int(each) for each in np.unique(counts)]


def means(layer: Points, bars: str) -> Points:
    """With bars of one "sd" or "sem", or Student's 95% "interval". A lone point has none."""
    from scipy.special import stdtrit

    known = np.flatnonzero(np.isfinite(layer.x + layer.y))
    x, first, group, n = np.unique(layer.x[known], True, True, True)
    if len(x) == len(known):
        return layer
    mean = np.bincount(group, layer.y[known]) / n
    freedom = np.where(n > 1, n - 1, np.nan)
    half = np.sqrt(np.bincount(group, (layer.y[known] - mean[group]) ** 2) / freedom)
    if bars != "sd":
        half *= (stdtrit(freedom, 0.975) if bars == "interval" else 1) / np.sqrt(n)
    across = layer.x_bars and (layer.x_bars[0][known[first]], layer.x_bars[1][known[first]])
    ends = mean - half, mean + half
    return replace(layer, x=x, y=mean, rows=None, names=(), x_bars=across, y_bars=ends)


def named(layer: Points, every: bool) -> Labels:
    """All the points, or those beyond 3.5 robust SDs of the median; the furthest first."""
    away = np.fmax(_robust_scores(layer.x), _robust_scores(layer.y))
    order = np.argsort(-away, kind="stable")
    if not every:
        order = order[(away[order] > _OUTLYING) & (len(order) >= _FEWEST_TO_JUDGE)][:_MOST_NAMED]
    return Labels(layer.x[order], layer.y[order], [layer.names[at] for at in order.tolist()])


def _robust_scores(values: Floats) -> Floats:
    known = values[np.isfinite(values)]
    if not len(known):
        return np.zeros(len(values))
    middle = np.median(known)
    # The mean deviation stands in where most values are equal.
    spread = 1.4826 * np.median(np.abs(known - middle)) or 1.2533 * np.mean(np.abs(known - middle))
    scores: Floats = np.nan_to_num(np.abs(values - middle) / (spread or 1))
    return scores
