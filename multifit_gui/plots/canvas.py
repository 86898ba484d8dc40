"""Figures on screen: zoomed with the wheel, moved by dragging, and with points to click."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPen, QResizeEvent
from PySide6.QtWidgets import QToolTip

from engine.prose import rounded
from multifit_gui import theme
from multifit_gui.plots.figure import Figure, Points, Span
from multifit_gui.plots.painting.layout import Plot, lay_out, stacks, whole_ranges
from multifit_gui.plots.painting.pens import Pens
from multifit_gui.plots.painting.scale import Range
from multifit_gui.widgets import tip

_REACH = 9  # pixels within which a point answers the mouse


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    """Each plot has a pyqtgraph ViewBox over it, which takes the mouse and holds the zoom."""

    row_picked = Signal(object)  # the row of the point clicked, or None for a click beside all
    span_dragged = Signal(str, object)  # a setting's name and its new (low, high)

    def __init__(self) -> None:
        super().__init__(background=None)
        self.figures: Sequence[Figure] = ()
        self.plots: list[Plot] = []
        self.picked_row: int | None = None
        self._grid = (1, False)
        self._whole: dict[Figure, tuple[Range, Range]] = {}
        self._zoomed: dict[int, tuple[Range, Range]] = {}
        self._views: list[pg.ViewBox] = []
        self._regions: list[pg.LinearRegionItem] = []
        self._pressed_at = QPointF()
        self.setMinimumSize(200, 160)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAcceptDrops(False)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)

    def show_figures(self, figures: Sequence[Figure], columns: int = 1, lead: bool = False) -> None:
        """The zoom stays while the figures keep their axes, as they do along a slider."""
        if list(map(_axes_of, figures)) != list(map(_axes_of, self.figures)):
            self._zoomed = {}
        self.figures, self._grid = figures, (columns, lead)
        self._whole = whole_ranges(figures)
        while len(self._views) < len(figures):
            view = pg.ViewBox(enableMenu=False, defaultPadding=0)
            view.sigRangeChangedManually.connect(partial(self._moved, len(self._views)))
            self.addItem(view)
            self._views.append(view)
        self._lay_out()
        self._add_regions()

    def reset_zoom(self) -> None:
        self._zoomed = {}
        self._lay_out()

    def stack_at(self, position: QPointF) -> list[Figure]:
        """The figure at a place, with those above and beneath it; the first if there is none."""
        boxes = zip(self.figures, self.plots, strict=True)
        figure = next((f for f, plot in boxes if plot.box.contains(position)), self.figures[0])
        return next(stack for stack in stacks(self.figures) if figure in stack)

    def as_zoomed(self, figure: Figure) -> Figure:
        """One of the figures, with its ranges as they are on screen."""
        shown = self._zoomed.get(list(self.figures).index(figure))
        if shown is None:
            return figure
        (left, right), (low, high) = shown
        return replace(
            figure,
            x_range=(10**left, 10**right) if figure.log_x else (left, right),
            y_range=(10**low, 10**high) if figure.log_y else (low, high),
        )

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        pens = Pens(theme.colours())
        painter.fillRect(rect, QColor(pens.colours.base))
        for plot in self.plots:
            plot.paint(painter, pens)
            self._ring_picked(painter, plot, QColor(pens.colours.text))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._repaint()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if getattr(self, "figures", ()):  # pyqtgraph resizes while it is still being made
            self._lay_out()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position()
        if event.button() != Qt.MouseButton.RightButton:  # that one is for the menu
            super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        still = (event.position() - self._pressed_at).manhattanLength() < 4
        if still and event.button() == Qt.MouseButton.LeftButton:
            layer, at = self._nearest(event.position()) or (None, 0)
            self.picked_row = None if layer is None or layer.rows is None else int(layer.rows[at])
            self._repaint()
            self.row_picked.emit(self.picked_row)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset_zoom()

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return bool(super().viewportEvent(event))
        text = ""
        if found := self._nearest(QPointF(event.pos())):
            layer, at = found
            names = [layer.label, layer.names[at] if len(layer.names) else ""]
            text = "\n".join(
                [*filter(None, names), f"{rounded(layer.x[at])}, {rounded(layer.y[at])}"]
            )
        QToolTip.showText(event.globalPos(), tip(text), self)
        return True

    def _lay_out(self) -> None:
        ranges = {f: self._zoomed.get(at, self._whole[f]) for at, f in enumerate(self.figures)}
        page = QRectF(0, 0, self.width(), self.height())
        self.plots = lay_out(self.figures, page, *self._grid, ranges)
        for at, view in enumerate(self._views):
            view.setVisible(at < len(self.plots))
        for view, plot, (x, y) in zip(self._views, self.plots, ranges.values(), strict=False):
            view.setGeometry(plot.frame)
            view.setRange(xRange=x, yRange=y, padding=0)
        self._repaint()

    def _repaint(self) -> None:
        self.resetCachedContent()  # the figures are the view's background, which Qt keeps
        self.viewport().update()

    def _moved(self, at: int, _: object) -> None:
        x, y = map(tuple, self._views[at].viewRange())
        stack = next(each for each in stacks(self.figures) if self.figures[at] in each)
        for other, figure in enumerate(self.figures):
            if figure in stack:
                own_y = y if other == at else self._zoomed.get(other, self._whole[figure])[1]
                self._zoomed[other] = (x, own_y)
        self._lay_out()

    def _add_regions(self) -> None:
        for region in self._regions:
            region.getViewBox().removeItem(region)
        self._regions = []
        for view, figure in zip(self._views, self.figures, strict=False):
            for span in figure.layers:
                if isinstance(span, Span) and span.setting and not figure.log_x:
                    self._regions.append(self._region(span, self._whole[figure][0]))
                    view.addItem(self._regions[-1], ignoreBounds=True)

    def _region(self, span: Span, bounds: Range) -> pg.LinearRegionItem:
        tint = QColor(theme.BLUE)
        tint.setAlpha(35)
        pen, hover = pg.mkPen(theme.BLUE, width=3), pg.mkPen(theme.BLUE, width=5)
        region = pg.LinearRegionItem(
            (span.low, span.high), brush=tint, pen=pen, hoverPen=hover, bounds=bounds
        )
        for edge in region.lines:
            edge.setCursor(Qt.CursorShape.SizeHorCursor)
        region.sigRegionChangeFinished.connect(partial(self._dragged, span))
        return region

    def _dragged(self, span: Span, region: pg.LinearRegionItem) -> None:
        """A moved end has no more digits than the mouse can choose."""
        places = -math.floor(math.log10(region.getViewBox().viewPixelSize()[0]))
        ends = zip(map(float, region.getRegion()), (span.low, span.high), strict=True)
        moved = tuple(end if end == before else round(end, places) for end, before in ends)
        self.span_dragged.emit(span.setting, moved)

    def _nearest(self, position: QPointF) -> tuple[Points, int] | None:
        best, found = float(_REACH), None
        for plot in (each for each in self.plots if each.frame.contains(position)):
            for layer in plot.figure.layers:
                if isinstance(layer, Points) and len(layer.x):
                    x, y = plot.across.pixels(layer.x), plot.up.pixels(layer.y)
                    away = np.nan_to_num(np.hypot(x - position.x(), y - position.y()), nan=np.inf)
                    if away.min() <= best:
                        best, found = float(away.min()), (layer, int(away.argmin()))
        return found

    def _ring_picked(self, painter: QPainter, plot: Plot, colour: QColor) -> None:
        if self.picked_row is None:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(colour, 1.5))
        for layer in plot.figure.layers:
            if isinstance(layer, Points) and layer.rows is not None:
                for at in np.flatnonzero(layer.rows == self.picked_row):
                    centre = QPointF(plot.across.pixel(layer.x[at]), plot.up.pixel(layer.y[at]))
                    if plot.frame.contains(centre):
                        painter.drawEllipse(centre, 8, 8)


def _axes_of(figure: Figure) -> tuple[object, ...]:
    return figure.x_label, figure.y_label, figure.log_x, figure.log_y
