"""A result beneath its verdict: the leading table, findings, other tables, and the methods."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QBoxLayout, QLabel, QPushButton, QSizePolicy, QWidget

from engine.export.tables.leading import leading_table, other_tables
from engine.export.tables.statistics import by_set
from engine.result import Finding, Result, ResultTable
from multifit_gui.controls.widgets import button, column, label, row
from multifit_gui.window.results.result_table import ResultGrid
from multifit_gui.window.tabs.banner import show_level

_MOST_LEADING_ROWS = 8  # the findings beneath stay in view
_AS_TABLE = "Pastes into Word as this table, and into a spreadsheet with full digits."
_AS_DIGITS = "Plain numbers with every digit, each end of an interval in a column of its own."


class ResultView(QWidget):
    rows_wanted = Signal(object)  # a finding's rows, by the name of their table
    exclusion_wanted = Signal(object)
    set_chosen = Signal(str)
    copied = Signal(str)  # a sentence on what is now on the clipboard

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.grids: dict[str, ResultGrid] = {}
        others = sorted(other_tables(result), key=lambda each: each.long)
        tables = [part for each in others for part in by_set(each)]
        if leading := leading_table(result):
            tables.insert(0, leading)
        parts = [self._table(each, ResultGrid(each, _MOST_LEADING_ROWS)) for each in tables[:1]]
        if findings := [self._finding(each) for each in result.findings[1:]]:
            parts.append(column(label("Findings", "heading"), *findings))
        parts += (self._table(each, ResultGrid(each)) for each in tables[1:])
        if result.methods:
            title = "For your methods section"
            copy = partial(QApplication.clipboard().setText, result.methods)
            link = self._link("Copy", title, "Copy this paragraph.", copy)
            parts.append(column(_heading(title, link), _selectable(result.methods)))
        layout = column(*parts, None, spacing=16)
        layout.setContentsMargins(10, 8, 10, 12)
        self.setLayout(layout)

    def _finding(self, finding: Finding) -> QBoxLayout:
        line = row(show_level(label(), finding.level), _selectable(finding.text))
        line.setStretch(1, 1)
        if finding.rows:
            help = "Select these rows in the Data tab. Press again for the next data set's."
            links = [
                button("Show them", help, partial(self.rows_wanted.emit, finding.rows), "link")
            ]
            if finding.excludable:
                help = "They stay in the table but take no part in fits. Undo takes them back in."
                exclude = partial(self.exclusion_wanted.emit, finding)
                links.append(button("Exclude them", help, exclude, "link"))
            line.addLayout(column(*links, None, spacing=0))
        return line

    def _table(self, shown: ResultTable, grid: ResultGrid) -> QBoxLayout:
        self.grids[shown.table.name] = grid
        grid.set_chosen.connect(self.set_chosen)
        links = (
            self._link("Copy", shown.title, _AS_TABLE, grid.copy_all),
            self._link("Copy numbers", shown.title, _AS_DIGITS, partial(grid.copy_all, False)),
        )
        return column(_heading(shown.title, *links), grid, spacing=4)

    def _link(self, text: str, title: str, help: str, copy: Callable[[], None]) -> QPushButton:
        link = button(text, help, copy, "link")
        link.setAccessibleName(f"{text}: {title}")
        link.clicked.connect(lambda: self.copied.emit(f'"{title}" is on the clipboard.'))
        return link


def _heading(title: str, *links: QPushButton) -> QBoxLayout:
    line = row(label(title, "heading", wrap=True), *links)
    line.setStretch(0, 1)
    return line


def _selectable(text: str) -> QLabel:
    made = label(text, wrap=True)
    made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return made
