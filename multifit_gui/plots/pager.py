"""Pages of figures on screen, with their slider and the menu of each figure."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer, Signal
from PySide6.QtWidgets import QMenu, QSlider, QTabBar, QWidget

from multifit_gui.plots.canvas import Canvas
from multifit_gui.plots.figure import Figure, Page
from multifit_gui.plots.painting.layout import stacks
from multifit_gui.widgets import OneLine, action, column, literal, row, tip, tool_button

_PLAY_MILLISECONDS = 4000


class Pager(QWidget):
    save_wanted = Signal(object)  # a figure and those beneath it
    copy_wanted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.pages: Sequence[Page] = ()
        self.page: Page | None = None
        # Log axes that the user switched, by page, the figure's place on it and the axis.
        self._switched: set[tuple[str, int, str]] = set()
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setProperty("role", "pages")
        self.tabs.setAccessibleName("Pages of plots")
        self.tabs.currentChanged.connect(lambda at: self._turn_to(self.pages[at], None))
        self.canvas = Canvas()
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.canvas.customContextMenuRequested.connect(self._show_menu)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setPageStep(1)
        self.slider.setAccessibleName("Step through the plots")
        self.slider.setToolTip(tip("Drag, or use the arrow keys, to step through."))
        self.slider.valueChanged.connect(self._draw)
        self.caption = OneLine()
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._advance)
        self._play = tool_button("Play", "Go from the first step to the last.", "mdi6.play")
        self._play.clicked.connect(self._start_playing)
        self.slider.sliderPressed.connect(self._timer.stop)
        help = "Save or copy a plot, or change its axes. Scroll, or drag a box, to zoom."
        self.options = tool_button("Plot options", help, "mdi6.tune-variant")
        self.options.clicked.connect(self._show_options)
        footer = row(self._play, self.slider, self.caption, self.options)
        footer.setStretch(1, 3)
        footer.setStretch(2, 2)
        self.setLayout(column(self.tabs, self.canvas, footer, spacing=2))

    def show_pages(self, pages: Sequence[Page], among: Sequence[Page], keep: bool) -> None:
        """With `keep`, stay on the page of the same title, provided it is `among` any given."""
        old = self.page if keep else None
        if not keep:
            self._switched.clear()
            self.canvas.reset_zoom()
        self.pages = pages
        self.tabs.blockSignals(True)
        titles = [literal(each.title) for each in pages]
        if titles != [self.tabs.tabText(at) for at in range(self.tabs.count())]:
            while self.tabs.count():
                self.tabs.removeTab(0)
            for title in titles:
                self.tabs.addTab(title)
        wanted = among or pages
        page = next((p for p in wanted if old and p.title == old.title), next(iter(wanted), None))
        self.tabs.setCurrentIndex(list(pages).index(page) if page else -1)
        self.tabs.blockSignals(False)
        self.tabs.setVisible(len(pages) > 1)
        if page is not self.page:
            # A slider over samples stays where it is; one over iterations goes to the end.
            stays = page and old and page.start >= 0 and list(page.frames) == list(old.frames)
            self._turn_to(page, self.slider.value() if stays else None)

    def shown_figures(self) -> list[Figure]:
        return [self.canvas.as_zoomed(each) for each in self.canvas.figures]

    def _turn_to(self, page: Page | None, stop: int | None) -> None:
        self.page = page
        self._timer.stop()
        stops = max(len(page.frames), 1) if page else 1
        self.slider.blockSignals(True)
        self.slider.setRange(0, stops - 1)
        self.slider.setValue((page.start % stops if page else 0) if stop is None else stop)
        self.slider.blockSignals(False)
        self.slider.setVisible(stops > 1)
        self._play.setVisible(stops > 1)
        self._draw()

    def _draw(self) -> None:
        page, stop = self.page, self.slider.value()
        if page is None:
            self.canvas.show_figures(())
            return
        self.caption.setText(page.frames[stop] if page.frames else "")
        figures = list(page.figures(stop))
        for title, at, axis in self._switched:
            if title == page.title and at < len(figures):
                figures[at] = _switch(figures[at], axis)
        self.canvas.show_figures(figures, page.columns, page.lead)

    def _start_playing(self) -> None:
        if self._timer.isActive():
            self._timer.stop()
        else:
            self.slider.setValue(0)
            self._timer.start(min(500, max(40, _PLAY_MILLISECONDS // self.slider.maximum())))

    def _advance(self) -> None:
        self.slider.setValue(self.slider.value() + max(1, self.slider.maximum() // 100))
        if self.slider.value() == self.slider.maximum():
            self._timer.stop()

    def _show_options(self) -> None:
        menu, groups = self._menu(), stacks(self.canvas.figures)
        for stack in groups:
            name = literal(stack[0].title or stack[0].y_label)
            self._fill(menu if len(groups) == 1 else menu.addMenu(name), stack)
        menu.popup(self.options.mapToGlobal(QPoint(0, -menu.sizeHint().height())))

    def _show_menu(self, position: QPoint) -> None:
        if self.canvas.figures and not self.canvas.remove_marker(QPointF(position)):
            menu = self._menu()
            self._fill(menu, self.canvas.stack_at(QPointF(position)))
            menu.popup(self.canvas.mapToGlobal(position))

    def _menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        return menu

    def _fill(self, menu: QMenu, stack: list[Figure]) -> None:
        shown = [self.canvas.as_zoomed(each) for each in stack]
        at = list(self.canvas.figures).index(stack[0])
        for text, help, command in (
            ("&Save as a picture…", "PNG, SVG or PDF.", lambda: self.save_wanted.emit(shown)),
            ("&Copy", "To paste into a document.", lambda: self.copy_wanted.emit(shown)),
            ("Show &all", "Undo zooming. A double click does too.", self.canvas.reset_zoom),
        ):
            menu.addAction(action(menu, text, help, command))
        menu.addSeparator()
        for axis, on in (("x", stack[0].log_x), ("y", stack[0].log_y)):
            help = "Values of zero or less are not shown on such an axis."
            switch = action(menu, f"Logarithmic &{axis} axis", help, partial(self._log, at, axis))
            switch.setCheckable(True)
            switch.setChecked(on)
            menu.addAction(switch)

    def _log(self, at: int, axis: str) -> None:
        if self.page is not None:
            self._switched ^= {(self.page.title, at, axis)}
            self._draw()


def _switch(figure: Figure, axis: str) -> Figure:
    if axis == "x":
        return replace(figure, log_x=not figure.log_x, x_range=None)
    return replace(figure, log_y=not figure.log_y, y_range=None)
