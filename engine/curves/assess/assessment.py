"""A finished fit, before it is put into tables and words."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from engine.curves.assess.profile import profile_intervals
from engine.curves.assess.uncertainty import Uncertainty, uncertainty_of
from engine.curves.setup.problem import Problem
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.solution import Solution
from engine.data.numeric import Flags, Floats


@dataclass(frozen=True, eq=False)
class Assessment:
    """`system` is the problem's, with the weights that the fit ended on.

    profile    the ends of profile-likelihood intervals, by set and parameter
    others     further minima: of each separate set by its number, or under 0 of the whole
    restarted  whether the user's start values led nowhere
    """

    problem: Problem
    system: LeastSquares
    solution: Solution
    uncertainty: Uncertainty
    profile: Floats | None = None
    others: Mapping[int, Sequence[Solution]] = field(default_factory=dict)
    restarted: bool = False

    @property
    def values(self) -> Floats:
        return self.solution.values

    @cached_property
    def fitted(self) -> Floats:
        return self.system.curve(self.values)

    @cached_property
    def residuals(self) -> Floats:
        """Weighted, and freed of their correlations."""
        return self.system.residuals(self.values)

    @cached_property
    def intervals(self) -> Floats:
        """The lower and upper ends, by set and parameter."""
        reach = self.uncertainty.quantile[:, None] * self.uncertainty.std_errors
        ends = np.array([self.values - reach, self.values + reach])
        return ends if self.profile is None else np.where(self.failed[:, None], ends, self.profile)

    @cached_property
    def failed(self) -> Flags:
        return np.array([each != "converged" for each in self.solution.endings])

    @property
    def converged(self) -> bool:
        return not self.failed.any()

    @property
    def freedom(self) -> int:
        """The degrees of freedom of all sets together."""
        each = self.uncertainty.freedom
        return int(each.sum() if self.system.falls_apart else each[0])

    @property
    def iterations(self) -> int:
        """Finding that the start is the minimum already counts as one."""
        return max(2, len(self.solution.path)) - 1

    def after(self, iteration: int) -> Floats:
        return self.solution.path[min(iteration, len(self.solution.path) - 1)]


def assess(
    problem: Problem,
    system: LeastSquares,
    solution: Solution,
    profiling: Callable[[int], None] = lambda parameter: None,
) -> Assessment:
    """`profiling` hears of each parameter whose profile interval is begun."""
    settings = problem.settings
    spread = uncertainty_of(system, solution, settings.absolute, settings.robust)
    assessment = Assessment(problem, system, solution, spread)
    if not settings.profile:
        return assessment
    profile = np.full((2, *solution.values.shape), np.nan)
    for sets in system.fits:
        if not assessment.failed[sets[0]]:
            one, best = piece(system, solution, sets)
            own = uncertainty_of(one, best, settings.absolute, settings.robust)
            profile[:, sets] = profile_intervals(one, best, own, profiling)
    return replace(assessment, profile=profile)


def piece(
    system: LeastSquares, solution: Solution, sets: Sequence[int]
) -> tuple[LeastSquares, Solution]:
    """One of the system's separate `fits`, and its part of the solution."""
    if len(sets) == system.set_count:
        return system, solution
    triangles = solution.triangles[sets]
    rss = float(np.square(triangles[:, :, -1]).sum())
    ending = solution.endings[sets[0]]
    return system.of_sets(sets), Solution((solution.values[sets],), rss, ending, triangles)
