"""Unknown x from measured y, as from a standard curve.

The interval holds every x whose prediction band reaches that y, so it counts both the doubt
about the curve and the scatter of the one new measurement.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.bands import Trace, grid, spreads
from engine.data.numeric import Floats


class Unknown(NamedTuple):
    """One of the `solutions` for the y at `place`. NaN stands for none, and for an open end."""

    place: int
    value: float = np.nan
    std_error: float = np.nan
    ci_low: float = np.nan
    ci_high: float = np.nan
    extrapolated: bool = False
    solutions: int = 0
    side: int = 0  # -1 below the lowest standard that is not 0, and 1 above the highest


def read_off(assessment: Assessment, trace: Trace, wanted: Floats) -> list[Unknown]:
    name, column = next(iter(assessment.system.x.items()))
    x, quantile = column[trace.rows], assessment.uncertainty.quantile[trace.set]

    def at(places: Floats) -> tuple[Floats, Floats]:
        curve, _, of_point = spreads(assessment, [trace], {name: places[None]})
        return curve[0], of_point[0]

    def beyond(places: Floats, y: Floats) -> Floats:
        curve, error = at(places)
        excess: Floats = np.abs(curve - y) - quantile * error
        return excess

    along = _extended(x)
    curve, error = at(along)
    misses = curve - wanted[:, None]
    which, cell = np.nonzero((misses[:, :-1] * misses[:, 1:] < 0) | (misses[:, :-1] == 0))
    y = wanted[which]
    roots = _bisected(lambda places: at(places)[0] - y, along[cell], along[cell + 1])
    # A pole changes sign too.
    real = np.abs(at(roots)[0] - y) <= 1e-6 * np.abs(misses[which, cell] - misses[which, cell + 1])
    outside = np.abs(misses[which]) > quantile * error
    ends = []
    for side in (along < roots[:, None], along > roots[:, None]):
        apart = np.where(side & outside, np.abs(along - roots[:, None]), np.inf)
        end = _bisected(lambda places: beyond(places, y), roots, along[apart.argmin(axis=1)])
        ends.append(np.where(np.isfinite(apart.min(axis=1)), end, np.nan))
    values = dict(zip(assessment.system.names, assessment.values[trace.set], strict=True))
    slope = assessment.system.formula.derivatives({**values, name: roots}, [name])[1][0]
    found = np.array([roots, at(roots)[1] / np.abs(slope), *ends]).T
    far = np.maximum(np.maximum(x[0] - roots, roots - x[-1]), 0)
    lowest = x[np.searchsorted(x, 0, side="right") % len(x)] if x[0] == 0 else x[0]
    sides = (roots > x[-1]).astype(int) - (roots < lowest)
    ends_y = at(x[[0, -1]])[0]
    lines = []
    for place in range(len(wanted)):
        mine = np.flatnonzero((which == place) & real)
        mine = mine[far[mine] == far[mine].min(initial=np.inf)]
        lines += [
            Unknown._make((place, *found[each], far[each] > 0, len(mine), int(sides[each])))
            for each in mine
        ] or [Unknown(place, side=2 * int(np.abs(ends_y - wanted[place]).argmin()) - 1)]
    return lines


def replicate_mean(found: Sequence[Unknown]) -> tuple[float, float, int]:
    """The mean, standard deviation and number of those that the curve reaches."""
    values = np.array([each.value for each in found if each.solutions])
    mean = float(values.mean()) if len(values) else np.nan
    return mean, float(values.std(ddof=1)) if len(values) > 1 else np.nan, len(values)


def _extended(x: Floats) -> Floats:
    """Places among the points, and ever further apart beyond them."""
    out = (np.ptp(x) or 1.0) * np.geomspace(1e-4, 100, 100)
    towards_zero = x[0] * np.geomspace(1e-9, 1, 60) if x[0] > 0 else []
    return np.unique(np.concatenate([x[0] - out, towards_zero, grid(x, 600), x[-1] + out]))


def _bisected(function: Callable[[Floats], Floats], start: Floats, end: Floats) -> Floats:
    sign = np.sign(function(start))
    for _ in range(60):
        middle = (start + end) / 2
        short = (np.sign(function(middle)) == sign) & (sign != 0)
        start, end = np.where(short, middle, start), np.where(short, end, middle)
    return start
