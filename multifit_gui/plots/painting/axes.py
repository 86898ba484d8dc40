"""A figure's axes and colour bar, measured and then painted round its frame."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from multifit_gui.plots.figure import Figure, HeatMap
from multifit_gui.plots.painting.heat_map import bar_image, levels
from multifit_gui.plots.painting.pens import Pens, font, width_of
from multifit_gui.plots.painting.scale import Scale
from multifit_gui.plots.painting.ticks import Ticks, ticks

_ALIGN = Qt.AlignmentFlag
_LABEL, _NUMBERS, _TICK, _BAR = 20, 22, 5, 12


def left_margin(figure: Figure, up: Scale, most: float) -> float:
    return min(_widest(_y_ticks(figure, up)), most) + _TICK + 5 + (_LABEL if figure.y_label else 0)


def bottom_margin(figure: Figure) -> float:
    return _NUMBERS + (_LABEL if figure.x_label else 0)


def right_margin(figure: Figure, up: Scale) -> float:
    heat = _heat_map(figure)
    if heat is None:
        return 14
    return 20 + _BAR + _widest(ticks(_bar_scale(heat, up), 36)) + (_LABEL if heat.label else 0)


def paint_axes(
    painter: QPainter, pens: Pens, figure: Figure, across: Scale, up: Scale, box: QRectF
) -> None:
    """`box` is all the room that the figure has."""
    _bottom(painter, pens, figure, across, up.start, box)
    edge = box.left() + (_LABEL if figure.y_label else 0)
    _side(painter, pens, _y_ticks(figure, up), up, across.start, edge)
    _upright_label(painter, pens, figure.y_label, box.left() + 8, up, box)
    if (heat := _heat_map(figure)) is not None:
        bar = QRectF(across.end + 8, up.end, _BAR, up.length)
        painter.drawImage(bar, bar_image(heat))
        scale = _bar_scale(heat, up)
        _side(painter, pens, ticks(scale, 36), scale, bar.right(), box.right())
        _upright_label(painter, pens, heat.label, box.right() - 10, up, box)


def _upright_label(
    painter: QPainter, pens: Pens, text: str, x: float, up: Scale, box: QRectF
) -> None:
    """Centred on its axis, or as near to that as the figure's height allows."""
    half = min(width_of(text, font(12)) + 2, box.height()) / 2
    painter.save()
    painter.translate(x, min(max((up.start + up.end) / 2, box.top() + half), box.bottom() - half))
    painter.rotate(-90)
    pens.write(painter, QRectF(-half, -10, 2 * half, 20), text, font(12), _ALIGN.AlignHCenter)
    painter.restore()


def _bottom(
    painter: QPainter, pens: Pens, figure: Figure, across: Scale, y: float, box: QRectF
) -> None:
    marks = ticks(across, 40, figure.x_ticks, figure.whole_x)
    room = max(_widest(marks) + 18, 0 if figure.x_ticks else min(across.length / 6, 60))
    marks = ticks(across, min(room, 80) if figure.x_ticks else room, figure.x_ticks, figure.whole_x)
    places = [_pixel(across, at) for at, _ in marks]
    painter.setPen(_pen(pens))
    painter.drawLine(QLineF(across.start, y, across.end, y))
    for x, (_, text) in zip(places, marks, strict=True):
        painter.drawLine(QLineF(x, y, x, y + (_TICK if text else 3)))
    room = across.length / max(len(marks), 1) - 4 if figure.x_ticks else box.width()
    for x, (_, text) in zip(places, marks, strict=True):
        width = min(width_of(text, font(11)) + 2, room)
        place = QRectF(min(x - width / 2, box.right() - width), y + _TICK, width, 16)
        pens.write(painter, place, text, font(11), _ALIGN.AlignHCenter)
    middle = (across.start + across.end) / 2
    half = min(middle - box.left(), box.right() - middle)
    place = QRectF(middle - half, y + _NUMBERS, 2 * half, _LABEL - 2)
    pens.write(painter, place, figure.x_label, font(12), _ALIGN.AlignHCenter)


def _side(painter: QPainter, pens: Pens, marks: Ticks, up: Scale, x: float, edge: float) -> None:
    """An upright axis at `x`, whose numbers may reach as far as `edge`."""
    out = 1 if edge > x else -1
    painter.setPen(_pen(pens))
    painter.drawLine(QLineF(x, up.start, x, up.end))
    for at, text in marks:
        y = _pixel(up, at)
        painter.setPen(_pen(pens))
        painter.drawLine(QLineF(x, y, x + out * (_TICK if text else 3), y))
        place = QRectF(QPointF(x + out * (_TICK + 3), y - 8), QPointF(edge, y + 8)).normalized()
        pens.write(
            painter, place, text, font(11), _ALIGN.AlignLeft if out > 0 else _ALIGN.AlignRight
        )


def _y_ticks(figure: Figure, up: Scale) -> Ticks:
    return ticks(up, 12 if figure.y_ticks else max(22, min(up.length / 7, 44)), figure.y_ticks)


def _pixel(scale: Scale, at: float) -> float:
    """`at` is a tick's place, and so already a logarithm on such an axis."""
    return scale.start + (at - scale.low) * (scale.end - scale.start) / (scale.high - scale.low)


def _widest(marks: Ticks) -> float:
    return max((width_of(text, font(11)) for _, text in marks), default=0)


def _heat_map(figure: Figure) -> HeatMap | None:
    return next((layer for layer in figure.layers if isinstance(layer, HeatMap)), None)


def _bar_scale(heat: HeatMap, up: Scale) -> Scale:
    return Scale(*levels(heat), up.start, up.end)


def _pen(pens: Pens) -> QPen:
    return QPen(QColor(pens.colours.muted), 1)
