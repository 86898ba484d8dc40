"""What shows while a curve fit is set up: the start curve, rival models, and the plate."""

from dataclasses import replace
from typing import Any

import numpy as np

from engine.curves.report.preview import rough_fit, start_curves
from engine.curves.settings import CurveSettings
from engine.curves.setup.guessing.model_choice import open_choice
from engine.curves.setup.readings.marking import plate_of
from engine.data import Table
from engine.method import Inputs
from multifit_gui.curves.figures.peak_pages import marking_pages
from multifit_gui.curves.figures.plate_figure import plate_figure
from multifit_gui.curves.figures.traces import Traces
from multifit_gui.plots.figure import NEUTRAL, Figure, Page, Points, Span


def setup(inputs: Inputs, settings: CurveSettings) -> list[Page]:
    if settings.fits_peaks:
        return marking_pages(inputs, settings)
    pages = []
    if len(models := open_choice(inputs, settings)) > 1:
        pages.append(Page("Which model?", lambda _: _rivals(inputs, settings, models), columns=2))
    if figures := start_figures(inputs, settings, True):
        pages.append(Page("Start curve", lambda _: figures))
    if (plate := plate_of(inputs, settings)) is not None:
        caption = "Highest reading" if len(settings.y_columns) > 1 else "".join(settings.y_columns)
        pages.append(Page("Plate", lambda _: [plate_figure(plate.values, "The plate", caption)]))
    return pages


def start_figures(inputs: Inputs, settings: CurveSettings, ranged: bool = False) -> list[Figure]:
    """If `ranged`, with the range of x that is fitted, to drag."""
    first = start_curves(inputs, settings) if inputs.of_type(Table) else None
    if first is None:
        return []
    traces = Traces(first.drawn)
    title = f"{traces.title}, before fitting" if first.starts else "The data"
    if first.sets > len(first.starts) > 0:
        title += f" ({len(first.starts)} of {first.sets:,} sets)"
    figure = replace(traces.fit(traces.groups[0])[0], title=title)
    if not ranged or not traces.has_curves:
        return [figure]
    x, y = first.outside
    every = np.append(first.drawn.arrays["x"][0], x)
    every = every[every > 0] if figure.log_x else every
    least, most = float(every.min()), float(every.max())
    # The handles stand clear of the outermost points, and there they set no limit.
    share, reach = (most / least) ** 0.02 if figure.log_x else 1, 0.02 * (most - least)
    edges = (least / share, most * share) if figure.log_x else (least - reach, most + reach)
    low, high = settings.x_range or (None, None)
    ends = np.clip([edges[0] if low is None else low, edges[1] if high is None else high], *edges)

    def dragged(to: tuple[float, float]) -> dict[str, Any]:
        limits = (None if to[0] <= least else to[0], None if to[1] >= most else to[1])
        return {"x_range": limits if limits != (None, None) else None}

    span = Span(ends[0], ends[1], "x_range", outside=True, change=dragged)
    left_out = [Points(x, y, "Not fitted", NEUTRAL, hollow=True)] if len(x) else []
    layers = [span, *figure.layers, *left_out]
    return [replace(figure, layers=layers, y_range=None if len(x) else figure.y_range)]


def _rivals(inputs: Inputs, settings: CurveSettings, models: tuple[str, ...]) -> list[Figure]:
    fits = (Traces(rough_fit(inputs, settings, name)) for name in models)
    return [each.fit(each.groups[0])[0] for each in fits]
