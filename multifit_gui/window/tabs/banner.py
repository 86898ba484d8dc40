"""A tinted line above plots and results that says how far they can be trusted."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QPushButton

from engine.result import Level
from engine.session.plan import Plan
from multifit_gui import theme
from multifit_gui.fitter import Fitter
from multifit_gui.widgets import label, row

_TINTS = {"good": "good", "note": "note", "warning": "warning", "problem": "danger"}


def what_next(plan: Plan, fitter: Fitter) -> str:
    """For an analysis with no result, or a stale one."""
    stale = "This result is stale: its data or settings have changed."
    step = "See the note in red on the right." if fitter.problems(plan) else "Press Fit."
    return f"{stale if plan.stale else 'Not fitted yet.'} {step}"


def show_level(picture: QLabel, level: Level) -> QLabel:
    picture.setPixmap(theme.icon(*theme.LEVEL_ICONS[level]).pixmap(16, 16))
    picture.setAccessibleName(level)
    picture.setAlignment(Qt.AlignmentFlag.AlignTop)
    return picture


class Banner(QFrame):
    def __init__(self, *buttons: QPushButton) -> None:
        super().__init__()
        self._picture = label()
        self.text = label(wrap=True)
        self._picture.setFixedHeight(16)
        layout = row(self._picture, self.text, *buttons)
        layout.setStretch(1, 1)
        layout.setContentsMargins(8, 4, 6, 4)
        self.setLayout(layout)
        self.hide()

    def say(self, level: Level, text: str) -> None:
        """With no text, the banner goes away."""
        self.text.setText(text)
        self.setVisible(bool(text))
        if self.property("role") != _TINTS[level]:
            self.setProperty("role", _TINTS[level])
            show_level(self._picture, level)
            self.style().unpolish(self)
            self.style().polish(self)
