"""Raw votes to scores, by hand."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from engine.data import NumberColumn, Table
from engine.prose import counted, quoted
from multifit_gui.panel.chosen import TickList
from multifit_gui.table.dialogs.reshaping import CombineDialog

_LAYOUTS = ("A column for each viewer", "A row for each vote")
_UNSIGNED = "Not given"


class VotesDialog(CombineDialog):
    def __init__(self, parent: QWidget, table: Table, tables: Sequence[Table]) -> None:
        from engine.align.setup.collection.votes import vote_rows  # it loads SciPy
        from engine.align.setup.columns.viewers import viewer_columns

        purpose = (
            "Make a new data set with each stimulus's MOS, SD, number of votes and 95% interval. "
            "In mos_weighted, each viewer's bias is removed and steady viewers count more."
        )
        super().__init__(parent, "Votes to scores", purpose, "Make scores")
        self._table = table
        self._numbers = [each.name for each in table.columns if isinstance(each, NumberColumn)]
        self.shape = self.add_choice("&Layout", "How the votes are laid out.", _LAYOUTS)
        self.vote = self.add_choice("&Vote", "The column that holds the votes.", self._numbers)
        help = "The column that says who voted."
        self.viewer = self.add_choice("Vie&wer", help, (_UNSIGNED, *table.names))
        self.viewers, self.keys = TickList(most=8), TickList(most=6)
        self.add_row("Vi&ewers", "Tick each viewer's column.", self.viewers)
        self.add_row("One &row for each", "Tick the columns that say what was rated.", self.keys)
        self._viewers, self._keys = viewer_columns(table), list[str]()
        if not self._viewers and (found := vote_rows(table)):
            self._keys, vote, viewer = found
            self.shape.setCurrentIndex(1)
            self.vote.setCurrentText(vote)
            self.viewer.setCurrentText(viewer)
        self.viewers.ticked.connect(lambda names: self._show(names, self._keys))
        self.keys.ticked.connect(lambda names: self._show(self._viewers, names))
        for box in (self.shape, self.vote, self.viewer):
            box.currentIndexChanged.connect(lambda: self._show(self._viewers, self._keys))
        self._show(self._viewers, self._keys)

    def describe(self) -> str:
        scores = self._scores()
        return f"This makes {counted(len(scores), 'row')}, with {quoted(scores.names, 8)}."

    def made(self) -> tuple[list[Table], str]:
        scores = replace(self._scores(), name=f"{self._table.name} scores")
        return [scores], f'Made {counted(len(scores), "score")} of "{self._table.name}".'

    def _scores(self) -> Table:
        from engine.align.setup.collection import votes

        if not self.shape.currentIndex():
            return votes.from_columns(self._table, self._viewers)
        viewer = self.viewer.currentText() if self.viewer.currentIndex() else ""
        return votes.from_rows(self._table, self._keys, self.vote.currentText(), viewer)

    def _show(self, viewers: Sequence[str], keys: Sequence[str]) -> None:
        self._viewers, self._keys = list(viewers), list(keys)
        self.viewers.show_names(self._numbers, viewers)
        self.keys.show_names(self._table.names, keys)
        for control in (self.vote, self.viewer, self.keys, self.viewers):
            in_rows = control is not self.viewers
            self.form.setRowVisible(control, in_rows == bool(self.shape.currentIndex()))
        self.refresh()
