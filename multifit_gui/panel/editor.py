"""The base of the control for one setting."""

from collections.abc import Sequence
from typing import Any, ClassVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from engine.data import Table
from engine.errors import InputError
from engine.session.plan import Plan
from engine.settings import Setting
from multifit_gui.controls.widgets import tip


class Editor(QWidget):
    """Shows a value and reports what the user does to it; it keeps no value of its own.

    An analysis adds editors for its own kinds in `multifit_gui.<package>.editors`, as
    `EDITORS = {Kind: Editor}`; None there means that another setting's editor shows it.
    """

    edited = Signal(object)  # new values, by the setting's name
    refused = Signal(str)  # why what was typed is no value; Fit is off until the next edit

    # Whether it takes the panel's width under its label, or sits beside it.
    wide: ClassVar[bool] = False
    # Whether it shows the label itself.
    labelled: ClassVar[bool] = False

    def __init__(self, setting: Setting) -> None:
        super().__init__()
        self.setting = setting
        self.setObjectName(setting.name)
        self.setToolTip(tip(setting.help))
        self.setAccessibleName(setting.label)

    def applies(self, plan: Plan | None) -> bool:
        """False where the data leave nothing to choose, which the settings alone cannot tell."""
        return True

    def show_value(self, value: Any, plan: Plan | None) -> None:
        """Show `value` without emitting anything. Called after every change to the document.

        `plan.settings` has the guesses made, `plan.analysis.settings` only the user's choices.
        There is no plan in a form that is not an analysis's.
        """
        raise NotImplementedError

    def change(self, value: Any) -> None:
        """Report a new value for this editor's own setting, or why it is none."""
        try:
            cleaned = self.setting.clean(value)
        except InputError as error:
            self.refused.emit(str(error))
        else:
            self.edited.emit({self.setting.name: cleaned})


def tables_in(plan: Plan | None, of: str = "") -> Sequence[Table]:
    """The tables to be fitted or the one that the setting `of` names, if it names one."""
    if plan is None:
        return ()
    named = getattr(plan.settings, of) if of else ""
    data = [plan.inputs.others.get(named)] if named else plan.inputs.data
    return [each for each in data if isinstance(each, Table)]


def sets_in(plan: Plan | None) -> Sequence[str]:
    if plan is None or not plan.inputs.data:
        return ()
    try:
        return plan.analysis.method.set_names(plan.inputs, plan.settings)
    except InputError:  # the plan's problems say why
        return ()
