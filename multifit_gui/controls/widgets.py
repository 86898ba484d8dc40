"""Qt's small widgets, made so that users' text stays text."""

import html
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QComboBox,
    QFrame,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from multifit_gui.controls import theme


def tip(text: str) -> str:
    """Plain text as a tooltip that wraps."""
    return f"<p>{html.escape(text)}</p>".replace("\n", "<br>") if text else ""


def literal(text: str) -> str:
    """Text for a button, tab or menu, where "&" would mark a shortcut."""
    return text.replace("&", "&&")


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """`role` is "title", "heading", "caption", "muted" or "problem"."""
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setWordWrap(wrap)
    made.setProperty("role", role)
    return made


def button(text: str, help: str, pressed: Callable[[], object], role: str = "") -> QPushButton:
    """`role` is "primary" or "link"."""
    made = QPushButton(literal(text))
    made.setToolTip(tip(help))
    made.setProperty("role", role)
    if role == "link":
        made.setCursor(Qt.CursorShape.PointingHandCursor)
    made.clicked.connect(lambda: pressed())
    return made


def tool_button(text: str, help: str, icon: str) -> QToolButton:
    """A flat button with an icon beside its text."""
    made = QToolButton(autoRaise=True)
    made.setText(literal(text))
    made.setToolTip(tip(help))
    made.setIcon(theme.icon(icon))
    made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return made


def action(
    parent: QObject,
    text: str,
    help: str,
    triggered: Callable[[], object],
    keys: QKeySequence.StandardKey | str | tuple[str, ...] = "",
    icon: str = "",
) -> QAction:
    made = QAction(text, parent)
    made.setToolTip(tip(help))
    several = keys if isinstance(keys, tuple) else (keys,)
    made.setShortcuts([QKeySequence(each) for each in several if each != ""])
    if icon:
        made.setIcon(theme.icon(icon))
    made.triggered.connect(lambda: triggered())
    return made


def row(*parts: QWidget | QLayout | None, spacing: int = 6) -> QBoxLayout:
    """Parts side by side with no margin; None is a gap that stretches."""
    return _box(QBoxLayout.Direction.LeftToRight, parts, spacing)


def column(*parts: QWidget | QLayout | None, spacing: int = 6) -> QBoxLayout:
    """Parts one above the other with no margin; None is a gap that stretches."""
    return _box(QBoxLayout.Direction.TopToBottom, parts, spacing)


def framed(layout: QLayout, role: str, margin: int = 14) -> QFrame:
    """`role` is "card", "drop", or a tint: "note", "good", "warning" or "danger"."""
    frame = QFrame()
    frame.setProperty("role", role)
    layout.setContentsMargins(margin, margin, margin, margin)
    frame.setLayout(layout)
    return frame


def scrolling(content: QWidget) -> QScrollArea:
    """`content` at the area's width, scrolled up and down when it is too tall."""
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


def clear(layout: QLayout) -> None:
    """Delete everything in a layout."""
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()
        elif (inner := item.layout()) is not None:
            clear(inner)


def finish_typing() -> None:
    """Make the control being typed in hand over its text, as leaving it would."""
    if (focused := QApplication.focusWidget()) is not None:
        focused.clearFocus()
        # Typing goes on where it was. A cell's box has closed by now, so its table takes over.
        (focused if focused.isVisible() else focused.parentWidget() or focused).setFocus()


class OneLine(QLabel):
    """Plain text that shortens to fit, and shows whole as its tooltip."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def setText(self, text: str) -> None:
        super().setText(" ".join(text.splitlines()))
        self.setToolTip(tip(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)


class ComboBox(QComboBox):
    """Never widens its panel, and never changes because the panel was scrolled over it."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(4)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 32, 600))
        super().showPopup()


def _box(
    direction: QBoxLayout.Direction, parts: tuple[QWidget | QLayout | None, ...], spacing: int
) -> QBoxLayout:
    layout = QBoxLayout(direction)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QWidget):
            layout.addWidget(part)
        else:
            layout.addLayout(part)
    return layout
