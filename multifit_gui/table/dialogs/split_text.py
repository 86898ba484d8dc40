"""Asks where to split a column's text, and shows the parts of its first cell."""

import re

from PySide6.QtWidgets import QLineEdit, QWidget

from engine.data import Table
from engine.editing.splice import piece
from engine.editing.text import split_parts
from engine.prose import counted, quoted
from multifit_gui.table.dialogs.table_dialog import TableDialog

_PARTS = {
    "Every part": 0,
    "The first part, and the rest": 2,
    "The first two parts, and the rest": 3,
}
_ROWS_TRIED = 5000


class SplitTextDialog(TableDialog):
    def __init__(self, parent: QWidget, table: Table, place: int) -> None:
        purpose = (
            "Put the parts of each cell into new columns, such as the test and the source in "
            "TR04_SRC01_HRC02. The column itself is kept."
        )
        super().__init__(parent, "Split a text column", purpose, "Split")
        self._table = table
        self.column = self.add_choice("&Column", "The column to split.", table.names)
        self.column.setCurrentIndex(place)
        self.separator = QLineEdit()
        self.add_row("&Split at", "The text between the parts, such as _ or /.", self.separator)
        self._parts = self.add_choice("&Keep", "Which parts get a column each.", _PARTS)
        self._guess_separator()
        self.column.currentIndexChanged.connect(self._guess_separator)
        self.separator.textChanged.connect(self.refresh)
        self._parts.currentIndexChanged.connect(self.refresh)

    @property
    def most(self) -> int:
        return _PARTS[self._parts.currentText()]

    def describe(self) -> str:
        column = piece(self._table.columns[self.column.currentIndex()], 0, _ROWS_TRIED)
        parts = split_parts(column, self.separator.text(), self.most)
        cells = quoted([part.text(0) for part in parts], 8)
        return f"This adds {counted(len(parts), 'column')}. The first row gives {cells}."

    def _guess_separator(self) -> None:
        cell = self._table.columns[self.column.currentIndex()].text(0)
        found = re.search(r"[/\\]", cell) or re.search(r"[\W_]", cell)
        self.separator.setText(found[0] if found else "_")
        self.refresh()
