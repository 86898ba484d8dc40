"""The peaks of several sets: each alone, or all together with centres or widths in common."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.levenberg_marquardt import solve
from engine.curves.solve.peaks.descent import Watch, descended, finished
from engine.curves.solve.peaks.detection import Spectrum
from engine.curves.solve.peaks.model import CENTRE, HEIGHT, PeakSystem, peak_system
from engine.curves.solve.peaks.selection import Selection
from engine.curves.solve.solution import Solution

PeakFit = tuple[PeakSystem, Solution]


def fits_of(whole: Selection, most: int, watching: Callable[[int], Watch]) -> list[PeakFit]:
    """One fit for each set of `whole.points`, or one for all. All have peaks of one shape."""
    points = whole.points
    if whole.model.across and points.set_count > 1:
        return [_together(whole, most, watching)]
    fits = {}
    for at in by_clarity(points):
        best = replace(whole, points=points.of_sets([at]), watch=watching(at)).best()
        fits[at] = finished(best, most, watching(at))
        whole = replace(whole, shapes=[best.model.shape])
    return [fits[at] for at in range(points.set_count)]


def spectrum_of(points: LeastSquares, at: int) -> Spectrum:
    rows = slice(*points.edges[at : at + 2])
    return Spectrum.of(points.x["x"][rows], points.y[rows])


def by_clarity(points: LeastSquares) -> list[int]:
    """The sets, beginning with the one that stands highest above its noise."""
    each = np.split(points.y, points.edges[1:-1])
    clarity = [np.ptp(y) / (np.median(np.abs(np.diff(y, 2))) + 1e-300) for y in each]
    return sorted(range(len(each)), key=lambda at: -clarity[at])


def template(points: LeastSquares, same_centres: bool) -> LeastSquares:
    """One set in which to find the peaks of all: their mean, unless the peaks may move."""
    clearest = points.of_sets(by_clarity(points)[:1])
    if not same_centres or points.set_count == 1:
        return clearest
    x = np.unique(clearest.x["x"])
    spectra = (spectrum_of(points, at) for at in range(points.set_count))
    mean = np.mean([np.interp(x, each.x, each.y) for each in spectra], axis=0)
    weights = np.ones(len(x))
    if np.ptp(points.root_weights):
        variances = np.split(points.root_weights**-2, points.edges[1:-1])
        along = zip(np.split(points.x["x"], points.edges[1:-1]), variances, strict=True)
        weights = np.mean([np.interp(x, *each) for each in along], axis=0) ** -0.5
    edges = np.array([0, len(x)])
    return replace(clearest, x={"x": x}, y=mean, root_weights=weights, edges=edges, misfit=None)


def _together(whole: Selection, most: int, watching: Callable[[int], Watch]) -> PeakFit:
    points, across = whole.points, whole.model.across
    found = replace(whole, points=template(points, CENTRE in across)).best()
    system = peak_system(points, found.model, found.system.count)
    values, held = np.zeros(system.held.shape), system.held.copy()
    alone = replace(found.model, held=(*found.model.held, *across))
    for at in range(points.set_count):
        own = descended(points.of_sets([at]), alone, found.peaks, watching(at))
        values[at] = own.values
        # A peak that this set lacks has no width, shape or place of its own to find.
        lacking = own.height_over_error(own.rss / len(own.system.y))[0] < 5
        for column, places in enumerate(system.peak_places[lacking].T):
            if column not in (HEIGHT, *across, *alone.same):
                values[at, places], held[at, places] = found.values[places], True
    system = replace(system, held=held)
    return system, solve(system, values, most)
