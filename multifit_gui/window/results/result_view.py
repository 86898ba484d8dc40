"""A result beneath its verdict: the other findings, tables, and the paragraph for a paper."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QBoxLayout, QLabel, QSizePolicy, QWidget

from engine.export.tables.statistics import by_set
from engine.result import Finding, Result, ResultTable
from multifit_gui.widgets import button, column, label, row
from multifit_gui.window.results.result_table import ResultGrid
from multifit_gui.window.tabs.banner import show_level


class ResultView(QWidget):
    rows_wanted = Signal(object)  # a finding's rows, by the name of their table
    copied = Signal(str)  # a sentence on what is now on the clipboard

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.grids: dict[str, ResultGrid] = {}
        findings = [self._finding(each) for each in result.findings[1:]]
        parts = [column(label("Findings", "heading"), *findings)] if findings else []
        tables = sorted(result.tables, key=lambda each: each.long)
        parts += (self._table(part) for each in tables for part in by_set(each))
        if result.methods:
            copy = partial(QApplication.clipboard().setText, result.methods)
            heading = self._heading("For your methods section", "Copy this paragraph.", copy)
            parts.append(column(heading, _selectable(result.methods)))
        layout = column(*parts, None, spacing=16)
        layout.setContentsMargins(10, 8, 10, 12)
        self.setLayout(layout)

    def _finding(self, finding: Finding) -> QBoxLayout:
        line = row(show_level(label(), finding.level), _selectable(finding.text))
        line.setStretch(1, 1)
        if finding.rows:
            help = "Select these rows in the Data tab. Press again for the next data set's."
            show = button("Show them", help, lambda: self.rows_wanted.emit(finding.rows), "link")
            line.addWidget(show, 0, Qt.AlignmentFlag.AlignTop)
        return line

    def _table(self, shown: ResultTable) -> QBoxLayout:
        grid = self.grids[shown.table.name] = ResultGrid(shown)
        help = "Copy this table at full precision, to paste into a spreadsheet or a document."
        return column(self._heading(shown.title, help, grid.copy_all), grid, spacing=4)

    def _heading(self, title: str, help: str, copy: Callable[[], None]) -> QBoxLayout:
        link = button("Copy", help, copy, "link")
        link.setAccessibleName(f"Copy {title}")
        link.clicked.connect(lambda: self.copied.emit(f'"{title}" is on the clipboard.'))
        line = row(label(title, "heading", wrap=True), link)
        line.setStretch(0, 1)
        return line


def _selectable(text: str) -> QLabel:
    made = label(text, wrap=True)
    made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return made
