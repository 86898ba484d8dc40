"""What the plots of peaks are drawn from: before a fit, during it and after."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from engine.curves.assess.bands import traces_of
from engine.curves.peak_settings import SHAPE_WORDS
from engine.curves.report.plot_data import labels_of, point_arrays
from engine.curves.settings import CurveSettings
from engine.curves.setup.guessing.quick_fit import LastAnswer
from engine.curves.setup.peaks import peak_problem, selection_of
from engine.curves.setup.points import in_range
from engine.curves.setup.problem import Problem
from engine.curves.solve.peaks.model import CENTRE, WIDTH, PeakSystem
from engine.curves.solve.peaks.series import by_clarity
from engine.data.numeric import Floats
from engine.errors import InputError
from engine.method import Inputs
from engine.result import Result

# In widths from a peak's centre: close together at its top, and far out into its wings.
_AROUND = np.sinh(np.linspace(-3.2, 3.2, 81)) / 2

_sketched = LastAnswer[Result | None]()


def drawn(problem: Problem, sets: Mapping[int, tuple[PeakSystem, Floats]]) -> Result:
    """The points of all sets, and the curves of those that have a system and values.

    `peak_curves` has for each peak its x, the baseline there and its own top; `peak_tops` has its
    set, its centre, and the height of the whole curve there.
    """
    points, traces = problem.system, traces_of(problem.system)
    most = max(system.count for system, _ in sets.values())
    size = max(200, 1000 // points.set_count) + most * len(_AROUND[::2])
    grid, curves, baselines = np.full((3, points.set_count, size), np.nan)
    fitted, each_peak, tops = np.full(len(points.y), np.nan), [], []
    for at, (system, values) in sets.items():
        x, peaks = points.x["x"][traces[at].rows], system.peaks(values)
        peaks = peaks[order := np.argsort(peaks[:, CENTRE], kind="stable")]
        around = (peaks[:, CENTRE, None] + peaks[:, WIDTH, None] * _AROUND).clip(x[0], x[-1])
        close = np.setdiff1d(around[:, ::2], [x[0], x[-1]])
        grid[at] = np.sort(np.append(close, np.linspace(x[0], x[-1], size - len(close))))
        parts = system.parts(values, grid[at])
        curves[at], baselines[at] = parts.sum(axis=0), parts[-1]
        fitted[traces[at].rows] = system.parts(values, x).sum(axis=0)
        for own, along, centre in zip(order, around, peaks[:, CENTRE], strict=True):
            under = np.interp(along, grid[at], parts[-1])
            each_peak.append([along, under, under + system.peak(values, own, along)])
            tops.append([at, centre, np.interp(centre, grid[at], curves[at])])
    arrays = point_arrays(problem, traces, fitted) | {
        "grid": grid,
        "curves": curves,
        "baselines": baselines,
        "peak_curves": np.reshape(each_peak, (-1, 3, len(_AROUND))),
        "peak_tops": np.reshape(tops, (-1, 3)),
        "shown_set": np.array([min(sets)]),
    }
    title = f"{SHAPE_WORDS[next(iter(sets.values()))[0].model.shape]} peaks"
    labels = labels_of(problem, traces) | {"title": (title,), "log_axes": ()}
    return Result(False, arrays=arrays, labels=labels)


def sketch(inputs: Inputs, settings: CurveSettings) -> Result | None:
    """The clearest set with the peaks that a fit would start from; None if there are no points."""
    return _sketched.to(inputs, settings, lambda: _sketch(inputs, settings))


def _sketch(inputs: Inputs, settings: CurveSettings) -> Result | None:
    with suppress(InputError):
        problem = every = peak_problem(inputs, settings, quick=True)
        at = by_clarity(problem.system)[0]
        points = problem.system.of_sets([at])
        selection = replace(selection_of(problem), points=points)
        first = selection.first_look(6 if len(points.y) < 6000 else 2)
        result = drawn(problem, {at: (first.system, first.values)})
        if settings.x_range:
            every = peak_problem(inputs, replace(settings, x_range=None), quick=True)
        own = every.system.sets == every.points.set_names.index(problem.points.set_names[at])
        x, y = every.system.x["x"][own], every.system.y[own]
        outside = np.array([x, y])[:, ~in_range(x, settings)]
        return replace(result, arrays={**result.arrays, "outside": outside})
    return None
