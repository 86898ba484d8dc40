"""Which editor a kind of setting gets."""

from collections.abc import Mapping

from engine import kinds
from multifit_gui.panel.chosen import ChoiceEditor, ColumnsEditor, ToggleEditor
from multifit_gui.panel.editor import Editor
from multifit_gui.panel.typed import NumbersEditor, TextEditor

Editors = Mapping[type, type[Editor] | None]

_PLAIN: Editors = {
    kinds.Kind: TextEditor,
    kinds.Toggle: ToggleEditor,
    kinds.Numbers: NumbersEditor,
    kinds.Choice: ChoiceEditor,
    kinds.ColumnName: ChoiceEditor,
    kinds.SetName: ChoiceEditor,
    kinds.ColumnNames: ColumnsEditor,
}


def editor_for(kind: kinds.Kind, special: Editors) -> type[Editor] | None:
    """The editor of the kind's class or, failing that, of its nearest base."""
    editors = {**_PLAIN, **special}
    return next(editors[each] for each in type(kind).__mro__ if each in editors)
