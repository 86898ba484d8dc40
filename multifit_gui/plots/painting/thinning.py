"""Which of very many points to draw, so that the picture stays the same and comes at once."""

import numpy as np

from engine.data.numeric import Floats, Ints
from multifit_gui.plots.painting.scale import Scale

_CELL = 10  # pixels


def thinned_points(x: Floats, y: Floats, across: Scale, up: Scale, stride: int) -> Ints:
    """Of the pixels in view, every `stride`th, and the lone ones that these would not cover."""
    seen = np.flatnonzero(across.holds(x) & up.holds(y))
    if stride == 1:
        return seen
    high = int(up.length / _CELL) + 2
    cells = ((x[seen] - across.start) / _CELL).astype(np.intp) * high
    cells += ((y[seen] - up.end) / _CELL).astype(np.intp)
    lone = np.full((int(across.length / _CELL) + 2) * high, -1)
    lone[cells] = seen
    lone[cells[::stride]] = -1
    return np.concatenate([seen[::stride], lone[lone >= 0]])


def thinned_line(x: Floats, y: Floats, across: Scale) -> tuple[Floats, Floats]:
    """A long line with ascending x as the peaks and troughs of the part in view."""
    bins = 2 * int(across.length) + 2
    if len(x) <= 4 * bins or not x[0] < x[len(x) // 2] < x[-1]:
        return x, y
    if not across.log:
        first, last = np.searchsorted(x, across.ends).tolist()
        x, y = x[max(first - 1, 0) : last + 1], y[max(first - 1, 0) : last + 1]
        if len(x) <= 4 * bins:
            return x, y
    ends = np.array([max(x[0], x[x > 0].min(initial=1)), x[-1]]) if across.log else x[[0, -1]]
    edges = (np.geomspace if across.log else np.linspace)(ends[0], ends[1], bins)
    starts = np.unique(np.searchsorted(x, edges).clip(0, len(x) - 1))
    extremes = np.column_stack([np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)])
    return np.repeat(x[starts], 2), extremes.ravel()
