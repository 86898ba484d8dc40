"""What one fit of a stretch finds."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from engine.data.numeric import Floats
from engine.delays.solve import brand
from engine.delays.solve.moments import Moments
from engine.delays.solve.nonnegative import Solver
from engine.delays.solve.sampling.channel import Checkpoint

CLEAR = 4.5  # standard errors: chance reaches this at about one lag in 300,000


class Arrival(NamedTuple):
    delay: float
    gain: float
    std_error: float  # of the delay
    clearance: float  # the gain in standard errors


@dataclass(eq=False, kw_only=True)
class Solution:
    """Filled in as the fit goes, so that the live plots can be drawn from it at any time.

    `signs` turns over the source at the lags of inverted echoes. The strongest arrival is first.
    """

    lags: Floats
    step: float
    moments: Moments
    signs: Floats | float = 1.0
    states: list[brand.State] = field(default_factory=list)
    arrivals: list[Arrival] = field(default_factory=list)

    @property
    def state(self) -> brand.State:
        return self.states[-1]

    def iterate(
        self, sparseness: float | None, solver: Solver, checkpoint: Checkpoint
    ) -> Iterator[brand.State]:
        """Run BRAND, with λ fixed at `sparseness` if that is given."""
        self.states = [brand.first_guess(self.moments, sparseness)]
        fixed = sparseness is not None
        for state in brand.iterate(
            self.moments, self.state, fixed=fixed, solver=solver, checkpoint=checkpoint
        ):
            self.states.append(state)
            yield state
