"""Commands on whole rows and whole columns: those that have a selected cell."""

import numpy as np

from engine.data import Table
from engine.editing import columns, retyping, rows
from engine.editing.computed import add_computed
from engine.editing.search import count_strays
from engine.editing.text import split_column
from engine.errors import InputError
from engine.prose import counted
from multifit_gui.controls import messages
from multifit_gui.table.dialogs.formula import FormulaDialog
from multifit_gui.table.dialogs.split_text import SplitTextDialog
from multifit_gui.table.edit_recorder import EditRecorder
from multifit_gui.table.grid import Grid


class RowCommands:
    def __init__(self, grid: Grid, edits: EditRecorder) -> None:
        self._grid, self._edits = grid, edits

    def insert(self, below: bool = False) -> None:
        """As many rows as are selected."""
        chosen = self._grid.chosen_rows()
        if not len(chosen):
            chosen = np.array([len(self._edits.table) - below])
        at = int(chosen[-1]) + 1 if below else int(chosen[0])
        if self._edits.make("Insert rows", lambda t: rows.insert_rows(t, at, len(chosen))):
            self._grid.go_to(at, self._grid.cursor_cell[1])

    def delete(self) -> None:
        chosen, place = self._grid.chosen_rows(), self._grid.cursor_cell[1]
        if len(chosen) and self._edits.make("Delete rows", lambda t: rows.delete_rows(t, chosen)):
            self._grid.go_to(int(chosen[0]), place)
            self._edits.say(f"Deleted {counted(len(chosen), 'row')}.")

    def rename(self) -> None:
        """A row's name is its cell in a first column of text, which is added if there is none."""
        row = self._grid.cursor_cell[0]
        if self._edits.make("Add row names", columns.with_row_names):
            self._grid.go_to(row, 0)
            self._grid.open_cell()

    def exclude(self) -> None:
        """Rows that are all excluded already are taken back in."""
        chosen = self._grid.chosen_rows()
        if len(chosen):
            out = bool(self._edits.table.included[chosen].any())
            text = "Exclude rows" if out else "Include rows"
            self._edits.make(text, lambda table: rows.exclude_rows(table, chosen, out))
            count = counted(len(chosen), "row")
            self._edits.say(f"Excluded {count} from fits." if out else f"Included {count} again.")

    def sort(self, descending: bool = False) -> None:
        place = self._grid.cursor_cell[1]
        if place < len(self._edits.table.columns):
            said = f'Sorted all rows by "{self._edits.table.names[place]}".'
            self._edits.make_slowly("Sort", lambda t: rows.sort_rows(t, place, descending), said)

    def first_as_names(self) -> None:
        self._edits.make_reading("Use first row as names", retyping.first_row_as_names)


class ColumnCommands:
    def __init__(self, grid: Grid, edits: EditRecorder) -> None:
        self._grid, self._edits = grid, edits

    def insert(self, right: bool = False) -> None:
        chosen = self._grid.chosen_columns() or [len(self._edits.table.columns) - right]
        at = chosen[-1] + 1 if right else chosen[0]
        if self._edits.make("Insert column", lambda table: columns.insert_columns(table, at)):
            self._grid.go_to(self._grid.cursor_cell[0], at)

    def delete(self) -> None:
        if chosen := self._grid.chosen_columns():
            self._edits.make("Delete columns", lambda t: columns.delete_columns(t, set(chosen)))
            self._grid.go_to(self._grid.cursor_cell[0], chosen[0])
            self._edits.say(f"Deleted {counted(len(chosen), 'column')}.")

    def begin_renaming(self) -> None:
        self._grid.scrollTo(self._grid.currentIndex())
        self._grid.names.rename(self._grid.cursor_cell[1])

    def rename(self, place: int, name: str) -> None:
        table, document = self._edits.table, self._edits.document
        width = len(table.columns)

        def added(table: Table) -> Table:
            wider = columns.insert_columns(table, width, place + 1 - width)
            return columns.rename_column(wider, place, name)

        if place >= width:
            self._edits.make("Add column", added)
            return
        try:
            renamed = columns.rename_column(table, place, name)
        except InputError as error:
            messages.show_error(self._grid, error)
            return
        if renamed.names != table.names:
            session = document.session.put_data(renamed)
            old, new = table.names[place], renamed.names[place]
            document.change("Rename column", session.follow_column(old, new))

    def to_numbers(self) -> None:
        chosen, before = self._grid.chosen_columns(), count_strays(self._edits.table)
        self._edits.make_reading("Change type", lambda t, m: retyping.to_numbers(t, chosen, m))
        if strays := count_strays(self._edits.table) - before:
            self._edits.say(f"Not numbers, so kept and highlighted: {counted(strays, 'cell')}.")

    def to_text(self) -> None:
        chosen = self._grid.chosen_columns()
        said = f"Changed {counted(len(chosen), 'column')} to text."
        self._edits.make_slowly("Change type", lambda t: retyping.to_text(t, chosen), said)

    def split_text(self) -> None:
        table = self._edits.table
        if not len(table):
            return
        place = min(self._grid.cursor_cell[1], len(table.columns) - 1)
        dialog = SplitTextDialog(self._grid, table, place)
        if dialog.ask():
            how = dialog.column.currentIndex(), dialog.separator.text(), dialog.most
            if self._edits.make("Split text", lambda table: split_column(table, *how)):
                self._grid.go_to(self._grid.cursor_cell[0], how[0] + 1)

    def compute(self) -> None:
        dialog = FormulaDialog(self._grid, self._edits.table)
        if dialog.ask():
            name, formula = dialog.name(), dialog.formula.text()
            if self._edits.make("Add column", lambda table: add_computed(table, name, formula)):
                table = self._edits.table
                self._grid.go_to(self._grid.cursor_cell[0], len(table.columns) - 1)
                empty = np.count_nonzero(np.isnan(table[table.names[-1]]))
                gaps = f" It is empty in {counted(int(empty), 'row')}, where it has no value."
                self._edits.say(f'Added the column "{table.names[-1]}".{gaps if empty else ""}')
