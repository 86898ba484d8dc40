"""The row numbers and column names.

They paint themselves because Qt's own ask about every cell of a selected column at each repaint,
which takes seconds for a million rows.
"""

from PySide6.QtCore import QEvent, QObject, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter
from PySide6.QtWidgets import QHeaderView, QLineEdit

from engine.data import NumberColumn
from multifit_gui.controls import theme
from multifit_gui.table.model import SheetModel

ICON_ROOM = 22
_ALIGN = Qt.AlignmentFlag


class _Header(QHeaderView):
    def __init__(self, orientation: Qt.Orientation, sheet: SheetModel) -> None:
        super().__init__(orientation)
        self.sheet = sheet
        self.setSectionsClickable(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)

    def paint_ground(self, painter: QPainter, rect: QRect, selected: bool) -> None:
        look = theme.colours()
        painter.fillRect(rect, QColor(look.selection if selected else look.window))
        painter.setPen(QColor(look.line))
        painter.drawLine(rect.bottomLeft(), rect.bottomRight())
        painter.drawLine(rect.topRight(), rect.bottomRight())
        painter.setPen(QColor(look.text))


class RowHeader(_Header):
    def __init__(self, sheet: SheetModel) -> None:
        super().__init__(Qt.Orientation.Vertical, sheet)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setDefaultSectionSize(self.fontMetrics().height() + 8)
        self._excluded = theme.icon("mdi6.cancel")

    def sizeHint(self) -> QSize:
        digits = self.fontMetrics().horizontalAdvance(str(self.sheet.rowCount()))
        return QSize(digits + ICON_ROOM + 6, 0)

    def paintSection(self, painter: QPainter, rect: QRect, row: int) -> None:
        # The row of the cursor only: a look through thousands of selected runs would be slow.
        self.paint_ground(painter, rect, row == self.selectionModel().currentIndex().row())
        if row >= len(self.sheet.table):
            painter.setPen(QColor(theme.GREY))
        if row in self.sheet.table.excluded:
            self._excluded.paint(painter, QRect(rect.left() + 3, rect.center().y() - 6, 14, 14))
        painter.drawText(
            rect.adjusted(0, 0, -6, 0), _ALIGN.AlignRight | _ALIGN.AlignVCenter, str(row + 1)
        )


class ColumnHeader(_Header):
    renamed = Signal(int, str)
    done_renaming = Signal()

    def __init__(self, sheet: SheetModel) -> None:
        super().__init__(Qt.Orientation.Horizontal, sheet)
        self.setDefaultSectionSize(96)
        self._icons = {True: theme.icon("mdi6.numeric"), False: theme.icon("mdi6.alphabetical")}
        self._renaming: int | None = None
        self.name_box = QLineEdit(self.viewport())
        self.name_box.setAccessibleName("Column name")
        self.name_box.hide()
        self.name_box.installEventFilter(self)
        self.sectionDoubleClicked.connect(self.rename)
        sheet.modelAboutToBeReset.connect(lambda: self._finish(keep=False))

    def sizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height() + 12)

    def paintSection(self, painter: QPainter, rect: QRect, place: int) -> None:
        self.paint_ground(painter, rect, place == self.selectionModel().currentIndex().column())
        if place < len(self.sheet.table.columns):
            icon = self._icons[isinstance(self.sheet.table.columns[place], NumberColumn)]
            icon.paint(painter, QRect(rect.left() + 3, rect.center().y() - 7, 16, 16))
            room = rect.adjusted(ICON_ROOM, 0, -3, 0)
            name = self.sheet.headerData(place, self.orientation())
            name = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, room.width())
            painter.drawText(room, _ALIGN.AlignVCenter, name)

    def rename(self, place: int) -> None:
        """Open a box over the column's name. A spare column that gets a name joins the table."""
        names = self.sheet.table.names
        self._renaming = place
        width = max(self.sectionSize(place), 140)
        self.name_box.setGeometry(self.sectionViewportPosition(place), 0, width, self.height())
        self.name_box.setText(names[place] if place < len(names) else "")
        self.name_box.selectAll()
        self.name_box.show()
        self.name_box.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is self.name_box:
            if event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
                keys = (Qt.Key.Key_Escape, Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab)
                if event.key() in keys:
                    self._finish(keep=event.key() != Qt.Key.Key_Escape)
                    self.done_renaming.emit()
                    return True
            elif event.type() == QEvent.Type.FocusOut and not self.name_box.hasFocus():
                self._finish(keep=True)
            return False
        return super().eventFilter(watched, event)

    def _finish(self, keep: bool) -> None:
        place, self._renaming = self._renaming, None
        self.name_box.hide()
        if place is not None and keep and self.name_box.text().strip():
            self.renamed.emit(place, self.name_box.text())
