"""What lies under the mouse: a point, a curve, an axis, a title or the legend."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF

from multifit_gui.plots.figure import HeatMap, Layer, Line, Points
from multifit_gui.plots.gestures import REACH
from multifit_gui.plots.painting.axes import barred_map
from multifit_gui.plots.painting.layout import Plot
from multifit_gui.plots.painting.thinning import thinned_line


class Target(NamedTuple):
    """A part of the `plot`th plot, by its role in the style panel. `words` are its title."""

    plot: int
    role: str
    layer: Layer | None = None
    words: bool = False


def nearest_point(plot: Plot, position: QPointF) -> tuple[Points, int] | None:
    best, found = float(REACH), None
    for layer in plot.figure.layers if plot.frame.contains(position) else ():
        if isinstance(layer, Points) and len(layer.x):
            x, y = plot.across.pixels(layer.x), plot.up.pixels(layer.y)
            away = np.nan_to_num(np.hypot(x - position.x(), y - position.y()), nan=np.inf)
            if away.min() <= best:
                best, found = float(away.min()), (layer, int(away.argmin()))
    return found


def target_beside(at: int, plot: Plot, position: QPointF) -> Target | None:
    """The legend, or what stands round the frame."""
    frame, box = plot.frame, plot.box
    if layer := plot.legend.entry_at(position):
        on_key = plot.legend.is_key(position)
        return Target(at, "series", layer) if on_key else Target(at, "legend")
    if frame.adjusted(2, 0, 0, -2).contains(position):
        return None
    if position.y() < frame.top():
        return Target(at, "title", words=True)
    if position.y() > frame.bottom() - 2 and position.x() > frame.left() - 8:
        return Target(at, "x", words=plot.numbered and position.y() > box.bottom() - 18)
    if position.x() <= frame.left() + 2:
        return Target(at, "y", words=position.x() < box.left() + 18)
    return Target(at, "map") if barred_map(plot.figure) else None


def target_inside(at: int, plot: Plot, position: QPointF) -> Target | None:
    if point := nearest_point(plot, position):
        return Target(at, "series", point[0])
    lines = [(_distance(plot, e, position), e) for e in plot.figure.layers if isinstance(e, Line)]
    away, line = min(lines, key=lambda each: each[0], default=(np.inf, None))
    if away <= REACH / 2:
        return Target(at, "series", line)
    return Target(at, "map") if any(isinstance(e, HeatMap) for e in plot.figure.layers) else None


def _distance(plot: Plot, line: Line, position: QPointF) -> float:
    x, y = thinned_line(line.x, line.y, plot.across)
    corners = plot.across.pixels(x) - position.x() + 1j * (plot.up.pixels(y) - position.y())
    starts, steps = corners[:-1], np.diff(corners)
    with np.errstate(all="ignore"):
        away = np.abs(starts + (-starts / steps).real.clip(0, 1) * steps)
    return float(np.nan_to_num(away, nan=np.inf).min(initial=np.inf))
