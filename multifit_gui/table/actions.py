"""The table's commands in the Edit and Data menus."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QApplication,
    QLabel,
    QLineEdit,
    QMenu,
    QPlainTextEdit,
    QTableView,
    QTextEdit,
    QWidget,
)

from engine.data import Table
from engine.errors import InputError
from multifit_gui.controls import messages
from multifit_gui.controls.widgets import action, finish_typing
from multifit_gui.document import Document
from multifit_gui.feature import Feature
from multifit_gui.table.commands import catalog
from multifit_gui.table.dialogs import reshaping
from multifit_gui.table.dialogs.join import JoinDialog
from multifit_gui.table.dialogs.votes import VotesDialog
from multifit_gui.worker import Worker

# From the Edit menu these also reach a text box or a result table that has the focus.
_FOR_ANY_WIDGET = ("cut", "copy", "paste")
_WITH_OWN_KEYS = (QLineEdit, QTextEdit, QPlainTextEdit, QAbstractSpinBox, QLabel, QTableView)


class TableActions(Feature):
    def __init__(self, window: QWidget, document: Document, worker: Worker) -> None:
        super().__init__(window, document, worker)
        self._editor: catalog.EditorParts | None = None
        self._actions = {name: self._action(name) for name in catalog.COMMANDS}
        self._split = action(
            self,
            "&Split by a column…",
            "Make a data set of each group of rows.",
            lambda: self._combine("Split", reshaping.SplitDialog),
        )
        self._stack = action(
            self,
            "S&tack data sets…",
            "Put the rows of several data sets into one.",
            lambda: self._combine("Stack", reshaping.StackDialog),
        )
        self._join = action(
            self,
            "&Join two data sets…",
            "Put the columns of two data sets side by side, matching their rows by key columns.",
            lambda: self._combine("Join", JoinDialog),
        )
        self._lengthen = action(
            self,
            "Columns to ro&ws…",
            "Put several y columns one beneath the other, so that they can be fitted as sets.",
            lambda: self._combine("Columns to rows", reshaping.LengthenDialog),
        )
        self._widen = action(
            self,
            "Rows to col&umns…",
            "Give each metric, mode or viewer a column, where each now has a row.",
            lambda: self._combine("Rows to columns", reshaping.WidenDialog),
        )
        self._votes = action(
            self,
            "&Votes to scores…",
            "Turn raw votes into each stimulus's MOS, SD, count and interval.",
            lambda: self._combine("Votes to scores", VotesDialog),
        )
        document.changed.connect(self._enable)
        self._enable()

    def add_to(self, menu: QMenu) -> None:
        help = "Start an empty table, to type or paste data into."
        menu.addAction(action(self, "&New table", help, self.new_table, icon="mdi6.table-plus"))
        menu.addSeparator()
        self.fill(menu.addMenu("&Rows"), catalog.ROWS)
        self.fill(menu.addMenu("&Columns"), catalog.COLUMNS)
        menu.addActions(self.named("formula"))
        menu.addSeparator()
        menu.addActions([self._split, self._stack, self._join, self._lengthen, self._widen])
        menu.addAction(self._votes)

    def add_to_edit_menu(self, menu: QMenu) -> None:
        """Cut, copy, paste, find and the like, after Undo and Redo."""
        self.fill(menu, catalog.EDIT)

    def new_table(self) -> None:
        self.document.add_data("New table", [Table.of("Table", {"x": [], "y": []})])
        if self._editor is not None:
            self._editor.grid.setFocus()

    def serve(self, editor: catalog.EditorParts | None) -> None:
        """Act on this editor from now on; None while no table is in view."""
        self._editor = editor
        self._enable()

    def named(self, names: str) -> list[QAction]:
        return [self._actions[name] for name in names.split()]

    def fill(self, menu: QMenu, groups: Sequence[str]) -> None:
        for group in groups:
            menu.addSeparator()
            menu.addActions(self.named(group))

    def _action(self, name: str) -> QAction:
        command, run = catalog.COMMANDS[name], partial(self._run, name)
        made = action(self, command.text, command.help, run, command.keys, command.icon)
        # The keys work in the grid alone, so text boxes and result tables keep theirs.
        made.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        made.setIconText(command.short)
        return made

    def _run(self, name: str) -> None:
        editor, focused = self._editor, self.window.focusWidget()
        elsewhere = editor is None or focused is not editor.grid
        if name in _FOR_ANY_WIDGET and elsewhere and isinstance(focused, _WITH_OWN_KEYS):
            keys = self._actions[name].shortcut()[0]  # type: ignore[index]
            press = QKeyEvent(QEvent.Type.KeyPress, keys.key(), keys.keyboardModifiers())
            QApplication.sendEvent(focused, press)
        elif editor is not None:
            if elsewhere and name != "find_next":
                editor.grid.setFocus()  # which also keeps a cell that is being typed
            catalog.COMMANDS[name].run(editor)

    def _tables(self) -> list[Table]:
        return [d for d in self.document.session.data if isinstance(d, Table) and d.columns]

    def _enable(self) -> None:
        for name, each in self._actions.items():
            each.setEnabled(self._editor is not None or name in _FOR_ANY_WIDGET)
        tables = self._tables()
        for each in (self._split, self._lengthen, self._widen, self._votes):
            each.setEnabled(self.document.data in tables)
        self._stack.setEnabled(len(tables) > 1)
        self._join.setEnabled(len(tables) > 1)

    def _combine(self, text: str, make: reshaping.Maker) -> None:
        finish_typing()
        if self._editor is not None:
            self._editor.grid.setFocus()  # where the keyboard comes back to after the dialog
        tables = self._tables()
        current = next((table for table in tables if table is self.document.data), tables[0])
        dialog = make(self.window, current, tables)
        if not dialog.ask():
            return
        try:
            made, said = dialog.made()
        except InputError as error:
            messages.show_error(self.window, error)
        else:
            self.document.add_data(text, [*made])
            self.document.said.emit(said)
