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
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap

from engine.data.numeric import Floats
from multifit_gui.plots.figure import Band, HeatMap, Layer, Line, Points, Rule, Span, Stems
from multifit_gui.plots.painting.heat_map import paint_map
from multifit_gui.plots.painting.pens import LINE_WIDTH, MARKER_SIZE, Ink, Pens
from multifit_gui.plots.painting.scale import Scale
from multifit_gui.plots.painting.thinning import thinned_line, thinned_points

_MOST_POINTS, _MOST_PRINTED_POINTS = 8_000, 20_000
_MOST_THICK_POINTS = 6_000
_FEW_POINTS, _FEW_JOINED = 300, 80


@dataclass(frozen=True)
class Painting:
    painter: QPainter
    pens: Pens
    across: Scale
    up: Scale
    small: bool = False

    def paint(self, layers: Sequence[Layer]) -> None:
        pixels, seen = {}, 0
        for each in (layer for layer in layers if isinstance(layer, Points)):
            x, y = self.across.pixels(each.x), self.up.pixels(each.y)
            count = np.count_nonzero(self.across.holds(x) & self.up.holds(y))
            if not each.joined or count <= _FEW_JOINED:
                pixels[each], seen = (x, y), seen + int(count)
        many_lines = sum(isinstance(layer, Line) for layer in layers) > 16

        def depth(layer: Layer) -> int:
            """A few points stand on their curves, and a curve lies on a cloud."""
            if isinstance(layer, Points):
                return 3 if layer in pixels and seen <= _FEW_POINTS * (not self.small) else 1
            return 0 if isinstance(layer, HeatMap | Band | Span) else 2

        for layer in sorted(layers, key=depth):
            if isinstance(layer, Points) and layer in pixels:
                self._scatter(layer, *pixels[layer], seen)
            elif isinstance(layer, Points):
                self._stroke(layer.x, layer.y, self.pens.ink(layer).pen(1, 0.8), thin=True)
            elif isinstance(layer, Line):
                self._line(layer, many_lines)
            elif isinstance(layer, Stems):
                self._stems(layer)
            elif isinstance(layer, Band):
                self._band(layer)
            elif isinstance(layer, Rule):
                self._rule(layer)
            elif isinstance(layer, HeatMap) and layer.values.size:
                paint_map(self.painter, self.pens, layer, self.across, self.up)
            elif isinstance(layer, Span) and self._shades(layer):
                self._span(layer)

    def _scatter(self, layer: Points, x: Floats, y: Floats, seen: int) -> None:
        """`seen` counts the points in view, of all layers."""
        stride = math.ceil(seen / (_MOST_PRINTED_POINTS if self.pens.printed else _MOST_POINTS))
        kept = thinned_points(x, y, self.across, self.up, max(stride, 1))
        x, y, ink, crowded = x[kept], y[kept], self.pens.ink(layer), seen > _FEW_POINTS
        size = self._size(layer, ink, 1 if not crowded else 0.75 if seen <= 2000 else 0.6)
        pen = ink.pen(min(ink.width or 1, 1), 0.35 if crowded else 1)
        cap = 0 if crowded or self.small else min(0.55 * size, 4)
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
        self._markers(x, y, ink, size, crowded)

    def _size(self, layer: Layer, ink: Ink, share: float) -> float:
        """A size that the user gave the series itself is kept, however crowded the plot."""
        if self.small:
            return min(max(self.across.length / 30, 2.2), 4.5)
        own = self.pens.appearance.series.get(layer)
        return (ink.size or MARKER_SIZE) * (1 if own and own.size else share)

    def _bar_ends(self, scale: Scale, ends: Floats) -> Floats:
        """On a log axis, a bar that reaches zero runs off the plot, or up to its break."""
        least = 1.001 * 10**scale.zero.resumes if scale.zero else 1e-300
        return scale.pixels(np.maximum(ends, least) if scale.log else ends)

    def _markers(self, x: Floats, y: Floats, ink: Ink, size: float, crowded: bool = False) -> None:
        """One that stands on an axis is drawn whole."""
        if ink.symbol != "none" and len(x):
            self.painter.save()
            self.painter.setClipping(self.small)
            self._stamp(x, y, ink, size, crowded)
            self.painter.restore()

    def _stamp(self, x: Floats, y: Floats, ink: Ink, size: float, crowded: bool) -> None:
        if self.pens.printed:
            shape = ink.marker(self.painter, size, crowded)
            for at in zip(x.tolist(), y.tolist(), strict=True):
                self.painter.drawPath(shape.translated(*at))
            return
        ratio = self.painter.device().devicePixelRatioF() * self.painter.transform().m11()
        side = math.ceil((1.4 * size + 2) * ratio)
        stamp = QPixmap(side, side)
        stamp.fill(Qt.GlobalColor.transparent)
        with QPainter(stamp) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(side / 2, side / 2)
            painter.scale(ratio, ratio)
            painter.drawPath(ink.marker(painter, size, crowded))
        fragments = PrimitiveArray(QPainter.PixmapFragment, 10)
        fragments.resize(len(x))
        places = fragments.ndarray()
        places[:, 2:] = [0, 0, side, side, 1 / ratio, 1 / ratio, 0, 1]
        places[:, 0], places[:, 1] = x, y
        self.painter.drawPixmapFragments(*fragments.drawargs(), stamp)  # type: ignore[call-arg]

    def _line(self, layer: Line, thin: bool) -> None:
        ink = self.pens.ink(layer)
        width = 1 if self.small else ink.width or (1 if thin else LINE_WIDTH)
        x, y = self._stroke(layer.x, layer.y, ink.pen(width, dashes=True), thin)
        if layer.markers or len(x) == 1:
            kept = thinned_points(x, y, self.across, self.up, 1)
            self._markers(x[kept], y[kept], ink, self._size(layer, ink, 0.75))

    def _stroke(self, x: Floats, y: Floats, pen: QPen, thin: bool) -> tuple[Floats, Floats]:
        """Returns the pixels of its corners."""
        across = self.across
        x, y = thinned_line(x, y, across)
        at_zero = across.zero is not None and len(x) > 0 and x[0] == 0
        x, y = across.pixels(x), self.up.pixels(y)
        if at_zero and across.zero:  # level at its value for 0, as far as the break
            gap = across.pixel_of_place(across.zero.resumes)
            stub = [x[0], gap - math.copysign(5, gap - x[0]), np.nan]
            x, y = np.append(stub, x[1:]), np.append([y[0], y[0], np.nan], y[1:])
        # Qt takes seconds over a thick line that zigzags, and no time over a hairline.
        travel = float(np.nansum(np.abs(np.diff(y.clip(self.up.end, self.up.start)))))
        busy = travel > 25 * self.up.length or len(x) > _MOST_THICK_POINTS
        if busy:
            pen.setWidthF(min(pen.widthF(), 1))
        pen.setCosmetic((busy or thin) and pen.widthF() <= 1 and not self.pens.printed)
        if (busy or thin) and len(x) > 1000:
            self.painter.setRenderHint(QPainter.RenderHint.Antialiasing, self.pens.printed)
        self.painter.strokePath(pg.arrayToQPath(x, y, connect="finite"), pen)
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        return x, y

    def _stems(self, layer: Stems) -> None:
        raised, ink = layer.y != 0, self.pens.ink(layer)
        x, y = self.across.pixels(layer.x[raised]), self.up.pixels(layer.y[raised])
        floor = np.full(len(x), self.up.start if self.up.log else self.up.pixel(0))
        width = ink.width or LINE_WIDTH if len(x) < _FEW_POINTS else 1
        self._segments(ink.pen(width, dashes=True), x, floor, x, y)
        if len(x) < _FEW_POINTS:
            kept = thinned_points(x, y, self.across, self.up, 1)
            self._markers(x[kept], y[kept], ink, self._size(layer, ink, 0.75))

    def _band(self, layer: Band) -> None:
        x = self.across.pixels(layer.x)
        low, high = (self._bar_ends(self.up, ends) for ends in (layer.low, layer.high))
        known = np.isfinite(x + low + high) & ((layer.x != 0) | (self.across.zero is None))
        x, low, high = x[known], low[known], high[known]
        outline = pg.arrayToQPath(np.concatenate([x, x[::-1]]), np.concatenate([low, high[::-1]]))
        self.painter.fillPath(outline, self.pens.ink(layer).faded(0.18))

    def _rule(self, layer: Rule) -> None:
        across, up = self.across, self.up
        if layer.x is not None:
            x, y = across.pixels(np.full(2, layer.x)), np.array([up.start, up.end])
            y[1] = up.end if layer.y is None else up.pixel(layer.y)
        elif layer.y is not None:
            x, y = np.array([across.start, across.end]), up.pixels(np.full(2, layer.y))
        else:
            values = np.linspace(across.low, across.high, 2 if across.log == up.log else 200)
            values = 10 ** values.clip(-300, 300) if across.log else values
            x, y = across.pixels(values), up.pixels(values)
        pen = self.pens.ink(layer).pen(1, dashes=True)
        self.painter.strokePath(pg.arrayToQPath(x, y, connect="finite"), pen)

    def _shades(self, span: Span) -> bool:
        """On screen, one that can be dragged is drawn with its handles."""
        return span.low < span.high and not span.outside and (self.pens.printed or not span.setting)

    def _span(self, layer: Span) -> None:
        left, right = self.across.pixel(layer.low), self.across.pixel(layer.high)
        tint = QColor(self.pens.colours.muted)
        tint.setAlphaF(0.15)
        self.painter.fillRect(QRectF(left, self.up.end, right - left, self.up.length), tint)

    def _segments(self, pen: QPen, *ends: Floats) -> None:
        corners = np.column_stack(ends)
        # A line of no length comes out as a faulty path in a PDF.
        has_length = (corners[:, :2] != corners[:, 2:]).any(axis=1)
        corners = corners[np.isfinite(corners).all(axis=1) & has_length]
        if len(corners):
            lines = PrimitiveArray(QLineF, 4)
            lines.resize(len(corners))
            lines.ndarray()[:] = corners
            pen.setCosmetic(len(corners) >= _FEW_POINTS and not self.pens.printed)
            self.painter.setPen(pen)
            self.painter.drawLines(*lines.drawargs())
