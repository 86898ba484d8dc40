"""A line of text that can be set in italics, raised or lowered, with Greek letters to hand."""

from functools import partial

from PySide6.QtCore import QEvent, QMimeData, Qt, Signal
from PySide6.QtGui import QFocusEvent, QFont, QKeyEvent, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QGridLayout, QMenu, QTextEdit, QToolButton, QWidget, QWidgetAction

from multifit_gui.controls import theme
from multifit_gui.controls.widgets import column, row, tip
from multifit_gui.styling.rich_text import RichText, Run, markup_of

_PLACE = QTextCharFormat.VerticalAlignment
_PLACES = {"sup": _PLACE.AlignSuperScript, "sub": _PLACE.AlignSubScript}
_BUTTONS = {
    "i": ("Italic", "italic", Qt.Key.Key_I, "I"),
    "b": ("Bold", "bold", Qt.Key.Key_B, "B"),
    "sup": ("Superscript", "superscript", Qt.Key.Key_Up, "Up"),
    "sub": ("Subscript", "subscript", Qt.Key.Key_Down, "Down"),
}
_SYMBOLS = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ±×·−°Å‰≤≥≈∞√→′½"


class TextBox(QWidget):
    typed = Signal(str)  # the markup, once the user has finished

    def __init__(self) -> None:
        super().__init__()
        self.line = _Line(self)
        self._markup = ""
        self.setFocusProxy(self.line)
        self.buttons = {}
        for tag, (name, icon, _, key) in _BUTTONS.items():
            self.buttons[tag] = made = _button(name, f"{name}, for the selection (Ctrl+{key}).")
            made.setIcon(theme.icon(f"mdi6.format-{icon}"))
            made.clicked.connect(partial(self.toggle, tag))
        self.symbols = _button("Greek letters and signs", "Insert a Greek letter or a sign.")
        self.symbols.setText("αβ")
        self.symbols.clicked.connect(self._offer_symbols)
        self.setLayout(
            column(self.line, row(*self.buttons.values(), self.symbols, None, spacing=0), spacing=0)
        )

    def show_markup(self, markup: str) -> None:
        if markup != self.markup():
            self.line.clear()
            cursor = QTextCursor(self.line.document())
            for run in RichText.of(markup).runs:
                cursor.insertText(run.text, _format_of(run.tags))
            self.line.document().clearUndoRedoStacks()
        self._markup = self.markup()

    def markup(self) -> str:
        block = self.line.document().firstBlock()
        # Qt counts in UTF-16.
        text = block.text().encode("utf-16-le", "surrogatepass")
        return markup_of(
            Run(
                text[2 * each.start : 2 * (each.start + each.length)].decode(
                    "utf-16-le", "replace"
                ),
                _tags_of(each.format),
            )
            for each in block.textFormats()
        )

    def is_modified(self) -> bool:
        return self.markup() != self._markup

    def finish(self) -> None:
        if self.is_modified():
            self._markup = self.markup()
            self.typed.emit(self._markup)

    def toggle(self, tag: str) -> None:
        """For the selection, or else for what is typed next."""
        on = tag not in _tags_of(self.line.currentCharFormat())
        if tag in _PLACES:
            look = QTextCharFormat()
            look.setVerticalAlignment(_PLACES[tag] if on else _PLACE.AlignNormal)
            self.line.mergeCurrentCharFormat(look)
        elif tag == "i":
            self.line.setFontItalic(on)
        else:
            self.line.setFontWeight(QFont.Weight.Bold if on else QFont.Weight.Normal)
        self.line.setFocus()
        self.finish()

    def _offer_symbols(self) -> None:
        menu, grid, holder = QMenu(self), QGridLayout(), QWidget()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        grid.setSpacing(0)

        def insert(symbol: str) -> None:
            menu.close()
            self.line.insertPlainText(symbol)
            self.line.setFocus()
            self.finish()

        for at, symbol in enumerate(_SYMBOLS):
            made = QToolButton(autoRaise=True)
            made.setText(symbol)
            made.clicked.connect(partial(insert, symbol))
            grid.addWidget(made, *divmod(at, 8))
        holder.setLayout(grid)
        entry = QWidgetAction(menu)
        entry.setDefaultWidget(holder)
        menu.addAction(entry)
        menu.popup(self.symbols.mapToGlobal(self.symbols.rect().bottomLeft()))


class _Line(QTextEdit):
    def __init__(self, box: TextBox) -> None:
        super().__init__(tabChangesFocus=True)
        self._box = box
        self.setLineWrapMode(self.LineWrapMode.NoWrap)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedHeight(self.fontMetrics().height() + 12)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and _tag_for(event):
            event.accept()  # or Ctrl+I would import a file
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._box.finish()
        elif tag := _tag_for(event):
            self._box.toggle(tag)
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._box.finish()

    def insertFromMimeData(self, source: QMimeData) -> None:
        self.insertPlainText(" ".join(source.text().splitlines()))


def _tag_for(event: QEvent) -> str:
    if (
        not isinstance(event, QKeyEvent)
        or not event.modifiers() & Qt.KeyboardModifier.ControlModifier
    ):
        return ""
    return next((tag for tag, (_, _, key, _) in _BUTTONS.items() if key == event.key()), "")


def _button(name: str, help: str) -> QToolButton:
    made = QToolButton(autoRaise=True)
    made.setAccessibleName(name)
    made.setToolTip(tip(help))
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return made


def _tags_of(look: QTextCharFormat) -> frozenset[str]:
    tags = {tag for tag, place in _PLACES.items() if look.verticalAlignment() == place}
    tags |= {"i"} if look.fontItalic() else set()
    return frozenset(tags | ({"b"} if look.fontWeight() > QFont.Weight.Medium else set()))


def _format_of(tags: frozenset[str]) -> QTextCharFormat:
    look = QTextCharFormat()
    look.setFontItalic("i" in tags)
    look.setFontWeight(QFont.Weight.Bold if "b" in tags else QFont.Weight.Normal)
    look.setVerticalAlignment(next((_PLACES[t] for t in tags if t in _PLACES), _PLACE.AlignNormal))
    return look
