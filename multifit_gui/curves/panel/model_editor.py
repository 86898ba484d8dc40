"""The model: a button to the library, and its formula, which can be typed over."""

import re
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy

from engine.curves.library import find_entry
from engine.curves.settings import CurveSettings
from engine.curves.setup.guessing.model_choice import open_choice
from engine.curves.setup.model_change import NO_PARAMETER_SETTINGS, model_with_x, settings_for_model
from engine.errors import InputError
from engine.formula import FUNCTIONS, FormulaError
from engine.session.plan import Plan
from engine.settings import Setting
from multifit_gui.controls import theme
from multifit_gui.controls.widgets import button, clear, column, framed, label, literal, row, tip
from multifit_gui.curves.panel.formula_box import FormulaBox
from multifit_gui.panel.chosen import column_names
from multifit_gui.panel.editor import Editor, tables_in

PAUSE_MILLISECONDS = 500
_LIBRARY = "Search the library of models, and see each on your data."
_QUESTION = "Another model fits as well, or better. Which does your experiment call for?"
_FORMULA = (
    "Type your own formula, or change this one. Write x for the x column; any other name is a "
    "parameter. Powers are ^ or **.\nFunctions: {}."
)


class ModelEditor(Editor):
    labelled = True

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._plan: Plan | None = None
        # The settings when typing began: a parameter that is deleted and retyped keeps its values.
        self._before: CurveSettings | None = None
        self._title = self._handed = ""
        self.library = button("", _LIBRARY, self._open_library)
        self.library.setAccessibleName("Library of models")
        self.library.setIcon(theme.icon("mdi6.magnify"))
        self.library.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.box = FormulaBox()
        self.box.setAccessibleName("Formula")
        self.box.setPlaceholderText("such as a*exp(-x/tau) + c")
        self.box.setToolTip(tip(_FORMULA.format(", ".join(sorted(FUNCTIONS)))))
        self.box.typed.connect(self._typed)
        self.box.finished.connect(self._finished)
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._hand_over)
        self._equals = label("y =")
        self._log = label("log is the natural logarithm. Write log10 for base 10.", "muted", True)
        self._rivals = column(spacing=0)
        self._question = framed(
            column(label(_QUESTION, wrap=True), self._rivals, spacing=2), "warning", 6
        )
        self._choice: tuple[str, ...] = ()
        top = row(label(setting.label), self.library, spacing=10)
        top.setStretch(1, 1)
        self.setLayout(
            column(
                top, row(self._equals, self.box, spacing=4), self._log, self._question, spacing=3
            )
        )
        self.setFocusProxy(self.box)

    def show_value(self, value: Any, plan: Plan | None) -> None:
        assert plan is not None
        other = self._plan is not None and self._plan.analysis.name != plan.analysis.name
        undone = value != self._handed and not self._pause.isActive()
        if other or undone:
            self._pause.stop()
            self._before = None
        self._plan = plan
        entry = find_entry(value or "")
        self._title = entry.title if entry else "Choose from the library"
        self._show_title()
        self.library.setToolTip(tip(f"{entry.about}\n{_LIBRARY}" if entry else _LIBRARY))
        if self._before is None:
            self.box.show_text(entry.formula if entry else value or "")
        self._point_at_mistake()
        self._ask(open_choice(plan.inputs, plan.settings))

    def change(self, value: Any) -> None:
        """Back to a guessed model, whose parameters will be others."""
        self.edited.emit({"model": value, "check_model": False, **NO_PARAMETER_SETTINGS})

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._show_title()

    def _show_title(self) -> None:
        room, title = self.library.width() - 34, f"{self._title}…"
        short = self.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, room)
        self.library.setText(literal(short))

    def _ask(self, models: tuple[str, ...]) -> None:
        if models != self._choice:
            self._choice = models
            clear(self._rivals)
            for entry in filter(None, map(find_entry, models)):
                choose = partial(self._choose, entry.name)
                self._rivals.addLayout(row(button(entry.title, entry.about, choose, "link"), None))
        self._question.setVisible(bool(models))

    def _columns(self) -> list[str]:
        return column_names(tables_in(self._plan), numbers_only=True)

    def _point_at_mistake(self) -> None:
        assert self._plan is not None
        text, position = self.box.text(), None
        try:
            model_with_x(text, self._before or self._plan.settings, self._columns())
        except InputError as error:
            position = error.position if isinstance(error, FormulaError) else None
        self.box.point_at(position)
        self._log.setVisible(bool(re.search(r"\blog\s*[(\[{]", text, re.IGNORECASE)))
        self._equals.setVisible("=" not in text.replace("<=", "").replace(">=", ""))

    def _typed(self) -> None:
        if self._plan is not None:
            self._before = self._before or self._plan.settings
            self.box.point_at(None)
            self._pause.start()

    def _hand_over(self) -> None:
        assert self._before is not None
        text, entry = self.box.text(), find_entry(self._before.model or "")
        if entry is not None and text.strip() == entry.formula:
            text = entry.name
        changes = settings_for_model(text, self._before, self._columns())
        self._handed = changes["model"]
        self.edited.emit(changes)
        self._point_at_mistake()

    def _finished(self) -> None:
        if self._before is not None:
            self._pause.stop()
            self._hand_over()
            self._before = None
            assert self._plan is not None
            self.show_value(self._plan.settings.model, self._plan)

    def _open_library(self) -> None:
        # Here, since its plot would load pyqtgraph along with the panel.
        from multifit_gui.curves.panel.library_dialog import LibraryDialog

        self._finished()
        assert self._plan is not None
        dialog = LibraryDialog(self.window(), self._plan)
        dialog.chosen.connect(self._choose)
        dialog.own_wanted.connect(self._type_own)
        dialog.open()

    def _choose(self, name: str) -> None:
        assert self._plan is not None
        self.edited.emit(settings_for_model(name, self._plan.settings, self._columns()))

    def _type_own(self) -> None:
        self.box.setFocus()
        self.box.selectAll()
