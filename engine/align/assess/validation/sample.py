"""Rows dealt out to folds, in an order that owes nothing to the file's."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.align.setup.scores import Scores
from engine.align.solve.moments import Moments
from engine.data.numeric import Flags, Floats, Ints

_FEWEST_OF_A_SET = 30


class Sample(NamedTuple):
    """Pooled rows, set by set. `places` tell when each row, or its source, is dealt."""

    rows: Ints
    sets: Ints
    scores: Floats
    costs: Floats
    places: Ints

    @classmethod
    def of(cls, scores: Scores, rows: Ints, places: Ints) -> Sample:
        costs = np.ones(len(rows)) if scores.costs is None else scores.costs[rows]
        return cls(rows, scores.rows.sets[rows], scores.at(rows), costs, places)

    def where(self, kept: Flags) -> Sample:
        return Sample(*(part[kept] for part in self))  # type: ignore[arg-type]

    def thinned(self, size: int) -> Sample:
        """About so many rows at most, evenly through each set."""
        if len(self.rows) <= size:
            return self
        counts = np.bincount(self.sets)
        share = np.maximum(size / len(self.rows), _FEWEST_OF_A_SET / np.maximum(counts, 1))
        passed = (np.arange(len(self.rows)) - (np.cumsum(counts) - counts)[self.sets]) * share[
            self.sets
        ]
        return self.where(np.floor(passed) > np.floor(passed - share[self.sets]))

    def folds(self, count: int) -> Ints:
        """Each row's fold, when only these rows are dealt."""
        return np.unique(self.places, return_inverse=True)[1] % count

    def unit_scores(self, ends: Floats) -> Floats:
        """From 0 at the worst end of each scale to 1 at the best."""
        worst, best = ends[self.sets].T
        return np.asarray((self.scores - worst) / (best - worst))

    def moments(self, parameters: Floats, factors: Floats, set_count: int) -> Moments:
        """With each row counted by its factor; several rows of factors give several problems."""
        matrix = np.column_stack([parameters, self.scores, np.ones(len(self.rows))])
        width = matrix.shape[1]
        origins = np.zeros((set_count, width))
        sums = np.zeros((*factors.shape[:-1], set_count, width, width))
        edges = np.searchsorted(self.sets, np.arange(set_count + 1))
        for at in np.flatnonzero(np.diff(edges)):
            own = slice(edges[at], edges[at + 1])
            origins[at, -2] = matrix[own][0, -2]
            part = matrix[own] - origins[at]
            sums[..., at, :, :] = (factors[..., None, own] * part.T) @ part
        return Moments.from_sums(sums, origins[:, :-1])


def dealt(units_by_set: Sequence[Ints], seed: int) -> Ints:
    """For each unit, its place in a deal that shuffles one set's units after another's."""
    random = np.random.default_rng(seed)
    places = np.full(max(units.max() for units in units_by_set) + 1, -1)
    done = 0
    for units in units_by_set:
        new = random.permutation(units[places[units] < 0])
        places[new] = done + np.arange(len(new))
        done += len(new)
    return places
