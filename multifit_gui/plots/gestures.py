"""What dragging does on a plot: zoom to a box, move along, or change a setting.

A drag is a function from the mouse's place to its `Effect`, which is shown while the button is
down and carried out when it comes up.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt

from engine.data.numeric import Floats
from multifit_gui.plots.figure import Layer, Markers, Span
from multifit_gui.plots.painting.layout import Plot
from multifit_gui.plots.painting.scale import Range, Scale

REACH = 9  # pixels within which a thing answers the mouse
_CURSOR = Qt.CursorShape


@dataclass(frozen=True)
class Effect:
    shown: tuple[Range, Range] | None = None  # the plot's new ranges
    box: QRectF | None = None  # drawn meanwhile; the ranges then wait for the end of the drag
    swap: tuple[Layer, Layer] | None = None  # a layer, and what it has become
    settings: Mapping[str, Any] | None = None
    step: str = ""  # the change of settings, as the Edit menu calls it


Drag = Callable[[QPointF], Effect]


def drag_from(plot: Plot, start: QPointF, moving: bool) -> tuple[Drag, Qt.CursorShape]:
    """The drag that would begin at `start`, and the cursor that tells of it."""
    if moving or not plot.frame.adjusted(-3, 0, 3, 0).contains(start):
        return partial(_moved, plot, start), _CURSOR.ArrowCursor
    if found := marker_at(plot, start):
        return partial(_marker_moved, plot, *found), _CURSOR.SizeHorCursor
    for span in (each for each in plot.figure.layers if isinstance(each, Span) and each.setting):
        if math.isnan(span.low):
            anchor = _value(plot.across, start.x())
            return partial(_edge_moved, plot, span, anchor), _CURSOR.CrossCursor
        left, right = span_pixels(span, plot.across)
        away, other = min((abs(start.x() - left), span.high), (abs(start.x() - right), span.low))
        if away <= REACH / 1.5:
            return partial(_edge_moved, plot, span, other), _CURSOR.SizeHorCursor
        if left < start.x() < right and not span.outside:
            return partial(_span_moved, plot, span, start), _CURSOR.OpenHandCursor
    return partial(_boxed, plot, start), _CURSOR.ArrowCursor


def span_pixels(span: Span, across: Scale) -> Range:
    """An end that has no place on a log axis is at the plot's edge."""
    left, right = np.nan_to_num(across.pixels(np.array([span.low, span.high])), nan=across.start)
    return float(left), float(right)


def axes_under(plot: Plot, position: QPointF) -> tuple[bool, bool]:
    """Whether the mouse acts on x, and on y: over an axis, on that one alone."""
    beneath, beside = position.y() > plot.up.start, position.x() < plot.across.start
    return not beside or beneath, not beneath or beside


def zoomed(plot: Plot, position: QPointF, factor: float) -> tuple[Range, Range]:
    def about(scale: Scale, pixel: float, acts: bool) -> Range:
        centre, by = scale.place(pixel), factor if acts else 1
        return centre + (scale.low - centre) * by, centre + (scale.high - centre) * by

    on_x, on_y = axes_under(plot, position)
    return about(plot.across, position.x(), on_x), about(plot.up, position.y(), on_y)


def markers_of(plot: Plot) -> Markers | None:
    return next((each for each in plot.figure.layers if isinstance(each, Markers)), None)


def marker_at(plot: Plot, position: QPointF) -> tuple[Markers, int] | None:
    markers = markers_of(plot)
    if markers is None or not len(markers.x):
        return None
    away = np.nan_to_num(np.abs(plot.across.pixels(markers.x) - position.x()), nan=np.inf)
    return (markers, int(away.argmin())) if away.min() <= REACH / 1.5 else None


def marker_added(plot: Plot, markers: Markers, position: QPointF) -> Effect:
    return _marked(markers, np.append(markers.x, _value(plot.across, position.x())), "Add")


def marker_removed(markers: Markers, at: int) -> Effect:
    return _marked(markers, np.delete(markers.x, at), "Remove")


def _marker_moved(plot: Plot, markers: Markers, at: int, position: QPointF) -> Effect:
    x = np.array(markers.x, dtype=float)
    x[at] = _value(plot.across, position.x())
    return replace(_marked(markers, x, "Move"), swap=(markers, replace(markers, x=x)))


def _marked(markers: Markers, x: Floats, verb: str) -> Effect:
    places = tuple(sorted(x.tolist()))
    settings = markers.change(places) if markers.change else {markers.setting: places}
    return Effect(settings=settings, step=f"{verb} a {markers.noun}")


def _edge_moved(plot: Plot, span: Span, other: float, position: QPointF) -> Effect:
    return _spanned(span, *sorted((other, _value(plot.across, position.x()))))


def _span_moved(plot: Plot, span: Span, start: QPointF, position: QPointF) -> Effect:
    across = plot.across
    left, right = span_pixels(span, across)
    least, most = min(across.start - left, 0), max(across.end - right, 0)
    shift = min(max(position.x() - start.x(), least), most)
    return _spanned(span, *(_rounded(across, end + shift) for end in (left, right)))


def _spanned(span: Span, low: float, high: float) -> Effect:
    ends = float(f"{low * span.scale:.12g}"), float(f"{high * span.scale:.12g}")
    settings = span.change(ends) if span.change else {span.setting: ends}
    swap = span, replace(span, low=low, high=high)
    return Effect(swap=swap, settings=settings if low < high else None, step="Drag the range")


def _value(scale: Scale, pixel: float) -> float:
    return _rounded(scale, min(max(pixel, scale.start), scale.end))


def _rounded(scale: Scale, pixel: float) -> float:
    """With no more digits than the mouse can choose."""
    value = scale.value(pixel)
    step = abs(scale.value(pixel + 1) - value)
    return round(value, -math.floor(math.log10(step))) if step else value


def _moved(plot: Plot, start: QPointF, position: QPointF) -> Effect:
    def along(scale: Scale, pixels: float) -> Range:
        return scale.place(scale.start - pixels), scale.place(scale.end - pixels)

    (on_x, on_y), by = axes_under(plot, start), position - start
    return Effect((along(plot.across, by.x() * on_x), along(plot.up, by.y() * on_y)))


def _boxed(plot: Plot, start: QPointF, position: QPointF) -> Effect:
    """A flat box zooms x alone, and a narrow one y."""
    box, frame = QRectF(start, position).normalized(), plot.frame
    if box.height() < REACH:
        box = QRectF(box.left(), frame.top(), box.width(), frame.height())
    if box.width() < REACH:
        box = QRectF(frame.left(), box.top(), frame.width(), box.height())
    box = box.intersected(frame)
    x = plot.across.place(box.left()), plot.across.place(box.right())
    return Effect((x, (plot.up.place(box.bottom()), plot.up.place(box.top()))), box)
