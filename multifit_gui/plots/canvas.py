"""Figures on screen, and what the mouse and the keys do to them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QToolTip

from engine.prose import rounded
from multifit_gui.controls import theme
from multifit_gui.controls.widgets import tip
from multifit_gui.plots import gestures, picking
from multifit_gui.plots.figure import Figure, Page, Points
from multifit_gui.plots.gestures import Drag, Effect
from multifit_gui.plots.handles import paint_handles
from multifit_gui.plots.painting.layout import Plot, lay_out, stacks, whole_ranges
from multifit_gui.plots.painting.margins import paint_margins, room_left
from multifit_gui.plots.painting.pens import PRINT
from multifit_gui.plots.painting.scale import Range
from multifit_gui.styling.sheet import UNITS_A_MM, Sheet, described, sheet_of

_BUTTON, _KEY = Qt.MouseButton, Qt.Key
_ZOOM_A_NOTCH, _MOST_MAGNIFIED = 0.75, 2.2


class Canvas(QAbstractScrollArea):
    """A sheet fills it, unless the sheet has a width: then it is shown as it will be saved."""

    row_picked = Signal(object)  # the row of the point clicked, or None for a click beside all
    part_clicked = Signal(object)  # a `picking.Target`
    plot_opened = Signal(str)  # the title of a gallery's plot
    settings_changed = Signal(str, object)  # the step's name for Undo, and settings' new values

    def __init__(self) -> None:
        super().__init__()
        self.sheet = Sheet("", ())
        self.plots: list[Plot] = []
        self.picked_row: int | None = None
        self.picked: picking.Target | None = None  # the series of that row
        self.always_paper = False
        self.view = QTransform()  # from the page's units to the widget's
        self._page = QRectF()
        self._whole: dict[Figure, tuple[Range, Range]] = {}
        self._zoomed: dict[int, tuple[Range, Range]] = {}
        self._mouse = self._pressed_at = QPointF()
        self._drag: tuple[int, Drag] | None = None
        self._effect: Effect | None = None
        self.setMinimumSize(200, 160)
        self.setFrameShape(self.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.viewport().setMouseTracking(True)

    @property
    def figures(self) -> Sequence[Figure]:
        return self.sheet.figures

    def show_figures(self, figures: Sequence[Figure], columns: int = 1, lead: bool = False) -> None:
        self.show_sheet(sheet_of(Page("", lambda _: figures, columns, lead), 0, {}))

    def show_sheet(self, sheet: Sheet) -> None:
        """The zoom stays while the figures keep their axes, as they do along a slider."""
        if list(map(_axes_of, sheet.figures)) != list(map(_axes_of, self.figures)):
            self._zoomed, self._drag, self._effect = {}, None, None
        self.sheet, self._whole = sheet, whole_ranges(sheet.figures)
        self.setAccessibleName(f"Plots: {sheet.title}" if sheet.title else "Plot")
        self.setAccessibleDescription(described(sheet.figures, self._whole))
        self._lay_out()

    def reset_zoom(self) -> None:
        self._zoomed = {}
        self._lay_out()

    def zoom_of(self, at: int) -> tuple[Range, Range] | None:
        return self._zoomed.get(at)

    def as_zoomed(self) -> Sheet:
        """The sheet, with its ranges as they are on screen."""
        plots = {each: each for each in self.sheet.plots}
        for at, zoom in self._zoomed.items():
            old = self.sheet.shown[at]
            appearance = replace(old.figure.appearance, zoom=zoom)
            plots[old] = replace(old, figure=replace(old.figure, appearance=appearance))
        return replace(self.sheet, plots=list(plots.values()))

    def plot_at(self, position: QPointF) -> int | None:
        """`position` is in the widget."""
        return self._plot_at(self._on_page(position))

    def remove_marker(self, position: QPointF) -> bool:
        """Whether there was one at that place in the widget."""
        position = self._on_page(position)
        at = self._plot_at(position)
        if at is None or (found := gestures.marker_at(self.plots[at], position)) is None:
            return False
        self._carry_out(at, gestures.marker_removed(*found))
        return True

    def paintEvent(self, event: QPaintEvent) -> None:
        screen = theme.colours()
        colours = PRINT if self._on_paper() else screen
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.rect(), QColor(screen.line if self._on_paper() else screen.base))
            painter.setTransform(self.view)
            painter.fillRect(self._page, QColor(colours.base))
            paint_margins(painter, self._page, self.sheet.caution, self.sheet.note, colours)
            for plot in self.plots:
                plot.paint(painter, colours)
                if not self.always_paper:
                    paint_handles(painter, plot, self._effect)
                    self._ring_picked(painter, plot, QColor(colours.text))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def wheelEvent(self, event: QWheelEvent) -> None:
        position = self._on_page(event.position())
        if self.figures and self.figures[0].small:
            event.ignore()  # the pager turns to the gallery's next page
        elif (at := self._plot_at(position)) is not None:
            factor = _ZOOM_A_NOTCH ** (event.angleDelta().y() / 120)
            self._zoom(at, gestures.zoomed(self.plots[at], position, factor))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._mouse = self._pressed_at = self._on_page(event.position())
        self._drag = self._effect = None
        at = self._plot_at(self._mouse)
        if at is not None and event.button() != _BUTTON.RightButton:
            shifted = event.modifiers() == Qt.KeyboardModifier.ShiftModifier
            moving = shifted or event.button() == _BUTTON.MiddleButton
            self._drag = at, gestures.drag_from(self.plots[at], self._mouse, moving)[0]

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._mouse = self._on_page(event.position())
        if self._drag is None:
            self.viewport().setCursor(self._cursor())
        elif self._effect or (self._mouse - self._pressed_at).manhattanLength() >= 4:
            at, drag = self._drag
            self._effect = drag(self._mouse)
            if self._effect.shown and self._effect.box is None:
                self._zoom(at, self._effect.shown)
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)
        drag, effect, self._drag, self._effect = self._drag, self._effect, None, None
        if drag and effect:
            self._carry_out(drag[0], effect)
        elif drag and event.button() == _BUTTON.LeftButton:
            self._click(drag[0])
        self.viewport().update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset_zoom()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (_KEY.Key_Delete, _KEY.Key_Backspace):
            self.remove_marker(self.view.map(self._mouse))
        elif event.key() == _KEY.Key_Escape and self._drag:
            self._drag = self._effect = None
            self.viewport().update()
        else:
            event.ignore()

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return super().viewportEvent(event)
        position, lines = self._on_page(QPointF(event.pos())), []
        if (at := self._plot_at(position)) is not None:
            if self.figures[at].small:
                lines = [self.figures[at].title, "Click to open it."]
            elif found := picking.nearest_point(self.plots[at], position):
                layer, at = found
                lines = [layer.label, layer.names[at] if len(layer.names) else ""]
                lines.append(f"{rounded(layer.x[at])}, {rounded(layer.y[at])}")
        QToolTip.showText(event.globalPos(), tip("\n".join(filter(None, lines))), self)
        return True

    def _on_paper(self) -> bool:
        return self.always_paper or self.sheet.paper.width is not None

    def _on_page(self, position: QPointF) -> QPointF:
        return self.view.inverted()[0].map(position)

    def _lay_out(self) -> None:
        sheet, zoom = self.sheet, 1.0
        width, height = float(self.width()), float(self.height())
        if self._on_paper():
            width, height = (each * UNITS_A_MM for each in sheet.size())
            zoom = min((self.width() - 16) / width, (self.height() - 16) / height, _MOST_MAGNIFIED)
        corner = (self.width() - width * zoom) // 2, (self.height() - height * zoom) // 2
        # To fill the window, small print is not made smaller.
        lettering = sheet.look.lettering if self._on_paper() else max(sheet.look.lettering, 1)
        self.view = QTransform(zoom * lettering, 0, 0, zoom * lettering, *corner)
        self._page = QRectF(0, 0, width / lettering, height / lettering)
        ranges = {f: self._zoomed.get(at, self._whole[f]) for at, f in enumerate(self.figures)}
        room = room_left(self._page, sheet.caution, sheet.note)
        self.plots = lay_out(self.figures, room, *sheet.grid, ranges)
        self.viewport().update()

    def _plot_at(self, position: QPointF) -> int | None:
        """A legend may run on over the next plot's box."""
        holding = (p.box.contains(position) or p.legend.entry_at(position) for p in self.plots)
        return next((at for at, holds in enumerate(holding) if holds), None)

    def _cursor(self) -> Qt.CursorShape:
        if (at := self._plot_at(self._mouse)) is None:
            return Qt.CursorShape.ArrowCursor
        plot = self.plots[at]
        if plot.figure.small or (self.sheet.title and picking.target_beside(at, plot, self._mouse)):
            return Qt.CursorShape.PointingHandCursor
        return gestures.drag_from(plot, self._mouse, False)[1]

    def _click(self, at: int) -> None:
        plot, position = self.plots[at], self._mouse
        if plot.figure.small:
            self.plot_opened.emit(self.sheet.shown[at].plain.title)
        elif target := picking.target_beside(at, plot, position):
            self.part_clicked.emit(target)
        elif (markers := gestures.markers_of(plot)) and not self.always_paper:
            if plot.frame.contains(position) and gestures.marker_at(plot, position) is None:
                self._carry_out(at, gestures.marker_added(plot, markers, position))
        else:
            layer, point = picking.nearest_point(plot, position) or (None, 0)
            rows = None if layer is None or self.sheet.composed or self.always_paper else layer.rows
            self.picked_row = None if rows is None else int(rows[point])
            self.picked = picking.target_inside(at, plot, position)
            self.row_picked.emit(self.picked_row)
            if self.picked and rows is None:
                self.part_clicked.emit(self.picked)

    def _carry_out(self, at: int, effect: Effect) -> None:
        if effect.shown:
            self._zoom(at, effect.shown)
        if effect.settings:
            self.settings_changed.emit(effect.step, effect.settings)

    def _zoom(self, at: int, shown: tuple[Range, Range]) -> None:
        """The figures above and beneath follow in x."""
        sound = all(1e-10 * abs(high) < abs(high - low) < 1e150 for low, high in shown)
        if not sound or self.figures[at].small:
            return
        stack = next(each for each in stacks(self.figures) if self.figures[at] in each)
        for other, figure in enumerate(self.figures):
            if figure in stack:
                y = shown[1] if other == at else self._zoomed.get(other, self._whole[figure])[1]
                self._zoomed[other] = (shown[0], y)
        self._lay_out()

    def _ring_picked(self, painter: QPainter, plot: Plot, colour: QColor) -> None:
        if self.picked_row is None or self.sheet.composed:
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
    own = figure.appearance
    limits = [(each.low, each.high, each.reverse) for each in (own.x, own.y)]
    return figure.x_label, figure.y_label, figure.log_x, figure.log_y, limits
