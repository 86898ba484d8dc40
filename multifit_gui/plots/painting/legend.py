"""A figure's legend: in lines above the plot, or in a column beside or inside it."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from multifit_gui.plots.figure import Band, Figure, HeatMap, Line, Points, Rule, Series, Stems
from multifit_gui.plots.painting.labels import inked
from multifit_gui.plots.painting.lettering import width_of
from multifit_gui.plots.painting.pens import LINE_WIDTH, MARKER_SIZE, Pens, font_of
from multifit_gui.plots.painting.scale import Scale

_LINE, _GAP, _MOST_TEXT, _INSET = 16, 12, 260, 5
CORNERS = ("top_left", "top_right", "bottom_right", "bottom_left")


class Legend:
    """Laid out in `width`; what would need more than `most_lines` is counted instead."""

    def __init__(self, figure: Figure, width: float, most_lines: int, column: bool) -> None:
        entries: dict[tuple[int, str], list[Series]] = {}
        for layer in figure.layers if figure.appearance.plot.legend != "none" else ():
            if isinstance(layer, Series) and layer.label:
                entries.setdefault((layer.series, layer.label), []).append(layer)
        lined = any(
            not isinstance(e, Points) or e.joined for each in entries.values() for e in each
        )
        self._key = 28 if lined else 15
        self._font = font = font_of(figure.appearance)
        self.placed: list[tuple[QRectF, str, list[Series]]] = []
        self.corner = QPointF()
        left, line = 0.0, 0
        for done, keyed in enumerate(entries.values()):
            text = keyed[0].label
            length = min(self._key + min(width_of(text, font), _MOST_TEXT) + 2, width)
            if left and (column or left + length > width) and line + 1 < most_lines:
                left, line = 0, line + 1
            more = f"and {len(entries) - done} more"
            spare = width_of(more, font) + _GAP if done + 1 < len(entries) else 0
            full = spare if column else left and left + length + spare > width
            if full and line + 1 == most_lines:
                self.placed.append((QRectF(left, line * _LINE, spare or 70, _LINE), more, []))
                break
            self.placed.append((QRectF(left, line * _LINE, length, _LINE), text, keyed))
            left += length + _GAP
        self.height = (line + 1) * _LINE + 2 if entries else 0
        self.width = max((box.right() for box, _, _ in self.placed), default=0)

    @classmethod
    def upright(cls, figure: Figure, width: float, height: float) -> "Legend":
        return cls(figure, width, max(2, int(height / _LINE)), column=True)

    @property
    def is_cut(self) -> bool:
        return any(not layers for _, _, layers in self.placed)

    @property
    def box(self) -> QRectF:
        return QRectF(self.corner.x(), self.corner.y(), self.width, self.height)

    def put_in(self, corner: str, frame: QRectF) -> None:
        inner = frame.adjusted(_INSET + 2, 0, -_INSET, -_INSET)
        x = inner.left() if "left" in corner else inner.right() - self.width
        self.corner = QPointF(x, inner.top() if "top" in corner else inner.bottom() - self.height)

    def put_clear(self, figure: Figure, across: Scale, up: Scale, frame: QRectF) -> bool:
        """Whether a corner was found where it is whole and covers no data."""
        if self.is_cut or any(isinstance(each, HeatMap) for each in figure.layers):
            return False
        x, y = inked(figure, across, up)
        for corner in CORNERS:
            self.put_in(corner, frame)
            box = self.box.adjusted(-4, -3, 4, 3)
            if not np.any(
                (x > box.left()) & (x < box.right()) & (y > box.top()) & (y < box.bottom())
            ):
                return True
        return False

    def entry_at(self, position: QPointF) -> Series | None:
        """The series whose key is there."""
        for place, _, layers in self.placed:
            if layers and place.translated(self.corner).contains(position):
                return layers[0]
        return None

    def is_key(self, position: QPointF) -> bool:
        keys = (QRectF(box.left(), box.top(), self._key, _LINE) for box, _, _ in self.placed)
        return any(each.translated(self.corner).contains(position) for each in keys)

    def paint(self, painter: QPainter, pens: Pens, backed: bool) -> None:
        if backed and self.placed:
            painter.fillRect(self.box, QColor(pens.colours.base))
        for place, text, layers in self.placed:
            box = place.translated(self.corner)
            for layer in sorted(layers, key=lambda each: isinstance(each, Points)):
                _key(
                    painter, pens, layer, QPointF(box.left() + self._key / 2 - 2, box.center().y())
                )
            words = box.adjusted(self._key if layers else 0, 0, 0, 0)
            pens.write(painter, words, text, self._font, Qt.AlignmentFlag.AlignLeft)


def _key(painter: QPainter, pens: Pens, layer: Series, centre: QPointF) -> None:
    ink, stroke = pens.ink(layer), QLineF(-11, 0, 11, 0).translated(centre)
    if isinstance(layer, Band):
        painter.fillRect(QRectF(-11, -5, 22, 10).translated(centre), ink.faded(0.2))
    elif isinstance(layer, Points) and layer.joined:
        painter.setPen(ink.pen(1, 0.8))
        painter.drawLine(stroke)
    elif not isinstance(layer, Points):
        width = 1 if isinstance(layer, Rule) else ink.width or LINE_WIDTH
        painter.setPen(ink.pen(min(width, 4), dashes=True))
        painter.drawLine(stroke)
    if has_markers(layer) and not (isinstance(layer, Points) and layer.joined):
        shape = ink.marker(painter, min(ink.size or MARKER_SIZE, 12))
        painter.drawPath(shape.translated(centre))


def has_markers(layer: Series) -> bool:
    return isinstance(layer, Points | Stems) or (isinstance(layer, Line) and layer.markers)
