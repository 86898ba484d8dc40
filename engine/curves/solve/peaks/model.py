"""Peaks on a baseline as a least-squares problem."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.peaks.shapes import SHAPES, Shape
from engine.data.numeric import Flags, Floats, Ints

# The columns of a list of peaks, which has a row for each.
CENTRE, HEIGHT, WIDTH, FORM = range(4)


@dataclass(frozen=True)
class Baseline:
    """A polynomial of `degree` (-1 for none) or, with `pieces`, a cubic spline of so many."""

    degree: int = 1
    pieces: int = 0

    @property
    def terms(self) -> int:
        return self.pieces + 3 if self.pieces else self.degree + 1

    def basis(self, u: Floats) -> Floats:
        """A line for each term, for `u` from 0 to 1."""
        if not self.pieces:
            return np.asarray(legendre.legvander(2 * u - 1, max(self.degree, 0)).T[: self.terms])
        apart = np.abs(u * self.pieces - np.arange(-1, self.pieces + 2)[:, None])
        far, near = np.maximum(2 - apart, 0), np.maximum(1 - apart, 0)
        return np.asarray((far * far * far - 4 * near * near * near) / 6)


@dataclass(frozen=True)
class PeakModel:
    """`same` lists the columns in which all peaks are alike, and `across` those in which all
    sets are. Those that are `held` keep their start values. With a `sign` of -1 the peaks hang
    from the baseline; heights are still positive.
    """

    shape: str = "gaussian"
    baseline: Baseline = field(default_factory=Baseline)
    same: tuple[int, ...] = ()
    across: tuple[int, ...] = ()
    held: tuple[int, ...] = ()
    sign: float = 1.0

    def places(self, count: int) -> Ints:
        """Which parameter each cell of the list of peaks is. The baseline's come after them."""
        columns, used = [], 0
        for column in range(4 if SHAPES[self.shape].forms else 3):
            own = np.zeros(count, np.intp) if column in self.same else np.arange(count)
            columns.append(used + own)
            used += len(set(own))
        return np.array(columns).T


@dataclass(frozen=True, eq=False)
class PeakSystem(LeastSquares):
    """Its curve is the `model`'s with `count` peaks, over the `span` of x, and no formula's."""

    model: PeakModel = field(default_factory=PeakModel)
    count: int = 0
    span: tuple[float, float] = (0.0, 1.0)

    @property
    def shape(self) -> Shape:
        return SHAPES[self.model.shape]

    @cached_property
    def peak_places(self) -> Ints:
        return self.model.places(self.count)

    @property
    def first_term(self) -> int:
        """The place of the baseline's first parameter."""
        return len(self.names) - self.model.baseline.terms

    @cached_property
    def linear(self) -> Flags:
        linear = np.arange(len(self.names)) >= self.first_term
        linear[self.peak_places[:, HEIGHT]] = True
        return linear

    def peaks(self, values: Floats) -> Floats:
        """One set's list of peaks."""
        peaks = np.zeros((self.count, 4))
        peaks[:, : self.peak_places.shape[1]] = values[self.peak_places]
        return peaks

    def basis(self, x: Floats) -> Floats:
        return self.model.baseline.basis((x - self.span[0]) / (self.span[1] - self.span[0]))

    def parts(self, values: Floats, x: Floats) -> Floats:
        """A line for each of one set's peaks at ascending `x`, and a last one for its baseline."""
        parts = np.zeros((self.count + 1, len(x)))
        parts[-1] = values[self.first_term :] @ self.basis(x)
        for part, (centre, height, width, form) in zip(parts, self.peaks(values), strict=False):
            near, u = self._near(x, centre, width)
            part[near] = self.model.sign * height * self.shape.profile(u, form)[0]
        return parts

    def peak(self, values: Floats, at: int, x: Floats) -> Floats:
        """One of those lines."""
        centre, height, width, form = self.peaks(values)[at]
        return np.asarray(
            self.model.sign * height * self.shape.profile((x - centre) / width, form)[0]
        )

    def curve(self, values: Floats) -> Floats:
        runs = self._runs(slice(None))
        return np.concatenate([self.parts(values[at], x).sum(axis=0) for at, _, x in runs])

    def slopes(self, values: Floats, rows: slice = slice(None)) -> Floats:
        self.heartbeat()
        lines = np.zeros((len(self.names) + 1, len(self.y[rows])))
        lines[-1] = self.y[rows]
        for at, own, x in self._runs(rows):
            part = lines[:, own]
            part[self.first_term : -1] = self.basis(x)
            part[-1] -= values[at, self.first_term :] @ part[self.first_term : -1]
            for places, peak in zip(self.peak_places, self.peaks(values[at]), strict=True):
                near, u = self._near(x, peak[CENTRE], peak[WIDTH])
                value, by_u, by_form = self.shape.profile(u, peak[FORM])
                height = self.model.sign * peak[HEIGHT]
                by_centre = by_u * (-height / peak[WIDTH])
                slopes = (by_centre, self.model.sign * value, by_centre * u, height * by_form)
                for place, slope in zip(places, slopes, strict=False):
                    part[place, near] += slope
                part[-1, near] -= height * value
            part[:-1][self.held[at]] = 0
        return lines

    def _runs(self, rows: slice) -> Iterator[tuple[int, slice, Floats]]:
        """Each set among `rows`: its number, where it lies among them, and its x."""
        first, end, _ = rows.indices(len(self.y))
        for at in range(self.sets[first], self.sets[end - 1] + 1):
            start, stop = max(self.edges[at], first), min(self.edges[at + 1], end)
            yield at, slice(start - first, stop - first), self.x["x"][start:stop]

    def _near(self, x: Floats, centre: float, width: float) -> tuple[slice, Floats]:
        before, after = self.shape.reach
        near = slice(*np.searchsorted(x, [centre - before * width, centre + after * width]))
        return near, (x[near] - centre) / width


def peak_system(points: LeastSquares, model: PeakModel, count: int) -> PeakSystem:
    """The `points` give x, y, weights and sets."""
    x, places = points.x["x"], model.places(count)
    span, size = (float(x.min()), float(x.max())), len(np.unique(places)) + model.baseline.terms
    steps = np.diff(x)
    # A peak that is narrower than the step between points cannot be measured.
    limits = [span, (0, math.inf), (np.quantile(steps[steps > 0], 0.1), 2 * (span[1] - span[0]))]
    low, high = np.full(size, -np.inf), np.full(size, np.inf)
    shared, held = np.zeros((2, size), dtype=bool)
    for column, own in enumerate(places.T):
        low[own], high[own] = [*limits, SHAPES[model.shape].forms[::2]][column]
        held[own] = column in model.held
        shared[own] = column in model.across and column not in model.held and points.set_count > 1
    return PeakSystem(
        points.formula,
        tuple(map(str, range(size))),
        points.x,
        points.y,
        points.root_weights,
        points.edges,
        shared,
        np.tile(held, (points.set_count, 1)),
        low,
        high,
        heartbeat=points.heartbeat,
        misfit=points.misfit,
        model=model,
        count=count,
        span=span,
    )


def started(system: PeakSystem, peaks: Floats) -> Floats:
    """Values with these centres, widths and forms, and the best heights and baseline for them."""
    values = np.zeros(system.held.shape)
    for column, own in enumerate(system.peak_places.T):
        alike = column in system.model.same and len(own)
        values[:, own] = np.median(peaks[:, column]) if alike else peaks[:, column]
    values = np.where(system.linear, 0, values.clip(system.low, system.high))
    heights = system.peak_places[:, HEIGHT]
    for at in range(system.set_count):
        one = system.of_sets([at])
        lines = (one.slopes(values[[at]]) * one.root_weights)[np.append(system.linear, True)]
        moments = lines @ lines.T
        values[at, system.linear] = np.linalg.lstsq(moments[:-1, :-1], moments[:-1, -1], 1e-12)[0]
        # A peak of no height has no slope by which to find its place.
        values[at, heights] = np.maximum(values[at, heights], peaks[:, HEIGHT] / 20)
    return values
