"""The pens, markers and lettering of figures."""

from dataclasses import dataclass
from functools import cache

from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen, QTransform

from multifit_gui.plots.figure import NEUTRAL
from multifit_gui.theme import Colours

_SHAPES = ("o", "s", "t1", "d", "t", "p", "star", "+")
MARKER_SIZE = 7.5


@dataclass(frozen=True)
class Pens:
    """`printed` is for files: every marker a vector, and no short cuts taken for speed."""

    colours: Colours
    printed: bool = False

    def colour(self, series: int, opacity: float = 1.0) -> QColor:
        palette = self.colours.series
        made = QColor(self.colours.muted if series == NEUTRAL else palette[series % len(palette)])
        made.setAlphaF(opacity)
        return made

    def pen(self, series: int, width: float, dashed: bool = False, opacity: float = 1.0) -> QPen:
        dashes = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        cap, join = Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin
        return QPen(self.colour(series, opacity), width, dashes, cap, join)

    def marker(self, painter: QPainter, series: int, size: float, hollow: bool) -> QPainterPath:
        """A series's shape about the origin, with the painter made ready to draw it."""
        crowded = size < MARKER_SIZE
        painter.setPen(self.pen(series, 1.2 if hollow else 0.7, opacity=0.75 if crowded else 1))
        painter.setBrush(self.colour(series, 0 if hollow else 0.5 if crowded else 0.75))
        # Shapes shift by one each time the colours repeat, so 64 series all differ.
        shape = "o" if series == NEUTRAL else _SHAPES[(series + series // 8) % len(_SHAPES)]
        size *= {"o": 0.95, "s": 0.85, "d": 1.2, "star": 1.3}.get(shape, 1.05)
        path: QPainterPath = QTransform.fromScale(size, size).map(Symbols[shape])
        return path

    def write(
        self, painter: QPainter, box: QRectF, text: str, font: QFont, align: Qt.AlignmentFlag
    ) -> None:
        """One line of plain text, shortened to fit `box`."""
        painter.setFont(font)
        painter.setPen(QColor(self.colours.text))
        flags = align | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine
        painter.drawText(box, int(flags), shortened(text, font, box.width()))


@cache
def font(pixels: int, bold: bool = False) -> QFont:
    """Sized in pixels, so that a figure has the same proportions on every device."""
    made = QFont()
    made.setPixelSize(pixels)
    made.setBold(bold)
    made.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return made


def width_of(text: str, font: QFont) -> float:
    return QFontMetricsF(font).horizontalAdvance(text)


def shortened(text: str, font: QFont, width: float) -> str:
    return QFontMetricsF(font).elidedText(text, Qt.TextElideMode.ElideMiddle, width + 1)
