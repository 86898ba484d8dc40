"""The pages of a fit of peaks: each peak on the baseline, with markers to add, move and remove."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.curves.report.peaks.drawing import sketch
from engine.curves.settings import CurveSettings
from engine.data import Table
from engine.method import Inputs
from engine.result import Result
from multifit_gui.curves.figures.diagnostics import residual_figures
from multifit_gui.curves.figures.traces import Traces
from multifit_gui.plots.figure import (
    NEUTRAL,
    Band,
    Figure,
    Labels,
    Layer,
    Line,
    Markers,
    Page,
    Points,
    Rule,
    Span,
)

_DATA, _FIT, _PEAK = 0, 1, 2


def peak_pages(result: Result) -> list[Page]:
    traces = Traces(result)
    if not result.tables:  # under way
        return [Page("Fit", lambda _: _figures(traces, int(result.arrays["shown_set"][0])))]
    names = traces.names if len(traces.names) > 1 else ()
    pages = [Page("Fit", lambda at: _marked(traces, at), frames=names, start=0)]
    if names:
        groups = traces.groups
        spans = [f"{names[group[0]]} to {names[group[-1]]}" for group in groups]
        frames = spans[len(spans) == 1 :]
        pages.append(Page("All sets", lambda at: traces.fit(groups[at]), frames=frames, start=0))
    return [*pages, Page("Residuals", lambda _: residual_figures(traces), columns=2, lead=True)]


def marking_pages(inputs: Inputs, settings: CurveSettings) -> list[Page]:
    first = sketch(inputs, settings) if inputs.of_type(Table) else None
    if first is None:
        return []
    traces, at = Traces(first), int(first.arrays["shown_set"][0])
    figure = _marked(traces, at, settings.centres)[0]
    x, y = first.arrays["outside"]
    every = np.append(first.arrays["grid"][at], x)
    low, high = settings.x_range or (None, None)
    ends = [-np.inf if low is None else low, np.inf if high is None else high]
    left, right = np.clip(ends, every.min(), every.max())
    layers: list[Layer] = [Span(left, right, "x_range", outside=True), *figure.layers]
    layers += [Points(x, y, "Outside the range", NEUTRAL, hollow=True)] if len(x) else []
    title = f"{traces.names[at]}, before fitting" if len(traces.names) > 1 else "Before fitting"
    title += ". Click to add a peak, drag to move it, right-click to remove it"
    figures = [replace(figure, title=title, layers=layers)]
    return [Page("Start curve", lambda _: figures)]


def _figures(traces: Traces, at: int) -> list[Figure]:
    arrays, title = traces.arrays, traces.title
    own = arrays["peak_tops"][:, 0] == at
    grid, (_, centres, tops) = arrays["grid"][at], arrays["peak_tops"][own].T
    layers: list[Layer] = [
        replace(traces.points(at, traces.x, arrays["y"], True, "Data"), series=_DATA)
    ]
    for x, under, top in arrays["peak_curves"][own]:
        layers.append(Band(x, np.minimum(under, top), np.maximum(under, top), "Peaks", _PEAK))
        layers.append(Line(x, top, "Peaks", _PEAK))
    layers += [
        Line(grid, arrays["baselines"][at], "Baseline", NEUTRAL, dashed=True),
        Line(grid, arrays["curves"][at], "Sum", _FIT),
        Labels(centres, tops, [str(number + 1) for number in range(len(centres))]),
    ]
    residuals = traces.points(at, traces.x, arrays["y"] - arrays["fitted"], False)
    beneath: list[Layer] = [Rule(y=0), replace(residuals, series=_DATA)]
    title += f": {traces.names[at]}" * (len(traces.names) > 1)
    return [
        Figure(title, traces.x_label, traces.y_label, layers),
        Figure("", traces.x_label, "Residual", beneath, beneath=True),
    ]


def _marked(traces: Traces, at: int, centres: Sequence[float] = ()) -> list[Figure]:
    """With a marker at each of the `centres`, or else at each peak."""
    arrays, figures = traces.arrays, _figures(traces, at)
    found = arrays["peak_tops"][arrays["peak_tops"][:, 0] == at, 1]
    x = np.array(centres) if centres else np.array([float(f"{each:.7g}") for each in found])
    y = np.interp(x, arrays["grid"][at], arrays["curves"][at])
    markers = Markers(x, y, "centres", "peak", _settings)
    return [replace(figures[0], layers=[*figures[0].layers, markers]), *figures[1:]]


def _settings(centres: tuple[float, ...]) -> dict[str, Any]:
    return {"peaks": "auto", "centres": centres}
