"""A box for a formula: it grows with its text, and points at a mistake."""

from PySide6.QtCore import QEvent, QMimeData, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QKeyEvent,
    QTextCharFormat,
    QTextCursor,
    QTextOption,
)
from PySide6.QtWidgets import QTextEdit

from multifit_gui.controls import theme

_MOST_LINES = 4


class FormulaBox(QTextEdit):
    typed = Signal()
    finished = Signal()  # Enter was pressed, or the box was left

    def __init__(self) -> None:
        super().__init__()
        self.mistake: int | None = None
        self.setAcceptRichText(False)
        self.setTabChangesFocus(True)
        self.setWordWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        self.document().documentLayout().documentSizeChanged.connect(self._fit_height)
        self.textChanged.connect(self.typed)
        self._fit_height()

    def text(self) -> str:
        return self.toPlainText()

    def show_text(self, text: str) -> None:
        if text != self.text():
            self.blockSignals(True)
            self.setPlainText(text)
            self.blockSignals(False)

    def point_at(self, position: int | None) -> None:
        """Mark the word or sign at `position`; the last one, if something is missing at the end."""
        text, marks = self.text().rstrip(), []
        self.mistake = position
        if position is not None and text:
            start = min(position, len(text) - 1)
            end = start + 1
            while end < len(text) and text[start : end + 1].isidentifier():
                end += 1
            mark = QTextEdit.ExtraSelection()
            cursor, look = self.textCursor(), QTextCharFormat()
            cursor.setPosition(_units(text[:start]))
            cursor.setPosition(_units(text[:end]), QTextCursor.MoveMode.KeepAnchor)
            look.setBackground(QColor(theme.colours().problem_tint))
            look.setForeground(QColor(theme.colours().problem))
            look.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
            mark.cursor, mark.format = cursor, look
            marks.append(mark)
        self.setExtraSelections(marks)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.finished.emit()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self.finished.emit()

    def insertFromMimeData(self, source: QMimeData) -> None:
        self.insertPlainText(" ".join(source.text().split()))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self.point_at(self.mistake)

    def _fit_height(self) -> None:
        line, margins = self.fontMetrics().height(), 2 * self.document().documentMargin()
        height = max(self.document().size().height(), line + margins)
        most = _MOST_LINES * (line + 1) + margins
        policy = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(
            policy.ScrollBarAlwaysOn if height > most else policy.ScrollBarAlwaysOff
        )
        self.setFixedHeight(int(min(height, most)) + 2 * self.frameWidth())


def _units(text: str) -> int:
    """Qt counts in UTF-16, where a mathematical letter pasted from a paper takes two places."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2
