"""The bar that finds text or a number in the table, and replaces it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from engine.data import Table
from engine.editing.search import find_text
from engine.editing.text import replace_text
from engine.prose import counted
from multifit_gui.controls.widgets import button, column, label, row, tip
from multifit_gui.table.edit_recorder import EditRecorder
from multifit_gui.table.grid import Grid


class FindBar(QWidget):
    def __init__(self, grid: Grid, edits: EditRecorder) -> None:
        super().__init__()
        self._grid, self._edits = grid, edits
        self.box = QLineEdit(placeholderText="Text or a number")
        self.box.setAccessibleName("Find")
        self.box.setToolTip(tip("Part of a label in any case, or a number: 3.14 finds 3.14159."))
        self.count = label(role="muted")
        self.count.setMinimumWidth(90)
        self.box.textEdited.connect(self.count.clear)
        finding = row(
            self.box,
            self.count,
            button("Next", "Go to the next cell that matches (Enter).", self.next),
            button("Previous", "Go to the one before (Shift+Enter).", lambda: self.next(True)),
            button("Close", "Close this bar (Escape).", self._close),
        )
        self.new = QLineEdit(placeholderText="Replace with")
        self.new.setAccessibleName("Replace with")
        self.new.setToolTip(
            tip("Leave it empty to delete what is found. Numbers must match whole.")
        )
        self.one_column = QCheckBox("This column only")
        self.one_column.setToolTip(tip("Replace only in the column that has the cursor."))
        every = button("Replace all", "Replace every match, as one step to undo.", self._replace)
        self._replacing = QWidget()
        self._replacing.setLayout(row(self.new, self.one_column, every))
        layout = column(finding, self._replacing, spacing=4)
        layout.setContentsMargins(6, 4, 6, 4)
        self.setLayout(layout)
        self.hide()

    def open(self, replacing: bool = False) -> None:
        self._replacing.setVisible(replacing)
        self.show()
        self.box.setFocus()
        self.box.selectAll()

    def next(self, backwards: bool = False) -> None:
        if not self.box.text().strip():
            self.open(self._replacing.isVisible())
            return
        self.show()
        found = find_text(
            self._grid.sheet.table, self.box.text(), self._grid.cursor_cell, backwards
        )
        self.count.setText(f"{found[1]:,} of {found[2]:,}" if found else "Not found")
        if found:
            self._grid.go_to(*found[0])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.next(bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        elif event.key() == Qt.Key.Key_Escape:
            self._close()
        else:
            super().keyPressEvent(event)

    def _replace(self) -> None:
        def edit(table: Table, mark: str) -> Table:
            cursor, every = self._grid.cursor_cell[1], not self.one_column.isChecked()
            places = [at for at in range(len(table.columns)) if every or at == cursor]
            table, count = replace_text(table, self.box.text(), self.new.text(), places, mark)
            self.count.setText(f"{counted(count, 'cell')} changed" if count else "Not found")
            return table

        self._edits.make_reading("Replace", edit)

    def _close(self) -> None:
        self._grid.setFocus()
        self.hide()
