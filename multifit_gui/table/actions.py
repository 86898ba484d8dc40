"""The Data menu."""

from PySide6.QtWidgets import QMenu

from engine.data import Table
from multifit_gui.feature import Feature
from multifit_gui.widgets import action


class TableActions(Feature):
    def add_to(self, menu: QMenu) -> None:
        menu.addAction(action(self, "&New table", "Type data in.", self.new_table))

    def add_to_edit_menu(self, menu: QMenu) -> None:
        """Cut, copy, paste, find and the like, after Undo and Redo."""

    def new_table(self) -> None:
        self.document.add_data("New table", [Table.of("Table", {"x": [], "y": []})])
