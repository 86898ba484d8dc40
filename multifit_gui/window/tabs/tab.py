"""The base of the three tabs in the middle of the window."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QWidget

from multifit_gui.controls.widgets import label
from multifit_gui.document import Document


class Tab(QWidget):
    """Follows the document only while it is in view, so that hidden tabs cost nothing."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        document.changed.connect(self.refresh_if_shown)

    def refresh(self) -> None:
        raise NotImplementedError

    def refresh_if_shown(self) -> None:
        if self.isVisible():
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()


def placeholder(text: str = "") -> QLabel:
    """Says what would fill a tab that is empty."""
    made = label(text, "muted", wrap=True)
    made.setAlignment(Qt.AlignmentFlag.AlignCenter)
    made.setMargin(40)
    return made
