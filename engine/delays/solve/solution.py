"""What one fit of a stretch finds."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from engine.delays.solve.arrivals import Arrival
from engine.delays.solve.brand import State
from engine.delays.solve.grid import Grid
from engine.delays.solve.moments import Moments


@dataclass(eq=False)
class Solution:
    """Filled in as the fit goes, so that the live plots can be drawn from it at any time.

    `sign` is -1 if the recording was turned upside down, and `either_way_up` says that this is in
    doubt.
    """

    grid: Grid
    rows: range
    moments: Moments
    sign: int
    either_way_up: bool = False
    states: list[State] = field(default_factory=list)
    arrivals: list[Arrival] = field(default_factory=list)

    @property
    def state(self) -> State:
        return self.states[-1]

    @property
    def explained(self) -> float:
        """The share of the recording's power that the filter accounts for."""
        return 1 - self.moments.misfit(self.state.gains) / self.moments.energy

    @property
    def explained_by_arrivals(self) -> float:
        delays, gains, *_ = np.array(self.arrivals).T
        taps = self.moments.at_taps
        assert taps is not None
        return 1 - taps.misfit(self.grid.weights(delays) @ gains) / taps.energy

    @property
    def noise_db(self) -> float:
        """Against full scale."""
        return 10 * math.log10(self.state.noise_variance)

    @property
    def signal_to_noise_db(self) -> float:
        gains = self.state.gains
        power = float(gains @ self.moments.gram @ gains) / self.moments.points
        return 10 * math.log10(power) - self.noise_db if power > 0 else math.nan
