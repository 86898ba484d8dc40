"""Which editor a kind of setting gets."""

from collections.abc import Mapping

from engine import setting_kinds
from multifit_gui.panel.chosen import ChoiceEditor, ColumnsEditor, ToggleEditor
from multifit_gui.panel.editor import Editor
from multifit_gui.panel.typed import NumbersEditor, TextEditor

Editors = Mapping[type, type[Editor] | None]

_PLAIN: Editors = {
    setting_kinds.Kind: TextEditor,
    setting_kinds.Toggle: ToggleEditor,
    setting_kinds.Numbers: NumbersEditor,
    setting_kinds.Choice: ChoiceEditor,
    setting_kinds.ColumnName: ChoiceEditor,
    setting_kinds.SetName: ChoiceEditor,
    setting_kinds.ColumnNames: ColumnsEditor,
}


def editor_for(kind: setting_kinds.Kind, special: Editors) -> type[Editor] | None:
    """The editor of the kind's class or, failing that, of its nearest base."""
    editors = {**_PLAIN, **special}
    return next(editors[each] for each in type(kind).__mro__ if each in editors)
