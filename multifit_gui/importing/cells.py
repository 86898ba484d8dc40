"""The preview's grid of the data as understood."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTableView

from engine.data import NumberColumn, Table
from engine.data.quantities import kind_of
from multifit_gui.controls import theme
from multifit_gui.controls.widgets import tip
from multifit_gui.table.model import shown_text

FIRST_ROWS, LAST_ROWS = 500, 50
MOST_COLUMNS = 500
_ROLE = Qt.ItemDataRole
_ROOT = QModelIndex()
Index = QModelIndex | QPersistentModelIndex


class UnderstoodCells(QAbstractTableModel):
    """A table's first and last rows: the last show whether a total was taken for data."""

    def __init__(self, table: Table, headings: bool) -> None:
        super().__init__()
        self._columns = table.columns[:MOST_COLUMNS]
        self._headings, self._excluded = headings, table.excluded
        first = range(min(len(table), FIRST_ROWS))
        self._rows = [*first, *range(max(len(first), len(table) - LAST_ROWS), len(table))]

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self._rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self._columns)

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        column, row = self._columns[index.column()], self._rows[index.row()]
        if role == _ROLE.DisplayRole:
            return shown_text(column, row)
        if role == _ROLE.ForegroundRole and row in self._excluded:
            return QColor(theme.GREY)
        if not isinstance(column, NumberColumn):
            return None
        if role == _ROLE.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if row in column.stray and role == _ROLE.BackgroundRole:
            return QColor(theme.colours().warning_tint)
        if row in column.stray and role == _ROLE.ToolTipRole:
            return tip("This is not a number. It is kept, and fits leave its row out.")
        return None

    def headerData(self, at: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != _ROLE.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            row = self._rows[at]
            return f"{row + 1:,}  excluded" if row in self._excluded else f"{row + 1:,}"
        column = self._columns[at]
        kind = "numbers" if isinstance(column, NumberColumn) else "labels"
        kind = f"{kind_of(column)}s" if kind_of(column) else kind
        beneath = f"{kind}, {column.unit}" if column.unit else kind
        return f"{column.name}\n({beneath})" if self._headings else column.name


class Grid(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setResizeContentsPrecision(30)
        self.horizontalHeader().setMaximumSectionSize(260)
        self.horizontalHeader().setHighlightSections(False)
        self._cells: QAbstractTableModel | None = None

    def show_cells(self, cells: QAbstractTableModel) -> None:
        self.setModel(cells)
        self._cells = cells  # the view does not keep its model alive
        for at in range(min(cells.columnCount(), 40)):
            self.resizeColumnToContents(at)
            self.setColumnWidth(at, max(64, self.columnWidth(at) + 12))
