"""Words beside points, set where they cover no other words and, if that can be, no data."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from engine.data.numeric import Floats
from multifit_gui.plots.figure import Band, Figure, Labels, Line, Points, Stems
from multifit_gui.plots.painting.lettering import width_of
from multifit_gui.plots.painting.pens import Pens, font_of
from multifit_gui.plots.painting.scale import Scale

_HEIGHT, _AWAY, _MOST_WIDTH, _MOST_LABELS, _MOST_INKED = 12, 6, 150, 200, 5000
# Where a label may stand, in shares of its own size: beside its point, then above and beneath.
_SIDES = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1))


def inked(figure: Figure, across: Scale, up: Scale) -> tuple[Floats, Floats]:
    """Pixels spread over all that the figure draws of its data."""
    found = [np.empty((2, 0))]
    shares = np.linspace(0, 1, 8)[:, None, None]

    def add(x: Floats, y: Floats, to_x: Floats, to_y: Floats) -> None:
        some = slice(None, None, 1 + len(x) // _MOST_INKED)
        start, end = (
            np.array([across.pixels(a[some]), up.pixels(b[some])])
            for a, b in ((x, y), (to_x, to_y))
        )
        found.extend(start + shares * (end - start))

    for each in figure.layers:
        if isinstance(each, Points):
            low, high = each.y_bars or (each.y, each.y)
            add(each.x, np.fmin(low, each.y), each.x, np.fmax(high, each.y))
        elif isinstance(each, Line):
            add(each.x[:-1], each.y[:-1], each.x[1:], each.y[1:])
        elif isinstance(each, Band):
            add(each.x, each.low, each.x, each.high)
        elif isinstance(each, Stems):
            add(each.x, 0 * each.y, each.x, each.y)
    x, y = np.concatenate(found, axis=1)
    return x, y


def placed_labels(
    figure: Figure, across: Scale, up: Scale, frame: QRectF, taken: Sequence[QRectF]
) -> list[tuple[QRectF, str]]:
    wanted = [
        (x, y, text)
        for each in figure.layers
        if isinstance(each, Labels)
        for x, y, text in zip(across.pixels(each.x), up.pixels(each.y), each.texts, strict=True)
        if text and frame.adjusted(-1, -1, 1, 1).contains(x, y) and np.isfinite(x + y)
    ]
    if not wanted:
        return []
    xs, ys = inked(figure, across, up)

    def covered(box: QRectF) -> int:
        near = (np.abs(xs - box.center().x()) < box.width() / 2 + 3) & (ys > box.top() - 3)
        return int(np.count_nonzero(near & (ys < box.bottom() + 3)))

    found: list[tuple[QRectF, str]] = []
    for x, y, text in wanted[:_MOST_LABELS]:
        width = min(width_of(text, font_of(figure.appearance, 10)) + 1, _MOST_WIDTH)
        centred = QRectF(x - width / 2, y - _HEIGHT / 2, width, _HEIGHT)
        boxes = (
            centred.translated(right * (width / 2 + _AWAY), down * (_HEIGHT / 2 + _AWAY - 2))
            for right, down in _SIDES
        )
        others = [*taken, *(box for box, _ in found)]
        free = [b for b in boxes if frame.contains(b) and not any(map(b.intersects, others))]
        if free:
            found.append((min(free, key=covered), text))
    return found


def paint_labels(painter: QPainter, pens: Pens, labels: Sequence[tuple[QRectF, str]]) -> None:
    for box, text in labels:
        pens.write(painter, box, text, font_of(pens.appearance, 10), Qt.AlignmentFlag.AlignHCenter)
