"""The box in which a cell is typed."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from multifit_gui.table.model import Index

_LEAVING = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Up, Qt.Key.Key_Down)
_SIDEWAYS = (Qt.Key.Key_Left, Qt.Key.Key_Right)
_TABS = (Qt.Key.Key_Tab, Qt.Key.Key_Backtab)


class CellDelegate(QStyledItemDelegate):
    """`leave` gets the box, and the key that ends the typing and moves on.

    As in a spreadsheet, Left and Right leave a cell that was typed over, but move within one that
    was opened with F2 or a double click.
    """

    def __init__(self, parent: QObject, leave: Callable[[QWidget, QKeyEvent], None]) -> None:
        super().__init__(parent)
        self._leave = leave
        self.typing_over = False

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        return QLineEdit(parent)

    def setModelData(self, editor: QWidget, model: object, index: Index) -> None:
        # An untouched box is not read back: it would flatten a label of several lines.
        if isinstance(editor, QLineEdit) and editor.isModified():
            editor.setModified(False)
            index.model().setData(index, editor.text())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(watched, QLineEdit) and isinstance(event, QKeyEvent):
            sideways = self.typing_over and event.key() in _SIDEWAYS
            if event.type() == QEvent.Type.KeyPress and (
                sideways or event.key() in (*_LEAVING, *_TABS)
            ):
                self._leave(watched, event)
                return True
        return super().eventFilter(watched, event)
