"""The fitted curves between the points, with their confidence and prediction bands."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from engine.curves.assess.assessment import Assessment
from engine.curves.assess.counts import count_bands
from engine.curves.settings import RELATIVE
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.likelihood import Deviance
from engine.curves.solve.orthogonal import OrthogonalDistance
from engine.data.numeric import Floats, Ints

_MOST_LEVELS = 12


class Trace(NamedTuple):
    """The points of a set that lie on one curve: those at the same further x values."""

    set: int
    rows: slice


def traces_of(system: LeastSquares) -> list[Trace]:
    """None at all, if further x columns take too many values for curves to be drawn."""
    edges: Ints = system.edges
    for column in list(system.x.values())[1:]:
        edges = np.union1d(edges, np.flatnonzero(np.diff(column)) + 1)
    count = len(edges) - 1
    if len(system.x) > 1 and count > min(_MOST_LEVELS * system.set_count, len(system.y) / 3):
        return []
    rows = map(slice, edges[:-1].tolist(), edges[1:].tolist())
    return list(map(Trace, system.sets[edges[:-1]].tolist(), rows))


def grid(x: Floats, count: int) -> Floats:
    """`count` places along ascending `x`, close enough on a linear and on a log axis."""
    least = x[min(int(np.searchsorted(x, 0, side="right")), len(x) - 1)]
    return _grid(x[0], least, x[-1], count).copy()


@lru_cache(maxsize=1)  # sets mostly have the same x
def _grid(first: float, least: float, last: float, count: int) -> Floats:
    if first < 0 or not 0 < 20 * least < last:
        return np.linspace(first, last, count)
    # Below the least dose too, if there is a dose of 0.
    logged = np.geomspace(first or least / 10, last, count // 2 + 2)[1:-1]
    return np.sort(np.append(np.linspace(first, last, count - len(logged)), logged))


def places(system: LeastSquares, traces: list[Trace]) -> dict[str, Floats]:
    """Where to draw each trace: for each x column, a row for each trace."""
    count = max(100 if len(traces) <= 2000 else 40, min(1000, 4000 // len(traces)))
    first, *others = system.x
    along = np.array([grid(system.x[first][trace.rows], count) for trace in traces])
    starts = [trace.rows.start for trace in traces]
    return {first: along} | {name: system.x[name][starts, None] + 0 * along for name in others}


def arguments(system: LeastSquares, values: Floats, x: Mapping[str, Floats]) -> dict[str, Any]:
    """The formula's names for a row of `values` and a row of each `x`, row by row."""
    return {**x, **{name: values[:, at, None] for at, name in enumerate(system.names)}}


def curves(system: LeastSquares, values: Floats, x: Mapping[str, Floats]) -> Floats:
    shape = next(iter(x.values())).shape
    return np.broadcast_to(system.formula.evaluate(arguments(system, values, x)), shape)


@dataclass(frozen=True, eq=False)
class Drawing:
    """A row for each trace, worked out when first wanted: bands cost more than a screen's fit."""

    assessment: Assessment
    traces: list[Trace]

    @cached_property
    def sets(self) -> Ints:
        return np.array([trace.set for trace in self.traces])

    @cached_property
    def places(self) -> dict[str, Floats]:
        return places(self.assessment.system, self.traces)

    @cached_property
    def curves(self) -> Floats:
        found, sets = self.assessment, self.sets
        curve = curves(found.system, found.values[sets], self.places)
        if found.blank.any():
            curve = np.where(found.blank[sets, None], found.system.means[sets, None], curve)
        return np.where(np.isfinite(curve), curve, np.nan)

    @cached_property
    def bands(self) -> Floats:
        """Both ends of the confidence band, and of the prediction band."""
        found = self.assessment
        with np.errstate(all="ignore"):
            curve, of_curve, of_point = spreads(found, self.traces, self.places)
            t = np.where(found.blank, np.nan, found.uncertainty.quantile)[self.sets, None]
            bands = curve + t * np.array([-of_curve, of_curve, -of_point, of_point])
            if isinstance(counts := found.system.misfit, Deviance):
                new = t * found.uncertainty.scatter[self.sets, None]
                bands = count_bands(counts, curve, t * of_curve, new)
        return np.where(np.isfinite(bands), bands, np.nan)


def spreads(
    assessment: Assessment, traces: list[Trace], x: Mapping[str, Floats]
) -> tuple[Floats, Floats, Floats]:
    """The curves at `x` (a row for each trace), and the standard errors of them and of a new y."""
    system, spread = assessment.system, assessment.uncertainty
    sets = [trace.set for trace in traces]
    along = next(iter(x.values()))
    named = arguments(system, assessment.values[sets], x)
    curve, slopes = system.formula.derivatives(named, system.names)
    gradients = np.stack(np.broadcast_arrays(along, *slopes)[1:], axis=2)
    gradients = np.where(system.held[sets, None], 0, gradients)
    of_curve = np.linalg.norm(gradients @ spread.roots[sets], axis=2)
    errors = assessment.problem.settings.errors
    noise: Any = 1.0
    if errors in RELATIVE:
        noise = np.abs(curve) ** (RELATIVE[errors] / 2)
    elif errors != "none":
        noise = np.array([_sigma_at(system, *each) for each in zip(traces, along, strict=True)])
    if isinstance(system.misfit, OrthogonalDistance):  # a new x is uncertain too
        first = next(iter(x))
        slope = system.formula.derivatives(named, [first])[1][0]
        across = replace(system, root_weights=1 / system.misfit.x_sigma)
        x_sigma = np.array([_sigma_at(across, *each) for each in zip(traces, along, strict=True)])
        noise = np.hypot(noise, np.nan_to_num(slope * x_sigma, posinf=0, neginf=0))
    of_point = np.hypot(of_curve, spread.scatter[sets, None] * noise)
    return np.broadcast_to(curve, along.shape), of_curve, of_point


def _sigma_at(system: LeastSquares, trace: Trace, along: Floats) -> Floats:
    """A new point is taken to be as uncertain as its neighbours."""
    x = next(iter(system.x.values()))[trace.rows]
    # Averaged over replicates, and over stretches of a long run.
    starts = np.unique(np.searchsorted(x, x[:: 1 + len(x) // 50]))
    counts = np.diff(starts, append=len(x))
    variances = np.add.reduceat(system.root_weights[trace.rows] ** -2, starts) / counts
    return np.sqrt(np.interp(along, np.add.reduceat(x, starts) / counts, variances))
