"""Editors whose value is typed."""

from typing import Any

from PySide6.QtWidgets import QLineEdit

from engine.prose import exact
from engine.session.plan import Plan
from engine.setting_kinds import Integer, Number, Numbers
from engine.settings import Setting
from multifit_gui.controls.number_box import typed_number
from multifit_gui.controls.widgets import row, tip
from multifit_gui.panel.editor import Editor


class _Boxes(Editor):
    """Text boxes that hand over their text when left, if it was changed."""

    def __init__(self, setting: Setting, captions: tuple[str, ...]) -> None:
        super().__init__(setting)
        self.boxes = [QLineEdit(placeholderText=setting.empty or caption) for caption in captions]
        for box, caption in zip(self.boxes, captions, strict=True):
            box.setAccessibleName(f"{setting.label} {caption}".strip())
            box.setMinimumWidth(36)
            box.editingFinished.connect(self._finished)
        self.setLayout(row(*self.boxes, spacing=4))
        self.setFocusProxy(self.boxes[0])

    def _show_texts(self, texts: list[str]) -> None:
        for box, text in zip(self.boxes, texts, strict=True):
            if not (box.isModified() and box.hasFocus()) and box.text() != text:
                box.setText(text)
                box.setCursorPosition(0)

    def _finished(self) -> None:
        if any(box.isModified() for box in self.boxes):
            for box in self.boxes:
                box.setModified(False)
            texts = [box.text().strip() for box in self.boxes]
            self.change(self._value(texts) if any(texts) else self.setting.default)

    def _value(self, texts: list[str]) -> Any:
        raise NotImplementedError


class TextEditor(_Boxes):
    """One number, or a line of text. Emptied, it goes back to the default."""

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting, ("automatic" if setting.default is None else "",))

    def show_value(self, value: Any, plan: Plan | None) -> None:
        self._show_texts(["" if value is None else self.setting.kind.describe(value)])

    def _value(self, texts: list[str]) -> Any:
        kind = self.setting.kind
        if isinstance(kind, Number):
            return typed_number(texts[0], whole=isinstance(kind, Integer))
        return texts[0]


class NumbersEditor(_Boxes):
    def __init__(self, setting: Setting) -> None:
        assert isinstance(setting.kind, Numbers)
        super().__init__(setting, setting.kind.captions)
        for box, caption in zip(self.boxes, setting.kind.captions, strict=True):
            box.setToolTip(tip(f"{caption.capitalize()}. {setting.help}"))
        self._shown: dict[str, float] = {}

    def show_value(self, value: Any, plan: Plan | None) -> None:
        # Short on screen, as after a drag; a box that is not retyped keeps its exact number.
        texts = [exact(float(f"{number:.7g}")) for number in value or ()]
        self._shown = dict(zip(texts, value or (), strict=True))
        self._show_texts(texts + [""] * (len(self.boxes) - len(texts)))

    def _value(self, texts: list[str]) -> Any:
        return [self._shown.get(text, typed_number(text)) for text in texts[: _filled(texts)]]


def _filled(texts: list[str]) -> int:
    """How many boxes there are up to the last that holds something."""
    return max(at for at, text in enumerate(texts, 1) if text)
