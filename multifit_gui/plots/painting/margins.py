"""The words above and beneath a sheet's plots: a caution, and a note."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from multifit_gui.controls.theme import Colours
from multifit_gui.plots.painting.lettering import font

_WRAP = int(Qt.TextFlag.TextWordWrap)


def room_left(page: QRectF, caution: str, note: str) -> QRectF:
    def height(text: str, bold: bool) -> float:
        box = QFontMetricsF(font(11, bold)).boundingRect(_inner(page), _WRAP, text)
        return min(box.height() + 5, page.height() / 3) if text else 0

    return page.adjusted(0, height(caution, True), 0, -height(note, False))


def paint_margins(
    painter: QPainter, page: QRectF, caution: str, note: str, colours: Colours
) -> None:
    if caution:
        painter.setFont(font(11, bold=True))
        painter.setPen(QColor(colours.problem))
        painter.drawText(_inner(page), _WRAP, caution)
    if note:
        painter.setFont(font(11))
        painter.setPen(QColor(colours.muted))
        painter.drawText(_inner(page), _WRAP | Qt.AlignmentFlag.AlignBottom, note)


def _inner(page: QRectF) -> QRectF:
    return page.adjusted(6, 3, -6, -2)
