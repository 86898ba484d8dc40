"""Pages of figures on screen, with their slider and the menu of each figure."""

from collections.abc import Sequence

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QMenu, QSlider, QTabBar, QWidget

from multifit_gui.controls.widgets import OneLine, column, literal, row, tip, tool_button
from multifit_gui.plots.canvas import Canvas
from multifit_gui.plots.figure import Page
from multifit_gui.plots.menu import fill_menu
from multifit_gui.plots.picking import Target
from multifit_gui.styling.styled import Edit
from multifit_gui.styling.styler import Styler

_PLAY_MILLISECONDS = 4000


class Pager(QWidget):
    save_wanted = Signal(object)  # which stack of the page, or None for all
    copy_wanted = Signal(object)
    style_wanted = Signal(object)  # a `Target`
    drawn = Signal()

    def __init__(self, styler: Styler) -> None:
        super().__init__()
        self.styler = styler
        self._scrolled = 0
        self.composable: Sequence[Page] = ()  # those of a finished fit
        self.pages: Sequence[Page] = ()
        self.page: Page | None = None
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setProperty("role", "pages")
        self.tabs.setAccessibleName("Pages of plots")
        self.tabs.currentChanged.connect(lambda at: self._turn_to(self.pages[at], None))
        self.canvas = Canvas()
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.canvas.customContextMenuRequested.connect(self._show_menu)
        self.canvas.part_clicked.connect(self.style_wanted)
        self.canvas.plot_opened.connect(self.open_set)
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
        help = "Size, font, axes, series and legend. A click on any of those does the same."
        self.style_button = tool_button("Style", help, "mdi6.palette-outline")
        self.style_button.clicked.connect(lambda: self.style_wanted.emit(Target(0, "sheet")))
        help = "Save or copy a plot, or add it to a figure. Scroll, or drag a box, to zoom."
        self.options = tool_button("Plot options", help, "mdi6.tune-variant")
        self.options.clicked.connect(self._show_options)
        footer = row(self._play, self.slider, self.caption, self.style_button, self.options)
        footer.setStretch(1, 3)
        footer.setStretch(2, 2)
        self.setLayout(column(self.tabs, self.canvas, footer, spacing=2))

    def show_pages(self, pages: Sequence[Page], among: Sequence[Page], keep: bool) -> None:
        """With `keep`, stay on the page of the same title, provided it is `among` any given."""
        old = self.page if keep else None
        if not keep:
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
        else:
            self._draw()

    def turn_to(self, title: str) -> None:
        self.tabs.setCurrentIndex([each.title for each in self.pages].index(title))

    def open_set(self, name: str) -> None:
        """Turn to the page that shows this set alone, or else to the first that names it."""
        opened = {each.opens for each in self.pages}
        for page in sorted(self.pages, key=lambda each: each.title not in opened):
            if name in page.frames:
                self.turn_to(page.title)
                self.slider.setValue(page.frames.index(name))
                return

    def restyle(self, step: str, edits: Sequence[Edit]) -> None:
        self.styler.change(self.canvas.sheet.title, step, edits)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.page and self.page.opens:
            notches, self._scrolled = divmod(self._scrolled - event.angleDelta().y() + 60, 120)
            self._scrolled -= 60  # a touchpad sends parts of a notch
            self.slider.setValue(self.slider.value() + notches)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := {Qt.Key.Key_PageUp.value: -1, Qt.Key.Key_PageDown.value: 1}.get(event.key()):
            self.slider.setValue(self.slider.value() + step)
        else:
            super().keyPressEvent(event)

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
        self.canvas.show_sheet(sheet := self.styler.sheet(page, stop))
        captions = [page.frames[stop] if page.frames else "", sheet.remark()]
        self.caption.setText(". ".join(filter(None, captions)))
        self.drawn.emit()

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
        menu, sheet = self._menu(None), self.canvas.sheet
        stacks = sheet.stacks()
        if len(stacks) > 1 and not sheet.figures[0].small:
            menu.addSeparator()
            for at, stack in enumerate(stacks):
                if set(stack) & set(sheet.shown):
                    fill_menu(menu.addMenu(literal(stack[0].name)), self, at)
        menu.popup(self.options.mapToGlobal(QPoint(0, -menu.sizeHint().height())))

    def _show_menu(self, position: QPoint) -> None:
        canvas, at = self.canvas, self.canvas.plot_at(QPointF(position))
        if canvas.figures and not canvas.remove_marker(QPointF(position)):
            plot = None if at is None or canvas.figures[at].small else canvas.sheet.shown[at]
            stack = next((n for n, each in enumerate(canvas.sheet.stacks()) if plot in each), None)
            self._menu(stack).popup(canvas.mapToGlobal(position))

    def _menu(self, stack: int | None) -> QMenu:
        menu = QMenu(self, toolTipsVisible=True)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if self.canvas.figures:
            fill_menu(menu, self, stack)
        return menu
