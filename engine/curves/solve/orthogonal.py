"""Orthogonal distance regression (Boggs, Byrd and Schnabel 1987), for errors in x as well as y.

Each point's true x is an unknown. For given parameters these do not depend on one another, so
they are all solved for first, and the fit sees only each point's distance from the curve. An
iteration therefore costs time in proportion to the points.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.curves.solve.least_squares import LeastSquares
from engine.data.numeric import Floats, Ints

_MOST_STEPS = 60
_TOLERANCE = 1e-9  # in error bars


@dataclass(frozen=True, eq=False)
class OrthogonalDistance:
    """`x_sigma` is the error of the first x column, 0 where it is exact."""

    x_sigma: Floats

    def of_rows(self, rows: Ints) -> OrthogonalDistance:
        return OrthogonalDistance(self.x_sigma[rows])

    def lines(self, system: LeastSquares, values: Floats, rows: slice) -> Floats:
        x = next(iter(system.x))
        named, sigma = system.arguments(values, rows), self.x_sigma[rows]
        y, weights = system.y[rows], system.root_weights[rows]
        shift, miss, tilt = _Feet(system, named, y, weights, sigma).nearest()
        slopes = system.formula.derivatives({**named, x: named[x] + shift * sigma}, system.names)[1]
        lines = np.empty((len(slopes) + 1, len(y)))
        # The distance is least at the foot, so the foot's own movement adds nothing to its slope.
        across = weights / np.hypot(1, tilt)
        for at, slope in enumerate(slopes):
            lines[at] = slope * across
        lines[-1] = np.copysign(np.hypot(shift, miss), miss + tilt * shift)
        return lines


@dataclass(frozen=True, eq=False)
class _Feet:
    """The places on the curve nearest to the points, with x and y both measured in error bars."""

    system: LeastSquares
    named: dict[str, Any]
    y: Floats
    weights: Floats
    sigma: Floats

    def nearest(self) -> tuple[Floats, Floats, Floats]:
        """Each foot's shift in x, by how much the curve misses y there, and the curve's slope.

        Newton's method on shift² + miss², with the curve's bend taken from the step before.
        """
        shift = np.zeros(len(self.y))
        miss, tilt = self._at(slice(None), shift)
        step = tilt * miss / (1 + tilt**2)
        moving = np.arange(len(shift))
        for _ in range(_MOST_STEPS):
            moving = moving[np.abs(step[moving]) * np.hypot(1, tilt[moving]) > _TOLERANCE]
            if not len(moving):
                break
            tried = shift[moving] + step[moving]
            new_miss, new_tilt = self._at(moving, tried)
            before = shift[moving] ** 2 + miss[moving] ** 2
            closer = tried**2 + new_miss**2 <= before + 1e-11 * (1 + before)
            plain = 1 + new_tilt**2
            bent = plain - new_miss * (new_tilt - tilt[moving]) / step[moving]
            newton = (new_tilt * new_miss - tried) / np.maximum(bent, plain / 4)
            step[moving] = np.where(closer, newton, step[moving] / 4)
            moved = moving[closer]
            shift[moved], miss[moved], tilt[moved] = (
                tried[closer],
                new_miss[closer],
                new_tilt[closer],
            )
        return shift, miss, tilt

    def _at(self, points: Ints | slice, shift: Floats) -> tuple[Floats, Floats]:
        x, sigma, weights = next(iter(self.system.x)), self.sigma[points], self.weights[points]
        named = {name: each[points] if np.ndim(each) else each for name, each in self.named.items()}
        named[x] = named[x] + shift * sigma
        curve, (slope,) = self.system.formula.derivatives(named, [x])
        tilt = slope * sigma * weights
        # Where the curve is upright, as √x is at 0, it ends, and x cannot move.
        return (self.y[points] - curve) * weights, np.where(np.isfinite(tilt), tilt, 0.0)
