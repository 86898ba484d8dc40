"""The minima of a problem from whatever start values there are, for one set or for many."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.levenberg_marquardt import solve
from engine.curves.solve.search.rounds import searched
from engine.curves.solve.search.sample import sample_of
from engine.curves.solve.search.screen import Screen
from engine.curves.solve.search.tidy import tidied
from engine.curves.solve.search.twins import twin_of
from engine.curves.solve.solution import Solution
from engine.data.numeric import Floats

FEW_SETS = 6  # each of so few is searched; more are solved together, and searched if that fails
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

    def separately(
        self, system: LeastSquares, given: Floats, hints: Sequence[Floats] = ()
    ) -> Solution:
        """Each set alone, all solved at once. `hints` are further starts, shaped like `given`."""
        sets = range(system.set_count)
        unseen = replace(self, watch=lambda sets, values: system.heartbeat())
        screen = Screen(
            replace(system, shared=np.zeros_like(system.shared), cholesky=None),
            given,
            self.guess,
            lambda one, known: [each[0] for each in unseen.candidates(one, known, [], 1, 100, 3)],
            self.floor == 0,
            self.most,
            lambda values: self.watch(sets, values),
        )
        return screen.solution(hints)

    def each_set(
        self,
        system: LeastSquares,
        given: Floats,
        hints: Sequence[Floats] = (),
        thorough: bool = True,
    ) -> list[list[Solution]]:
        """The minima of each of a few sets alone, best first."""
        found: list[list[Solution]] = []
        for at in range(system.set_count):
            one = system.of_sets([at])
            seeds = [hint[at] for hint in hints] + [each[0].values[0] for each in found[-3:]]
            patience = self.patience(one) if thorough else 1
            found.append(self.within([at]).one_curve(one, given[[at]], seeds, patience))
        return found

    def together(self, system: LeastSquares, given: Floats) -> list[Solution]:
        """The minima of a problem in one piece, best first."""
        if not needs_search(system, given):
            return [self.solved(system, _with_linear(system, given))]
        if system.set_count == 1 or (system.shared | system.held).all():
            return self.one_curve(system, given, [], self.patience(system))
        if system.set_count > FEW_SETS:
            return [self.among_many(system, given)]
        alone = np.vstack([each[0].values for each in self.each_set(system, given)])
        pooled = self.one_curve(system, given, [], 1)[0].values[0]
        minima: list[Solution] = []
        for donor in [np.median(alone, axis=0), pooled, *alone[:4]]:
            minima = _best_first([*minima, self.around(system, given, donor, [alone])])
            if len(minima) > 2 and minima[1].rss <= minima[0].rss * (1 + 1e-6):
                break
        return minima

    def among_many(self, system: LeastSquares, given: Floats) -> Solution:
        """The global fit of many sets, from the shared values that they suggest when alone."""
        alone = self.separately(system, given)
        typical = alone.values[np.argsort(alone.sums / system.variation)[: 1 + len(given) // 2]]
        best = self.around(system, given, np.median(typical, axis=0), [alone.values])
        # Sharing costs each set about a variance for each parameter, if the model is right.
        spent = system.shared.sum() * system.set_count
        spare = len(system.y) - system.free_count - spent
        if best.converged and spare > 0 and best.rss <= alone.rss * (1.02 + 2 * spent / spare):
            return best
        some = np.linspace(0, system.set_count - 1, FEW_SETS).astype(int).tolist()
        few = self.within(some).together(system.of_sets(some), given[some])[0]
        return _best_first([best, self.around(system, given, few.values[0], [alone.values])])[0]

    def around(
        self, system: LeastSquares, given: Floats, donor: Floats, hints: Sequence[Floats]
    ) -> Solution:
        """The fit that begins with the `donor`'s shared values, and the best others for them."""
        shared = np.where(system.shared & np.isnan(given), donor, given)
        tied = replace(system, held=system.held | system.shared)
        hints = [*hints, np.broadcast_to(donor, given.shape)]
        if system.set_count > FEW_SETS:
            return self.solved(system, self.separately(tied, shared, hints).values)
        own = self.each_set(tied, shared, hints, False)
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
        minima: list[Solution] = []
        for start in self.candidates(system, given, seeds, patience, size, 4):
            most = min(self.most, 100) if minima else self.most
            found = replace(self, most=most).solved(system, start)
            leads = all(found.rss < each.rss * (1 - 1e-7) for each in minima)
            if leads and most < self.most and found.ending == "out of iterations":
                found = self.solved(system, found.values)
            minima.append(found)
        return _best_first(minima)

    def candidates(
        self,
        system: LeastSquares,
        given: Floats,
        seeds: Sequence[Floats],
        patience: int,
        size: int,
        most: int,
    ) -> list[Floats]:
        """The best few values that a search on `size` of the points finds, shaped like `given`."""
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
            return [np.nan_to_num(given, nan=1.0)]
        with np.errstate(all="ignore"):
            costs = sample.projected(candidates)[1]
        # Those that the scatter cannot tell from the best, as far as a sample shows.
        close = costs <= costs[0] * (1.2 + 10 / max(len(sample.y) - len(sample.names), 1))
        unsteered = np.isnan(given[0, free & ~system.linear]).all()
        best = candidates[close][:most]
        found = [in_full(tidied(sample, each, guess[free]) if unsteered else each) for each in best]
        if unsteered and np.isnan(guess).all():
            found[0] = self.most_physical(system, found[0])
        return found

    def most_physical(self, system: LeastSquares, values: Floats) -> Floats:
        """Of the values that draw this curve, those with the fewest negative signs."""
        if not (values[0, ~system.linear] < 0).any() or np.ptp(values, axis=0).any():
            return values
        # A generator of its own, so that the search goes on as it would have.
        twin = twin_of(system.of_sets([0]), values[0], np.random.default_rng(0))
        fewer = twin is not None and (twin < 0).sum() < (values[0] < 0).sum()
        return np.tile(twin, (len(values), 1)) if fewer and twin is not None else values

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
