"""The moments of resamples and folds, each of which is a count of how often a row is taken."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.align.assess.validation.sample import Sample, dealt
from engine.align.setup.problem import Problem
from engine.align.solve.inls import Rules, Start, solve_many
from engine.align.solve.moments import Model, Moments
from engine.data.numeric import Flags, Floats, Ints
from engine.progress import Progress, Step

# Arrays of this many cells are worked through well within the time that Stop may take.
_BATCH_CELLS = 2**20
# Chance moves a refit by far more than this, so there is no use in more digits.
_TOLERANCE = 1e-6
# Scores with less than this share of their set's variance are constant but for rounding.
_CONSTANT = 1e-12


class _Set(NamedTuple):
    """A unit is what is drawn or held out whole: a row, or all rows of one source."""

    rows: Ints
    matrix: Floats  # a column for each row: parameters and score less their means, then 1
    costs: Floats | None
    unit_of_row: Ints
    sources: Ints  # for each unit, a number that it shares with its source's units in other sets


class Resampler:
    def __init__(self, problem: Problem, progress: Progress) -> None:
        self._problem = problem
        self._sets = []
        for at in range(len(problem.names)):
            progress(Step("Preparing to resample", at / len(problem.names)))
            self._sets.append(_gather(problem, at))
        # Draws go to the sets by name, so the order of the rows or files does not change them.
        self._by_name = np.argsort(problem.names).tolist()
        self._places = dealt(
            [self._sets[at].sources for at in self._by_name], problem.settings.seed
        )
        self.units = np.array([len(each.sources) for each in self._sets])

    def resamples(self, count: int, progress: Progress) -> Iterator[Moments]:
        """In batches, problems whose units are drawn with replacement within each set."""
        random = np.random.default_rng(self._problem.settings.seed)
        for batch in batches(count, max(self._problem.moments.covariance.size, self.units.sum())):
            times = {at: _drawn(random, len(batch), self.units[at]) for at in self._by_name}
            yield self._moments([times[at] for at in sorted(times)], True, progress)

    def sample(self) -> Sample:
        places = self._places
        rows = np.concatenate([each.rows for each in self._sets])
        units = np.concatenate([each.sources[each.unit_of_row] for each in self._sets])
        return Sample.of(self._problem, rows, places[units])

    def folds(self, count: int, progress: Progress) -> tuple[Ints, Moments, Moments]:
        """The folds' numbers, the rest weighted by the costs, and each fold itself unweighted.

        A fold whose rest cannot be fitted is passed over.
        """
        places = self._places
        numbers = np.arange(min(count, places.max() + 1))
        held = [places[each.sources] % count == numbers[:, None] for each in self._sets]
        rest = self._moments([~each for each in held], True, progress)
        usable = np.flatnonzero((rest.covariance[..., -1, -1] > 0).all(axis=1))
        return usable, rest[usable], self._moments(held, False, progress)[usable]

    def _moments(
        self, times: Sequence[Ints | Flags], weighted: bool, progress: Progress
    ) -> Moments:
        plain = self._problem.plain
        width = len(self._sets[0].matrix)
        sums = np.empty((len(times[0]), len(times), width, width))
        for at, each in enumerate(self._sets):
            for batch in batches(len(sums), each.matrix.size):
                progress(Step("Resampling"))
                factors = times[at][batch][:, each.unit_of_row].astype(float)
                if weighted and each.costs is not None:
                    factors *= each.costs**2
                sums[batch, at] = (factors[:, None, :] * each.matrix) @ each.matrix.T
        moments = Moments.from_sums(sums, plain.mean)
        variance = moments.covariance[..., -1, -1]
        variance[variance < _CONSTANT * plain.covariance[:, -1, -1]] = 0
        return moments


def refit(moments: Moments, start: Start, rules: Rules, progress: Progress) -> tuple[Model, Flags]:
    """Several variants of a problem, solved as closely as comparing them calls for."""
    rules = replace(rules, tolerance=max(rules.tolerance, _TOLERANCE))
    return solve_many(moments, start, rules, progress)


def batches(count: int, cells_each: int) -> list[Ints]:
    """The numbers below `count`, in runs small enough to handle at once."""
    size = max(1, _BATCH_CELLS // cells_each)
    return [np.arange(first, min(first + size, count)) for first in range(0, count, size)]


def saying(progress: Progress, text: str, fraction: float | None = None) -> Progress:
    """For inner loops, which must be stoppable but whose own steps mean nothing to a user."""
    return lambda _: progress(Step(text, fraction))


def _gather(problem: Problem, at: int) -> _Set:
    rows = np.flatnonzero(problem.rows.sets == at)
    matrix = problem.basis.apply(problem.rows.take(rows)) - problem.plain.mean[at]
    # An order that owes nothing to the file's, nor to any column's units.
    reach = np.sum(matrix[:, :-1] ** 2, axis=1) + (matrix[:, -1] / matrix[:, -1].std()) ** 2
    order = np.argsort(reach)
    rows = rows[order]
    sources = rows if problem.sources is None else problem.sources[rows]
    _, first, unit_of_row = np.unique(sources, return_index=True, return_inverse=True)
    return _Set(
        rows,
        np.vstack([matrix[order].T, np.ones(len(rows))]).copy(order="C"),
        None if problem.costs is None else problem.costs[rows],
        np.argsort(np.argsort(first))[unit_of_row],
        sources[np.sort(first)],
    )


def _drawn(random: np.random.Generator, resamples: int, units: int) -> Ints:
    """How often each unit comes up in each resample."""
    draws = random.integers(units, size=(resamples, units)) + units * np.arange(resamples)[:, None]
    return np.bincount(draws.ravel(), minlength=draws.size).reshape(draws.shape)
