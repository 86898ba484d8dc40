"""The controls that only curve fits have."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QMenu, QToolButton

from engine.curves import setting_kinds
from engine.session.plan import Plan
from engine.settings import Setting
from multifit_gui import theme
from multifit_gui.curves.model_editor import ModelEditor
from multifit_gui.curves.parameter_table import ParameterTable
from multifit_gui.panel.chosen import column_names
from multifit_gui.panel.editor import Editor, tables_in
from multifit_gui.widgets import ComboBox, action, column, label, literal, row, tip

_MORE = "Use further x columns, for your own formula in several variables."


class XColumnsEditor(Editor):
    """The first x column from a list; the rare further ones from a menu beside it."""

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self._x: tuple[str, ...] = ()
        self._offered: list[str] = []
        self.box = ComboBox()
        self.box.setPlaceholderText("Choose…")
        self.box.setAccessibleName(setting.label)
        self.box.textActivated.connect(lambda name: self.change((name, *self._x[1:])))
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._fill_menu)
        self.more = QToolButton(autoRaise=True)
        self.more.setIcon(theme.icon("mdi6.plus"))
        self.more.setToolTip(tip(_MORE))
        self.more.setAccessibleName("Further x columns")
        self.more.clicked.connect(
            lambda: self.menu.popup(self.more.mapToGlobal(self.more.rect().bottomLeft()))
        )
        self._further = label(role="muted", wrap=True)
        self.setLayout(column(row(self.box, self.more, spacing=2), self._further, spacing=2))
        self.setFocusProxy(self.box)

    def show_value(self, value: Any, plan: Plan | None) -> None:
        assert plan is not None
        self._x = value or ()
        names = list(dict.fromkeys([*column_names(tables_in(plan), numbers_only=True), *self._x]))
        if names != [self.box.itemText(at) for at in range(self.box.count())]:
            self.box.clear()
            self.box.addItems(names)
        self.box.setCurrentIndex(names.index(self._x[0]) if self._x else -1)
        self._offered = [name for name in names if name not in (*self._x[:1], plan.settings.y)]
        self.more.setVisible(len(self._x) > 1 or bool(self._x and self._offered))
        self._further.setText("and " + ", ".join(self._x[1:]))
        self._further.setVisible(len(self._x) > 1)

    def _fill_menu(self) -> None:
        self.menu.clear()
        for name in dict.fromkeys([*self._offered, *self._x[1:]]):
            switch = action(self.menu, literal(name), _MORE, partial(self._toggle, name))
            switch.setCheckable(True)
            switch.setChecked(name in self._x)
            self.menu.addAction(switch)

    def _toggle(self, name: str) -> None:
        others = tuple(each for each in self._x if each != name)
        self.change(others if name in self._x else (*others, name))


EDITORS: dict[type, type[Editor] | None] = {
    setting_kinds.XColumns: XColumnsEditor,
    setting_kinds.ModelText: ModelEditor,
    setting_kinds.StartValues: ParameterTable,
    setting_kinds.ParameterValues: None,
    setting_kinds.ParameterNames: None,
}
