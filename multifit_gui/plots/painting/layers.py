"""Paints a figure's layers.

They are painted in the page's own pixels, and not as pyqtgraph items in the data's units: an
item for each of hundreds of sets takes too long to make, and its SVG and PDF depend on hairline
pens under huge transforms, which drawing programs get wrong.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QPixmap

from engine.data.numeric import Floats
from multifit_gui.plots.figure import NEUTRAL, Band, HeatMap, Layer, Line, Points, Rule, Span, Stems
from multifit_gui.plots.painting.heat_map import heat_image
from multifit_gui.plots.painting.pens import MARKER_SIZE, Pens
from multifit_gui.plots.painting.scale import Scale
from multifit_gui.plots.painting.thinning import thinned_line, thinned_points

_MOST_POINTS, _MOST_PRINTED_POINTS = 8_000, 20_000
_MOST_THICK_POINTS = 6_000


@dataclass(frozen=True)
class Painting:
    painter: QPainter
    pens: Pens
    across: Scale
    up: Scale

    @property
    def frame(self) -> QRectF:
        return QRectF(self.across.start, self.up.end, self.across.length, self.up.length)

    def paint(self, layers: Sequence[Layer]) -> None:
        points = [layer for layer in layers if isinstance(layer, Points)]
        pixels = {each: (self.across.pixels(each.x), self.up.pixels(each.y)) for each in points}
        seen = sum(
            np.count_nonzero(self.across.holds(x) & self.up.holds(y)) for x, y in pixels.values()
        )
        stride = math.ceil(seen / (_MOST_PRINTED_POINTS if self.pens.printed else _MOST_POINTS))
        size = MARKER_SIZE if seen <= 300 else 5.5 if seen <= 2000 else 4.5
        many_lines = sum(isinstance(layer, Line) for layer in layers) > 16
        for layer in layers:
            if isinstance(layer, Points):
                self._scatter(layer, *pixels[layer], max(stride, 1), size)
            elif isinstance(layer, Line):
                self._line(layer, many_lines)
            elif isinstance(layer, Stems):
                self._stems(layer)
            elif isinstance(layer, Band):
                self._band(layer)
            elif isinstance(layer, Rule):
                self._rule(layer)
            elif isinstance(layer, HeatMap):
                self._heat_map(layer)
            elif isinstance(layer, Span) and self._shades(layer):
                self._span(layer)

    def _scatter(self, layer: Points, x: Floats, y: Floats, stride: int, size: float) -> None:
        kept = thinned_points(x, y, self.across, self.up, stride)
        x, y = x[kept], y[kept]
        pen = self.pens.pen(layer.series, 1, opacity=0.8 if len(kept) < 300 else 0.35)
        cap = 3 if size == MARKER_SIZE else 0
        if layer.x_bars is not None:
            low, high = (self._bar_ends(self.across, ends[kept]) for ends in layer.x_bars)
            self._segments(pen, low, y, high, y)
            for end in (low, high) if cap else ():
                self._segments(pen, end, y - cap, end, y + cap)
        if layer.y_bars is not None:
            low, high = (self._bar_ends(self.up, ends[kept]) for ends in layer.y_bars)
            self._segments(pen, x, low, x, high)
            for end in (low, high) if cap else ():
                self._segments(pen, x - cap, end, x + cap, end)
        self._markers(x, y, layer.series, size, layer.hollow)

    def _bar_ends(self, scale: Scale, ends: Floats) -> Floats:
        """On a log axis, a bar that reaches zero runs off the plot."""
        return scale.pixels(np.maximum(ends, 1e-300) if scale.log else ends)

    def _markers(self, x: Floats, y: Floats, series: int, size: float, hollow: bool) -> None:
        if self.pens.printed:
            shape = self.pens.marker(self.painter, series, size, hollow)
            for at in zip(x.tolist(), y.tolist(), strict=True):
                self.painter.drawPath(shape.translated(*at))
        elif len(x):
            ratio = self.painter.device().devicePixelRatioF()
            side = math.ceil((1.4 * size + 2) * ratio)
            stamp = QPixmap(side, side)
            stamp.fill(Qt.GlobalColor.transparent)
            with QPainter(stamp) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.translate(side / 2, side / 2)
                painter.scale(ratio, ratio)
                painter.drawPath(self.pens.marker(painter, series, size, hollow))
            fragments = PrimitiveArray(QPainter.PixmapFragment, 10)
            fragments.resize(len(x))
            places = fragments.ndarray()
            places[:, 2:] = [0, 0, side, side, 1 / ratio, 1 / ratio, 0, 1]
            places[:, 0], places[:, 1] = x, y
            self.painter.drawPixmapFragments(*fragments.drawargs(), stamp)  # type: ignore[call-arg]

    def _line(self, layer: Line, thin: bool) -> None:
        x, y = thinned_line(layer.x, layer.y, self.across)
        x, y = self.across.pixels(x), self.up.pixels(y)
        # Qt takes seconds over a thick line that zigzags, and no time over a hairline.
        travel = float(np.nansum(np.abs(np.diff(y.clip(self.up.end, self.up.start)))))
        busy = thin or travel > 25 * self.up.length or len(x) > _MOST_THICK_POINTS
        pen = self.pens.pen(layer.series, 1 if busy else 1.7, layer.dashed)
        pen.setCosmetic(busy and not self.pens.printed)
        if busy and len(x) > 1000:
            self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, self.pens.printed)
        self.painter.strokePath(pg.arrayToQPath(x, y, connect="finite"), pen)
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if layer.markers or len(x) == 1:
            kept = thinned_points(x, y, self.across, self.up, 1)
            self._markers(x[kept], y[kept], layer.series, 5.5, hollow=False)

    def _stems(self, layer: Stems) -> None:
        raised = layer.y != 0
        x, y = self.across.pixels(layer.x[raised]), self.up.pixels(layer.y[raised])
        floor = np.full(len(x), self.up.start if self.up.log else self.up.pixel(0))
        self._segments(self.pens.pen(layer.series, 1.7 if len(x) < 300 else 1), x, floor, x, y)
        if len(x) < 300:
            kept = thinned_points(x, y, self.across, self.up, 1)
            self._markers(x[kept], y[kept], layer.series, 5.5, hollow=False)

    def _band(self, layer: Band) -> None:
        x = self.across.pixels(layer.x)
        low, high = (self._bar_ends(self.up, ends) for ends in (layer.low, layer.high))
        known = np.isfinite(x + low + high)
        x, low, high = x[known], low[known], high[known]
        outline = pg.arrayToQPath(np.concatenate([x, x[::-1]]), np.concatenate([low, high[::-1]]))
        self.painter.fillPath(outline, self.pens.colour(layer.series, 0.18))

    def _rule(self, layer: Rule) -> None:
        across, up = self.across, self.up
        if layer.x is not None:
            x, y = across.pixels(np.full(2, layer.x)), np.array([up.start, up.end])
        elif layer.y is not None:
            x, y = np.array([across.start, across.end]), up.pixels(np.full(2, layer.y))
        else:
            values = np.linspace(across.low, across.high, 2 if across.log == up.log else 200)
            values = 10 ** values.clip(-300, 300) if across.log else values
            x, y = across.pixels(values), up.pixels(values)
        pen = self.pens.pen(layer.series, 1, dashed=True)
        self.painter.strokePath(pg.arrayToQPath(x, y, connect="finite"), pen)

    def _heat_map(self, layer: HeatMap) -> None:
        if layer.values.size:
            sharpness = 3 if self.pens.printed else self.painter.device().devicePixelRatioF()
            self.painter.drawImage(self.frame, heat_image(layer, self.across, self.up, sharpness))

    def _shades(self, span: Span) -> bool:
        """On screen, one that can be dragged is drawn with its handles."""
        return span.low < span.high and not span.outside and (self.pens.printed or not span.setting)

    def _span(self, layer: Span) -> None:
        left, right = self.across.pixel(layer.low), self.across.pixel(layer.high)
        box = QRectF(left, self.up.end, right - left, self.up.length)
        self.painter.fillRect(box, self.pens.colour(NEUTRAL, 0.15))

    def _segments(self, pen: QPen, *ends: Floats) -> None:
        corners = np.column_stack(ends)
        # A line of no length comes out as a faulty path in a PDF.
        has_length = (corners[:, :2] != corners[:, 2:]).any(axis=1)
        corners = corners[np.isfinite(corners).all(axis=1) & has_length]
        if len(corners):
            lines = PrimitiveArray(QLineF, 4)
            lines.resize(len(corners))
            lines.ndarray()[:] = corners
            pen.setCosmetic(len(corners) >= 300 and not self.pens.printed)
            self.painter.setPen(pen)
            self.painter.drawLines(*lines.drawargs())
