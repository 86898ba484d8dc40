"""A figure's axes and colour bar, measured and then painted round its frame."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from multifit_gui.plots.figure import Figure, HeatMap
from multifit_gui.plots.painting.heat_map import levels, paint_bar
from multifit_gui.plots.painting.lettering import width_of
from multifit_gui.plots.painting.pens import Pens, font_of
from multifit_gui.plots.painting.scale import Scale
from multifit_gui.plots.painting.ticks import Ticks, ticks

_ALIGN = Qt.AlignmentFlag
_LABEL, _NUMBERS, _TICK, _BAR, _LINE, _LONGEST_TURNED = 18, 20, 4, 10, 12, 70


def left_margin(figure: Figure, up: Scale, most: float) -> float:
    widest = min(_widest(figure, _y_ticks(figure, up)), most)
    return widest + _TICK + 5 + (_LABEL if figure.y_label else 0)


def bottom_margin(figure: Figure, across: Scale, box: QRectF, numbered: bool) -> float:
    if not numbered:
        return _TICK + 2
    marks, turned = _x_ticks(figure, across, box)
    numbers = min(_widest(figure, marks), _LONGEST_TURNED) + 10 if turned else _NUMBERS
    return numbers + (_LABEL if figure.x_label else 0)


def right_margin(figure: Figure, up: Scale) -> float:
    if (heat := barred_map(figure)) is None:
        return 12
    marks = _bar_ticks(_bar_scale(figure, heat, up))
    return 16 + _BAR + _widest(figure, marks) + (_LABEL if heat.label else 0)


def barred_map(figure: Figure) -> HeatMap | None:
    """The heat map whose colour bar the figure shows."""
    maps = (layer for layer in figure.layers if isinstance(layer, HeatMap))
    return next(maps, None) if figure.appearance.map.bar else None


def paint_axes(
    painter: QPainter,
    pens: Pens,
    figure: Figure,
    scales: tuple[Scale, Scale],
    box: QRectF,
    numbered: bool,
) -> None:
    """`box` is all the room that the figure has."""
    across, up = scales
    _bottom(painter, pens, figure, across, up.start, box, numbered)
    marks = _y_ticks(figure, up)
    edge = box.left() + (_LABEL if figure.y_label else 0)
    _side(painter, pens, marks, up, across.start, edge)
    _upright_label(painter, pens, figure.y_label, box.left() + 8, up, box)
    if figure.appearance.look.box or any(isinstance(each, HeatMap) for each in figure.layers):
        painter.setPen(pens.axis_pen())
        painter.drawLine(QLineF(across.start, up.end, across.end, up.end))
        painter.drawLine(QLineF(across.end, up.start, across.end, up.end))
    if (heat := barred_map(figure)) is not None:
        bar, scale = QRectF(across.end + 6, up.end, _BAR, up.length), _bar_scale(figure, heat, up)
        paint_bar(painter, pens, heat, bar)
        marks = _bar_ticks(scale)
        _side(painter, pens, marks, scale, bar.right(), box.right())
        beyond = bar.right() + _TICK + 14 + _widest(figure, marks)
        _upright_label(painter, pens, heat.label, beyond, up, box)


def _upright_label(
    painter: QPainter, pens: Pens, text: str, x: float, up: Scale, box: QRectF
) -> None:
    """Centred on its axis, or as near to that as the figure's height allows."""
    font = font_of(pens.appearance, 12)
    top = min(up.end, box.top() + (18 if pens.appearance.letter else 0))
    half = min(width_of(text, font) + 2, box.bottom() - top) / 2
    painter.save()
    painter.translate(x, min(max((up.start + up.end) / 2, top + half), box.bottom() - half))
    painter.rotate(-90)
    pens.write(painter, QRectF(-half, -10, 2 * half, 20), text, font, _ALIGN.AlignHCenter)
    painter.restore()


def _bottom(
    painter: QPainter,
    pens: Pens,
    figure: Figure,
    across: Scale,
    y: float,
    box: QRectF,
    numbered: bool,
) -> None:
    (marks, turned), font = _x_ticks(figure, across, box), font_of(pens.appearance)
    painter.setPen(pens.axis_pen())
    _broken_line(painter, across, y)
    for at, text in marks:
        x = across.pixel_of_place(at)
        painter.drawLine(QLineF(x, y, x, y + (_TICK if text else 2)))
    if not numbered:
        return
    margin = bottom_margin(figure, across, box, numbered) - (_LABEL if figure.x_label else 0)
    room = across.length / max(len(marks), 1) - 4 if figure.x_ticks else box.width()
    before = QRectF()
    for at, text in (each for each in marks if each[1]):
        x, width = across.pixel_of_place(at), min(width_of(text, font), room)
        place = QRectF(min(x - width / 2, box.right() - width), y + _TICK + 1, width, 15)
        if turned:
            painter.save()
            painter.translate(x, y + _TICK + 3)
            painter.rotate(-90)
            pens.write(
                painter, QRectF(8 - margin, -8, margin - 8, 16), text, font, _ALIGN.AlignRight
            )
            painter.restore()
        elif not place.intersects(before):
            pens.write(painter, place, text, font, _ALIGN.AlignHCenter)
            before = place.adjusted(-3, 0, 3, 0)
    font = font_of(pens.appearance, 12)
    half = min(width_of(figure.x_label, font) + 2, box.width()) / 2
    middle = min(max((across.start + across.end) / 2, box.left() + half), box.right() - half)
    place = QRectF(middle - half, y + margin, 2 * half, _LABEL - 2)
    pens.write(painter, place, figure.x_label, font, _ALIGN.AlignHCenter)


def _broken_line(painter: QPainter, across: Scale, y: float) -> None:
    gap = across.zero and across.pixel_of_place(across.zero.resumes)
    if not gap or not across.start + 6 < gap < across.end - 6:
        painter.drawLine(QLineF(across.start, y, across.end, y))
        return
    left, right = (gap - 5, gap) if across.low < across.high else (gap, gap + 5)
    painter.drawLine(QLineF(across.start, y, left, y))
    painter.drawLine(QLineF(right, y, across.end, y))
    for x in (left, right):
        painter.drawLine(QLineF(x - 1.5, y + 3.5, x + 1.5, y - 3.5))


def _side(painter: QPainter, pens: Pens, marks: Ticks, up: Scale, x: float, edge: float) -> None:
    """An upright axis at `x`, whose numbers may reach as far as `edge`."""
    out, before = 1 if edge > x else -1, -1e9
    align = _ALIGN.AlignLeft if out > 0 else _ALIGN.AlignRight
    painter.setPen(pens.axis_pen())
    painter.drawLine(QLineF(x, up.start, x, up.end))
    for at, text in marks:
        y = up.pixel_of_place(at)
        painter.setPen(pens.axis_pen())
        painter.drawLine(QLineF(x, y, x + out * (_TICK if text else 2), y))
        if text and abs(y - before) >= _LINE - 2:
            place = QRectF(QPointF(x + out * (_TICK + 3), y - 8), QPointF(edge, y + 8))
            pens.write(painter, place.normalized(), text, font_of(pens.appearance), align)
            before = y


def _x_ticks(figure: Figure, across: Scale, box: QRectF) -> tuple[Ticks, bool]:
    """And whether they are turned upright, as words are that have no room side by side."""

    def spaced(room: float) -> Ticks:
        return ticks(across, room, figure.x_ticks, figure.whole_x, figure.appearance.x)

    if figure.x_ticks:
        marks = spaced(_LINE)
        room = _widest(figure, marks) + 6
        if min(room, _LONGEST_TURNED) < 0.28 * box.height():
            return marks, room * len(marks) > across.length
        return spaced(min(room, 80)), False
    return spaced(max(_widest(figure, spaced(40)) + 9, 32, min(across.length / 8, 60))), False


def _y_ticks(figure: Figure, up: Scale) -> Ticks:
    room = _LINE if figure.y_ticks else max(18, min(up.length / 7, 44))
    return ticks(up, room, figure.y_ticks, style=figure.appearance.y)


def _bar_ticks(scale: Scale) -> Ticks:
    return ticks(scale, max(18, min(scale.length / 6, 36)))


def _widest(figure: Figure, marks: Ticks) -> float:
    return max((width_of(text, font_of(figure.appearance)) for _, text in marks), default=0)


def _bar_scale(figure: Figure, heat: HeatMap, up: Scale) -> Scale:
    return Scale(*levels(heat, figure.appearance.map), up.start, up.end)
