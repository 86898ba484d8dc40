"""The minima of a problem from whatever start values there are, for one set or for many."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.levenberg_marquardt import solve
from engine.curves.solve.search.rounds import searched
from engine.curves.solve.search.sample import sample_of
from engine.curves.solve.search.tidy import tidied
from engine.curves.solve.solution import Solution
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
    guess: Callable[[LeastSquares], Floats]
    floor: Floats
    most: int = 2000
    watch: Watch = field(default=lambda sets, values: None)

    def each_set(
        self,
        system: LeastSquares,
        given: Floats,
        hints: Sequence[Floats] = (),
        thorough: bool = True,
    ) -> list[list[Solution]]:
        """The minima of each set alone, best first. `hints` are shaped like `given`."""
        found: list[list[Solution]] = []
        shares: list[float] = []
        for at in range(system.set_count):
            one, part = system.of_sets([at]), self.within([at])
            seeds = [hint[at] for hint in hints] + [each[0].values[0] for each in found[-3:]]
            minima: list[Solution] = []
            if at >= _THOROUGH_SETS:
                minima = part.one_curve(one, given[[at]], seeds, patience=0)
            if not minima or not unexplained(one, minima[0]) <= 3 * np.median(shares):
                patience = self.patience(one) if thorough and at < _THOROUGH_SETS else 1
                minima = part.one_curve(one, given[[at]], seeds, patience)
                shares.append(unexplained(one, minima[0]))
            found.append(minima)
        return found

    def together(self, system: LeastSquares, given: Floats) -> list[Solution]:
        """The minima of a problem in one piece, best first."""
        if not needs_search(system, given):
            return [self.solved(system, _with_linear(system, given))]
        if system.set_count == 1 or (system.shared | system.held).all():
            return self.one_curve(system, given, [], self.patience(system))
        if system.set_count > 2 * _THOROUGH_SETS:
            some = np.linspace(0, system.set_count - 1, _THOROUGH_SETS).astype(int).tolist()
            few = self.within(some).together(system.of_sets(some), given[some])[0]
            return [self.around(system, given, few.values[0], [])]
        alone = np.vstack([each[0].values for each in self.each_set(system, given)])
        pooled = self.one_curve(system, given, [], 1)[0].values[0]
        minima: list[Solution] = []
        for donor in [np.median(alone, axis=0), pooled, *alone[:4]]:
            minima = _best_first([*minima, self.around(system, given, donor, [alone])])
            if len(minima) > 2 and minima[1].rss <= minima[0].rss * (1 + 1e-6):
                break
        return minima

    def around(
        self, system: LeastSquares, given: Floats, donor: Floats, hints: Sequence[Floats]
    ) -> Solution:
        """The fit that begins with the `donor`'s shared values, and the best others for them."""
        shared = np.where(system.shared & np.isnan(given), donor, given)
        tied = replace(system, held=system.held | system.shared)
        own = self.each_set(tied, shared, [*hints, np.broadcast_to(donor, given.shape)], False)
        return self.solved(system, np.vstack([each[0].values for each in own]))

    def one_curve(
        self, system: LeastSquares, given: Floats, seeds: Sequence[Floats], patience: int
    ) -> list[Solution]:
        """The minima reached from single curves through all of the problem's points."""
        if not needs_search(system, given):
            return [self.solved(system, _with_linear(system, given))]
        curved = int(np.count_nonzero(~system.held.all(axis=0) & ~system.linear))
        size = min(max(250, 80 * curved), 800)
        minima = self.by_sample(system, given, seeds, patience, size)
        if patience > 1 and len(system.y) > 2 * size and looks_poor(system, minima[0]):
            # A faint signal can be lost in the scatter of a small sample.
            again = self.by_sample(system, given, [minima[0].values[0]], 1, _LARGE_SAMPLE)
            minima = _best_first([*minima, *again])
        return minima

    def by_sample(
        self, system: LeastSquares, given: Floats, seeds: Sequence[Floats], patience: int, size: int
    ) -> list[Solution]:
        """Search on `size` of the points, and fit them all from the best values found."""
        free = ~system.held.all(axis=0)

        def in_full(candidate: Floats) -> Floats:
            values = given.copy()
            values[:, free] = np.where(system.held[:, free], given[:, free], candidate)
            return values

        floor = np.where(system.high > self.floor, self.floor, np.nan)
        sensible = replace(system, low=np.fmax(system.low, floor))
        sample = sample_of(sensible, given, size, self.rng)
        guess = self.guess(system)
        begun = np.where(np.isnan(given[0]), np.array([guess, *seeds]), given[0])[:, free]
        begun = begun[np.isfinite(begun[:, ~sample.linear]).all(axis=1)]
        sets = range(system.set_count)
        candidates = searched(
            sample,
            begun.clip(sample.low, sample.high),
            given[0, free],
            patience,
            self.rng,
            lambda best: self.watch(sets, in_full(best)),
        )
        if not len(candidates):
            return [self.solved(system, np.nan_to_num(given, nan=1.0))]
        minima: list[Solution] = []
        with np.errstate(all="ignore"):
            costs = sample.projected(candidates)[1]
        # Those that the scatter cannot tell from the best, as far as a sample shows.
        close = costs <= costs[0] * (1.2 + 10 / max(len(sample.y) - len(sample.names), 1))
        for candidate in candidates[close][: 4 if patience else 1]:
            if np.isnan(given[0, free & ~system.linear]).all():
                candidate = tidied(sample, candidate, guess[free])
            most = min(self.most, 100) if minima else self.most
            found = replace(self, most=most).solved(system, in_full(candidate))
            leads = all(found.rss < each.rss * (1 - 1e-7) for each in minima)
            if leads and most < self.most and found.ending == "out of iterations":
                found = self.solved(system, found.values)
            minima.append(found)
        return _best_first(minima)

    def solved(self, system: LeastSquares, start: Floats) -> Solution:
        sets = range(system.set_count)
        return solve(system, start, self.most, lambda values: self.watch(sets, values))

    def patience(self, system: LeastSquares) -> int:
        return min(1 + int(np.count_nonzero(~system.held[0] & ~system.linear)), 8)

    def within(self, chosen: Sequence[int]) -> Search:
        """The search of a problem made of these sets."""
        return replace(self, watch=lambda sets, v: self.watch([chosen[at] for at in sets], v))


def needs_search(system: LeastSquares, given: Floats) -> bool:
    return bool(np.isnan(given[:, ~system.linear]).any())


def _with_linear(system: LeastSquares, given: Floats) -> Floats:
    """`given`, with the linear parameters that it lacks solved for."""
    missing = np.isnan(given)
    start = np.where(missing, 0.0, given)
    if not missing.any() or (system.linear | system.held).all():
        return start
    return solve(replace(system, held=~missing), start).values


def unexplained(system: LeastSquares, solution: Solution) -> float:
    """The share of the variation in y that is left."""
    total = float(np.square(system.whitened(system.y - system.y.mean())).sum())
    return solution.rss / total if total else 0.0


def looks_poor(system: LeastSquares, solution: Solution) -> bool:
    """Whether the curve explains little, or neighbouring points miss it alike."""
    residuals = (system.y - system.curve(solution.values)) * system.root_weights
    alike = residuals[1:] @ residuals[:-1] > 0.3 * (residuals @ residuals)
    return bool(alike) or unexplained(system, solution) > 0.5


def _best_first(minima: Sequence[Solution]) -> list[Solution]:
    """Of those that fit alike, a converged one leads, and then the earliest."""
    alike = min(each.rss for each in minima) * (1 + 1e-7)
    return sorted(minima, key=lambda each: (max(each.rss, alike), not each.converged))
