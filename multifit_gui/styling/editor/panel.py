"""The style panel: a tab for the whole figure, and one for each part of the chosen plot."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QListWidget, QMenu, QSizePolicy, QTabBar, QWidget

from engine.errors import InputError
from engine.session.style import Style
from multifit_gui.controls import messages
from multifit_gui.controls.widgets import (
    ComboBox,
    action,
    button,
    column,
    finish_typing,
    label,
    row,
    scrolling,
    tip,
)
from multifit_gui.plots.figure import HeatMap
from multifit_gui.plots.picking import Target
from multifit_gui.styling import presets
from multifit_gui.styling.editor import fields
from multifit_gui.styling.editor.form import Form
from multifit_gui.styling.editor.text_box import TextBox
from multifit_gui.styling.sheet import Sheet
from multifit_gui.styling.styled import Edit, Styled

_TABS = {"sheet": "Figure", "plot": "Plot", "x": "X axis", "y": "Y axis"}
_TABS |= {"series": "Series", "map": "Colours"}
_OWN = "Your own"


class StylePanel(QWidget):
    edited = Signal(str, object)  # the step's name for Undo, and edits
    said = Signal(str)
    closed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._sheet = Sheet("", ())
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setProperty("role", "pages")
        self.tabs.setAccessibleName("Parts of the figure")
        for title in _TABS.values():
            self.tabs.addTab(title)
        self.preset, self.plot, self.series = ComboBox(), ComboBox(), QListWidget()
        self.preset.setToolTip(tip("A width, with text, symbols and lines to suit it."))
        self.plot.setToolTip(tip("Which plot of the page to change."))
        self.series.setAccessibleName("Series, in the order of the legend")
        self.series.setFixedHeight(5 * (self.fontMetrics().height() + 5))
        self.form = Form()
        self.done = button("Done", "Go back to the settings of the fit.", self.closed.emit)
        self._lay_out()
        self.form.edited.connect(self.edited)
        self.preset.activated.connect(self._use_preset)
        self.tabs.tabBarClicked.connect(finish_typing)
        self.tabs.currentChanged.connect(self._refresh)
        self.plot.activated.connect(self._refresh)
        self.series.currentRowChanged.connect(self._show_fields)

    def show_sheet(self, sheet: Sheet) -> None:
        self._sheet = sheet
        at = self.plot.currentIndex()
        self.plot.clear()
        self.plot.addItems([each.name for each in sheet.shown])
        self.plot.setCurrentIndex(at if 0 <= at < len(sheet.shown) else 0)
        self._refresh()

    def select(self, target: Target) -> None:
        """Turn to what was clicked. Words that were clicked are ready to be typed over."""
        self.plot.setCurrentIndex(target.plot)
        role = "plot" if target.role in ("title", "legend") else target.role
        self.tabs.setCurrentIndex(list(_TABS).index(role))
        self._refresh()
        if (plot := self._plot()) and target.layer and (part := plot.part_of(target.layer)):
            self.series.setCurrentRow(list(plot.series).index(part))
        if target.words and isinstance(box := self.form.controls[0], TextBox):
            box.setFocus()
            box.line.selectAll()

    def _lay_out(self) -> None:
        self._top = QFormLayout()
        self._top.addRow("Preset", self.preset)
        self._top.addRow("Plot", self.plot)
        self._list = QWidget()
        up = button("Up", "Earlier in the legend.", partial(self._move, -1))
        down = button("Down", "Later in the legend.", partial(self._move, 1))
        self._list.setLayout(row(self.series, column(up, down, None)))
        reset = button(
            "Reset these", "Put this tab's options back to automatic.", self._reset, "link"
        )
        self.lab = button("Lab style…", "Keep this style, or use a kept one.", self._offer, "link")
        content = QWidget()
        content.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        body = column(self._top, self._list, self.form, row(reset, None, self.lab), None, spacing=8)
        body.setContentsMargins(10, 6, 10, 4)
        content.setLayout(body)
        self.header = QWidget()
        self.header.setLayout(line := row(label("Style", "heading"), None, self.done))
        line.setContentsMargins(10, 6, 10, 0)
        self.setLayout(column(self.header, self.tabs, scrolling(content), spacing=2))

    def _plot(self) -> Styled | None:
        shown = self._sheet.shown
        return shown[max(self.plot.currentIndex(), 0)] if shown else None

    def _role(self) -> str:
        return list(_TABS)[self.tabs.currentIndex()]

    def _refresh(self) -> None:
        if (plot := self._plot()) is None:
            self.form.show_fields(())
            return
        for role, there in (("series", plot.series), ("map", _maps(plot))):
            if self.tabs.isTabVisible(at := list(_TABS).index(role)) != bool(there):
                self.tabs.setTabVisible(at, bool(there))
        role, own = self._role(), presets.preset_of(self._sheet)
        self.preset.clear()
        self.preset.addItems([*presets.PRESETS, *[_OWN] * (not own)])
        self.preset.setCurrentText(own or _OWN)
        self._top.setRowVisible(self.preset, role == "sheet")
        self._top.setRowVisible(self.plot, role != "sheet" and self.plot.count() > 1)
        self._list.setVisible(role == "series")
        at = self.series.currentRow()
        self.series.blockSignals(True)
        self.series.clear()
        self.series.addItems([each.name for each in plot.series.values()])
        self.series.setCurrentRow(at if 0 <= at < len(plot.series) else 0)
        self.series.blockSignals(False)
        self._show_fields()

    def _show_fields(self) -> None:
        plot, role, found = self._plot(), self._role(), []
        if plot is None or role == "sheet":
            found = fields.sheet_fields(self._sheet)
        elif role == "plot":
            found = fields.plot_fields(plot)
        elif role in ("x", "y"):
            found = fields.axis_fields(plot, role)
        elif role == "map" and _maps(plot):
            found = fields.map_fields(plot, _maps(plot)[0].label)
        elif plot.series:
            found = fields.series_fields(plot, list(plot.series)[self.series.currentRow()])
        self.form.show_fields(found)

    def _use_preset(self) -> None:
        if (title := self.preset.currentText()) in presets.PRESETS:
            self.edited.emit(f"Style: {title}", presets.preset_edits(title, self._sheet))

    def _move(self, by: int) -> None:
        plot, at = self._plot(), self.series.currentRow()
        if plot and 0 <= at + by < len(plot.series):
            parts = list(plot.series)
            parts.insert(at + by, parts.pop(at))
            edits = [Edit(None, part, {"order": n}) for n, part in enumerate(parts)]
            self.edited.emit("Style: Order", edits)
            self.series.setCurrentRow(at + by)

    def _reset(self) -> None:
        edits = [Edit(each.panel, each.part, {each.name: None}) for each in self.form.fields]
        self.edited.emit("Reset the style", edits)

    def _offer(self) -> None:
        menu = QMenu(self, toolTipsVisible=True)
        kept = "All but typed words, limits and hidden series."
        for text, help, command in (
            ("Make this the &default", f"New analyses will start with it. {kept}", self._keep),
            ("&Use the default", "On this analysis.", lambda: self._use(presets.default_style())),
            ("&Forget the default", "New analyses will start plain.", self._forget),
            ("&Save to a file…", f"To hand to colleagues. {kept}", self._save),
            ("Use a style &from a file…", "One that a colleague saved.", self._open),
        ):
            menu.addAction(action(menu, text, help, command))
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(self.lab.mapToGlobal(self.lab.rect().bottomLeft()))

    def _keep(self) -> None:
        presets.keep_as_default(self._sheet.style)
        self.said.emit("New analyses on this computer will start with this style.")

    def _forget(self) -> None:
        presets.keep_as_default({})
        self.said.emit("New analyses will start with the plain style.")

    def _use(self, style: Style) -> None:
        present = presets.shareable(self._sheet.style)
        edits = [Edit(None, part, dict.fromkeys(options)) for part, options in present.items()]
        self.edited.emit("Use a style", edits + [Edit(None, *each) for each in style.items()])

    def _save(self) -> None:
        try:
            if path := messages.file_to_save(self, "Save the style", "Lab style.json", "Styles"):
                presets.write_style(self._sheet.style, path)
                self.said.emit(f"Saved the style in {path}.")
        except InputError as error:
            messages.show_error(self, error)

    def _open(self) -> None:
        try:
            for path in messages.files_to_open(self, "Use a style", "Styles (*.json)")[:1]:
                self._use(presets.read_style(path))
        except InputError as error:
            messages.show_error(self, error)


def _maps(plot: Styled) -> list[HeatMap]:
    return [each for each in plot.plain.layers if isinstance(each, HeatMap)]
