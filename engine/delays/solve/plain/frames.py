"""BRAND on one frame of a track."""

from __future__ import annotations

from engine.delays.solve import brand
from engine.delays.solve.grid import Grid
from engine.delays.solve.moments import moments
from engine.delays.solve.nonnegative import Solver
from engine.delays.solve.plain.arrivals import arrivals
from engine.delays.solve.plain.residual import noise_of
from engine.delays.solve.sampling.channel import Channel, Checkpoint, usable_rows
from engine.delays.solve.solution import CLEAR, Arrival
from engine.delays.solve.tracking import Plan

_REACH = 24  # a shorter interpolator than the whole stretch's: a frame's noise hides the difference
TOLERANCE = 1e-2  # of λ and σ²; it moves a delay by far less than its standard error


class PlainFrames:
    """A `FrameFit`. With `sparseness`, λ is fixed."""

    def __init__(self, plan: Plan, sign: int, sparseness: float | None, solver: Solver) -> None:
        self._grid = Grid(plan.lags, plan.step, _REACH)
        self._sign, self._sparseness, self._solver = sign, sparseness, solver
        self._levels: tuple[float, float] | None = None

    def __call__(
        self, source: Channel, observed: Channel, rows: range, lag: int, checkpoint: Checkpoint
    ) -> tuple[Arrival, float] | None:
        grid, fixed = self._grid, self._sparseness is not None
        rows = usable_rows(source, rows, grid.lags[0], grid.lags[-1], checkpoint)
        if len(rows) < 32:
            return None
        sums = moments(source, observed, rows, grid, checkpoint)
        sums = sums if self._sign > 0 else sums.inverted()
        if not sums.usable:
            return None
        start = brand.first_guess(sums, self._sparseness)
        if self._levels:  # the last frame's λ and σ² save about half the iterations
            start = brand.State(start.gains, *self._levels)
        *_, state = brand.iterate(
            sums,
            start,
            fixed=fixed,
            solver=self._solver,
            tolerance=TOLERANCE,
            checkpoint=checkpoint,
        )
        if not (state.converged and state.gains.any()):
            return None
        noise = noise_of(source, observed, rows, grid, self._sign * state.gains)
        found = arrivals(sums, grid, state, noise, fixed, faintest=0.2)
        if not found or found[0].clearance < CLEAR:
            return None
        if not grid.at_edge(found[0].delay):
            self._levels = state.sparseness, state.noise_variance
        return found[0], state.noise_variance
