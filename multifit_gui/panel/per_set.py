"""The editor of a setting that has a value for each set."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout

from engine.data.names import find_name
from engine.session.plan import Plan
from engine.setting_kinds import Numbers, PerSet
from engine.settings import Setting
from multifit_gui.controls.widgets import clear, label, row, tip
from multifit_gui.panel.editor import Editor, sets_in
from multifit_gui.panel.editor_choice import editor_for

_MOST_SETS = 50
_NAME_WIDTH = 130


class PerSetEditor(Editor):
    wide = True

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        assert isinstance(setting.kind, PerSet)
        self._each = replace(setting, kind=setting.kind.each, default=None)
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(10, 0, 0, 0)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(1, 1)
        self.editors: dict[str, Editor] = {}
        self._chosen: Mapping[str, Any] = {}

    def show_value(self, value: Any, plan: Plan | None) -> None:
        every = sets_in(plan)
        if list(every[:_MOST_SETS]) != list(self.editors):
            self._build(list(every[:_MOST_SETS]), len(every))
        if plan is not None:
            self._chosen = getattr(plan.analysis.settings, self.setting.name) or {}
        for name, editor in self.editors.items():
            editor.show_value((value or {}).get(find_name(name, value or {})), plan)

    def _build(self, names: list[str], total: int) -> None:
        clear(self._grid)
        self.editors = {}
        if isinstance(self._each.kind, Numbers) and names:
            captions = (label(text, "muted") for text in self._each.kind.captions)
            self._grid.addLayout(row(*captions), 0, 1)
        for line, name in enumerate(names, 1):
            editor_class = editor_for(self._each.kind, {})
            assert editor_class is not None
            editor = editor_class(replace(self._each, label=f'{self.setting.label} of "{name}"'))
            editor.edited.connect(partial(self._edited, name))
            editor.refused.connect(self.refused)
            self.editors[name] = editor
            title = label(
                self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, _NAME_WIDTH)
            )
            title.setToolTip(tip(name))
            self._grid.addWidget(title, line, 0)
            self._grid.addWidget(editor, line, 1)
            for each in (title, editor):  # left to Qt, they would appear a frame late
                each.show()
        if total > len(names):
            more = label(f"Only the first {len(names)} sets are listed.", "muted")
            self._grid.addWidget(more, len(names) + 1, 0, 1, 2)

    def _edited(self, name: str, values: Mapping[str, Any]) -> None:
        """Only this set's value becomes a choice; the others stay guesses."""
        old = find_name(name, self._chosen)
        chosen = {key: item for key, item in self._chosen.items() if key != old}
        if values[self.setting.name] is not None:
            chosen[name] = values[self.setting.name]
        self.change(chosen)
