"""The numbers of a matrix, or of one sample of a three-way array, as a table."""

import math
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QLocale,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
)
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QTableView

from engine.data import Array
from engine.data.reshape import position_text
from engine.prose import exact, rounded
from multifit_gui.controls import theme
from multifit_gui.controls.widgets import tip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
_ROLE = Qt.ItemDataRole


class Cells(QAbstractTableModel):
    def __init__(self, array: Array, sample: int) -> None:
        super().__init__()
        is_matrix = array.values.ndim == 2
        self.values = array.values if is_matrix else array.values[sample]
        self.axes = array.axes[-2:]
        self._excluded = array.excluded if is_matrix else frozenset()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else int(self.values.shape[0])

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else int(self.values.shape[1])

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        value = self.values[index.row(), index.column()]
        if role == _ROLE.DisplayRole:
            return rounded(value)
        if role == _ROLE.ToolTipRole:
            return exact(value) or "Missing or saturated: this cell takes no part in a fit."
        if role == _ROLE.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == _ROLE.BackgroundRole and math.isnan(value):
            return QColor(theme.colours().warning_tint)
        if role == _ROLE.ForegroundRole and index.row() in self._excluded:
            return QColor(theme.GREY)
        return None

    def headerData(self, at: int, side: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        axis = self.axes[side == Qt.Orientation.Horizontal]
        if role == _ROLE.DisplayRole:
            return rounded(axis.values[at]) if axis.values else position_text(axis, at)
        if role == _ROLE.ToolTipRole:
            return tip(f"{axis.name} {axis.text(at)} {axis.unit}")
        return None


class CellsView(QTableView):
    """Copy puts the selected block on the clipboard at full precision, ready for a spreadsheet."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Values")
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.horizontalHeader().setDefaultSectionSize(88)
        self.verticalHeader().setDefaultSectionSize(22)
        self.verticalHeader().setMaximumWidth(200)
        self._cells: Cells | None = None

    def show_sample(self, array: Array, sample: int) -> None:
        bars = (self.horizontalScrollBar(), self.verticalScrollBar())
        scrolled = [bar.value() for bar in bars]
        cells = Cells(array, sample)
        self.setModel(cells)
        self._cells = cells  # the view does not own its model
        for bar, value in zip(bars, scrolled, strict=True):
            bar.setValue(value)

    def copy(self) -> None:
        selection = self.selectionModel().selection()
        if self._cells is not None and not selection.isEmpty():
            part = selection.first()
            block = self._cells.values[part.top() : part.bottom() + 1]
            lines = ("\t".join(map(exact, row[part.left() : part.right() + 1])) for row in block)
            text = "\n".join(lines) + "\n"
            # A spreadsheet reads pasted numbers with the computer's decimal mark.
            QApplication.clipboard().setText(text.replace(".", QLocale().decimalPoint()))

    def event(self, event: QEvent) -> bool:
        # Claimed here, or else the Edit menu's Copy, which is the table editor's, would take it.
        if event.type() == QEvent.Type.ShortcutOverride and _is_copy(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if _is_copy(event):
            self.copy()
        else:
            super().keyPressEvent(event)


def _is_copy(event: QEvent) -> bool:
    return isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Copy)
