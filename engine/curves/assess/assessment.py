"""A finished fit, before it is put into tables and words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from engine.curves.assess.checks.diagnosis import Diagnosis
from engine.curves.assess.uncertainty import Uncertainty
from engine.curves.setup.problem import Problem
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.solution import Solution
from engine.data.numeric import Flags, Floats

LeftOut = Literal["short", "undefined", "flat", "saturated", "undetermined"]


@dataclass(frozen=True, eq=False)
class Assessment:
    """`system` is the problem's, with the weights that the fit ended on.

    residuals  weighted, and freed of their correlations
    profile    by the name of a quantity, both ends of each set's profile-likelihood interval
    others     further minima: of each separate set by its number, or under 0 of the whole
    restarted  whether the user's start values led nowhere
    left_out   the sets that the problem lacks, by name
    """

    problem: Problem
    system: LeastSquares
    solution: Solution
    uncertainty: Uncertainty
    fitted: Floats
    residuals: Floats
    diagnosis: Diagnosis
    profile: Mapping[str, Floats] = field(default_factory=dict)
    others: Mapping[int, Sequence[Solution]] = field(default_factory=dict)
    restarted: bool = False
    left_out: Mapping[str, LeftOut] = field(default_factory=dict)

    @property
    def values(self) -> Floats:
        return self.solution.values

    @property
    def flat(self) -> Flags:
        """The sets in which y does not change with x."""
        return self.diagnosis.effect.flat

    @cached_property
    def failed(self) -> Flags:
        """A flat set has no minimum to reach, and so is no failure among others."""
        apart = self.system.falls_apart and self.system.set_count > 1
        return self.solution.failed & ~(self.flat & apart)

    @cached_property
    def sound(self) -> Flags:
        """The sets that have a curve to speak of."""
        return ~self.solution.failed & ~self.flat

    @cached_property
    def blank(self) -> Flags:
        """The flat sets whose own values are withheld, and whose curve is their mean."""
        system, entry = self.system, self.problem.model.entry
        curved = (~system.linear & ~system.shared & ~system.held).any(axis=1)
        return self.flat & curved & (system.set_count > 1 or bool(entry and entry.ecx))

    @cached_property
    def withheld(self) -> Flags:
        """The sets without values. Among sets that converged, a failed one would pass as sound."""
        return self.blank | (self.failed & self.converged)

    @cached_property
    def drawn(self) -> Floats:
        """`fitted`, with the mean in place of a curve that follows mere scatter."""
        if not self.blank.any():
            return self.fitted
        sets = self.system.sets
        return np.where(self.blank[sets], self.system.means[sets], self.fitted)

    @property
    def converged(self) -> bool:
        """Whether any set has: one that fails spoils no other."""
        return not self.failed.all()

    @property
    def degenerate(self) -> bool:
        spread = self.uncertainty
        return not self.solution.converged or bool(spread.undetermined.any())

    @property
    def freedom(self) -> int:
        """The degrees of freedom of all sets together."""
        each = self.uncertainty.freedom
        return int(each.sum() if self.system.falls_apart else each[0])

    @property
    def iterations(self) -> int:
        """Finding that the start is the minimum already counts as one."""
        return max(2, len(self.solution.path)) - 1


def piece(
    system: LeastSquares, solution: Solution, sets: Sequence[int]
) -> tuple[LeastSquares, Solution]:
    """One of the system's separate `fits`, and its part of the solution."""
    if len(sets) == system.set_count:
        return system, solution
    return system.of_sets(sets), solution.of_sets(sets)
