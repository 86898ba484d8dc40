"""The table editor: the grid, the buttons above it and the notes beneath it."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QMenu, QToolBar, QWidget

from engine.data import DataSet, Table
from engine.data.numeric import Ints
from engine.editing import search
from engine.editing.retyping import looks_like_numbers
from engine.prose import counted
from multifit_gui.controls.widgets import button, column, label, row
from multifit_gui.document import Document
from multifit_gui.table.actions import TableActions
from multifit_gui.table.commands import catalog
from multifit_gui.table.commands.cells import CellCommands
from multifit_gui.table.commands.rows_and_columns import ColumnCommands, RowCommands
from multifit_gui.table.edit_recorder import EditRecorder
from multifit_gui.table.find_bar import FindBar
from multifit_gui.table.grid import Grid
from multifit_gui.table.model import SheetModel
from multifit_gui.viewer import DataViewer
from multifit_gui.worker import Worker


class TableEditor(DataViewer):
    def __init__(self, document: Document, worker: Worker) -> None:
        super().__init__(document, worker)
        self.sheet = SheetModel()
        self.grid = Grid(self.sheet)
        edits = EditRecorder(self.grid, document, worker)
        self.cells = CellCommands(self.grid, edits)
        self.rows = RowCommands(self.grid, edits)
        self.columns = ColumnCommands(self.grid, edits)
        self.find_bar = FindBar(self.grid, edits)
        self.tools = QToolBar()
        self.tools.setIconSize(QSize(18, 18))
        self.tools.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.summary = label(role="muted")
        self.summary.setMinimumWidth(40)
        self.strays = button("", "Go to the next highlighted cell.", self._next_stray, "link")
        self.excluded = button("", "Select the rows that fits leave out.", self._excluded, "link")
        help = "This column is text, so it cannot be fitted, yet most of its cells are numbers."
        self.retype = button("Make this column numbers", help, self.columns.to_numbers, "link")
        notes = row(self.summary, None, self.retype, self.strays, self.excluded)
        notes.setContentsMargins(8, 3, 6, 3)
        self.setLayout(column(self.tools, self.find_bar, self.grid, notes, spacing=0))
        self.setFocusProxy(self.grid)
        self._actions: TableActions | None = None
        self.sheet.typed.connect(self.cells.type_in)
        self.grid.names.renamed.connect(self.columns.rename)
        self.grid.selectionModel().currentColumnChanged.connect(self._write_notes)

    def show_data(self, data: DataSet) -> None:
        assert isinstance(data, Table)
        before = self.sheet.table
        self.sheet.show(data)
        other = data.name != before.name
        if other:
            self.grid.go_to(0, 0)
        if other or data.names != before.names:
            self.grid.fit_columns()
        self.grid.updateGeometries()  # the row numbers may have gained a digit
        self.grid.verticalHeader().viewport().update()
        self._write_notes()

    def show_rows(self, rows: Ints) -> None:
        selected = self.grid.select_rows(rows)
        if selected < len(np.unique(rows[rows < len(self.sheet.table)])):
            self.document.said.emit(f"The first {selected:,} of {len(rows):,} rows are selected.")

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        # The commands are made with the window, long before a table is first shown.
        if self._actions is None and (actions := self.window().findChild(TableActions)):
            self._actions = actions
            self._offer(actions)
        if self._actions is not None:
            parts = self.grid, self.cells, self.rows, self.columns, self.find_bar
            self._actions.serve(catalog.EditorParts(*parts))

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if self._actions is not None:
            self._actions.serve(None)

    def _offer(self, actions: TableActions) -> None:
        self.tools.addActions(actions.named(catalog.BUTTONS))
        self.grid.addActions(actions.named(" ".join(catalog.COMMANDS)))
        self.find_bar.box.addActions(actions.named("find_next"))
        numbers, names = self.grid.verticalHeader(), self.grid.names
        self._on_right_click(self.grid, catalog.ON_CELLS, lambda x, y: None)
        self._on_right_click(
            numbers, catalog.ON_ROWS, lambda x, y: self._reach_row(numbers.logicalIndexAt(y))
        )
        self._on_right_click(
            names, catalog.ON_COLUMNS, lambda x, y: self._reach_column(names.logicalIndexAt(x))
        )

    def _on_right_click(
        self, widget: QWidget, groups: Sequence[str], select: Callable[[int, int], None]
    ) -> None:
        assert self._actions is not None
        menu = QMenu(self)
        self._actions.fill(menu, groups)
        widget.customContextMenuRequested.connect(lambda at: select(at.x(), at.y()))
        widget.customContextMenuRequested.connect(lambda at: menu.popup(widget.mapToGlobal(at)))

    def _reach_row(self, row: int) -> None:
        if not self.grid.selectionModel().isSelected(self.sheet.index(row, 0)):
            self.grid.selectRow(row)

    def _reach_column(self, place: int) -> None:
        if place not in self.grid.chosen_columns():
            self.grid.selectColumn(place)

    def _write_notes(self) -> None:
        table, place = self.sheet.table, self.grid.cursor_cell[1]
        size = f"{counted(len(table), 'row')}, {counted(len(table.columns), 'column')}"
        self.summary.setText(size if len(table) else "Type in a cell, or paste from a spreadsheet.")
        strays = search.count_strays(table)
        words = "1 cell is not a number" if strays == 1 else f"{strays:,} cells are not numbers"
        self.strays.setText(words)
        self.strays.setVisible(strays > 0)
        self.excluded.setText(f"{counted(len(table.excluded), 'row')} excluded")
        self.excluded.setVisible(bool(table.excluded))
        inside = place < len(table.columns)
        self.retype.setVisible(inside and looks_like_numbers(table.columns[place]))
        self.summary.setMinimumHeight(self.strays.sizeHint().height())

    def _next_stray(self) -> None:
        if found := search.find_stray(self.sheet.table, self.grid.cursor_cell):
            self.grid.go_to(*found[0])
            self.grid.setFocus()

    def _excluded(self) -> None:
        self.show_rows(np.array(sorted(self.sheet.table.excluded)))
        self.grid.setFocus()
