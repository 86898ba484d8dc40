"""Profile-likelihood intervals (Bates and Watts 1988, section 6.1), of derived quantities too.

An end is where the best fit with the quantity held there is worse by t²s².
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.quantities import Quantity, by_factors, derived, parameters
from engine.curves.assess.substitution import substituted
from engine.curves.settings import COUNTS
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.levenberg_marquardt import solve
from engine.curves.solve.search.starts import FEW_SETS
from engine.curves.solve.stacked import solve_stacked
from engine.data.numeric import Flags, Floats, Ints
from engine.formula import parse

_MOST_STEPS = 40
_QUICK_SETS, _QUICK_POINTS, _QUICK_UNKNOWNS = 100, 3000, 16


def with_profile(assessment: Assessment, begins: Callable[[str], None]) -> Assessment:
    """`begins` hears the name of each quantity."""
    settings = assessment.problem.settings
    # The likelihood of counts is lopsided, so they always have a profile if that is quick.
    wanted = settings.profile or settings.errors in COUNTS
    if not wanted or (
        (settings.profile_if_quick or not settings.profile) and not _is_quick(assessment)
    ):
        return assessment
    found: dict[str, Floats] = {}
    for name, profile in _profiles(assessment):
        begins(name)
        found[name] = profile.ends()
    for name, text in assessment.problem.model.derived.items():
        formula = parse(text)
        if len(formula.names) == 1 and formula.names[0] in found:
            found[name] = _carried(assessment, text, found[formula.names[0]])
    return replace(assessment, profile=found)


def _is_quick(assessment: Assessment) -> bool:
    system = assessment.system
    unknowns = np.count_nonzero(~system.held[0]) if system.falls_apart else system.free_count
    small = system.set_count <= _QUICK_SETS and len(system.y) <= _QUICK_POINTS
    possible = assessment.problem.settings.robust == "off" and system.cholesky is None
    return bool(small and possible and unknowns <= _QUICK_UNKNOWNS)


def _carried(assessment: Assessment, text: str, ends: Floats) -> Floats:
    """The interval of a function of one parameter. It is open where a pole lies within it."""
    formula = parse(text)
    middle = assessment.values[:, assessment.system.names.index(formula.names[0])]
    value, slopes = formula.derivatives({formula.names[0]: middle}, formula.names)
    mapped = formula.evaluate({formula.names[0]: ends})
    low, high = np.where(slopes[0] > 0, mapped, mapped[::-1])
    return np.array([np.where(low <= value, low, np.nan), np.where(high >= value, high, np.nan)])


def _profiles(assessment: Assessment) -> Iterator[tuple[str, _Profile]]:
    system, model = assessment.system, assessment.problem.model
    for at, (name, quantity) in enumerate(parameters(assessment).items()):
        logged = by_factors(model, name) or model.floor[at] == 0
        yield name, _Profile(assessment, system, at, quantity, logged)
    # A parameter can give way to a derived quantity if it is free of bounds, and no more shared.
    free = ~system.held.any(axis=0) & np.isinf(system.low) & np.isinf(system.high)
    for name, quantity in derived(assessment).items():
        formula = parse(model.derived[name])
        for at in map(system.names.index, formula.names if len(formula.names) > 1 else ()):
            rewritten = substituted(system.formula, formula, system.names[at])
            if rewritten and free[at] and quantity.common == system.shared[at]:
                anew = replace(system, formula=rewritten)
                yield name, _Profile(assessment, anew, at, quantity, by_factors(model, name))
                break


@dataclass(frozen=True, eq=False)
class _Profile:
    """That of the `quantity`, which is the `system`'s parameter `at`."""

    assessment: Assessment
    system: LeastSquares
    at: int
    quantity: Quantity
    logged: bool

    def ends(self) -> Floats:
        """Both, for each set; NaN where there is none."""
        system, spread = self.system, self.assessment.uncertainty
        ends: Floats = self.quantity.numbers[:, 2:].T.copy()
        bounded = np.isfinite([system.low, system.high]).any()
        if (system.linear | system.held).all() and not bounded and system.misfit is None:
            return ends  # the standard error tells all
        value, error = self.quantity.numbers[:, :2].T
        # With no scatter there is no rise in χ² to follow.
        wanted = spread.quantile * spread.scatter > 100 * system.roundings
        wanted &= self.assessment.sound & ~system.held[:, self.at] & np.isfinite(value)
        wanted &= np.isfinite(error) | spread.at_bound[:, self.at]
        hurried = self.assessment.problem.settings.profile_if_quick or system.set_count > FEW_SETS
        if hurried:  # the undetermined take the longest, and have their warning
            wanted &= ~(system.per_fit(spread.undetermined.any(axis=1)) > 0)
        sets = np.flatnonzero(wanted)[: 1 if system.shared[self.at] else None]
        if len(sets):
            found = self._followed(np.tile(sets, 2), np.repeat([-1.0, 1.0], len(sets)))
            ends[:, slice(None) if system.shared[self.at] else sets] = found.reshape(2, -1)
        return ends

    def _followed(self, sets: Ints, signs: Floats) -> Floats:
        """Go out until the root of the excess, τ, passes its limit, and then close in on it."""
        system, spread = self.system, self.assessment.uncertainty
        value, error = self.quantity.numbers[sets, :2].T
        limit = (spread.quantile * spread.scatter)[sets]
        logged = self.logged & (value > 0)
        size = np.where(value == 0, 1, np.abs(value))
        step = np.where(error > 0, spread.quantile[sets] * error, 0.01 * size)
        step = np.where(logged, np.minimum(step / size, 1), np.clip(0.9 * size, step / 1e3, step))
        bound = np.where(signs < 0, system.low[self.at], system.high[self.at])
        room = np.abs(np.where(logged, np.log(np.maximum(bound, 0) / value), bound - value)) / step
        furthest = np.where(logged, 20 / step, 1e6)

        def place(steps: Floats) -> Floats:
            moved = signs * steps * step
            free = np.where(logged, value * np.exp(moved), value + moved)
            return np.asarray(np.where(steps >= room, bound, free))

        best = self.assessment.values.copy()
        best[:, self.at] = self.quantity.numbers[:, 0]
        starts = best[sets] if system.falls_apart else np.tile(best, (len(sets), 1, 1))
        inner, inner_tau, outer, outer_tau = np.array([[0], [0], [np.nan], [np.inf]]) + 0 * value
        tried, ends, going = np.ones(len(sets)), np.full(len(sets), np.nan), np.isfinite(value)
        for done in range(_MOST_STEPS):
            tried, tau = np.minimum(tried, room), np.full(len(sets), np.nan)
            values, tau[going] = self._refitted(sets[going], starts[going], place(tried)[going])
            inside = tau < limit
            starts[inside] = values[inside[going]]
            arrived = (np.abs(tau - limit) < 1e-6 * limit) | (inside & (tried >= room))
            ends[arrived] = place(tried)[arrived]
            inner[inside], inner_tau[inside] = tried[inside], tau[inside]
            beyond = going & ~inside
            outer[beyond], outer_tau[beyond] = tried[beyond], tau[beyond]
            further = np.minimum(1.02 * limit / np.maximum(tau, 1e-300), 3) ** (1 + done // 3)
            share = (limit - inner_tau) / (outer_tau - inner_tau)
            # τ is nearly a straight line; halving now and then copes where it is not.
            share = np.where((share > 0) & (done % 4 != 3), share, 0.5)
            tried = np.where(np.isnan(outer), tried * further, inner + (outer - inner) * share)
            going &= ~arrived & (inner < furthest) & ~(outer - inner < 1e-7 * outer)
            if not going.any():
                break
        return np.where(np.isnan(ends) & np.isfinite(outer_tau), place(inner), ends)

    def _refitted(self, sets: Ints, starts: Floats, held_at: Floats) -> tuple[Floats, Floats]:
        """The best values with each set's quantity held at a place, and their τ."""
        system, solution = self.system, self.assessment.solution
        column = np.arange(len(system.names)) == self.at
        if system.falls_apart:
            copies = system.of_sets(sets)
            copies = replace(copies, held=copies.held | column)
            starts = np.where(column, held_at[:, None], starts)
            positive = (self.assessment.problem.model.floor == 0) & ~column
            refit = solve_stacked(copies, starts, positive, 12, 1e-4)
            values, sums = refit.values, refit.sums
            for slow in np.flatnonzero(np.array(refit.endings) == "out of iterations").tolist():
                again = solve(copies.of_sets([slow]), values[[slow]], self._patience)
                values[slow], sums[slow] = again.values[0], again.rss
            return values, np.sqrt(np.maximum(sums - solution.sums[sets], 0))
        refits = []
        for at, start, value in zip(sets.tolist(), starts, held_at, strict=True):
            this: Flags = system.places == system.places[at, self.at]
            held = replace(system, held=system.held | this)
            refits.append(solve(held, np.where(this, value, start), self._patience))
        excess = np.array([each.rss for each in refits]) - solution.rss
        return np.array([each.values for each in refits]), np.sqrt(np.maximum(excess, 0))

    @property
    def _patience(self) -> int:
        return 30 if self.assessment.problem.settings.profile_if_quick else 200
