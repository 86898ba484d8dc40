"""A file's rows as they were saved, over which the user can drag to say where a table is."""

from contextlib import suppress
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTableView, QWidget

from engine.data.readers.base import Part, ReadOptions
from engine.data.readers.cell_ranges import cell_range, column_letters, range_text
from engine.errors import InputError
from multifit_gui.controls import theme
from multifit_gui.controls.widgets import button, column, label, row
from multifit_gui.importing.cells import MOST_COLUMNS, Grid, Index

_ROLE = Qt.ItemDataRole
_ROOT = QModelIndex()
_HINT = "Drag over a table, names included, to say where it is."


class SavedCells(QAbstractTableModel):
    """Cells by their places in the file, each row marked with the part it was given."""

    def __init__(self, part: Part, options: ReadOptions) -> None:
        super().__init__()
        self._rows, self._options, self.margin = part.top, options, part.margin
        self.whole_width = max(map(len, part.top), default=0)
        self.top, bottom, left, right = 0, None, 0, self.margin + self.whole_width
        with suppress(InputError):
            self.top, bottom, left, right = cell_range(options.cells or "")
        first = options.first_row - 1 if options.first_row else self.top
        self._data_rows = range(first, options.last_row or bottom or len(part.top))
        self._columns = range(left - self.margin, right - self.margin)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self._rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return min(MOST_COLUMNS, self.whole_width)

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        cells, at = self._rows[index.row()], index.column()
        use = self._use(index.row()) if at in self._columns else "skipped"
        if role == _ROLE.DisplayRole:
            return cells[at][:200] if at < len(cells) else ""
        if role == _ROLE.BackgroundRole and use in ("names", "units"):
            return QColor(theme.colours().good_tint)
        if role == _ROLE.ForegroundRole and use == "skipped":
            return QColor(theme.GREY)
        return None

    def headerData(self, at: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != _ROLE.DisplayRole:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return column_letters(self.margin + at + 1)
        return f"{at + 1}  {self._use(at)}".strip()

    def _use(self, at: int) -> str:
        options = self._options
        if at + 1 in (options.names_row, options.units_row):
            return "names" if at + 1 == options.names_row else "units"
        return "" if at in self._data_rows else "skipped"


class Saved(QWidget):
    used = Signal(str)  # a range of cells, for the table that is shown
    added = Signal(str)  # for a further one

    def __init__(self) -> None:
        super().__init__()
        self.grid = Grid("As saved")
        self.grid.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.grid.horizontalHeader().setMaximumSectionSize(130)  # a title must not widen a column
        self._hint = label(_HINT, "muted", wrap=True)
        self._range = ""
        self._buttons = (
            button(
                "Use as the table",
                "Read the selected cells in place of this table.",
                lambda: self.used.emit(self._range),
            ),
            button(
                "Add as another",
                "Keep this table, and read the selected cells as a further one.",
                lambda: self.added.emit(self._range),
            ),
        )
        for each in self._buttons:
            each.setAutoDefault(False)
        foot = row(self._hint, *self._buttons)
        foot.setStretchFactor(self._hint, 1)
        foot.setContentsMargins(6, 0, 6, 6)
        self.setLayout(column(self.grid, foot))

    def show_part(self, part: Part, options: ReadOptions) -> None:
        self._cells = cells = SavedCells(part, options)
        self.grid.show_cells(cells)
        self.grid.selectionModel().selectionChanged.connect(self._selected)
        self._scroll()
        self._selected()

    def showEvent(self, event: object) -> None:
        self._scroll()

    def _scroll(self) -> None:
        title = self._cells.index(max(0, self._cells.top - 2), 0)
        self.grid.scrollTo(title, QTableView.ScrollHint.PositionAtTop)

    def _selected(self) -> None:
        cells, self._range = self._cells, ""
        selection = self.grid.selectionModel().selection()
        if not selection.isEmpty():
            each = selection.first()
            # The file may go on beyond the last row and column that are shown.
            bottom = None if each.bottom() + 1 == cells.rowCount() else each.bottom() + 1
            right = cells.whole_width if each.right() + 1 == MOST_COLUMNS else each.right() + 1
            left, right = cells.margin + each.left(), cells.margin + right
            self._range = range_text(each.top(), bottom, left, right) if each.height() > 1 else ""
        to_end = ", to the last row" if self._range[-1:].isalpha() else ""
        self._hint.setText(f"Selected: {self._range}{to_end}" if self._range else _HINT)
        for action in self._buttons:
            action.setEnabled(bool(self._range))
