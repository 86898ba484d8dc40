"""The controls for one parameter: its value, whether it is fixed or shared, and its bounds."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from engine.prose import exact
from engine.setting_kinds import Number
from multifit_gui.controls.number_box import typed_number
from multifit_gui.controls.widgets import label, tip
from multifit_gui.curves.panel.model_editor import PAUSE_MILLISECONDS

HEADINGS = {
    "Start": "Where the fit begins or, with Fix, the value that it keeps. Grey numbers are "
    "first guesses, for the first set: leave them, and MultiFit searches. The up and down keys "
    "change a value by 5%.",
    "Fix": "Hold the parameter at its value instead of fitting it.",
    "Share": "Fit one value for all sets (a global fit) instead of one for each.",
    "Min": "The lowest value allowed, in every set. Leave it empty for no limit.",
    "Max": "The highest value allowed, in every set. Leave it empty for no limit.",
}
_NUDGES = {Qt.Key.Key_Up: 0.05, Qt.Key.Key_Down: -0.05}
_NAME_WIDTH = 72


class NumberBox(QLineEdit):
    """Hands over its number when left and, if `live`, at each pause in typing."""

    entered = Signal(object)  # a number, or None if it was emptied
    refused = Signal(str)

    def __init__(self, live: bool) -> None:
        super().__init__()
        self.guess: float | None = None
        self._known: float | None = None
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MILLISECONDS)
        self._pause.timeout.connect(lambda: self._hand_over(finished=False))
        self.setMinimumWidth(34)
        self.editingFinished.connect(self._finished)
        if live:
            self.textEdited.connect(lambda: self._pause.start())

    def show_number(self, number: float | None, guess: float | None) -> None:
        self.guess = None if guess is None else short(guess)
        self.setPlaceholderText("" if guess is None else f"{guess:.4g}")
        text = "" if number is None else exact(number)
        # What is being typed stays, unless the value changed in another way, as by Undo.
        typing = self.isModified() and self.hasFocus() and number == self._known
        self._known = number
        if not typing and text != self.text():
            self.setText(text)
            self.setCursorPosition(0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in _NUDGES:
            super().keyPressEvent(event)
            return
        try:
            number = self._number()
        except ValueError:
            return
        number = (self.guess if number is None else number) or 0.0
        self.setText(exact(short(number + _NUDGES[Qt.Key(event.key())] * (abs(number) or 1))))
        self._hand_over(finished=True)

    def _number(self) -> float | None:
        return Number().clean(typed_number(self.text())) if self.text().strip() else None

    def _finished(self) -> None:
        self._pause.stop()
        if self.isModified():
            self.setModified(False)
            self._hand_over(finished=True)

    def _hand_over(self, finished: bool) -> None:
        try:
            number = self._number()
        except ValueError as error:
            if finished:
                self.refused.emit(f"{self.accessibleName()} {error}.")
        else:
            if finished or number is not None:
                self._known = number
                self.entered.emit(number)


class ParameterRow:
    def __init__(self, name: str) -> None:
        self.title = label()
        elided = self.title.fontMetrics().elidedText(
            name, Qt.TextElideMode.ElideMiddle, _NAME_WIDTH
        )
        self.title.setText(elided)
        self.title.setToolTip(tip(name))
        self.value, self.low, self.high = NumberBox(True), NumberBox(False), NumberBox(False)
        self.fix, self.share = QCheckBox(), QCheckBox()
        self.controls: list[QWidget] = [self.value, self.fix, self.share, self.low, self.high]
        for control, (heading, help) in zip(self.controls, HEADINGS.items(), strict=True):
            control.setToolTip(tip(help))
            control.setAccessibleName(f"{heading} of {name}")


def short(number: float) -> float:
    """To as many digits as a narrow box shows."""
    return float(f"{number:.4g}")
