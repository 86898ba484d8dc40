"""A form with a control for each declared setting."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QBoxLayout, QGridLayout, QPushButton, QToolButton, QWidget

from engine.errors import InputError
from engine.session.plan import Plan
from engine.setting_kinds import PerSet
from engine.settings import ADVANCED, Setting, declared
from multifit_gui.controls import theme
from multifit_gui.controls.widgets import column, label, literal, tip
from multifit_gui.panel.editor import Editor
from multifit_gui.panel.editor_choice import Editors, editor_for
from multifit_gui.panel.per_set import PerSetEditor

GUESS_ICON = "mdi6.auto-fix"
_LABEL_WIDTH = 104


class SettingsForm(QWidget):
    edited = Signal(str, object)  # the label of the control used, and new values by setting
    refusals_changed = Signal()

    def __init__(self, settings_class: type, special: Editors | None = None) -> None:
        super().__init__()
        self.fields: dict[str, Field] = {}
        self.folds: dict[str, Fold] = {}
        self.suggested: Callable[[Setting], Any] = lambda setting: setting.default
        layout = column()
        editors = {PerSet: PerSetEditor, **(special or {})}
        settings = declared(settings_class).values()
        for setting in sorted(settings, key=lambda s: (bool(s.section), s.section == ADVANCED)):
            editor_class = editor_for(setting.kind, editors)
            if editor_class is None:
                continue
            field = self.fields[setting.name] = Field(editor_class(setting))
            field.editor.edited.connect(partial(self._edited, field))
            field.editor.refused.connect(partial(self._refused, field))
            field.mark.clicked.connect(partial(self._choose_again, field.editor))
            if setting.section and setting.section not in self.folds:
                self.folds[setting.section] = Fold(setting.section)
                layout.addWidget(self.folds[setting.section])
            (self.folds[setting.section].content if setting.section else layout).addWidget(field)
        self.setLayout(layout)

    @property
    def refusals(self) -> list[str]:
        """Why some typed text is not a value."""
        return [field.refusal for field in self.fields.values() if field.refusal]

    def show_settings(
        self, chosen: Any, complete: Any, problems: Sequence[InputError], plan: Plan | None = None
    ) -> None:
        """Show `complete`, marking what it adds to `chosen` as guessed, and each problem."""
        in_use = set()
        for name, field in self.fields.items():
            setting = field.editor.setting
            applies = setting.when(complete) and field.editor.applies(plan)
            field.setVisible(applies)
            if not applies:
                field.refusal = ""
                continue
            in_use.add(setting.section)
            problem = " ".join(str(each) for each in problems if each.setting == name)
            field.show_value(getattr(chosen, name), getattr(complete, name), problem, plan)
            if problem and setting.section:
                self.folds[setting.section].header.setChecked(True)
        for section, fold in self.folds.items():
            fold.setVisible(section in in_use)

    def forget_refusals(self) -> None:
        for field in self.fields.values():
            field.refusal = ""

    def _choose_again(self, editor: Editor, _: bool = False) -> None:
        editor.change(self.suggested(editor.setting))

    def _edited(self, field: "Field", values: Mapping[str, Any]) -> None:
        changed = [field, *(self.fields[name] for name in values if name in self.fields)]
        settled = [each for each in changed if each.refusal]
        for each in settled:
            each.refusal = ""
            each.show_problem("")
        self.edited.emit(field.editor.setting.label, values)
        if settled:
            self.refusals_changed.emit()

    def _refused(self, field: "Field", reason: str) -> None:
        field.refusal = reason
        field.show_problem(reason)
        self.refusals_changed.emit()


class Field(QWidget):
    """An editor with its label, its mark as a guess, and the reason it cannot work."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self.editor = editor
        self.refusal = ""
        self.problem = label(role="problem", wrap=True)
        self.problem.hide()
        self._guessed: bool | None = None
        self.mark = QToolButton(autoRaise=True)
        self.mark.setFixedSize(20, 22)
        self.mark.setIconSize(QSize(15, 15))
        self.mark.setAccessibleName(f"Guess {editor.setting.label}")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(3)
        grid.setColumnStretch(1, 1)
        grid.setColumnMinimumWidth(2, 20)
        grid.addWidget(self.mark, 0, 2, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(self.problem, 2, 0, 1, 3)
        if editor.labelled:
            grid.addWidget(editor, 0, 0, 1, 3 if editor.wide else 2)
            return
        title = label(editor.setting.label, wrap=True)
        title.setToolTip(editor.toolTip())
        title.setMinimumHeight(22)
        if editor.wide:
            grid.addWidget(title, 0, 0, 1, 2)
            grid.addWidget(editor, 1, 0, 1, 3)
        else:
            title.setFixedWidth(_LABEL_WIDTH)
            grid.addWidget(title, 0, 0, Qt.AlignmentFlag.AlignTop)
            grid.addWidget(editor, 0, 1)

    def show_value(self, chosen: Any, value: Any, problem: str, plan: Plan | None) -> None:
        if not self.refusal:  # text that was refused stays, to be corrected
            self.editor.show_value(value, plan)
        self.show_problem(self.refusal or problem)
        default = self.editor.setting.default
        guessed = chosen == default and value != chosen
        resettable = chosen != default and default in (None, {})
        covered = self.editor.labelled and self.editor.wide
        self.mark.setVisible((guessed or resettable) and not covered)
        if guessed != self._guessed:
            self._guessed = guessed
            icon = theme.icon(GUESS_ICON, theme.BLUE) if guessed else theme.icon("mdi6.restore")
            words = "MultiFit guessed this from your data. Change it if it is wrong."
            self.mark.setIcon(icon)
            self.mark.setToolTip(tip(words if guessed else "Let MultiFit choose this again."))
            self.mark.setFocusPolicy(Qt.FocusPolicy.NoFocus if guessed else Qt.FocusPolicy.TabFocus)

    def show_problem(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.setVisible(bool(text))


class Fold(QWidget):
    """A heading that opens and closes the settings under it."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.header = QPushButton(literal(title))
        self.header.setCheckable(True)
        self.header.setProperty("role", "fold")
        self.header.setToolTip(tip("Show or hide these settings."))
        self.header.toggled.connect(self._toggled)
        self._body = QWidget()
        self.content: QBoxLayout = column()
        self._body.setLayout(self.content)
        self.setLayout(column(self.header, self._body, spacing=2))
        self._toggled(False)

    def _toggled(self, is_open: bool) -> None:
        self.header.setIcon(theme.icon("mdi6.chevron-down" if is_open else "mdi6.chevron-right"))
        self._body.setVisible(is_open)
