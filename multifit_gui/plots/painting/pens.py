"""The pens and markers of a figure's series, and its lettering."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPainterPath, QPen, QTransform

from multifit_gui.controls.theme import LIGHT, Colours
from multifit_gui.plots.figure import NEUTRAL, Appearance, Line, Points, Rule, Series
from multifit_gui.plots.painting.lettering import font, write
from multifit_gui.styling.options import POINT, SeriesStyle

_SHAPES = ("o", "s", "t1", "d", "t", "p", "star", "plus")
_DASHES = {"solid": (), "dashed": (4, 2), "dotted": (1, 1.6), "dash_dot": (5, 1.6, 1, 1.6)}
MARKER_SIZE, LINE_WIDTH = 7.0, 1.7
PRINT = replace(LIGHT, text="#000000", muted="#666666")
_AUTOMATIC = SeriesStyle()


class Ink(NamedTuple):
    """How one layer is drawn. `size` and `width` are None where the user has left them open."""

    colour: QColor
    paper: QColor
    symbol: str
    hollow: bool
    size: float | None
    line: str
    width: float | None

    def faded(self, opacity: float) -> QColor:
        made = QColor(self.colour)
        made.setAlphaF(opacity)
        return made

    def pen(self, width: float, opacity: float = 1.0, dashes: bool = False) -> QPen:
        cap, join = Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin
        made = QPen(self.faded(opacity), width, Qt.PenStyle.SolidLine, cap, join)
        if dashes and self.line == "none":
            made.setStyle(Qt.PenStyle.NoPen)
        elif dashes and _DASHES[self.line]:
            made.setDashPattern(_DASHES[self.line])
        return made

    def marker(self, painter: QPainter, size: float, crowded: bool = False) -> QPainterPath:
        """Its shape about the origin, with the painter made ready to draw it."""
        outline = min(1.2, size / 5) if self.hollow else 0.5
        painter.setPen(self.pen(outline, 0.75 if crowded else 1))
        inside = self.faded(0) if crowded else self.paper
        painter.setBrush(inside if self.hollow else self.faded(0.5 if crowded else 1))
        if self.symbol == "none":
            return QPainterPath()
        size *= {"o": 0.95, "s": 0.85, "d": 1.2, "star": 1.3}.get(self.symbol, 1.05)
        shape = Symbols["+" if self.symbol == "plus" else self.symbol]
        path: QPainterPath = QTransform.fromScale(size, size).map(shape)
        return path


@dataclass(frozen=True)
class Pens:
    """`printed` is for files: every marker a vector, and no short cuts taken for speed."""

    colours: Colours
    appearance: Appearance
    printed: bool = False

    def ink(self, layer: Series) -> Ink:
        look, own = self.appearance.look, self.appearance.series.get(layer, _AUTOMATIC)
        series, palette = max(layer.series, 0), self.colours.series
        colour, line = palette[series % len(palette)], "solid"
        hollow = see_through = isinstance(layer, Points) and layer.hollow
        if look.palette == "black":
            colour = "#8c8c8c" if series % 3 == 2 else self.colours.text
            hollow, line = hollow or series % 3 == 1, list(_DASHES)[series % 4]
        if isinstance(layer, Rule) or (isinstance(layer, Line) and layer.dashed):
            line = "dotted" if line == "dashed" else "dashed"
        if layer.series == NEUTRAL:
            colour = "#808080" if look.palette == "black" else self.colours.muted
        # Shapes shift by one each time the colours repeat, so 64 series all differ.
        symbol = _SHAPES[(series + series // 8) % len(_SHAPES)]
        if own.colour and (look.palette != "black" or QColor(own.colour).saturation() == 0):
            # Black would be lost on the dark theme.
            colour = self.colours.text if own.colour == "#000000" else own.colour
        size, width = own.size or look.marker, own.width or look.line
        return Ink(
            QColor(colour),
            # One that an analysis draws open is meant to show what lies under it.
            QColor(0, 0, 0, 0) if see_through else QColor(self.colours.base),
            symbol if own.symbol == "auto" else own.symbol,
            hollow if own.hollow is None else own.hollow,
            size and size * POINT / look.lettering,
            line if own.line == "auto" else own.line,
            width and width * POINT / look.lettering,
        )

    def axis_pen(self) -> QPen:
        return QPen(QColor(self.colours.text), 1, c=Qt.PenCapStyle.SquareCap)

    def write(
        self, painter: QPainter, box: QRectF, text: str, font: QFont, align: Qt.AlignmentFlag
    ) -> None:
        painter.setPen(QColor(self.colours.text))
        write(painter, box, text, font, align)


def font_of(appearance: Appearance, pixels: int = 11, bold: bool = False) -> QFont:
    return font(pixels, bold, appearance.look.font)
