"""A matrix or three-way array: its samples, a heat map, and the numbers."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFrame, QSplitter, QWidget

from engine.data import Array, DataSet
from engine.data.numeric import Ints
from engine.data.samples.dilutions import parse_dilution
from engine.data.samples.grids import same_grid
from engine.data.samples.modes import rename_sample
from engine.data.samples.sheet import (
    absorbance_choices,
    blank_choices,
    dropped,
    remarks,
    with_cells,
)
from engine.prose import counted, listed, quoted
from multifit_gui.arrays.actions import AXES_HELP, JOIN_HELP, ArrayActions
from multifit_gui.arrays.cells import CellsView
from multifit_gui.arrays.dialog import summary
from multifit_gui.arrays.figures import sample_figures
from multifit_gui.arrays.samples import SampleSheet
from multifit_gui.controls.widgets import button, column, label, row, tip
from multifit_gui.document import Document
from multifit_gui.plots.canvas import Canvas
from multifit_gui.viewer import DataViewer
from multifit_gui.worker import Worker


class ArrayViewer(DataViewer):
    def __init__(self, document: Document, worker: Worker) -> None:
        super().__init__(document, worker)
        self.array: Array | None = None
        self.commands = ArrayActions(self, document, worker)
        self.summary = label(role="muted", wrap=True)
        self.no_axis = _Offer("Give wavelengths…", AXES_HELP, self.commands.set_axes)
        self.other_grids = _Offer(
            "Interpolate and join…", JOIN_HELP, lambda: self.commands.join(interpolate=True)
        )
        self.samples_caption = label(role="caption")
        self.samples = SampleSheet(self._choices)
        self.samples.selectionModel().currentRowChanged.connect(self._show_sample)
        self.samples.selectionModel().selectionChanged.connect(self._enable)
        self.samples.edited.connect(self._edit)
        self.samples.ticked.connect(self._include)
        self.samples.renamed.connect(self._rename)
        self.separate = button(
            "Separate",
            "Move the selected samples to a data set of their own, such as a blank to subtract.",
            lambda: self.commands.separate(self.samples.chosen),
        )
        self.join = button("Join…", JOIN_HELP, self.commands.join)
        self.clipped = QCheckBox("Boost contrast")
        self.clipped.setToolTip(
            tip("Let the highest and lowest 2% of cells share a colour, so scatter hides nothing.")
        )
        self.clipped.toggled.connect(self._show_sample)
        self.canvas = Canvas()
        self.cells = CellsView()
        self.cells_caption = label(role="muted")
        self._lay_out()
        document.changed.connect(self._offer_to_join)

    def show_data(self, data: DataSet) -> None:
        assert isinstance(data, Array)
        if self.array is None or self.array.name != data.name:
            self.clipped.setChecked(data.is_eem)
        if self.array is None or self.array.is_eem != data.is_eem:
            self._arrange(data.is_eem)
        self.array = data
        self.samples.show_samples(data)
        self.summary.setText(f"{summary(data)}.")
        excluded = f", {len(data.excluded):,} EXCLUDED" if data.excluded else ""
        marked = sum(bool(each) for at, each in enumerate(remarks(data)) if at not in data.excluded)
        title = "SAMPLE SHEET" if data.is_eem else "SAMPLES"
        self.samples_caption.setText(title + excluded + f", {marked:,} TO CHECK" * bool(marked))
        lacking = [axis.name for axis in data.axes[1:] if data.is_eem and not axis.values]
        self.no_axis.say(f"The file holds no {listed(lacking)} wavelengths." if lacking else "")
        down, across = data.axes[-2:]
        self.cells_caption.setText(f"Rows: {down.name}. Columns: {across.name}.")
        self._offer_to_join()
        self._show_sample()

    def show_rows(self, rows: Ints) -> None:
        if present := [row for row in rows.tolist() if row < self.samples.rows.rowCount()]:
            self.samples.choose(present)

    def _lay_out(self) -> None:
        axes = button("Set axes…", AXES_HELP, self.commands.set_axes)
        left, numbers = QWidget(), QWidget()
        left.setLayout(
            column(self.samples_caption, self.samples, row(self.separate, self.join, None))
        )
        numbers.setLayout(column(self.cells_caption, self.cells, spacing=2))
        self._sample, self._both = QSplitter(), QSplitter()
        self._sample.addWidget(self.canvas)
        self._sample.addWidget(numbers)
        self._both.addWidget(left)
        self._both.addWidget(self._sample)
        self._both.setStretchFactor(1, 1)
        self._both.setChildrenCollapsible(False)
        top = row(self.summary, self.clipped, axes)
        top.setStretch(0, 1)
        layout = column(top, self.no_axis, self.other_grids, self._both)
        layout.setStretch(3, 1)
        layout.setContentsMargins(8, 6, 8, 6)
        self.setLayout(layout)

    def _arrange(self, has_sheet: bool) -> None:
        """A sample sheet needs the whole width, and a plain list of names only a margin."""
        down, across = Qt.Orientation.Vertical, Qt.Orientation.Horizontal
        self._both.setOrientation(down if has_sheet else across)
        self._both.setSizes([290, 310] if has_sheet else [170, 700])
        self._sample.setOrientation(across if has_sheet else down)
        self._sample.setSizes([520, 300] if has_sheet else [420, 220])

    def _show_sample(self) -> None:
        if self.array is not None:
            sample = min(max(self.samples.currentIndex().row(), 0), len(self.array) - 1)
            figures = sample_figures(self.array, sample, self.clipped.isChecked())
            self.canvas.show_figures(figures, columns=len(figures))
            self.cells.show_sample(self.array, sample)
            self._enable()

    def _enable(self) -> None:
        self.separate.setEnabled(0 < len(self.samples.chosen) < self.samples.rows.rowCount())

    def _offer_to_join(self) -> None:
        self.join.setEnabled(self.commands.joining.isEnabled())
        waiting = [a for a in self.commands.unjoined() if all(x.values for x in a.axes[1:])]
        shown = self.array
        others = [a.name for a in waiting if shown and shown in waiting and not same_grid(a, shown)]
        verb = "is" if len(others) == 1 else "are"
        self.other_grids.say(f"{quoted(others, 4)} {verb} on another grid." if others else "")

    def _include(self, rows: list[int], included: bool) -> None:
        assert self.array is not None
        excluded = self.array.excluded - set(rows) if included else self.array.excluded | set(rows)
        verb = "Include" if included else "Exclude"
        array = with_cells(self.array, rows, "used", None) if included else self.array
        self._put(f"{verb} {counted(len(rows), 'sample')}", replace(array, excluded=excluded))

    def _choices(self, column: str) -> Mapping[str, object]:
        assert self.array is not None
        others = [each for each in self.document.session.data if each is not self.array]
        return (blank_choices if column == "blanks" else absorbance_choices)(self.array, others)

    def _edit(self, rows: list[int], column: str, value: object) -> None:
        assert self.array is not None
        if column == "dilution":
            typed, value = value, parse_dilution(str(value))
            if math.isnan(value):
                self.document.said.emit(f'"{typed}" is no dilution. Type 10 or 1:10 for tenfold.')
                return
        array = with_cells(self.array, rows, column, value)
        session = self.document.session.put_data(array)
        # What no row uses any more stays at hand, as a data set of its own.
        spare = [a for a in dropped(self.array, array) if session.data_set(a.name) is None]
        if array.checksum != self.array.checksum:
            self.document.change("Edit the sample sheet", session.add_data(spare))

    def _rename(self, row: int, name: str) -> None:
        assert self.array is not None
        self._put("Rename sample", rename_sample(self.array, row, name))

    def _put(self, text: str, array: Array) -> None:
        self.document.change(text, self.document.session.put_data(array))


class _Offer(QFrame):
    """A strip that says what stands in the way of a fit, with the button that mends it."""

    def __init__(self, verb: str, help: str, pressed: Callable[[], object]) -> None:
        super().__init__()
        self.setProperty("role", "warning")
        self.text = label(wrap=True)
        self.button = button(verb, help, pressed)
        layout = row(self.text, self.button)
        layout.setStretch(0, 1)
        layout.setContentsMargins(8, 5, 8, 5)
        self.setLayout(layout)

    def say(self, text: str) -> None:
        self.text.setText(text)
        self.setVisible(bool(text))
