"""The right side of the window while there are data but no analysis."""

from functools import partial

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QPushButton, QWidget

from engine.catalog import CATALOG
from multifit_gui.controls import theme
from multifit_gui.controls.widgets import button, column, label
from multifit_gui.document import Document


class Chooser(QWidget):
    chosen = Signal(str)  # the kind of analysis

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.buttons: dict[str, QPushButton] = {}
        layout = column(label("What do you want to know?", "heading"), spacing=16)
        for kind, about in CATALOG.items():
            made = button(about.title, f"For {about.needs}.", partial(self.chosen.emit, kind))
            made.setIcon(theme.icon(about.icon, theme.BLUE))
            made.setIconSize(QSize(22, 22))
            made.setMinimumHeight(38)
            self.buttons[kind] = made
            layout.addLayout(column(made, label(about.question, "muted", wrap=True), spacing=4))
        layout.addStretch()
        layout.setContentsMargins(12, 8, 12, 8)
        self.setLayout(layout)
        document.changed.connect(self._enable)

    def _enable(self) -> None:
        """Only what suits the data is on offer; a button's tooltip says what it needs."""
        data = self._document.session.data
        for kind, each in self.buttons.items():
            each.setEnabled(any(isinstance(d, CATALOG[kind].accepts) for d in data))
