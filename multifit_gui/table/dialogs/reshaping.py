"""Split, stack, join and columns to rows. Each makes new data sets and keeps the old ones."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QCheckBox, QWidget

from engine.data import NumberColumn, Table, TextColumn
from engine.editing.reshaping import join, stack
from engine.editing.reshaping.pivot import columns_to_rows, filled_rows
from engine.errors import InputError
from engine.prose import counted, quoted
from multifit_gui.panel.chosen import TickList
from multifit_gui.table.dialogs.table_dialog import TableDialog

_MOST_NOTES = 5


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


class JoinDialog(CombineDialog):
    def __init__(self, parent: QWidget, table: Table, tables: Sequence[Table]) -> None:
        purpose = (
            "Make a new data set with the rows of the first and, beside each, the columns of the "
            "row of the second that has the same key."
        )
        super().__init__(parent, "Join two data sets", purpose, "Join")
        self._tables = tables
        names = [each.name for each in tables]
        key = "The column that names the same thing in both data sets, such as a file or sample."
        self.first = self.add_choice("&Rows of", "The data set whose rows are kept.", names)
        self.first_key = self.add_choice("Its &key column", key)
        self.second = self.add_choice(
            "Add columns &from", "The data set to look keys up in.", names
        )
        self.second_key = self.add_choice("Its k&ey column", key)
        self.keep = QCheckBox("Keep rows that have no &match, with empty cells")
        self.keep.setChecked(True)
        self.add_row("", "Untick to keep only the rows that both data sets have.", self.keep)
        self.first.setCurrentText(table.name)
        self.second.setCurrentText(next((n for n in names if n != table.name), table.name))
        self._guess_keys()
        for box in (self.first, self.second):
            box.currentIndexChanged.connect(self._guess_keys)
        for box in (self.first_key, self.second_key):
            box.currentIndexChanged.connect(self.refresh)

    def describe(self) -> str:
        match = self._match()
        lines = match.report()
        if not match.matched:
            raise InputError(f"{lines[0]} Choose key columns that hold the same names.")
        listed = ["These rows will be listed in a further data set."] if len(lines) > 1 else []
        return "\n".join(lines + listed)

    def made(self) -> tuple[list[Table], str]:
        match = self._match()
        name = f"{match.first.name} + {match.second.name}"
        tables, said = [match.joined(name, self.keep.isChecked())], match.report()[0]
        if len(unmatched := match.unmatched_table(f"Not matched in {name}")):
            tables.append(unmatched)
            said += f' "{unmatched.name}" lists {counted(len(unmatched), "row")} with no match.'
        return tables, said

    def _pair(self) -> tuple[Table, Table]:
        return self._tables[self.first.currentIndex()], self._tables[self.second.currentIndex()]

    def _match(self) -> join.Match:
        first, second = self._pair()
        if first is second:
            raise InputError("Choose two different data sets.")
        keys = self.first_key.currentText(), self.second_key.currentText()
        return join.match(first, keys[0], second, keys[1])

    def _guess_keys(self) -> None:
        pair = self._pair()
        boxes = (self.first_key, self.second_key)
        for box, table, key in zip(boxes, pair, join.guess_keys(*pair), strict=True):
            box.blockSignals(True)
            box.clear()
            box.addItems(table.names)
            box.setCurrentText(key)
            box.blockSignals(False)
        self.refresh()
