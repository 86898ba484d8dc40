"""The list of an array's samples, where they are chosen, excluded and renamed."""

from collections.abc import Iterable
from itertools import groupby

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from engine.data import Array
from multifit_gui import theme
from multifit_gui.widgets import tip


class SampleList(QListWidget):
    ticked = Signal(object, bool)  # samples, and whether they are to take part in fits
    renamed = Signal(int, str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Samples")
        self.setToolTip(
            tip(
                "Click a sample to see it. Untick it to leave it out of fits. Double-click renames."
            )
        )
        self.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.setUniformItemSizes(True)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._array: Array | None = None
        self.itemChanged.connect(self._changed)

    @property
    def chosen(self) -> list[int]:
        return sorted(index.row() for index in self.selectedIndexes())

    def show_samples(self, array: Array) -> None:
        """Items are kept while the data set is the same one, so that the selection stays."""
        before, self._array = self._array, array
        with QSignalBlocker(self):
            if before is None or (before.name, len(before)) != (array.name, len(array)):
                self.clear()
                self.addItems([""] * len(array))
                self.setCurrentRow(0)
                before = None
            rows: Iterable[int] = range(len(array))
            if before is not None and before.axes[0] is array.axes[0]:
                rows = before.excluded ^ array.excluded
            for row in rows:
                item, excluded = self.item(row), row in array.excluded
                item.setText(array.axes[0].text(row))
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
                item.setCheckState(Qt.CheckState.Unchecked if excluded else Qt.CheckState.Checked)
                item.setForeground(QBrush(QColor(theme.GREY)) if excluded else QBrush())

    def choose(self, rows: list[int]) -> None:
        selection = QItemSelection()
        for _, run in groupby(enumerate(sorted(rows)), lambda each: each[1] - each[0]):
            neighbours = [row for _, row in run]
            selection.select(*(self.model().index(neighbours[end], 0) for end in (0, -1)))
        self.setCurrentRow(rows[0])
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _changed(self, item: QListWidgetItem) -> None:
        assert self._array is not None
        row, included = self.row(item), item.checkState() == Qt.CheckState.Checked
        name = self._array.axes[0].text(row)
        if included == (row in self._array.excluded):
            self.ticked.emit(self.chosen if item.isSelected() else [row], included)
        elif item.text().strip() in ("", name):
            with QSignalBlocker(self):
                item.setText(name)
        else:
            self.renamed.emit(row, item.text().strip())
