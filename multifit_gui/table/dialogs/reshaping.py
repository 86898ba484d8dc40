"""Split, stack and pivot. Each makes new data sets and keeps the old ones."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from engine.data import NumberColumn, Table, TextColumn
from engine.editing.reshaping import stack
from engine.editing.reshaping.pivot import columns_to_rows, filled_rows, rows_to_columns
from engine.errors import InputError
from engine.prose import counted, quoted
from multifit_gui.panel.chosen import TickList
from multifit_gui.table.dialogs.table_dialog import TableDialog

_MOST_NOTES = 5
_MOST_LEVELS = 12  # a column with so few numbers tells modes or levels apart


class CombineDialog(TableDialog):
    def made(self) -> tuple[list[Table], str]:
        """The new data sets, and a sentence about them."""
        raise NotImplementedError


Maker = Callable[[QWidget, Table, Sequence[Table]], CombineDialog]  # the current table, and all


class SplitDialog(CombineDialog):
    def __init__(self, parent: QWidget, table: Table, tables: Sequence[Table]) -> None:
        purpose = f'Make a data set for each value in a column of "{table.name}", which is kept.'
        super().__init__(parent, "Split by a column", purpose, "Split")
        self._table = table
        help = "The column that names each row's group, such as its lab or its test."
        self.by = self.add_choice("&Column", help, table.names)
        texts = [c for c in table.columns if isinstance(c, TextColumn) and len(c.labels) > 1]
        if texts:
            self.by.setCurrentText(min(texts, key=lambda column: len(column.labels)).name)
        self.by.currentIndexChanged.connect(self.refresh)

    def describe(self) -> str:
        labels = stack.groups_of(self._table, self.by.currentText()).labels
        return f"This makes {counted(len(labels), 'data set')}: {quoted(labels)}."

    def made(self) -> tuple[list[Table], str]:
        parts = stack.split(self._table, self.by.currentText())
        return parts, f'Split "{self._table.name}" into {counted(len(parts), "data set")}.'


class StackDialog(CombineDialog):
    def __init__(self, parent: QWidget, table: Table, tables: Sequence[Table]) -> None:
        purpose = (
            "Put the rows of several data sets one beneath the other in a new one. Columns are "
            "matched by name, and a first column tells where each row came from."
        )
        super().__init__(parent, "Stack data sets", purpose, "Stack")
        self._tables = tables
        self._chosen: list[Table] = []
        self.list = TickList(most=8)
        self.add_row("&Data sets", "Tick the data sets to stack.", self.list)
        self.list.ticked.connect(self._tick)
        alike = [each for each in tables if None not in map(each.find, table.names)]
        self._tick([each.name for each in (alike if len(alike) > 1 else tables)])

    def describe(self) -> str:
        chosen = self._chosen
        if len(chosen) < 2:
            raise InputError("Tick at least two data sets.")
        notes = stack.stack_notes(chosen)
        if len(notes) > _MOST_NOTES:
            notes[_MOST_NOTES:] = [f"And {len(notes) - _MOST_NOTES} more such differences."]
        return "\n".join([f"This makes {counted(sum(map(len, chosen)), 'row')}.", *notes])

    def made(self) -> tuple[list[Table], str]:
        chosen = self._chosen
        return [stack.stack(chosen, "Stacked")], f"Stacked {counted(len(chosen), 'data set')}."

    def _tick(self, names: Sequence[str]) -> None:
        self.list.show_names([each.name for each in self._tables], names)
        self._chosen = [each for each in self._tables if each.name in names]
        self.refresh()


class LengthenDialog(CombineDialog):
    def __init__(self, parent: QWidget, table: Table, tables: Sequence[Table]) -> None:
        purpose = (
            "For one x column beside several y columns, such as groups or replicates. A new data "
            'set gets the ticked columns one beneath the other in "value", and their names in '
            '"column". The other columns are repeated.'
        )
        super().__init__(parent, "Columns to rows", purpose, "Make rows")
        self._table = table
        self._names = [each.name for each in table.columns if isinstance(each, NumberColumn)]
        self._chosen: list[str] = []
        self.list = TickList(most=8)
        self.add_row("&Columns", "Tick the columns that measure the same thing.", self.list)
        self.list.ticked.connect(self._tick)
        self._tick(self._names[1:] if len(self._names) > 2 else self._names)

    def describe(self) -> str:
        if len(self._chosen) < 2:
            raise InputError("Tick at least two columns of numbers.")
        columns = [self._table.numbers(name) for name in self._chosen]
        rows = counted(sum(len(filled_rows(each)) for each in columns), "row")
        units = sorted({each.unit for each in columns} - {""})
        mixed = f"\nThe columns are in {quoted(units)}. Units are not converted."
        return f"This makes {rows}. Empty cells are left out." + mixed * (len(units) > 1)

    def made(self) -> tuple[list[Table], str]:
        table = columns_to_rows(self._table, self._chosen, f"{self._table.name} in rows")
        return [table], f"Made {counted(len(table), 'row')} of {quoted(self._chosen)}."

    def _tick(self, names: Sequence[str]) -> None:
        self.list.show_names(self._names, names)
        self._chosen = [name for name in self._names if name in names]
        self.refresh()


class WidenDialog(CombineDialog):
    def __init__(self, parent: QWidget, table: Table, tables: Sequence[Table]) -> None:
        purpose = (
            "For a table with a row for each metric, mode or viewer of one thing. A new data set "
            "gets one row for each thing, and a column for each of those."
        )
        super().__init__(parent, "Rows to columns", purpose, "Make columns")
        self._table = table
        texts = [c for c in table.columns if not isinstance(c, NumberColumn)] or table.columns
        help = "The column whose cells become the names of the new columns."
        self.by = self.add_choice("&Names from", help, table.names)
        self.by.setCurrentText(min(texts, key=lambda column: len(column.as_text.labels)).name)
        self.values = self.add_choice("&Values from", "The column that fills them.", table.names)
        numbers = [c for c in table.columns if isinstance(c, NumberColumn)] or table.columns
        self.values.setCurrentText(numbers[-1].name)
        self.list = TickList(most=6)
        help = "Tick the columns that together say which thing a row is about."
        self.add_row("One &row for each", help, self.list)
        numbered = [c for c in numbers[:-1] if len(c.as_text.labels) <= _MOST_LEVELS < len(table)]
        self._keys = [column.name for column in (*texts, *numbered)]
        self.list.ticked.connect(self._tick)
        for box in (self.by, self.values):
            box.currentIndexChanged.connect(lambda: self._tick(self._keys))
        self._tick(self._keys)

    def describe(self) -> str:
        wide = self._wide()
        size = f"{counted(len(wide), 'row')} of {counted(len(wide.columns), 'column')}"
        return f"This makes {size}: {quoted(wide.names, 8)}."

    def made(self) -> tuple[list[Table], str]:
        wide = self._wide()
        return [wide], f'Made {counted(len(wide), "row")} of "{self._table.name}".'

    def _wide(self) -> Table:
        by, values = self.by.currentText(), self.values.currentText()
        if by == values:
            raise InputError("Choose different columns for the names and the values.")
        keys = [name for name in self._keys if name not in (by, values)]
        return rows_to_columns(self._table, keys, [by], [values], f"{self._table.name} in columns")

    def _tick(self, names: Sequence[str]) -> None:
        spread = (self.by.currentText(), self.values.currentText())
        self._keys = list(names)
        free = [name for name in self._table.names if name not in spread]
        self.list.show_names(free, [name for name in names if name in free])
        self.refresh()
