"""Asks for the formula of a new column, and shows its first values as it is typed."""

from PySide6.QtWidgets import QLineEdit, QWidget

from engine.data import NumberColumn, Table
from engine.data.names import unique_name
from engine.editing.columns import free_name
from engine.editing.computed import compute
from engine.formula import FUNCTIONS, spelled
from engine.prose import rounded
from multifit_gui.controls.widgets import ComboBox, row, tip
from multifit_gui.table.dialogs.table_dialog import TableDialog

_ROWS_SHOWN = 5


class FormulaDialog(TableDialog):
    def __init__(self, parent: QWidget, table: Table) -> None:
        purpose = (
            "Compute a new column from the others, row by row. It keeps its numbers if those "
            "columns change later."
        )
        super().__init__(parent, "Add a column from a formula", purpose, "Add column")
        self._table = table
        names = [spelled(each.name) for each in table.columns if isinstance(each, NumberColumn)]
        self.formula = QLineEdit(placeholderText=f"such as log10({(names or ['row'])[0]})")
        help = 'Columns, numbers, + - * / ^ and functions. "row" is the number of the row.'
        self.add_row("&Formula", help, self.formula)
        functions = [f"{name}()" for name in sorted(FUNCTIONS)]
        self.columns = self._menu("column", names)
        self.functions = self._menu("function", functions)
        self.form.addRow("", row(self.columns, self.functions))
        self.name_box = QLineEdit()
        self.add_row(
            "&Name", "The new column's name. Left empty, it is the formula.", self.name_box
        )
        self.formula.textChanged.connect(self.refresh)
        self.name_box.textChanged.connect(self.refresh)

    def name(self) -> str:
        return self.name_box.text().strip() or self.name_box.placeholderText()

    def describe(self) -> str:
        text = self.formula.text().strip()
        title = text.partition("=")[0].strip()  # "ratio = a / b" names its column
        wanted = title if title.isidentifier() else text.lstrip("= ")
        self.name_box.setPlaceholderText(unique_name(wanted, self._table.names))
        if not text:
            return ""
        values = compute(self._table, text, _ROWS_SHOWN)
        free_name(self.name(), self._table.names)
        shown = ";  ".join(rounded(value) or "empty" for value in values.tolist())
        return f"First rows:  {shown}" if shown else "The table has no rows yet."

    def _menu(self, noun: str, items: list[str]) -> ComboBox:
        box = ComboBox()
        box.setPlaceholderText(f"Insert a {noun}")
        box.setAccessibleName(f"Insert a {noun}")
        box.setToolTip(tip(f"Put a {noun} into the formula, at the cursor."))
        box.addItems(items)

        def insert(text: str) -> None:
            box.setCurrentIndex(-1)
            self.formula.insert(text)
            self.formula.setFocus()
            if noun == "function":
                self.formula.cursorBackward(False)

        box.textActivated.connect(insert)
        return box
