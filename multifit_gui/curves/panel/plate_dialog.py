"""Marking a plate's wells as blanks, controls, standards and samples."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import ClassVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QPushButton,
    QWidget,
)

from engine import read
from engine.curves.setup.readings import marking
from engine.curves.setup.readings.marking import Plate
from engine.curves.wells import BLANK, FULL_CONTROL, ZERO_CONTROL, well_name
from engine.data import Table
from engine.errors import InputError
from engine.export.csv_file import write_csv
from engine.prose import counted
from engine.setting_kinds import Integer, Number
from multifit_gui.controls import messages
from multifit_gui.controls.number_box import typed_number
from multifit_gui.controls.widgets import ComboBox, button, column, framed, label, row, tip
from multifit_gui.curves.panel.plate_view import PlateView

_HINT = "Drag over wells to select them, then say what they hold."
_AMOUNTS = (
    "That of the first row or column; or of each in turn, with spaces between, as in 2000 1500 "
    "1000 500 0."
)
_LAST = "The plate that you marked last"
_PLAIN = {
    BLANK: "Their mean is subtracted from every well.",
    ZERO_CONTROL: "With controls for 100%, their mean becomes 0%.",
    FULL_CONTROL: "Their mean becomes 100%.",
    "Unused": "Take the marks off these wells.",
}


class PlateDialog(QDialog):
    marked = Signal(object)  # a label for each well that has or had one
    _last: ClassVar[dict[str, str]] = {}

    def __init__(
        self, parent: QWidget, plate: Plate, layouts: Mapping[str, Mapping[str, str]]
    ) -> None:
        """`layouts` are those at hand, by the name of their grid or sheet."""
        super().__init__(parent)
        self.setWindowTitle("Mark the wells")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._labels, self._values = dict(plate.labels), plate.values
        layouts = {**({_LAST: dict(self._last)} if self._last else {}), **layouts}
        self.view = PlateView(plate)
        self.view.itemSelectionChanged.connect(self._selected)
        self._said, self._problem = label(wrap=True), label(role="problem", wrap=True)
        self._marks: list[QPushButton] = []
        self.series = _box("Standard", "Series", "Standard, or the name of a drug.")
        self.first = _box("", "Concentration", _AMOUNTS)
        self.first.setPlaceholderText("1000, or a list")
        self.unit = _box("", "Unit", "The unit of the concentrations, such as pg/mL.")
        self.factor = _box(
            "2", "Divided by", "The factor from each step to the next. Below 1, they rise."
        )
        self.first.textChanged.connect(lambda text: self.factor.setEnabled(len(text.split()) < 2))
        self.sample = _box("Sample 1", "Name", "Several samples are numbered on from this name.")
        self.replicates = _box("2", "Replicates", "How many neighbouring wells hold one sample.")
        self.dilution = _box("1", "Diluted 1 in", "The results are multiplied by this.")
        self.steps = _choice("Steps", "Down the plate", "Across the plate")
        self.neighbours = _choice("Replicates lie", "Side by side", "One below the other")
        self._told = False  # how the replicates lie; until then the readings suggest it
        self.neighbours.activated.connect(lambda: setattr(self, "_told", True))
        self.source = _choice("Layout", *layouts)
        self.source.setPlaceholderText("Take the layout from…")
        self.source.setCurrentIndex(-1)
        self.source.setMinimumWidth(190)
        self.source.textActivated.connect(lambda name: self._replace(layouts[name]))
        self._lay_out()
        self.source.setVisible(bool(layouts))
        self._show()

    def _lay_out(self) -> None:
        plain = [
            self._mark_button(text, help, partial(self._alike, "" if text == "Unused" else text))
            for text, help in _PLAIN.items()
        ]
        series = self._mark_button(
            "Mark as a series", "Each row or column is a step.", self._series
        )
        samples = self._mark_button(
            "Mark as samples", "They are read off the curve.", self._samples
        )
        side = QWidget()
        side.setFixedWidth(290)
        side.setLayout(
            column(
                row(plain[0], plain[3]),
                row(plain[1], plain[2]),
                label("Standards or doses", "heading"),
                _card(series, self.series, self.first, self.factor, self.unit, self.steps),
                label("Samples", "heading"),
                _card(samples, self.sample, self.replicates, self.neighbours, self.dilution),
                None,
            )
        )
        use = button("Use this layout", "Put it in the analysis.", self._use, "primary")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(use, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.rejected.connect(self.reject)
        opened = button("Open a layout…", "Take the labels from a grid or a list.", self._open)
        saved = button("Save the layout…", "Keep it for the next plate.", self._save)
        layout = column(
            self._said,
            self._problem,
            row(self.view, side, spacing=12),
            row(self.source, opened, saved, None, buttons),
            spacing=8,
        )
        layout.setStretch(2, 1)
        layout.setContentsMargins(12, 12, 12, 12)
        self.setLayout(layout)
        self.resize(1160, 600)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a box must not close the plate."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def _mark_button(
        self, text: str, help: str, labels: Callable[[], Mapping[str, str]]
    ) -> QPushButton:
        def mark() -> None:
            try:
                self._labels |= labels()
            except InputError as error:
                self._complain(str(error))
            else:
                self._show()

        self._marks.append(button(text, help, mark))
        return self._marks[-1]

    def _alike(self, text: str) -> dict[str, str]:
        return {well_name(*place): text for place in self.view.chosen}

    def _series(self) -> dict[str, str]:
        typed = [each.strip(",") for each in self.first.text().replace(";", " ").split()] or [""]
        first = [_number(self.first, Number(0), each) for each in typed]
        factor = _number(self.factor, Number(1e-3, 1e3))
        name, unit = self.series.text().strip() or "Standard", self.unit.text().replace(" ", "")
        down = self.steps.currentIndex() == 0
        return marking.dilution_series(self.view.chosen, name, first, factor, unit, down)

    def _samples(self) -> dict[str, str]:
        replicates = int(_number(self.replicates, Integer(1)))
        dilution, down = _number(self.dilution, Number(1)), self.neighbours.currentIndex() == 1
        name = self.sample.text().strip() or "Sample"
        labels = marking.sample_labels(self.view.chosen, name, replicates, dilution, down)
        self.sample.setText(marking.next_name(name, -(-len(labels) // replicates)))
        return labels

    def _replace(self, labels: Mapping[str, str]) -> None:
        self._labels = dict.fromkeys(self._labels, "") | dict(labels)
        self._show()

    def _selected(self) -> None:
        self.steps.setCurrentIndex(int(not marking.runs_down(self.view.chosen)))
        if not self._told:
            down = marking.replicates_lie_down(self.view.chosen, self._values)
            self.neighbours.setCurrentIndex(int(down))
        self._show()

    def _show(self) -> None:
        count = len(self.view.chosen)
        self._said.setText(
            f"{counted(count, 'well')} selected. Say what they hold." if count else _HINT
        )
        self._complain("")
        self.view.show_labels(self._labels)
        for each in self._marks:
            each.setEnabled(count > 0)

    def _open(self) -> None:
        for path in messages.files_to_open(self, "Open a layout", "All files (*)")[:1]:
            try:
                tables = (each for each in read(path, auto=True) if isinstance(each, Table))
                labels = next(filter(None, map(marking.labels_in, tables)), None)
            except InputError as error:
                self._complain(str(error))
                return
            if labels is None:
                self._complain(f'"{path.name}" has no grid or list of wells with labels.')
            else:
                self._replace(labels)

    def _save(self) -> None:
        if path := messages.file_to_save(self, "Save the layout", "layout.csv", "CSV files"):
            try:
                write_csv(marking.layout_table(self._labels), path)
            except InputError as error:
                self._complain(str(error))

    def _complain(self, text: str) -> None:
        self._problem.setText(text)
        self._problem.setVisible(bool(text))
        self._said.setVisible(not text)

    def _use(self) -> None:
        PlateDialog._last = dict(self._labels)
        self.accept()
        self.marked.emit(self._labels)


def _box(text: str, name: str, help: str) -> QLineEdit:
    box = QLineEdit(text)
    box.setAccessibleName(name)
    box.setToolTip(tip(help))
    return box


def _choice(name: str, *options: str) -> ComboBox:
    box = ComboBox()
    box.setAccessibleName(name)
    box.setToolTip(tip(name))
    box.addItems(options)
    return box


def _card(mark: QPushButton, *controls: QWidget) -> QWidget:
    form = QFormLayout()
    form.setVerticalSpacing(4)
    for each in controls:
        caption = label(each.accessibleName())
        caption.setMinimumWidth(96)
        form.addRow(caption, each)
    form.addRow(mark)
    return framed(form, "card", 8)


def _number(box: QLineEdit, kind: Number, part: str | None = None) -> float:
    try:
        return float(kind.clean(typed_number(box.text() if part is None else part)))
    except ValueError as error:
        box.setFocus()
        raise InputError(f'"{box.accessibleName()}" {error}.') from None
