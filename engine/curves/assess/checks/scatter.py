"""The residuals of a fit, and the variance against which the checks judge them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtri, polygamma

from engine.curves.assess.uncertainty import Uncertainty
from engine.curves.setup.errors.weights import replicate_starts
from engine.curves.setup.problem import Problem
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.search.starts import FEW_SETS
from engine.curves.solve.solution import Solution
from engine.data.numeric import Flags, Floats, Ints

CHANCE = 0.005  # for each test, so that a right model seldom draws a warning
_MOST_BORROWED = 20


@dataclass(frozen=True, eq=False)
class Scatter:
    problem: Problem
    system: LeastSquares
    solution: Solution
    spread: Uncertainty
    fitted: Floats
    residuals: Floats

    @property
    def robust(self) -> bool:
        return self.problem.settings.robust != "off"

    @property
    def is_screen(self) -> bool:
        return self.system.falls_apart and self.system.set_count > FEW_SETS

    @property
    def tests(self) -> int:
        """A few sets share one chance of a false alarm. In a screen each has its own status."""
        return min(self.system.set_count, FEW_SETS) if self.system.falls_apart else 1

    @cached_property
    def sums(self) -> Floats:
        """Each set's sum of squares."""
        return np.asarray(self.system.summed(np.square(self.residuals)))

    @cached_property
    def exact(self) -> Flags:
        """The sets whose fit leaves nothing but rounding."""
        return np.asarray(np.sqrt(self.system.per_fit(self.sums)) <= 1e4 * self.system.roundings)

    @cached_property
    def judged(self) -> Flags:
        """The sets with enough scatter about a minimum to judge by."""
        return ~self.exact & (self.spread.freedom >= 3) & ~self.solution.failed

    @cached_property
    def starts(self) -> Ints:
        """Where each run of replicates begins."""
        return replicate_starts(self.problem.points)

    @cached_property
    def prior(self) -> tuple[float, float]:
        """The usual variance in a screen, and the degrees of freedom that it lends each set.

        Those are the fewer, the more the sets' variances differ beyond chance (Smyth 2004).
        They sharpen the checks, and take no part in any interval.
        """
        usable = ~self.exact & (self.spread.freedom >= 2) & np.isfinite(self.spread.scatter)
        if not self.is_screen or np.count_nonzero(usable) <= FEW_SETS:
            return 0.0, 0.0
        freedom = self.spread.freedom[usable]
        kinds, kind = np.unique(freedom, return_inverse=True)
        sums = self.spread.scatter[usable] ** 2 * freedom if self.robust else self.sums[usable]
        logs = np.log(sums / chdtri(kinds, 0.5)[kind])
        middle = np.median(logs)
        excess = (1.4826 * np.median(np.abs(logs - middle))) ** 2
        excess -= polygamma(1, np.median(freedom) / 2)
        lent = 1 + 2 / excess if excess > 0 else np.inf  # as trigamma(x) is about 1/(x - 1/2)
        lent = min(lent, _MOST_BORROWED, len(logs) / 2)
        return (float(np.exp(middle)), float(lent)) if lent >= 3 else (0.0, 0.0)

    def moderated(self, sums: Floats, freedom: Floats) -> tuple[Floats, Floats]:
        """Variances and their degrees of freedom, with what the other sets lend."""
        usual, lent = self.prior
        return (sums + usual * lent) / (freedom + lent), freedom + lent
