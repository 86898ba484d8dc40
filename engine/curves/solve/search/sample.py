"""A few hundred of the points, on which many candidate values are tried at once."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.stacked import least_squares
from engine.data.numeric import Flags, Floats, Ints
from engine.formula import Formula


@dataclass(frozen=True, eq=False)
class Sample:
    """Candidates are matrices with a row for each, and a column for each of the free `names`.

    `known` holds the x columns, and the fixed parameters as numbers (or columns, if they differ
    between sets). `whole` is the first x column and y of all points.
    """

    formula: Formula
    names: tuple[str, ...]
    linear: Flags
    low: Floats
    high: Floats
    known: Mapping[str, Any]
    y: Floats
    root_weights: Floats
    whole: tuple[Floats, Floats]

    @cached_property
    def total(self) -> float:
        """The sum of squares about the mean."""
        mean = np.average(self.y, weights=self.root_weights**2)
        return float(np.square((self.y - mean) * self.root_weights).sum())

    def same(self, cost: Any, other: Any, within: float = 1e-6) -> Any:
        """Whether two sums of squares differ by no more than a search can tell."""
        return np.abs(cost - other) <= within * np.minimum(cost, other) + 1e-16 * self.total

    def arguments(self, values: Floats, rows: Ints | slice = slice(None)) -> dict[str, Any]:
        known = {name: v[rows] if np.ndim(v) else v for name, v in self.known.items()}
        return known | {name: values[:, at, None] for at, name in enumerate(self.names)}

    def slopes(self, values: Floats, wanted: Flags) -> tuple[Floats, Floats]:
        """Weighted derivatives (candidate, parameter, point) and residuals (candidate, point)."""
        names = [name for name, on in zip(self.names, wanted, strict=True) if on]
        fitted, slopes = self.formula.derivatives(self.arguments(values), names)
        lines = np.empty((len(values), len(names) + 1, len(self.y)))
        for at, slope in enumerate([*slopes, self.y - fitted]):
            np.multiply(slope, self.root_weights, out=lines[:, at])
        return lines[:, :-1], lines[:, -1]

    def projected(self, values: Floats) -> tuple[Floats, Floats]:
        """The candidates with their linear parameters solved for, and their sums of squares."""
        values = np.where(self.linear, 0.0, values)
        slopes, residuals = self.slopes(values, self.linear)
        if self.linear.any():
            low, high = self.low[self.linear], self.high[self.linear]
            amounts = least_squares(slopes, residuals)
            outside = (amounts < low) | (amounts > high)
            if outside.any():  # those stay at their bounds, and the others make up for it
                amounts = np.where(outside, amounts.clip(low, high), 0)
                rest = residuals - (amounts[:, None, :] @ slopes)[:, 0]
                amounts += least_squares(slopes * ~outside[:, :, None], rest)
                amounts = amounts.clip(low, high)
            residuals = residuals - (amounts[:, None, :] @ slopes)[:, 0]
            values[:, self.linear] = amounts
        costs = np.vecdot(residuals, residuals)
        return values, np.where(np.isfinite(costs), costs, np.inf)

    def descended(self, values: Floats, steps: int) -> tuple[Floats, Floats]:
        """Levenberg-Marquardt on all candidates at once, by variable projection (Kaufman 1975).

        It gives a few digits quickly. The solver proper takes the best few from there.
        """
        values, costs = self.projected(values)
        damping = np.full(len(values), 1e-2)
        active = np.flatnonzero(np.isfinite(costs) & (~self.linear).any())
        for _ in range(steps):
            if not len(active):
                break
            before = values[active]
            slopes, residuals = self.slopes(before, np.ones_like(self.linear))
            trial = before + least_squares(slopes, residuals, damping[active, None] * ~self.linear)
            # Half way to a bound at most, since a formula is often undefined on it.
            trial = trial.clip((before + self.low) / 2, (before + self.high) / 2)
            trial, tried = self.projected(trial)
            better = tried < costs[active]
            settled = self.same(tried, costs[active], 1e-8) & (damping[active] < 1e-4)
            values[active[better]], costs[active[better]] = trial[better], tried[better]
            damping[active] *= np.where(better, 0.1, 8)
            active = active[~settled & (damping[active] < 1e5)]
        return values, costs


def sample_of(system: LeastSquares, fixed: Floats, most: int, rng: np.random.Generator) -> Sample:
    """Up to `most` points of all sets as one, with held parameters at the values in `fixed`."""
    count = len(system.y)
    rows, stands_for = np.arange(count), np.ones(count)
    if count > most:
        # One at random from each stretch: evenly spaced points would disguise a fast wave as slow.
        edges = _stretches(system, most)
        rows, stands_for = rng.integers(edges[:-1], edges[1:]), np.diff(edges).astype(float)
        rows[[0, -1]] = 0, count - 1
    free = ~system.held.all(axis=0)
    known: dict[str, Any] = {name: column[rows] for name, column in system.x.items()}
    for at in np.flatnonzero(~free):
        column = fixed[system.sets[rows], at]
        known[system.names[at]] = column if np.ptp(column) else column[0]
    return Sample(
        system.formula,
        tuple(system.names[at] for at in np.flatnonzero(free)),
        system.linear[free],
        system.low[free],
        system.high[free],
        known,
        system.y[rows],
        system.root_weights[rows] * np.sqrt(stands_for),
        (next(iter(system.x.values())), system.y),
    )


def _stretches(system: LeastSquares, count: int) -> Ints:
    """The edges of runs of points, shorter where y stands out, lest a narrow peak be missed."""
    levels = [np.median(each) for each in np.array_split(system.y, 12)]
    baseline = np.interp(np.linspace(-0.5, 11.5, len(system.y)), np.arange(12), levels)
    apart = np.square((system.y - baseline) * system.root_weights)
    share = np.cumsum(2 + apart / (apart.mean() or 1))
    inner = np.searchsorted(share, np.linspace(0, share[-1], count + 1)[1:-1])
    return np.unique([0, *inner, len(share)])
