"""Parameters that give the score away, because they were worked out from the votes."""

from collections.abc import Callable

import numpy as np

from engine.align.setup.costs import half_widths
from engine.align.setup.problem import MODEST_ROWS
from engine.align.setup.scores import Scores
from engine.data.numeric import Floats, Ints

# No measurement follows a panel this closely in every test, nor the second closely in any.
_IN_ALL, _IN_ONE = 0.997, 0.99999
_FEWEST_ROWS, _SAMPLE = 10, 2000
# Chance in the votes cannot be predicted. Leaving under this share of it means having seen them.
_OF_VOTING_NOISE = 0.4
_T = 2.1  # a 95% interval, in standard errors, for a usual panel


@np.errstate(all="ignore")
def leaking_parameters(scores: Scores, take: Callable[[Ints], Floats]) -> list[int]:
    """`take` gives the parameters in some pooled rows."""
    thorough = len(scores.pool) <= MODEST_ROWS
    sample = scores.rows.sample(_SAMPLE if thorough else _SAMPLE // 2)
    matrix = np.column_stack([take(sample), scores.at(sample)])
    sets = scores.rows.sets[sample]
    widths = half_widths(scores.pool, scores.settings) if thorough else None
    closeness, unexplained = [], []
    for at in np.flatnonzero(np.bincount(sets) >= _FEWEST_ROWS):
        part = matrix[sets == at]
        r = _correlations(part)
        if thorough:  # a logarithm or the like of the score keeps only its order
            r = np.fmax(r, _correlations(_ranks(part)) - 2 / len(part) ** 2)
        closeness.append(r)
        if widths is not None and np.isfinite(own := widths[sample[sets == at]]).all():
            unexplained.append(part[:, -1].var() * (1 - r**2) / np.mean((own / _T) ** 2))
    if not closeness:
        return []
    leaks = (np.min(closeness, axis=0) > _IN_ALL) | (np.max(closeness, axis=0) > _IN_ONE)
    if unexplained:
        leaks |= np.mean(unexplained, axis=0) < _OF_VOTING_NOISE
    return [int(at) for at in np.flatnonzero(leaks)]


def _correlations(part: Floats) -> Floats:
    """The size of each parameter's correlation with the score."""
    centred = part - part.mean(axis=0)
    units = centred / np.linalg.norm(centred, axis=0)
    return np.asarray(np.nan_to_num(np.abs(units[:, -1] @ units[:, :-1])))


def _ranks(part: Floats) -> Floats:
    ordered = np.sort(part, axis=0)
    ranks = [np.searchsorted(line, own) for line, own in zip(ordered.T, part.T, strict=True)]
    return np.array(ranks, dtype=float).T
