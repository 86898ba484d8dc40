"""A finished fit, before it is put into tables and words."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.curves.assess.uncertainty import Uncertainty, joined
from engine.curves.setup.problem import Problem
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.levenberg_marquardt import Solution
from engine.data.numeric import Floats


@dataclass(frozen=True, eq=False)
class Part:
    """The fit of all sets or, if nothing ties them together, of the one set `first`.

    `others` are further minima. `restarted` says that the user's start values led nowhere.
    """

    first: int
    system: LeastSquares
    solution: Solution
    uncertainty: Uncertainty
    others: tuple[Solution, ...] = ()
    restarted: bool = False
    profile: Floats | None = None


@dataclass(frozen=True, eq=False)
class Assessment:
    problem: Problem
    parts: tuple[Part, ...]

    @cached_property
    def system(self) -> LeastSquares:
        """With the weights that the fit ended on."""
        weights = np.concatenate([part.system.root_weights for part in self.parts])
        return replace(self.problem.system, root_weights=weights)

    @cached_property
    def values(self) -> Floats:
        return np.vstack([part.solution.values for part in self.parts])

    @cached_property
    def uncertainty(self) -> Uncertainty:
        return joined([part.uncertainty for part in self.parts])

    @cached_property
    def fitted(self) -> Floats:
        return self.problem.system.curve(self.values)

    @cached_property
    def residuals(self) -> Floats:
        """Weighted, and freed of their correlations."""
        return self.system.whitened(self.system.y - self.fitted)

    @cached_property
    def intervals(self) -> Floats:
        """The lower and upper ends, by set and parameter."""
        reach = self.uncertainty.quantile[:, None] * self.uncertainty.std_errors
        ends = np.array([self.values - reach, self.values + reach])
        for part in self.parts:
            if part.profile is not None:
                ends[:, part.first : part.first + part.system.set_count] = part.profile
        return ends

    @property
    def converged(self) -> bool:
        return all(part.solution.converged for part in self.parts)

    @property
    def iterations(self) -> int:
        """Finding that the start is the minimum already counts as one."""
        return max(2, *(len(part.solution.path) for part in self.parts)) - 1

    def after(self, iteration: int) -> Floats:
        paths = [part.solution.path for part in self.parts]
        return np.vstack([path[min(iteration, len(path) - 1)] for path in paths])
