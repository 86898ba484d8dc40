"""The minima of a problem from whatever start values there are, for one set or for many."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.curves.problem import Problem
from engine.curves.search.rounds import searched
from engine.curves.search.sample import sample_of
from engine.curves.search.tidy import tidied
from engine.curves.solver import Solution, solve
from engine.data.numeric import Floats

_THOROUGH_SETS = 6  # further sets begin where these ended, and are searched only if that fails
_LARGE_SAMPLE = 3000

# Told the sets being worked on, by their numbers in the whole fit, and their values.
Watch = Callable[[Sequence[int], Floats], None]


@dataclass(frozen=True, eq=False)
class Search:
    """`guess` gives a library model's own start values for a set, and `floor` lower bounds that
    keep the search, but not the fit, to sensible values. Both are NaN where they say nothing.
    """

    rng: np.random.Generator
    guess: Callable[[Problem], Floats]
    floor: Floats
    most: int = 2000
    watch: Watch = field(default=lambda sets, values: None)

    def each_set(
        self, problem: Problem, given: Floats, hints: Sequence[Floats] = (), thorough: bool = True
    ) -> list[list[Solution]]:
        """The minima of each set alone, best first. `hints` are shaped like `given`."""
        found: list[list[Solution]] = []
        misfits: list[float] = []
        for at in range(problem.set_count):
            one, part = problem.of_sets([at]), self.within([at])
            seeds = [hint[at] for hint in hints] + [each[0].values[0] for each in found[-3:]]
            minima: list[Solution] = []
            if at >= _THOROUGH_SETS:
                minima = part.one_curve(one, given[[at]], seeds, patience=0)
            if not minima or not misfit(one, minima[0]) <= 3 * np.median(misfits):
                patience = self.patience(one) if thorough and at < _THOROUGH_SETS else 1
                minima = part.one_curve(one, given[[at]], seeds, patience)
                misfits.append(misfit(one, minima[0]))
            found.append(minima)
        return found

    def together(self, problem: Problem, given: Floats) -> list[Solution]:
        """The minima of a problem in one piece, best first."""
        if not needs_search(problem, given):
            return [self.solved(problem, _with_linear(problem, given))]
        if problem.set_count == 1 or (problem.shared | problem.held).all():
            return self.one_curve(problem, given, [], self.patience(problem))
        if problem.set_count > 2 * _THOROUGH_SETS:
            some = np.linspace(0, problem.set_count - 1, _THOROUGH_SETS).astype(int).tolist()
            few = self.within(some).together(problem.of_sets(some), given[some])[0]
            return [self.around(problem, given, few.values[0], [])]
        alone = np.vstack([each[0].values for each in self.each_set(problem, given)])
        pooled = self.one_curve(problem, given, [], 1)[0].values[0]
        minima: list[Solution] = []
        for donor in [np.median(alone, axis=0), pooled, *alone[:4]]:
            minima = _best_first([*minima, self.around(problem, given, donor, [alone])])
            if len(minima) > 2 and minima[1].rss <= minima[0].rss * (1 + 1e-6):
                break
        return minima

    def around(
        self, problem: Problem, given: Floats, donor: Floats, hints: Sequence[Floats]
    ) -> Solution:
        """The fit that begins with the `donor`'s shared values, and the best others for them."""
        shared = np.where(problem.shared & np.isnan(given), donor, given)
        tied = replace(problem, held=problem.held | problem.shared)
        own = self.each_set(tied, shared, [*hints, np.broadcast_to(donor, given.shape)], False)
        return self.solved(problem, np.vstack([each[0].values for each in own]))

    def one_curve(
        self, problem: Problem, given: Floats, seeds: Sequence[Floats], patience: int
    ) -> list[Solution]:
        """The minima reached from single curves through all of the problem's points."""
        if not needs_search(problem, given):
            return [self.solved(problem, _with_linear(problem, given))]
        curved = int(np.count_nonzero(~problem.held.all(axis=0) & ~problem.linear))
        size = min(max(250, 80 * curved), 800)
        minima = self.by_sample(problem, given, seeds, patience, size)
        if patience > 1 and len(problem.y) > 2 * size and looks_poor(problem, minima[0]):
            # A faint signal can be lost in the scatter of a small sample.
            again = self.by_sample(problem, given, [minima[0].values[0]], 1, _LARGE_SAMPLE)
            minima = _best_first([*minima, *again])
        return minima

    def by_sample(
        self, problem: Problem, given: Floats, seeds: Sequence[Floats], patience: int, size: int
    ) -> list[Solution]:
        """Search on `size` of the points, and fit them all from the best values found."""
        free = ~problem.held.all(axis=0)

        def in_full(candidate: Floats) -> Floats:
            values = given.copy()
            values[:, free] = np.where(problem.held[:, free], given[:, free], candidate)
            return values

        floor = np.where(problem.high > self.floor, self.floor, np.nan)
        sensible = replace(problem, low=np.fmax(problem.low, floor))
        sample = sample_of(sensible, given, size, self.rng)
        guess = self.guess(problem)
        begun = np.where(np.isnan(given[0]), np.array([guess, *seeds]), given[0])[:, free]
        begun = begun[np.isfinite(begun[:, ~sample.linear]).all(axis=1)]
        sets = range(problem.set_count)
        candidates = searched(
            sample,
            begun.clip(sample.low, sample.high),
            given[0, free],
            patience,
            self.rng,
            lambda best: self.watch(sets, in_full(best)),
        )
        if not len(candidates):
            return [self.solved(problem, np.nan_to_num(given, nan=1.0))]
        minima: list[Solution] = []
        with np.errstate(all="ignore"):
            costs = sample.projected(candidates)[1]
        # Those that the scatter cannot tell from the best, as far as a sample shows.
        close = costs <= costs[0] * (1.2 + 10 / max(len(sample.y) - len(sample.names), 1))
        for candidate in candidates[close][: 4 if patience else 1]:
            if np.isnan(given[0, free & ~problem.linear]).all():
                candidate = tidied(sample, candidate, guess[free])
            most = min(self.most, 100) if minima else self.most
            found = replace(self, most=most).solved(problem, in_full(candidate))
            leads = all(found.rss < each.rss * (1 - 1e-7) for each in minima)
            if leads and most < self.most and found.ending == "out of iterations":
                found = self.solved(problem, found.values)
            minima.append(found)
        return _best_first(minima)

    def solved(self, problem: Problem, start: Floats) -> Solution:
        sets = range(problem.set_count)
        return solve(problem, start, self.most, lambda values: self.watch(sets, values))

    def patience(self, problem: Problem) -> int:
        return min(1 + int(np.count_nonzero(~problem.held[0] & ~problem.linear)), 8)

    def within(self, chosen: Sequence[int]) -> Search:
        """The search of a problem made of these sets."""
        return replace(self, watch=lambda sets, v: self.watch([chosen[at] for at in sets], v))


def needs_search(problem: Problem, given: Floats) -> bool:
    return bool(np.isnan(given[:, ~problem.linear]).any())


def _with_linear(problem: Problem, given: Floats) -> Floats:
    """`given`, with the linear parameters that it lacks solved for."""
    missing = np.isnan(given)
    start = np.where(missing, 0.0, given)
    if not missing.any() or (problem.linear | problem.held).all():
        return start
    return solve(replace(problem, held=~missing), start).values


def misfit(problem: Problem, solution: Solution) -> float:
    """The share of the variation in y that is left."""
    total = float(np.square(problem.whitened(problem.y - problem.y.mean())).sum())
    return solution.rss / total if total else 0.0


def looks_poor(problem: Problem, solution: Solution) -> bool:
    """Whether the curve explains little, or neighbouring points miss it alike."""
    residuals = (problem.y - problem.curve(solution.values)) * problem.root_weights
    alike = residuals[1:] @ residuals[:-1] > 0.3 * (residuals @ residuals)
    return bool(alike) or misfit(problem, solution) > 0.5


def _best_first(minima: Sequence[Solution]) -> list[Solution]:
    """Of those that fit alike, a converged one leads, and then the earliest."""
    alike = min(each.rss for each in minima) * (1 + 1e-7)
    return sorted(minima, key=lambda each: (max(each.rss, alike), not each.converged))
