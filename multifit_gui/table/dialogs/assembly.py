"""Shows how files were paired into tests, to be checked before an analysis starts on them."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QWidget,
)

from engine.data import Table
from engine.method import Assembly
from engine.prose import counted
from multifit_gui.controls.widgets import column, label, scrolling, tip

_MOST_ROWS = 500


class AssemblyDialog(QDialog):
    declined = Signal()  # the user wants the files as they are

    def __init__(self, parent: QWidget, assembly: Assembly) -> None:
        super().__init__(parent)
        self.setWindowTitle("Check the tests")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.overview = _grid(assembly.overview)
        self.unmatched = _grid(assembly.unmatched)
        tabs = QTabWidget(documentMode=True)
        tabs.addTab(self.overview, "Pairing")
        tabs.addTab(self.unmatched, f"Not matched: {counted(len(assembly.unmatched), 'row')}")
        tabs.setTabEnabled(1, bool(assembly.unmatched))
        notes = QWidget()
        findings = sorted(assembly.findings, key=lambda each: each.level == "note")
        lines = (label(f.text, "muted" if f.level == "note" else "problem", True) for f in findings)
        notes.setLayout(column(*lines, None))
        self._options = {QCheckBox(option.label): option for option in assembly.options}
        for box, option in self._options.items():
            box.setToolTip(tip(option.help))
        heading = f"These files make {counted(len(assembly.data), 'test')}. The files are kept too."
        area = scrolling(notes)
        layout = column(
            label(heading, "heading"), tabs, area, *self._options, self._buttons(), spacing=10
        )
        layout.setStretchFactor(tabs, 5)
        layout.setStretchFactor(area, 2)
        layout.setContentsMargins(16, 16, 16, 16)
        self.setLayout(layout)
        self.resize(820, 540)

    @property
    def settings(self) -> dict[str, Any]:
        ticked = (option for box, option in self._options.items() if box.isChecked())
        return {name: value for option in ticked for name, value in option.settings.items()}

    def _buttons(self) -> QDialogButtonBox:
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        go = buttons.addButton("Use these tests", QDialogButtonBox.ButtonRole.AcceptRole)
        go.setProperty("role", "primary")
        plain = buttons.addButton(
            "Use the files as they are", QDialogButtonBox.ButtonRole.ResetRole
        )
        plain.setToolTip(tip("Start without this pairing. The Data menu can join files by hand."))
        plain.setAutoDefault(False)
        plain.clicked.connect(self.reject)
        plain.clicked.connect(self.declined)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        return buttons


def _grid(table: Table) -> QTableWidget:
    rows = range(min(len(table), _MOST_ROWS))
    columns = [each for each in table.columns if any(map(each.text, rows))]
    grid = QTableWidget(len(rows), len(columns))
    grid.setAccessibleName(table.name)
    grid.setHorizontalHeaderLabels([each.name.replace("_", " ").capitalize() for each in columns])
    for place, each in enumerate(columns):
        for row in rows:
            grid.setItem(row, place, QTableWidgetItem(each.text(row)))
    grid.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    grid.setTabKeyNavigation(False)
    grid.verticalHeader().hide()
    grid.verticalHeader().setDefaultSectionSize(grid.fontMetrics().height() + 8)
    grid.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
    grid.resizeColumnsToContents()
    for place in range(len(columns)):
        grid.setColumnWidth(place, grid.columnWidth(place) + 16)
    grid.horizontalHeader().setStretchLastSection(True)
    return grid
