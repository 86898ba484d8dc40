"""A fit of the signals as they are."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.delays.solve.grid import Grid
from engine.delays.solve.solution import Solution


@dataclass(eq=False, kw_only=True)
class PlainSolution(Solution):
    """`sign` is -1 if the recording was turned upside down; `either_way_up` if that is in doubt."""

    grid: Grid
    rows: range
    sign: int
    either_way_up: bool = False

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
