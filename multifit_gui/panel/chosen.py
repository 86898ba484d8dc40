"""Editors whose value is picked with the mouse."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem

from engine.data import NumberColumn, Table
from engine.data.names import find_name, name_key
from engine.session.plan import Plan
from engine.setting_kinds import Choice, ColumnName, ColumnNames, DataName
from engine.settings import Setting
from multifit_gui.controls.widgets import ComboBox, button, column, literal, row
from multifit_gui.panel.editor import Editor, sets_in, tables_in


def column_names(tables: Sequence[Table], numbers_only: bool) -> list[str]:
    """Each column of any of the tables, once."""
    names: dict[str, str] = {}
    for table in tables:
        for each in table.columns:
            if isinstance(each, NumberColumn) or not numbers_only:
                names.setdefault(name_key(each.name), each.name)
    return list(names.values())


class ToggleEditor(Editor):
    labelled = True

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.box = QCheckBox(literal(setting.label))
        self.box.clicked.connect(self.change)
        self.setLayout(row(self.box))

    def show_value(self, value: Any, plan: Plan | None) -> None:
        self.box.setChecked(bool(value))


class ChoiceEditor(Editor):
    """One of some options, columns, sets or data sets."""

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.box = ComboBox()
        self.box.setPlaceholderText("Choose…")
        self.box.setAccessibleName(setting.label)
        self.box.activated.connect(lambda: self.change(self.box.currentData()))
        self.setLayout(row(self.box))
        self.setFocusProxy(self.box)
        self._options: list[tuple[str, str]] = []

    def options(self, plan: Plan | None) -> Mapping[str, str]:
        kind = self.setting.kind
        if isinstance(kind, Choice):
            return kind.options
        if isinstance(kind, ColumnName):
            names = column_names(tables_in(plan, kind.of), kind.numbers_only)
            return ({"": kind.none} if kind.none else {}) | {name: name for name in names}
        if isinstance(kind, DataName) and plan is not None:
            every = [*plan.inputs.others.values(), *plan.inputs.data]
            return {"": kind.none} | {d.name: d.name for d in every if isinstance(d, kind.accepts)}
        return {name: name for name in sets_in(plan)}

    def show_value(self, value: Any, plan: Plan | None) -> None:
        options = dict(self.options(plan))
        if value:
            value = find_name(value, options) or value
            options.setdefault(value, value)  # what is gone stays in view, marked as a problem
        if list(options.items()) != self._options:
            self._options = list(options.items())
            self.box.clear()
            for name, words in self._options:
                self.box.addItem(words, name)
        self.box.setCurrentIndex(self.box.findData(value or ""))


class TickList(QListWidget):
    """Names to tick, as tall as they need up to `most` lines. A click anywhere on a line ticks."""

    ticked = Signal(object)  # the ticked names: those ticked before first, in their order

    def __init__(self, most: int) -> None:
        super().__init__()
        self._most = most
        self._names: list[str] = []
        self._ticked: list[str] = []
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setUniformItemSizes(True)
        self.setStyleSheet("QListView::item { padding: 1px 0; }")
        self.itemChanged.connect(self._toggled)

    @property
    def names(self) -> list[str]:
        return self._names

    def show_names(self, names: Sequence[str], ticked: Sequence[str]) -> None:
        self._ticked = [find_name(name, names) or name for name in ticked]
        names = list(dict.fromkeys([*names, *self._ticked]))
        self.blockSignals(True)
        if fresh := names != self._names:
            self._names = names
            self.clear()
            self.addItems(names)
        on = set(self._ticked)
        for at, name in enumerate(names):
            state = Qt.CheckState.Checked if name in on else Qt.CheckState.Unchecked
            self.item(at).setCheckState(state)
        self.blockSignals(False)
        line = self.sizeHintForRow(0) if names else self.fontMetrics().height()
        # Half a line more shows that there is more to scroll to.
        lines = self._most + 0.5 if len(names) > self._most else max(len(names), 1)
        self.setFixedHeight(int(lines * line) + 2 * self.frameWidth() + 2)
        if fresh:
            self._scroll_to_ticks()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._scroll_to_ticks()  # a hidden list does not know its height

    def _scroll_to_ticks(self) -> None:
        """In a long list, they may all be out of view."""
        if self._ticked:
            first = self.item(min(map(self._names.index, self._ticked)))
            self.scrollToItem(first, QListWidget.ScrollHint.PositionAtTop)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        item = self.itemAt(event.position().toPoint())
        if item is not None and event.button() == Qt.MouseButton.LeftButton:
            on = item.checkState() == Qt.CheckState.Checked
            item.setCheckState(Qt.CheckState.Unchecked if on else Qt.CheckState.Checked)

    def _toggled(self, item: QListWidgetItem) -> None:
        others = [name for name in self._ticked if name != item.text()]
        on = item.checkState() == Qt.CheckState.Checked
        self.ticked.emit([*others, item.text()] if on else others)


class ColumnsEditor(Editor):
    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        self.list = TickList(most=6)
        self.list.setAccessibleName(setting.label)
        self.list.ticked.connect(self.change)
        self._all = button(
            "All", "Tick every column.", lambda: self.change(self.list.names), "link"
        )
        self._none = button("None", "Untick every column.", lambda: self.change(()), "link")
        self.setLayout(column(self.list, row(self._all, self._none, None), spacing=0))
        self.setFocusProxy(self.list)

    def show_value(self, value: Any, plan: Plan | None) -> None:
        assert isinstance(self.setting.kind, ColumnNames)
        names = column_names(tables_in(plan, self.setting.kind.of), numbers_only=True)
        self.list.show_names(names, value or ())
        for each in (self._all, self._none):
            each.setVisible(len(names) > 6)
