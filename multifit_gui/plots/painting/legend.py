"""A figure's legend: lines of keys above the plot, where they cover no data."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from multifit_gui.plots.figure import Band, Layer, Line, Points, Rule, Stems
from multifit_gui.plots.painting.pens import MARKER_SIZE, Pens, font, width_of

Keyed = Points | Line | Stems | Band | Rule
_LINE, _KEY, _GAP, _MOST_TEXT = 17, 24, 12, 220


class Legend:
    """Laid out in `width`; what would need more than `most_lines` is counted instead."""

    def __init__(self, layers: Sequence[Layer], width: float, most_lines: int) -> None:
        entries: dict[tuple[int, str], list[Keyed]] = {}
        for layer in layers:
            if isinstance(layer, Keyed) and layer.label:
                entries.setdefault((layer.series, layer.label), []).append(layer)
        self.placed: list[tuple[QRectF, str, list[Keyed]]] = []
        left, line = 0.0, 0
        for done, ((_, text), keyed) in enumerate(entries.items()):
            length = min(_KEY + min(width_of(text, font(11)), _MOST_TEXT) + 2, width)
            if left and left + length > width and line + 1 < most_lines:
                left, line = 0, line + 1
            more = f"and {len(entries) - done} more"
            spare = width_of(more, font(11)) + _GAP if done + 1 < len(entries) else 0
            if left and line + 1 == most_lines and left + length + spare > width:
                self.placed.append((QRectF(left, line * _LINE, width - left, _LINE), more, []))
                break
            self.placed.append((QRectF(left, line * _LINE, length, _LINE), text, keyed))
            left += length + _GAP
        self.height = (line + 1) * _LINE + 2 if entries else 0

    def paint(self, painter: QPainter, pens: Pens, corner: QPointF) -> None:
        for place, text, layers in self.placed:
            box = place.translated(corner)
            for layer in layers:
                _key(painter, pens, layer, QPointF(box.left() + 10, box.center().y()))
            words = box.adjusted(_KEY if layers else 0, 0, 0, 0)
            pens.write(painter, words, text, font(11), Qt.AlignmentFlag.AlignLeft)


def _key(painter: QPainter, pens: Pens, layer: Keyed, centre: QPointF) -> None:
    if isinstance(layer, Band):
        painter.fillRect(QRectF(-9, -5, 18, 10).translated(centre), pens.colour(layer.series, 0.2))
    elif not isinstance(layer, Points):
        dashed = isinstance(layer, Rule) or (isinstance(layer, Line) and layer.dashed)
        painter.setPen(pens.pen(layer.series, 1.3 if dashed else 1.7, dashed))
        painter.drawLine(QLineF(-9, 0, 9, 0).translated(centre))
    if isinstance(layer, Points | Stems) or (isinstance(layer, Line) and layer.markers):
        hollow = isinstance(layer, Points) and layer.hollow
        shape = pens.marker(painter, layer.series, MARKER_SIZE, hollow)
        painter.drawPath(shape.translated(centre))
