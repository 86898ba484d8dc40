"""Numbers as people type them, with a decimal point or a decimal comma."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QValidator, QWheelEvent
from PySide6.QtWidgets import QDoubleSpinBox  # noqa: TID251

_STATE = QValidator.State


def typed_number(text: str, whole: bool = False) -> str:
    """`text` with a decimal comma as a point. "1,000" could be either, and is left to fail."""
    text = text.strip()
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+", text):
        return text.replace(",", "") if whole else text
    return text if "." in text else text.replace(",", ".")


class NumberBox(QDoubleSpinBox):
    """A spin box; `decimals=0` makes it one of whole numbers.

    Qt's own drop the mark that their locale does not use, so that 2,5 becomes 25.
    """

    def __init__(
        self, minimum: float, maximum: float, decimals: int = 2, prefix: str = "", suffix: str = ""
    ) -> None:
        super().__init__(decimals=decimals, prefix=prefix, suffix=suffix)
        self.setRange(minimum, maximum)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def validate(self, text: str, position: int) -> object:
        # Refusing a keystroke would join the digits on either side of it.
        try:
            usable = self.minimum() <= self.valueFromText(text) <= self.maximum()
        except ValueError:
            usable = False
        return _STATE.Acceptable if usable else _STATE.Intermediate, text, position

    def fixup(self, text: str) -> str:
        return text

    def valueFromText(self, text: str) -> float:
        bare = text.removeprefix(self.prefix()).removesuffix(self.suffix())
        return round(float(typed_number(bare, whole=not self.decimals())), self.decimals())

    def textFromValue(self, value: float) -> str:
        # With a comma, 1,125 would read back as doubtful.
        return f"{value:.9g}"

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling a panel must not change a setting on the way."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()
