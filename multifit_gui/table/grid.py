"""The cells on screen, with a spreadsheet's keys and selection."""

import numpy as np
from PySide6.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QItemSelectionRange,
    QModelIndex,
    Qt,
)
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QLineEdit,
    QTableView,
    QWidget,
)

from engine.data.numeric import Ints
from engine.editing.search import edge
from multifit_gui.controls import theme
from multifit_gui.table.cell_delegate import CellDelegate
from multifit_gui.table.headers import ICON_ROOM, ColumnHeader, RowHeader
from multifit_gui.table.model import Index, SheetModel, shown_text

# Qt looks through every run of selected rows for each cell that it paints.
MOST_RUNS = 2000
_MEASURED_ROWS, _MEASURED_COLUMNS = 40, 200
_KEY, _MOVE, _HINT = Qt.Key, QAbstractItemView.CursorAction, QAbstractItemDelegate.EndEditHint
_STEPS = {
    _MOVE.MoveUp: (-1, 0),
    _MOVE.MoveDown: (1, 0),
    _MOVE.MoveLeft: (0, -1),
    _MOVE.MoveRight: (0, 1),
}
# A Mac keeps Cmd+Tab and Cmd+Space for itself, and Qt calls its Control key Meta.
_CONTROL = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.MetaModifier
_SELECT = QItemSelectionModel.SelectionFlag
_REPLACE = _SELECT.ClearAndSelect


class Grid(QTableView):
    def __init__(self, sheet: SheetModel) -> None:
        super().__init__()
        self.sheet = sheet
        self.names = ColumnHeader(sheet)
        self.setHorizontalHeader(self.names)
        self.setVerticalHeader(RowHeader(sheet))
        self.setModel(sheet)
        self._delegate = CellDelegate(self, self._end_typing)
        self.setItemDelegate(self._delegate)
        self.setWordWrap(False)
        self.setAccessibleName("Table")
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.names.done_renaming.connect(self.setFocus)
        self._tabbed_from: int | None = None  # Enter returns to where a run of Tabs began

    @property
    def cursor_cell(self) -> tuple[int, int]:
        return max(self.currentIndex().row(), 0), max(self.currentIndex().column(), 0)

    def chosen(self) -> dict[int, Ints]:
        """The selected rows of each column. A whole row or column ends where the table does."""
        table, runs = self.sheet.table, dict[int, list[Ints]]()
        for part in self._parts():
            bottom, right = part.bottom() + 1, part.right() + 1
            if part.height() == self.sheet.rowCount():
                bottom = max(len(table), 1)
            if part.width() == self.sheet.columnCount():
                right = max(len(table.columns), 1)
            rows = np.arange(part.top(), bottom)
            for place in range(part.left(), right):
                runs.setdefault(place, []).append(rows)
        row, place = self.cursor_cell
        return {at: _union(runs[at]) for at in sorted(runs)} or {place: np.array([row])}

    def chosen_rows(self) -> Ints:
        """The table's rows that have a selected cell."""
        runs: list[Ints] = [np.arange(part.top(), part.bottom() + 1) for part in self._parts()]
        rows = _union(runs or [np.array([self.cursor_cell[0]])])
        return rows[rows < len(self.sheet.table)]

    def chosen_columns(self) -> list[int]:
        """The table's columns that have a selected cell."""
        places = {at for part in self._parts() for at in range(part.left(), part.right() + 1)}
        width = len(self.sheet.table.columns)
        return sorted(place for place in places or {self.cursor_cell[1]} if place < width)

    def go_to(self, row: int, place: int, height: int = 1, width: int = 1) -> None:
        """Put the cursor on a cell, and select a block from there."""
        corner = self.sheet.index(row, place)
        far = self.sheet.index(row + height - 1, place + width - 1)
        self.selectionModel().setCurrentIndex(corner, _REPLACE)
        self.selectionModel().select(QItemSelection(corner, far), _REPLACE)
        self.scrollTo(corner)

    def open_cell(self) -> None:
        """Edit the text of the cell under the cursor, from its end."""
        self._delegate.typing_over = False
        self.edit(self.currentIndex())
        if isinstance(box := self.indexWidget(self.currentIndex()), QLineEdit):
            box.end(False)

    def select_rows(self, rows: Ints) -> int:
        """Select rows and scroll to the first; how many, which is fewer past MOST_RUNS runs."""
        rows = np.unique(rows[rows < len(self.sheet.table)])
        if not len(rows):
            return 0
        runs = np.split(rows, np.flatnonzero(np.diff(rows) > 1)[:MOST_RUNS] + 1)[:MOST_RUNS]
        index, last = self.sheet.index, self.sheet.columnCount() - 1
        selection = QItemSelection()
        for run in runs:
            selection.select(index(int(run[0]), 0), index(int(run[-1]), last))
        self.go_to(int(rows[0]), 0)
        self.selectionModel().select(selection, _REPLACE)
        self.scrollTo(self.currentIndex(), QAbstractItemView.ScrollHint.PositionAtCenter)
        return sum(map(len, runs))

    def fit_columns(self) -> None:
        """Size the columns to suit their names and first cells."""
        measure = self.fontMetrics().horizontalAdvance
        for place, column in enumerate(self.sheet.table.columns[:_MEASURED_COLUMNS]):
            cells = [shown_text(column, row) for row in range(min(len(column), _MEASURED_ROWS))]
            name = measure(self.sheet.headerData(place, Qt.Orientation.Horizontal)) + ICON_ROOM
            wanted = min(max([name, *map(measure, cells)]) + 14, 280)
            self.setColumnWidth(place, max(wanted, self.names.defaultSectionSize()))

    def sizeHintForColumn(self, column: int) -> int:
        return super().sizeHintForColumn(column) + ICON_ROOM

    def moveCursor(
        self, action: QAbstractItemView.CursorAction, modifiers: Qt.KeyboardModifier
    ) -> QModelIndex:
        table, (row, place) = self.sheet.table, self.cursor_cell
        control = bool(modifiers & Qt.KeyboardModifier.ControlModifier)
        if action != _MOVE.MoveNext:
            self._tabbed_from = None
        elif self._tabbed_from is None:
            self._tabbed_from = place
        if control and action in _STEPS:
            return self.sheet.index(*edge(table, (row, place), _STEPS[action]))
        if action == _MOVE.MoveEnd:
            last = max(len(table) - 1, 0) if control else row
            return self.sheet.index(last, max(len(table.columns) - 1, 0))
        return super().moveCursor(action, modifiers)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        control = bool(event.modifiers() & _CONTROL)
        row, place = self.cursor_cell
        if event.key() in (_KEY.Key_Return, _KEY.Key_Enter):
            self._enter(-1 if shift else 1)
        elif event.key() == _KEY.Key_Space and (shift or control):
            first = self.sheet.index(row, 0) if shift else self.sheet.index(0, place)
            whole = _SELECT.Rows if shift else _SELECT.Columns
            self.selectionModel().select(first, _REPLACE | whole)
        elif event.key() in (_KEY.Key_Tab, _KEY.Key_Backtab) and control:
            QWidget.focusNextPrevChild(self, not shift)
        elif event.key() == _KEY.Key_F2:
            self.open_cell()
        else:
            self._delegate.typing_over = True
            super().keyPressEvent(event)

    def selectionCommand(
        self, index: Index, event: QEvent | None = None
    ) -> QItemSelectionModel.SelectionFlag:
        # Qt reads Ctrl and a key as "leave the selection"; a spreadsheet takes it along.
        if isinstance(event, QKeyEvent):
            extends = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            if extends and event.key() != _KEY.Key_Backtab:
                return _SELECT.SelectCurrent
            return _REPLACE
        return super().selectionCommand(index, event)

    def keyboardSearch(self, search: str) -> None:
        """Keys type into cells; they never jump to one."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._tabbed_from, self._delegate.typing_over = None, False
        super().mousePressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            pen = QPen(QColor(theme.colours().accent if self.hasFocus() else theme.GREY), 2)
            pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
            painter.setPen(pen)
            painter.drawRect(self.visualRect(self.currentIndex()).adjusted(1, 1, -1, -1))

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self.names.viewport().update()
        self.verticalHeader().viewport().update()

    def _end_typing(self, box: QWidget, event: QKeyEvent) -> None:
        """Keep what was typed, then move as the key says."""
        self.commitData(box)
        self.closeEditor(box, _HINT.NoHint)
        self.keyPressEvent(event)

    def _enter(self, step: int) -> None:
        row, place = self.cursor_cell
        place, self._tabbed_from = place if self._tabbed_from is None else self._tabbed_from, None
        self.go_to(min(max(row + step, 0), self.sheet.rowCount() - 1), place)

    def _parts(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(at) for at in range(selection.count())]


def _union(runs: list[Ints]) -> Ints:
    return runs[0] if len(runs) == 1 else np.unique(np.concatenate(runs))
