"""What is drawn over a plot for the mouse to take hold of. Files show none of it."""

import math

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from multifit_gui.controls import theme
from multifit_gui.plots.figure import Markers, Span
from multifit_gui.plots.gestures import Effect, span_pixels
from multifit_gui.plots.painting.layout import Plot


def paint_handles(painter: QPainter, plot: Plot, effect: Effect | None) -> None:
    """`effect` is that of a drag that is under way."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setClipRect(plot.frame.adjusted(-4, 0, 4, 0))
    for layer in plot.figure.layers:
        if effect and effect.swap and effect.swap[0] is layer:
            layer = effect.swap[1]
        if isinstance(layer, Span) and layer.setting and not math.isnan(layer.low):
            _span(painter, plot, layer)
        elif isinstance(layer, Markers):
            _markers(painter, plot, layer)
    if effect and effect.box is not None:
        painter.setPen(QPen(QColor(theme.BLUE), 1))
        painter.setBrush(_tint(theme.BLUE))
        painter.drawRect(effect.box)
    painter.restore()


def _span(painter: QPainter, plot: Plot, span: Span) -> None:
    frame, (left, right) = plot.frame, sorted(span_pixels(span, plot.across))
    shaded = [(frame.left(), left), (right, frame.right())] if span.outside else [(left, right)]
    for start, end in shaded:
        box = QRectF(start, frame.top(), max(end - start, 0), frame.height())
        painter.fillRect(box, _tint(theme.GREY if span.outside else theme.BLUE))
    painter.setBrush(QColor(theme.BLUE))
    painter.setPen(QPen(QColor(theme.BLUE), 1))
    for x in (left, right):
        painter.drawLine(QLineF(x, frame.top(), x, frame.bottom()))
        painter.drawRoundedRect(QRectF(x - 3, frame.center().y() - 12, 6, 24), 3, 3)


def _markers(painter: QPainter, plot: Plot, markers: Markers) -> None:
    frame = plot.frame
    painter.setBrush(QColor(theme.BLUE))
    painter.setPen(QPen(QColor(theme.BLUE), 1, Qt.PenStyle.DotLine))
    for x, y in zip(plot.across.pixels(markers.x), plot.up.pixels(markers.y), strict=True):
        if math.isfinite(x):
            tip = min(max(y - 3, frame.top() + 11), frame.bottom()) if y == y else frame.top() + 11
            painter.drawLine(QLineF(x, tip, x, frame.bottom()))
            corners = [(x, tip), (x - 6, tip - 11), (x + 6, tip - 11)]
            painter.drawPolygon([QPointF(*each) for each in corners])


def _tint(name: str) -> QColor:
    colour = QColor(name)
    colour.setAlpha(40)
    return colour
