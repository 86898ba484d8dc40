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
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QToolTip

from engine.prose import rounded
from multifit_gui import theme
from multifit_gui.plots import gestures
from multifit_gui.plots.figure import Figure, Points
from multifit_gui.plots.gestures import REACH, Drag, Effect
from multifit_gui.plots.handles import paint_handles
from multifit_gui.plots.painting.layout import Plot, lay_out, stacks, whole_ranges
from multifit_gui.plots.painting.pens import Pens
from multifit_gui.plots.painting.scale import Range
from multifit_gui.widgets import tip

_BUTTON, _KEY = Qt.MouseButton, Qt.Key
_ZOOM_A_NOTCH = 0.75


class Canvas(QAbstractScrollArea):
    row_picked = Signal(object)  # the row of the point clicked, or None for a click beside all
    settings_changed = Signal(str, object)  # the step's name for Undo, and settings' new values

    def __init__(self) -> None:
        super().__init__()
        self.figures: Sequence[Figure] = ()
        self.plots: list[Plot] = []
        self.picked_row: int | None = None
        self._grid = (1, False)
        self._whole: dict[Figure, tuple[Range, Range]] = {}
        self._zoomed: dict[int, tuple[Range, Range]] = {}
        self._mouse = self._pressed_at = QPointF()
        self._drag: tuple[int, Drag] | None = None
        self._effect: Effect | None = None
        self.setMinimumSize(200, 160)
        self.setFrameShape(self.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.viewport().setMouseTracking(True)

    def show_figures(self, figures: Sequence[Figure], columns: int = 1, lead: bool = False) -> None:
        """The zoom stays while the figures keep their axes, as they do along a slider."""
        if list(map(_axes_of, figures)) != list(map(_axes_of, self.figures)):
            self._zoomed, self._drag, self._effect = {}, None, None
        self.figures, self._grid = figures, (columns, lead)
        self._whole = whole_ranges(figures)
        self._lay_out()

    def reset_zoom(self) -> None:
        self._zoomed = {}
        self._lay_out()

    def stack_at(self, position: QPointF) -> list[Figure]:
        """The figure at a place, with those above and beneath it; the first if there is none."""
        figure = self.figures[self._plot_at(position) or 0]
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

    def remove_marker(self, position: QPointF) -> bool:
        """Whether there was one at that place."""
        at = self._plot_at(position)
        if at is None or (found := gestures.marker_at(self.plots[at], position)) is None:
            return False
        self._carry_out(at, gestures.marker_removed(*found))
        return True

    def paintEvent(self, event: QPaintEvent) -> None:
        pens = Pens(theme.colours())
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.rect(), QColor(pens.colours.base))
            for plot in self.plots:
                plot.paint(painter, pens)
                paint_handles(painter, plot, self._effect)
                self._ring_picked(painter, plot, QColor(pens.colours.text))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if (at := self._plot_at(event.position())) is not None:
            factor = _ZOOM_A_NOTCH ** (event.angleDelta().y() / 120)
            self._zoom(at, gestures.zoomed(self.plots[at], event.position(), factor))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._mouse = self._pressed_at = event.position()
        self._drag = self._effect = None
        at = self._plot_at(self._mouse)
        if at is not None and event.button() != _BUTTON.RightButton:
            shifted = event.modifiers() == Qt.KeyboardModifier.ShiftModifier
            moving = shifted or event.button() == _BUTTON.MiddleButton
            self._drag = at, gestures.drag_from(self.plots[at], self._mouse, moving)[0]

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._mouse = event.position()
        if self._drag is None:
            if (at := self._plot_at(self._mouse)) is not None:
                self.viewport().setCursor(gestures.drag_from(self.plots[at], self._mouse, False)[1])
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
            self.remove_marker(self._mouse)
        elif event.key() == _KEY.Key_Escape and self._drag:
            self._drag = self._effect = None
            self.viewport().update()
        else:
            event.ignore()

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return super().viewportEvent(event)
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
        self.viewport().update()

    def _plot_at(self, position: QPointF) -> int | None:
        return next((at for at, p in enumerate(self.plots) if p.box.contains(position)), None)

    def _click(self, at: int) -> None:
        plot = self.plots[at]
        if (markers := gestures.markers_of(plot)) and plot.frame.contains(self._mouse):
            if gestures.marker_at(plot, self._mouse) is None:
                self._carry_out(at, gestures.marker_added(plot, markers, self._mouse))
            return
        layer, point = self._nearest(self._mouse) or (None, 0)
        self.picked_row = None if layer is None or layer.rows is None else int(layer.rows[point])
        self.row_picked.emit(self.picked_row)

    def _carry_out(self, at: int, effect: Effect) -> None:
        if effect.shown:
            self._zoom(at, effect.shown)
        if effect.settings:
            self.settings_changed.emit(effect.step, effect.settings)

    def _zoom(self, at: int, shown: tuple[Range, Range]) -> None:
        """The figures above and beneath follow in x."""
        if not all(1e-10 * abs(high) < high - low < 1e150 for low, high in shown):
            return
        stack = next(each for each in stacks(self.figures) if self.figures[at] in each)
        for other, figure in enumerate(self.figures):
            if figure in stack:
                y = shown[1] if other == at else self._zoomed.get(other, self._whole[figure])[1]
                self._zoomed[other] = (shown[0], y)
        self._lay_out()

    def _nearest(self, position: QPointF) -> tuple[Points, int] | None:
        best, found = float(REACH), None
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
