"""Joining two data sets on one key or several."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QWidget

from engine.data import Table
from engine.editing.reshaping import join
from engine.editing.reshaping.keys import guess_keys
from engine.errors import InputError
from engine.prose import counted
from multifit_gui.controls.widgets import ComboBox, label, row, tip
from multifit_gui.table.dialogs.reshaping import CombineDialog

_MOST_KEYS = 6
_KEY = (
    "Columns that name the same thing in both data sets, such as a file or sample. Case, a file's "
    "ending and its folders may differ. Add a key where it takes several columns to name a row."
)


class JoinDialog(CombineDialog):
    def __init__(self, parent: QWidget, table: Table, tables: Sequence[Table]) -> None:
        purpose = (
            "Make a new data set with the rows of the first and, beside each, the columns of the "
            "row of the second that has the same keys."
        )
        super().__init__(parent, "Join two data sets", purpose, "Join")
        self._tables = tables
        names = [each.name for each in tables]
        self.first = self.add_choice("&Rows of", "The data set whose rows are kept.", names)
        help = "The data set to look keys up in."
        self.second = self.add_choice("Add columns &from", help, names)
        self._first_key_row = self.form.rowCount()
        self.keys = [self._key_row(at) for at in range(_MOST_KEYS)]
        self.keep = QCheckBox("Keep rows that have no &match, with empty cells")
        self.keep.setChecked(True)
        self.add_row("", "Untick to keep only the rows that both data sets have.", self.keep)
        self.first.setCurrentText(table.name)
        others = [t.name for t in tables if t is not table and not join.lists_unmatched(t)]
        self.second.setCurrentText(next(iter(others), table.name))
        self._guess_keys()
        for box in (self.first, self.second):
            box.currentIndexChanged.connect(self._guess_keys)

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
        if len(unmatched := join.unmatched_table(match.unmatched(), name)):
            tables.append(unmatched)
            said += f' "{unmatched.name}" lists {counted(len(unmatched), "row")} with no match.'
        return tables, said

    def _key_row(self, at: int) -> tuple[ComboBox, ComboBox]:
        boxes = ComboBox(), ComboBox()
        for box, side in zip(boxes, ("first", "second"), strict=True):
            box.setAccessibleName(f"Key {at + 1} of the {side} data set")
            box.setToolTip(tip(_KEY))
            box.activated.connect(self._keys_changed)
        line = row(boxes[0], label("is"), boxes[1])
        line.setStretch(0, 1)
        line.setStretch(2, 1)
        self.form.addRow("and" if at else "Where", line)
        return boxes

    def _pair(self) -> tuple[Table, Table]:
        return self._tables[self.first.currentIndex()], self._tables[self.second.currentIndex()]

    def _match(self) -> join.Match:
        first, second = self._pair()
        if first is second:
            raise InputError("Choose two different data sets.")
        keys = [(ours.currentData(), theirs.currentData()) for ours, theirs in self.keys]
        keys = [pair for pair in keys if any(pair)]
        if not keys or not all(map(all, keys)):
            raise InputError("Choose a column of each data set for every key.")
        return join.match(first, second, keys)

    def _guess_keys(self) -> None:
        pair = self._pair()
        guessed = guess_keys(*pair) + [("", "")] * _MOST_KEYS
        for boxes, names in zip(self.keys, guessed, strict=False):
            for box, table, name in zip(boxes, pair, names, strict=True):
                box.clear()
                for each in ("", *table.names):
                    box.addItem(each or "None", each)
                box.setCurrentIndex(box.findData(name))
        self._keys_changed()

    def _keys_changed(self) -> None:
        """One empty line stands ready beneath the keys in use."""
        used = [at for at, boxes in enumerate(self.keys) if any(b.currentData() for b in boxes)]
        for at in range(_MOST_KEYS):
            self.form.setRowVisible(self._first_key_row + at, at <= max(used, default=-1) + 1)
        self.refresh()
