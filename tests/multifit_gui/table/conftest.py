import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.data import Table
from multifit_gui.table.editor import TableEditor


class Sheet:
    """The table in view, worked with the mouse and the keyboard."""

    def __init__(self, user):
        self.user = user

    @property
    def editor(self):
        return self.user.window.findChild(TableEditor)

    @property
    def table(self):
        return self.user.window.document.data

    @property
    def cells(self):
        table = self.table
        return [[column.text(row) for column in table.columns] for row in range(len(table))]

    def add(self, name, **columns):
        self.user.window.document.add_data("Import", [Table.of(name, columns)])
        self.user.settle()

    def click(self, row, place, modifier=Qt.KeyboardModifier.NoModifier):
        grid = self.editor.grid
        at = grid.visualRect(grid.sheet.index(row, place)).center()
        QTest.mouseClick(grid.viewport(), Qt.MouseButton.LeftButton, modifier, at)

    def select(self, top, left, bottom, right):
        self.click(top, left)
        self.click(bottom, right, Qt.KeyboardModifier.ShiftModifier)

    def rename(self, place, name):
        self._activate()
        names = self.editor.grid.names
        at = QPoint(names.sectionViewportPosition(place) + 30, 10)
        QTest.mouseClick(names.viewport(), Qt.MouseButton.LeftButton, pos=at)
        QTest.mouseDClick(names.viewport(), Qt.MouseButton.LeftButton, pos=at)
        self.type(name + "\n")

    def type(self, text):
        self._activate()
        for letter in text:
            key = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(letter, letter)
            QTest.keyClick(self.user.window.focusWidget(), key)
        self.user.settle()

    def press(self, *chords):
        self._activate()
        for chord in chords:
            keys = QKeySequence(chord)[0]
            self.user.press(keys.key(), keys.keyboardModifiers())

    def _activate(self):
        """With no screen, nothing gives the keyboard back after a menu or a dialog."""
        self.user.window.activateWindow()
        QApplication.processEvents()


@pytest.fixture
def sheet(user):
    return Sheet(user)
