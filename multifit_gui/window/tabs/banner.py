"""A tinted line above plots and results that says how far they can be trusted."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QPushButton

from engine.export.summary import headline
from engine.result import Level, Result
from engine.session.plan import Plan
from multifit_gui.controls import theme
from multifit_gui.controls.widgets import label, row
from multifit_gui.fitter import Fitter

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
        self.verdict = label()
        self.verdict.setStyleSheet("font-weight: 600")
        self.text = label(wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._picture.setFixedHeight(16)
        layout = row(self._picture, self.verdict, self.text, *buttons)
        layout.setStretch(2, 1)
        layout.setContentsMargins(8, 4, 6, 4)
        self.setLayout(layout)
        self.hide()

    def say_verdict(self, result: Result, stale: bool, remark: str = "") -> None:
        """The result's verdict and answer, with `remark` on a line beneath."""
        level, verdict, answer = headline(result, stale)
        self.say(level, f"{answer}\n{remark}".strip(), verdict)

    def say(self, level: Level, text: str, verdict: str = "") -> None:
        """With no text, the banner goes away."""
        self.verdict.setText(verdict)
        self.verdict.setVisible(bool(verdict))
        self.text.setText(text)
        self.setVisible(bool(text))
        if self.property("role") != _TINTS[level]:
            self.setProperty("role", _TINTS[level])
            show_level(self._picture, level)
            self.style().unpolish(self)
            self.style().polish(self)
