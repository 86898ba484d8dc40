"""The few cells, often typing slips, that can decide a whole fit."""

from typing import NamedTuple

import numpy as np

from engine.align.setup.problem import Problem
from engine.data.numeric import Floats, Ints
from engine.progress import Progress, Step

# Scores beyond their scale by this share of it mean that the ends, or the scores, are wrong.
_FAR_OUTSIDE = 0.25
# An outlier lies this many widths beyond the middle 80% of its column: 11 SD, if it is normal.
_WIDTHS = 4
# More of the rows than this are a long tail of real values, as under a ceiling.
_RARE = 0.02
_SAMPLE = 1000


class Outliers(NamedTuple):
    """`within` are the sets or parameters that have them; `value` is in the row `example`."""

    within: list[int]
    rows: Ints
    example: int
    value: float


def score_outliers(problem: Problem, score_range: Floats) -> Outliers | None:
    low, high = np.sort(problem.ends).T
    low, high = low - _FAR_OUTSIDE * (high - low), high + _FAR_OUTSIDE * (high - low)
    spoilt = np.flatnonzero((score_range[0] < low) | (score_range[1] > high))
    if not len(spoilt):
        return None
    scores, sets = problem.rows.column(-1), problem.rows.sets
    rows = np.flatnonzero((scores < low[sets]) | (scores > high[sets]))
    return Outliers(spoilt.tolist(), rows, rows[0], scores[rows[0]])


def parameter_outliers(
    problem: Problem, parameter_range: Floats, progress: Progress
) -> Outliers | None:
    """Only where the outliers hold most of a parameter's variance, and so set its weight."""
    sample = problem.rows.take(problem.rows.sample(_SAMPLE))[:, :-1]
    low, middle, high = np.quantile(sample, [0.1, 0.5, 0.9], axis=0)
    width = _WIDTHS * (high - low)
    low, high = low - width, high + width
    suspect = (width > 0) & ((parameter_range[0] < low) | (parameter_range[1] > high))
    found = []
    for at in np.flatnonzero(suspect).tolist():
        progress(Step("Looking for outliers"))
        values = problem.rows.column(at)
        rows = np.flatnonzero((values < low[at]) | (values > high[at]))
        squares = (values - middle[at]) ** 2
        few = len(rows) <= max(2, _RARE * problem.rows.counts.sum())
        if few and squares[rows].sum() > np.nansum(squares) / 2:
            found.append((at, rows, rows[squares[rows].argmax()]))
    if not found:
        return None
    first, _, farthest = found[0]
    rows = np.unique(np.concatenate([rows for _, rows, _ in found]))
    value = problem.rows.column(first)[farthest]
    return Outliers([at for at, _, _ in found], rows, farthest, value)
