"""Pointing out the few cells, often typing slips, that can decide a whole fit."""

from collections.abc import Iterator

import numpy as np

from engine.align.problem import Problem
from engine.data.numeric import Floats, Ints
from engine.progress import Progress, Step
from engine.prose import counted, quoted
from engine.result import Finding

# Scores beyond their scale by this share of it mean that the ends, or the scores, are wrong.
_FAR_OUTSIDE = 0.25
# A value is wild this many widths beyond the middle 80% of its column: 11 SD, if it is normal.
_WIDTHS = 4
# More of the rows than this are a long tail of real values, as under a ceiling.
_RARE = 0.02
_SAMPLE = 1000


def wild_scores(problem: Problem, score_range: Floats) -> Iterator[Finding]:
    low, high = np.sort(problem.ends).T
    low, high = low - _FAR_OUTSIDE * (high - low), high + _FAR_OUTSIDE * (high - low)
    spoilt = np.flatnonzero((score_range[0] < low) | (score_range[1] > high))
    if not len(spoilt):
        return
    scores, sets = problem.rows.column(-1), problem.rows.sets
    rows = np.flatnonzero((scores < low[sets]) | (scores > high[sets]))
    yield Finding(
        "warning",
        f"Some scores of {quoted([problem.names[at] for at in spoilt])} lie far outside the scale "
        f"({_cells(problem, scores, rows, rows[0])}). Check the scale ends, and the scores for "
        "typing slips.",
        problem.pool.places(rows),
    )


def wild_parameters(
    problem: Problem, parameter_range: Floats, progress: Progress
) -> Iterator[Finding]:
    """Only where the wild values hold most of a parameter's variance, and so set its weight."""
    sample = problem.rows.take(problem.rows.sample(_SAMPLE))[:, :-1]
    low, middle, high = np.quantile(sample, [0.1, 0.5, 0.9], axis=0)
    width = _WIDTHS * (high - low)
    low, high = low - width, high + width
    suspect = (width > 0) & ((parameter_range[0] < low) | (parameter_range[1] > high))
    found = []
    for at in np.flatnonzero(suspect).tolist():
        progress(Step("Looking for wild values"))
        values = problem.rows.column(at)
        rows = np.flatnonzero((values < low[at]) | (values > high[at]))
        squares = (values - middle[at]) ** 2
        few = len(rows) <= max(2, _RARE * problem.rows.counts.sum())
        if few and squares[rows].sum() > np.nansum(squares) / 2:
            found.append((at, rows, rows[squares[rows].argmax()]))
    if not found:
        return
    first, _, farthest = found[0]
    rows = np.unique(np.concatenate([rows for _, rows, _ in found]))
    yield Finding(
        "warning",
        f"A few values far from all others rule the weight of "
        f"{quoted([problem.parameters[at] for at, _, _ in found], 3)} "
        f"({_cells(problem, problem.rows.column(first), rows, farthest)}). Correct them if they "
        "are slips. If not, exclude those rows or use the parameter's logarithm.",
        problem.pool.places(rows),
    )


def _cells(problem: Problem, values: Floats, rows: Ints, example: int) -> str:
    ((table, (row,)),) = problem.pool.places(np.array([example])).items()
    cell = f'{values[example]:g} in row {row + 1} of "{table}"'
    return cell if len(rows) == 1 else f"{counted(len(rows), 'row')}, such as {cell}"
