"""Typing, the clipboard, clearing and filling."""

from PySide6.QtCore import QMimeData, QTimer
from PySide6.QtWidgets import QApplication

from engine.data import Table
from engine.data.readers.text.pasted import split_block
from engine.editing import cells
from engine.editing.clipboard import block_of, block_text
from engine.editing.retyping import TwoReadingsError
from engine.editing.search import count_strays
from engine.errors import InputError
from engine.progress import Progress, quiet
from engine.prose import counted
from multifit_gui.table.edit_recorder import (
    EditRecorder,
    record,
    unsaid_decimal,
    writes_decimal_commas,
)
from multifit_gui.table.grid import Grid

# Beside copied text, so that pasting it here needs no question about 1.234.
_DECIMAL_MARK = "application/x-multifit-decimal-mark"
_CELLS_COPIED_AT_ONCE = 100_000


class CellCommands:
    def __init__(self, grid: Grid, edits: EditRecorder) -> None:
        self._grid, self._edits = grid, edits
        self._typed_mark = ""  # the user's answer for a typed 1,234, so that they are asked once

    def type_in(self, row: int, place: int, text: str) -> None:
        def edit(table: Table, mark: str) -> Table:
            return cells.type_cell(table, row, place, text, mark)

        def settle(doubt: TwoReadingsError) -> None:
            mark = self._typed_mark or self._edits.ask_decimal(doubt)
            if mark and self._edits.make_reading("Typing", edit, mark):
                self._typed_mark = mark
                number = self._edits.table.columns[place].text(row)
                self._edits.say(f'"{doubt.cell}" was read as {number}, with a decimal {mark}.')

        table = self._edits.table
        shown = table.columns[place].text(row) if _inside(table, row, place) else ""
        try:
            # Whoever corrects a cell that shows 1.234 means its point as it is shown.
            new = edit(table, "" if "." in shown else unsaid_decimal())
        except TwoReadingsError as doubt:
            # Later, because a dialog would take the focus from a box that is still closing.
            QTimer.singleShot(0, self._grid, lambda doubt=doubt: settle(doubt))
        except InputError:
            self._edits.make_reading("Typing", edit)  # shows the refusal
        else:
            record(self._edits.document, "Typing", table, new)

    def copy(self, names: bool = False, then_clear: bool = False) -> None:
        table, selection = self._edits.table, self._grid.chosen()
        rows, places = self._grid.chosen_rows(), self._grid.chosen_columns()
        comma = writes_decimal_commas()

        def text_of(progress: Progress) -> str:
            return block_text(table, rows, places, names, comma, progress)

        def copied(text: str) -> None:
            data = QMimeData()
            data.setText(text)
            data.setData(_DECIMAL_MARK, b"comma" if comma else b"point")
            QApplication.clipboard().setMimeData(data)
            self._edits.say(f"Copied {_size(len(rows), len(places))}.")
            if then_clear and self._edits.document.data is table:
                self._edits.make("Cut", lambda table: cells.clear_cells(table, selection))

        if len(rows) * len(places) > _CELLS_COPIED_AT_ONCE:
            self._edits.worker.run("Copying", text_of, copied)
        elif places and (len(rows) or names):
            copied(text_of(quiet))

    def paste(self) -> None:
        data = QApplication.clipboard().mimeData()
        if data is None or not data.text():
            self._edits.say("The clipboard holds no text to paste.")
            return
        mark = bytes(data.data(_DECIMAL_MARK).data()).decode(errors="replace")
        block = block_of(data.text()) if mark else split_block(data.text())
        selection, before = self._grid.chosen(), self._edits.table
        top, left = int(min(rows[0] for rows in selection.values())), min(selection)
        if len(block) == len(block[0]) == 1:
            self._edits.make_reading(
                "Paste", lambda t, m: cells.paste_everywhere(t, selection, block[0][0], m), mark
            )
            return
        named = cells.names_columns(before, top, left, block)
        if self._edits.make_reading(
            "Paste", lambda t, m: cells.paste(t, top, left, block, m), mark
        ):
            height, width = len(block) - named, len(block[0])
            self._grid.go_to(top, left, height, width)
            strays = count_strays(self._edits.table) - count_strays(before)
            self._edits.say(
                f"Pasted {_size(height, width)}."
                + (" The first row gave the column names." if named else "")
                + (f" Not numbers, so highlighted: {counted(strays, 'cell')}." * (strays > 0))
            )

    def clear(self) -> None:
        self._edits.make("Clear cells", lambda t: cells.clear_cells(t, self._grid.chosen()))

    def fill_down(self) -> None:
        self._edits.make("Fill down", lambda t: cells.fill_down(t, self._grid.chosen()))


def _inside(table: Table, row: int, place: int) -> bool:
    return row < len(table) and place < len(table.columns)


def _size(rows: int, columns: int) -> str:
    return f"{counted(rows, 'row')} of {counted(columns, 'column')}"
