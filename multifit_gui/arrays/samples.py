"""An array's samples, a row each. For excitation-emission matrices it is the sample sheet."""

from collections.abc import Callable, Iterable, Mapping
from itertools import groupby
from typing import Any

from PySide6.QtCore import (
    QAbstractItemModel,
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QStyledItemDelegate, QTreeView, QWidget

from engine.data import Array
from engine.data.samples.sheet import blank_names, remarks
from engine.prose import rounded
from multifit_gui.arrays.cells import ROOT, Index
from multifit_gui.controls import theme
from multifit_gui.controls.widgets import ComboBox, tip

_ROLE = Qt.ItemDataRole
# By the sheet's name for each column: its heading, and what it is for.
COLUMNS = {
    "used": ("Sample", "Untick a sample to leave it out of fits. Double-click renames it."),
    "file": ("EEM file", "The file that the sample's intensities were read from."),
    "blanks": ("Blank", "Double-click to choose the blank of all the selected samples."),
    "absorbance": ("Absorbance", "Double-click to choose the sample's absorbance spectrum."),
    "dilution": ("Dilution", "How many times the sample was diluted: 10 or 1:10 for tenfold."),
    "remarks": ("Remarks", "What is missing or doubtful. Confirm or correct its cell to clear it."),
}
_KEYS = list(COLUMNS)
_WIDEST = 130  # pixels, until the user drags a column wider
_LONG_NAME = 12  # characters
Choices = Callable[[str], Mapping[str, object]]


class SampleSheet(QTreeView):
    """`choices` gives what can be chosen in a column, by the words shown for it."""

    ticked = Signal(object, bool)  # samples, and whether they are to take part in fits
    renamed = Signal(int, str)
    edited = Signal(object, str, object)  # samples, the column, and what was chosen or typed

    def __init__(self, choices: Choices) -> None:
        super().__init__()
        self.setAccessibleName("Samples")
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setSelectionMode(QTreeView.SelectionMode.ExtendedSelection)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.rows = _Rows(self)
        self.setModel(self.rows)
        self.setItemDelegate(_Chooser(self, choices))

    @property
    def chosen(self) -> list[int]:
        return sorted(index.row() for index in self.selectionModel().selectedRows())

    def show_samples(self, array: Array) -> None:
        """The selection stays while the data set is the same one."""
        if self.rows.show(array):
            self.setCurrentIndex(self.rows.index(int(array.included.argmax()), 0))
            self.setHeaderHidden(not array.is_eem)
            for column in range(self.rows.columnCount() - 1):
                width = max(self.sizeHintForColumn(column), self.header().sectionSizeHint(column))
                self.setColumnWidth(column, min(width + 12, _WIDEST if column else 2 * _WIDEST))

    def choose(self, rows: list[int]) -> None:
        selection, how = QItemSelection(), QItemSelectionModel.SelectionFlag
        for _, run in groupby(enumerate(sorted(rows)), lambda each: each[1] - each[0]):
            neighbours = [row for _, row in run]
            selection.select(*(self.rows.index(neighbours[end], 0) for end in (0, -1)))
        self.setCurrentIndex(self.rows.index(rows[0], 0))
        self.selectionModel().select(selection, how.ClearAndSelect | how.Rows)

    def with_selected(self, row: int) -> list[int]:
        return self.chosen if row in self.chosen else [row]


class _Rows(QAbstractTableModel):
    """It changes nothing itself: the view's signals go to the document, which shows the result."""

    def __init__(self, view: SampleSheet) -> None:
        super().__init__(view)
        self._view = view
        self.array: Array | None = None
        self._remarks: list[dict[str, str]] = []

    def show(self, array: Array) -> bool:
        """Whether it is another data set than before."""
        old = self.array
        new = not old or (old.name, len(old), old.is_eem) != (array.name, len(array), array.is_eem)
        if new:
            self.beginResetModel()
        self.array, self._remarks = array, remarks(array) if array.is_eem else []
        if new:
            self.endResetModel()
        else:
            self.dataChanged.emit(
                self.index(0, 0), self.index(len(array) - 1, self.columnCount() - 1)
            )
        return new

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() or self.array is None else len(self.array)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(COLUMNS) if self.array is not None and self.array.is_eem else 1

    def headerData(self, at: int, side: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        heading, help = COLUMNS[_KEYS[at]]
        return (
            heading
            if role == _ROLE.DisplayRole
            else tip(help)
            if role == _ROLE.ToolTipRole
            else None
        )

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags, key = super().flags(index), _KEYS[index.column()]
        if key == "used":
            flags |= Qt.ItemFlag.ItemIsUserCheckable
        return flags if key in ("file", "remarks") else flags | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        assert self.array is not None
        row, key = index.row(), _KEYS[index.column()]
        excluded = row in self.array.excluded
        doubts = self._remarks[row] if self._remarks else {}
        if role in (_ROLE.DisplayRole, _ROLE.EditRole):
            text, name = self._text(row, key, doubts.values()), self.array.axes[0].text(row)
            # Of a file that is named for its sample, only the rest tells anything.
            repeats = (
                key != "used" and len(name) > _LONG_NAME and text.startswith(name) and text != name
            )
            return f"…{text.removeprefix(name)}" if repeats and role == _ROLE.DisplayRole else text
        if role == _ROLE.ToolTipRole:
            lines = (self._text(row, key, doubts.values()), doubts.get(key), COLUMNS[key][1])
            return tip("\n".join(filter(None, lines)))
        if role == _ROLE.CheckStateRole and key == "used":
            return Qt.CheckState.Unchecked if excluded else Qt.CheckState.Checked
        if role == _ROLE.ForegroundRole and excluded:
            return QColor(theme.GREY)
        if (
            role == _ROLE.BackgroundRole
            and not excluded
            and (key in doubts or (key == "remarks" and doubts))
        ):
            return QColor(theme.colours().warning_tint)
        return None

    def setData(self, index: Index, value: Any, role: int = _ROLE.EditRole) -> bool:
        row, key, view = index.row(), _KEYS[index.column()], self._view
        if role == _ROLE.CheckStateRole:
            view.ticked.emit(view.with_selected(row), Qt.CheckState(value) == Qt.CheckState.Checked)
        elif key != "used":
            view.edited.emit(view.with_selected(row), key, value)
        elif value.strip() not in ("", self.data(index)):
            view.renamed.emit(row, value.strip())
        return True

    def _text(self, at: int, key: str, doubts: Iterable[str]) -> str:
        assert self.array is not None
        row = self.array.row(at)
        blank = "By the instrument" if "blank" in row.applied else blank_names(row.blanks)
        said = "; ".join(doubts)
        return {
            "used": self.array.axes[0].text(at),
            "file": row.file.rpartition("/")[2],
            "blanks": blank,
            "absorbance": row.absorbance.name if row.absorbance else "",
            "dilution": rounded(row.dilution),
            "remarks": said[:1].upper() + said[1:],
        }[key]


class _Chooser(QStyledItemDelegate):
    """A list for the blank and the absorbance; the other cells are typed in."""

    def __init__(self, view: SampleSheet, choices: Choices) -> None:
        super().__init__(view)
        self._choices = choices
        self._options: Mapping[str, object] = {}

    def initStyleOption(self, option: Any, index: Index) -> None:
        super().initStyleOption(option, index)
        if _KEYS[index.column()] == "remarks":
            option.textElideMode = Qt.TextElideMode.ElideRight

    def sizeHint(self, option: Any, index: Index) -> QSize:
        return super().sizeHint(option, index) + QSize(0, 6)

    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        if (key := _KEYS[index.column()]) not in ("blanks", "absorbance"):
            return super().createEditor(parent, option, index)
        self._options = self._choices(key)
        box = ComboBox()
        box.setParent(parent)
        box.setAccessibleName(COLUMNS[key][0])
        box.addItems(list(self._options))
        box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0) + 24, 500))
        box.activated.connect(lambda: self._done(box))
        return box

    def _done(self, box: ComboBox) -> None:
        box.setProperty("chosen", True)
        self.commitData.emit(box)
        self.closeEditor.emit(box)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, ComboBox):
            editor.setCurrentIndex(max(editor.findText(index.data(_ROLE.EditRole)), 0))
        else:
            super().setEditorData(editor, index)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if not isinstance(editor, ComboBox):
            super().setModelData(editor, model, index)
        elif editor.property("chosen"):  # a list that was only looked at changes nothing
            model.setData(index, self._options[editor.currentText()])
