"""The minima of many separate sets: all are solved together, and searched only where that fails."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.solution import Solution, with_sets
from engine.curves.solve.stacked import projected, solve_stacked
from engine.data.numeric import Flags, Floats, Ints

_MODEL_SETS = 24  # guessed one by one, for the sets of like shape
_DONORS = 8
_MOST_IDLE_SEARCHES = 4


@dataclass(frozen=True, eq=False)
class Screen:
    """Both callables take one set. `search` also takes its given values, and gives a few starts."""

    system: LeastSquares
    given: Floats
    guess: Callable[[LeastSquares], Floats]
    search: Callable[[LeastSquares, Floats], list[Floats]]
    positive: Flags
    most: int
    watch: Callable[[Floats], None]

    def solution(self, hints: Sequence[Floats] = ()) -> Solution:
        """`hints` are further start values, shaped like `given`."""
        every = np.arange(self.system.set_count)
        if not np.isnan(self.given[:, ~self.system.linear]).any():
            return self._solved(every, [self.given])
        starts, found = [self._guesses(), *hints], []
        if np.isnan(starts[-1][:, ~self.system.linear]).any():
            found = self._searched(int(np.argmin(self.system.roughness(self.system.y))))
        solution = self._solved(every, starts + found[:1])
        for rival in found[1:]:  # what is second best for one set may be best for others
            solution = self._improved(solution, every, [rival])
        # The sets that came out well lend their values to the others, first of all.
        doubts = doubtfulness(self.system, solution)
        solution = self._improved(solution, np.flatnonzero(doubts), _donors(solution, doubts))
        # The worst are then searched, for as long as that helps.
        idle, searched = 0, np.zeros(len(every), dtype=bool)
        while idle < _MOST_IDLE_SEARCHES:
            doubts = np.where(searched, 0, doubtfulness(self.system, solution))
            worst = np.argsort(-doubts)[: min(np.count_nonzero(doubts), _MOST_IDLE_SEARCHES)]
            if not len(worst):
                break
            searched[worst], before = True, solution.sums
            found = [self._searched(at)[0] for at in worst.tolist()]
            solution = self._improved(solution, worst, [np.array(found)])
            helped = solution.sums[worst] < 0.7 * before[worst]
            idle = 0 if helped.any() else idle + len(worst)
            if helped.any():
                rest = np.flatnonzero(doubts * ~searched)
                solution = self._improved(solution, rest, list(solution.values[worst[helped]]))
        return solution

    def _searched(self, at: int) -> list[Floats]:
        return self.search(self.system.of_sets([at]), self.given[[at]])

    def _guesses(self) -> Floats:
        """The library's start values. Sets of one shape at the same x have the same."""
        system = self.system
        first = self.guess(system.of_sets([0]))
        if np.isnan(first).all():
            return np.full_like(self.given, np.nan)
        model, back = np.unique(_look_alikes(system), return_inverse=True)
        return np.array([self.guess(system.of_sets([at])) for at in model.tolist()])[back]

    def _solved(self, sets: Ints, starts: Sequence[Floats]) -> Solution:
        """These sets, each from the best of `starts`: a row for all, or a row for each."""
        whole = len(sets) == self.system.set_count and (np.diff(sets) > 0).all()
        system, given = self.system if whole else self.system.of_sets(sets), self.given[sets]
        steered = replace(system, held=~np.isnan(given)) if (~np.isnan(given)).any() else system
        tried = [projected(steered, np.where(np.isnan(given), each, given)) for each in starts]
        values, costs = map(np.array, zip(*tried, strict=True))
        start = values[costs.argmin(axis=0), np.arange(len(sets))]
        watch = self.watch if whole else lambda values: None
        return solve_stacked(system, start, self.positive, self.most, watch=watch)

    def _improved(self, solution: Solution, sets: Ints, starts: Sequence[Floats]) -> Solution:
        if not len(sets) or not len(starts):
            return solution
        again = self._solved(sets, starts)
        # Between like fits the first stays, for it follows the library's conventions.
        margin = np.where(solution.failed[sets] & ~again.failed, 1 + 1e-6, 1 - 1e-3)
        better = again.sums < margin * solution.sums[sets]
        return with_sets(solution, sets[better], again.of_sets(np.flatnonzero(better)))


def doubtfulness(system: LeastSquares, solution: Solution) -> Floats:
    """Above 0 for each set that may not be at its best minimum; the higher, the likelier."""
    sums, sound = solution.sums, ~solution.failed
    left = np.nan_to_num(sums / system.variation, nan=0, posinf=1e9)
    variance = sums / np.maximum(system.counts - (~system.held).sum(axis=1), 1)
    residuals = system.y - system.curve(solution.values)
    alike = np.nan_to_num((1 - system.roughness(residuals)) * np.sqrt(system.counts))
    usual = np.median(variance[sound]) if sound.any() else np.inf
    excess = np.nan_to_num(variance / usual, posinf=1e9)
    patterned = (alike > 3) & (left > 1e-20)
    doubtful = ~sound | (left > 0.3) | patterned | ((excess > 8) & (left > 8 * np.median(left)))
    if (clear := sound & (left < 0.1)).any():  # there is nothing to find in mere scatter
        doubtful &= system.variation > 3.5 * np.median(variance[clear]) * system.counts
    return np.where(
        doubtful | ~np.isfinite(sums), 1 + np.maximum(alike, 0) + np.log1p(excess) + ~sound, 0
    )


def _donors(solution: Solution, doubts: Floats) -> list[Floats]:
    sound = solution.values[doubts == 0]
    return list(sound[:: 1 + len(sound) // _DONORS])


def _look_alikes(system: LeastSquares) -> Ints:
    """For each set, one of a few that has the same x and nearly its shape, or else itself.

    Mere scatter has no shape to miss.
    """
    model = np.arange(system.set_count)
    count = int(np.median(system.counts))
    sets = np.flatnonzero(system.counts == count)
    if len(sets) <= 2 * _MODEL_SETS:
        return model
    rows = system.edges[sets, None] + np.arange(count)
    same = np.all([(x[rows] == x[rows[0]]).all(axis=1) for x in system.x.values()], axis=0)
    sets, y = sets[same], system.y[rows[same]]
    shapes = y - y.mean(axis=1, keepdims=True)
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True) + 1e-300
    few = np.arange(0, len(sets), 1 + len(sets) // _MODEL_SETS)
    likeness = shapes @ shapes[few].T
    alike = (likeness.max(axis=1) > 0.93) | (system.roughness(system.y)[sets] > 0.5)
    model[sets] = np.where(alike, sets[few[likeness.argmax(axis=1)]], sets)
    return model
