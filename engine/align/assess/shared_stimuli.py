"""Where two tests rated the same stimuli, how well their corrected scores agree.

The fit never uses the names, so this checks it against something that it did not see.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from engine.align.setup import matching
from engine.align.setup.problem import Problem
from engine.data.numeric import Floats, Ints
from engine.progress import Progress, Step


class SharedPair(NamedTuple):
    data_set: str
    other_set: str
    stimuli: int
    pearson: float
    mean_difference: float
    rms_difference: float
    rms_by_scale_ends: float
    corrected: Floats  # a row for each of the two sets


def shared_stimuli(problem: Problem, corrected: Floats, progress: Progress) -> list[SharedPair]:
    """The pairs of sets that share any, those with the most first."""
    settings, names = problem.settings, problem.names
    assert settings.stimulus
    codes, _ = matching.labels(problem.pool.tables, settings.stimulus, settings.match, "stimulus")
    by_ends = problem.rows.corrected(*problem.by_ends[:2])
    means = []
    for at in range(len(names)):
        progress(Step("Finding shared stimuli", at / len(names)))
        rows = np.flatnonzero((problem.rows.sets == at) & (codes >= 0))
        means.append(_means(codes[rows], corrected[rows], by_ends[rows]))
    pairs = []
    for one, other in combinations(range(len(names)), 2):
        progress(Step("Comparing shared stimuli", one / len(names)))
        _, here, there = np.intersect1d(means[one][0], means[other][0], True, True)
        if len(here):
            first, second = means[one][1][:, here], means[other][1][:, there]
            both = np.array([first[0], second[0]])
            pairs.append(
                SharedPair(names[one], names[other], len(here), *_agreement(first, second), both)
            )
    return sorted(pairs, key=lambda pair: -pair.stimuli)


def _means(codes: Ints, *columns: Floats) -> tuple[Ints, Floats]:
    """The stimuli of one set, and the mean of each column for each: some are rated twice."""
    stimuli, place, times = np.unique(codes, return_inverse=True, return_counts=True)
    return stimuli, np.array([np.bincount(place, column) / times for column in columns])


@np.errstate(all="ignore")
def _agreement(first: Floats, second: Floats) -> tuple[float, float, float, float]:
    """Each holds the corrected scores, then the scores with only the scale ends mapped."""
    pearson = np.corrcoef(first[0], second[0])[0, 1] if first.shape[1] > 2 else np.nan
    after, before = np.sqrt(np.mean((second - first) ** 2, axis=1))
    return pearson, np.mean(second[0] - first[0]), after, before
