"""The bar that finds text or a number in the table."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from engine.editing.search import find_text
from multifit_gui.table.grid import Grid
from multifit_gui.widgets import button, label, row, tip


class FindBar(QWidget):
    def __init__(self, grid: Grid) -> None:
        super().__init__()
        self._grid = grid
        self.box = QLineEdit(placeholderText="Text or a number")
        self.box.setAccessibleName("Find")
        self.box.setToolTip(tip("Part of a label in any case, or a number: 3.14 finds 3.14159."))
        self.count = label(role="muted")
        self.count.setMinimumWidth(90)
        self.box.textEdited.connect(self.count.clear)
        layout = row(
            self.box,
            self.count,
            button("Next", "Go to the next cell that matches (Enter).", self.next),
            button("Previous", "Go to the one before (Shift+Enter).", lambda: self.next(True)),
            button("Close", "Close this bar (Escape).", self._close),
        )
        layout.setContentsMargins(6, 4, 6, 4)
        self.setLayout(layout)
        self.hide()

    def open(self) -> None:
        self.show()
        self.box.setFocus()
        self.box.selectAll()

    def next(self, backwards: bool = False) -> None:
        if not self.box.text().strip():
            self.open()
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

    def _close(self) -> None:
        self._grid.setFocus()
        self.hide()
