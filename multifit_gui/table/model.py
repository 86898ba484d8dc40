"""A table as Qt sees it, with spare rows and columns past its end to type into."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont

from engine.data import Column, NumberColumn, Table
from engine.prose import rounded
from multifit_gui.controls import theme
from multifit_gui.controls.widgets import tip

Index = QModelIndex | QPersistentModelIndex

_SPARE_ROWS, _SPARE_COLUMNS = 100, 12
_SHOWN_DIGITS = 10
_ROOT = QModelIndex()
_ROLE = Qt.ItemDataRole
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class SheetModel(QAbstractTableModel):
    """It changes nothing itself: what is typed goes out by `typed`, and comes back by `show`."""

    typed = Signal(int, int, str)  # row, column, text

    def __init__(self) -> None:
        super().__init__()
        self.table = Table("", ())
        self._rows, self._columns = _SPARE_ROWS, _SPARE_COLUMNS
        self._struck = QFont()
        self._struck.setStrikeOut(True)
        self._answers: dict[int, Callable[[Column, int], Any]] = {
            _ROLE.DisplayRole: shown_text,
            _ROLE.EditRole: lambda column, row: column.text(row),
            _ROLE.TextAlignmentRole: _alignment,
            _ROLE.BackgroundRole: _background,
            _ROLE.ForegroundRole: self._colour,
            _ROLE.FontRole: lambda _, row: self._struck if row in self.table.excluded else None,
            _ROLE.ToolTipRole: self._tip,
        }

    def show(self, table: Table) -> None:
        """An edit of the table in view keeps the selection and the place scrolled to."""
        rows, columns = len(table) + _SPARE_ROWS, len(table.columns) + _SPARE_COLUMNS
        if table.name != self.table.name:
            self.beginResetModel()
            self.table, self._rows, self._columns = table, rows, columns
            self.endResetModel()
            return
        self.table = table
        self._set_rows(rows)
        self._set_columns(columns)
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns - 1)
        self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, columns - 1))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return self._rows

    def columnCount(self, parent: Index = _ROOT) -> int:
        return self._columns

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FLAGS

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        answer, row, place = self._answers.get(role), index.row(), index.column()
        if answer and 0 <= row < self._rows - _SPARE_ROWS and place < len(self.table.columns):
            column = self.table.columns[place]
            return answer(column, row) if row < len(column) else None
        return None

    def setData(self, index: Index, value: Any, role: int = _ROLE.EditRole) -> bool:
        if value != (self.data(index, _ROLE.EditRole) or ""):
            self.typed.emit(index.row(), index.column(), value)
        return True

    def headerData(self, at: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role not in (_ROLE.DisplayRole, _ROLE.ToolTipRole):
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(at + 1) if role == _ROLE.DisplayRole else None
        if at >= len(self.table.columns):
            return "" if role == _ROLE.DisplayRole else tip("Type or paste here to add a column.")
        column = self.table.columns[at]
        name = f"{column.name} ({column.unit})" if column.unit else column.name
        kind = "numbers" if isinstance(column, NumberColumn) else "text"
        help = f"{name}: {kind}.\nDouble-click to rename; right-click to sort or change the type."
        return name if role == _ROLE.DisplayRole else tip(help)

    def _colour(self, column: Column, row: int) -> QColor | None:
        return QColor(theme.GREY) if row in self.table.excluded else None

    def _tip(self, column: Column, row: int) -> str | None:
        if _is_stray(column, row):
            return tip(f'"{column.text(row)}" is not a number. Fits of this column skip the row.')
        if row in self.table.excluded:
            return tip("This row is excluded from fits.")
        return tip(text) if len(text := column.text(row)) > _SHOWN_DIGITS else None

    def _set_rows(self, rows: int) -> None:
        if rows > self._rows:
            self.beginInsertRows(_ROOT, self._rows, rows - 1)
            self._rows = rows
            self.endInsertRows()
        elif rows < self._rows:
            self.beginRemoveRows(_ROOT, rows, self._rows - 1)
            self._rows = rows
            self.endRemoveRows()

    def _set_columns(self, columns: int) -> None:
        if columns > self._columns:
            self.beginInsertColumns(_ROOT, self._columns, columns - 1)
            self._columns = columns
            self.endInsertColumns()
        elif columns < self._columns:
            self.beginRemoveColumns(_ROOT, columns, self._columns - 1)
            self._columns = columns
            self.endRemoveColumns()


def shown_text(column: Column, row: int) -> str:
    if isinstance(column, NumberColumn) and row not in column.stray:
        return rounded(float(column.values[row]), _SHOWN_DIGITS)
    return column.text(row).replace("\n", " ")


def _is_stray(column: Column, row: int) -> bool:
    return isinstance(column, NumberColumn) and row in column.stray


def _alignment(column: Column, row: int) -> Qt.AlignmentFlag | None:
    return _RIGHT if isinstance(column, NumberColumn) and row not in column.stray else None


def _background(column: Column, row: int) -> QColor | None:
    return QColor(theme.colours().problem_tint) if _is_stray(column, row) else None
