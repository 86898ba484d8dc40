"""A matrix or three-way array from a table, however the table is laid out."""

from PySide6.QtWidgets import QWidget

from engine.data import Array, NumberColumn, Table, TextColumn
from engine.data.reshape import (
    array_from_columns,
    array_from_long_table,
    array_from_table,
    measured_columns,
    runs_down,
)
from engine.errors import InputError
from multifit_gui.arrays.dialog import ArrayDialog
from multifit_gui.controls.widgets import ComboBox

_ROWS, _COLUMNS, _CELLS = range(3)
_LAYOUTS = (
    "A row for each sample",
    "A column for each sample, positions in the first",
    "A row for each value (a long table)",
)


class MatrixDialog(ArrayDialog):
    def __init__(self, parent: QWidget, table: Table) -> None:
        purpose = f'Make a new data set of spectra from the table "{table.name}", which is kept.'
        super().__init__(parent, "Make a matrix", purpose, "Make matrix")
        self.table = table
        numbers = [c.name for c in table.columns if isinstance(c, NumberColumn)]
        texts = [c.name for c in table.columns if isinstance(c, TextColumn)]
        self.arrangement = ComboBox()
        self.arrangement.addItems(_LAYOUTS)
        self.add("The table has", self.arrangement, "How the samples are laid out in the table.")
        self.sample = self._choice("Sample names", texts[:1], "The column that names the samples.")
        axes, value = numbers[:-1], numbers[-1:]
        self.first = self._choice(
            "Axis", axes[:1], "A column of positions, such as emission.", False
        )
        self.second = self._choice(
            "Second axis", axes[1:2], "Another, such as excitation, for three-way data."
        )
        self.value = self._choice("Values", value, "The column that was measured.", False)
        if runs_down(table):
            self.arrangement.setCurrentIndex(_COLUMNS)
        elif len(numbers) <= 3 and self._makes(_CELLS):
            self.arrangement.setCurrentIndex(_CELLS)
        for choice in (self.arrangement, self.sample, self.first, self.second, self.value):
            choice.currentIndexChanged.connect(self.refresh)
        self.refresh()

    def make(self) -> Array:
        layout = self.arrangement.currentIndex()
        self.form.setRowVisible(self.sample, layout != _COLUMNS)
        for choice in (self.first, self.second, self.value):
            self.form.setRowVisible(choice, layout == _CELLS)
        return self._array(layout)

    def _array(self, layout: int) -> Array:
        sample = self.sample.currentData()
        if layout == _ROWS:
            columns = [name for name in measured_columns(self.table) if name != sample]
            return array_from_table(self.table, columns, sample)
        if layout == _COLUMNS:
            return array_from_columns(self.table)
        axes = [name for name in (self.first.currentData(), self.second.currentData()) if name]
        return array_from_long_table(self.table, axes, self.value.currentData(), sample)

    def _makes(self, layout: int) -> bool:
        """Whether the table fills most of the array that it gives when read this way."""
        try:
            return 2 * len(self.table) > self._array(layout).values.size
        except InputError:
            return False

    def _choice(self, caption: str, guess: list[str], help: str, optional: bool = True) -> ComboBox:
        choice = ComboBox()
        if optional:
            choice.addItem("(none)", "")
        for name in self.table.names:
            choice.addItem(name, name)
        choice.setCurrentIndex(choice.findData(guess[0]) if guess else 0)
        self.add(caption, choice, help)
        return choice
