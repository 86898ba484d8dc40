"""One table of a result on screen, and its way to the clipboard."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QLocale, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QTableView

from engine.data import Column, NumberColumn
from engine.export.csv_file import as_spreadsheet_text
from engine.prose import rounded
from engine.result import ResultTable
from multifit_gui.widgets import tip

Index = QModelIndex | QPersistentModelIndex
_ROLE, _ALIGN = Qt.ItemDataRole, Qt.AlignmentFlag
_ROOT = QModelIndex()
_MOST_ROWS, _MOST_LONG_ROWS, _WIDEST = 30, 8, 340
_MOST_WIDE_HEADINGS = 6


class ResultModel(QAbstractTableModel):
    """In the field's words, and without columns that are empty throughout."""

    def __init__(self, shown: ResultTable) -> None:
        super().__init__()
        self._shown = shown
        self._columns = [each for each in shown.table.columns if not _is_blank(each)]
        if shown.table.name == "points" and len(self._columns) > _MOST_WIDE_HEADINGS:
            # The fit's columns follow the input's in the file. Here they would be out of sight.
            first, rest = self._columns[:2], self._columns[2:]
            self._columns = first + sorted(rest, key=lambda each: each.name not in shown.words)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self._shown.table)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self._columns)

    def headerData(self, at: int, way: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if way == Qt.Orientation.Vertical or at >= len(self._columns):
            return None
        if role == _ROLE.TextAlignmentRole:
            return _alignment(self._columns[at])
        heading = self._shown.heading(self._columns[at].name)
        if len(self._columns) > _MOST_WIDE_HEADINGS:
            heading = _in_two_lines(heading)
        return heading if role == _ROLE.DisplayRole else None

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        if role == _ROLE.DisplayRole:
            return self.short(index.row(), index.column())
        if role == _ROLE.ToolTipRole:
            return tip(self._whole(index.row(), self._columns[index.column()]))
        return (
            _alignment(self._columns[index.column()]) if role == _ROLE.TextAlignmentRole else None
        )

    def short(self, row: int, at: int) -> str:
        column = self._columns[at]
        if isinstance(column, NumberColumn) and row not in column.stray:
            return rounded(column.values[row])
        return self._whole(row, column)

    def text(self, rows: Sequence[int], places: Sequence[int], headed: bool) -> str:
        """Cells at full precision, as this computer's spreadsheet reads them when pasted."""
        columns = [self._columns[at] for at in places]
        mark = QLocale().decimalPoint()

        def cell(row: int, column: Column) -> str:
            if isinstance(column, NumberColumn) and row not in column.stray:
                return column.text(row).replace(".", mark)
            return _pasted(self._whole(row, column))

        lines = [[_pasted(self._shown.heading(each.name)) for each in columns]] if headed else []
        lines += ([cell(row, each) for each in columns] for row in rows)
        return "".join("\t".join(line) + "\n" for line in lines)

    def _whole(self, row: int, column: Column) -> str:
        text = column.text(row)
        return self._shown.heading(text) if column.name == "name" and not self._shown.long else text


class ResultGrid(QTableView):
    """As tall as its rows, up to a limit past which it scrolls."""

    def __init__(self, shown: ResultTable) -> None:
        super().__init__()
        self.cells = ResultModel(shown)
        self.setModel(self.cells)
        self.setAccessibleName(shown.title)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setHighlightSections(False)
        measure, rows = self.fontMetrics().horizontalAdvance, self.cells.rowCount()
        for at in range(min(self.cells.columnCount(), 100)):
            texts = [self.cells.short(row, at) for row in range(min(rows, 60))]
            heading = self.cells.headerData(at, Qt.Orientation.Horizontal)
            self.setColumnWidth(
                at, min(max(map(measure, [*heading.splitlines(), *texts, ""])) + 20, _WIDEST)
            )
        self._lines = min(rows, _MOST_LONG_ROWS if shown.long else _MOST_ROWS)
        self.horizontalScrollBar().rangeChanged.connect(self._fit_height)
        self._fit_height()

    def copy_all(self) -> None:
        every = range(self.cells.rowCount()), range(self.cells.columnCount())
        QApplication.clipboard().setText(self.cells.text(*every, headed=True))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        blocks = self.selectionModel().selection().toList()
        rows = sorted({row for b in blocks for row in range(b.top(), b.bottom() + 1)})
        places = sorted({at for b in blocks for at in range(b.left(), b.right() + 1)})
        QApplication.clipboard().setText(self.cells.text(rows, places, headed=False))

    def _fit_height(self) -> None:
        bar = self.horizontalScrollBar()
        height = self._lines * self.verticalHeader().defaultSectionSize() + 2 * self.frameWidth()
        height += self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(height + (bar.sizeHint().height() if bar.maximum() else 0))


def _is_blank(column: Column) -> bool:
    return 0 < len(column) < 10_000 and not any(column.text(row) for row in range(len(column)))


def _in_two_lines(text: str) -> str:
    spaces = [at for at, letter in enumerate(text) if letter == " "]
    if len(text) <= 10 or not spaces:
        return text
    at = min(spaces, key=lambda at: abs(2 * at - len(text)))
    return f"{text[:at]}\n{text[at + 1 :]}"


def _alignment(column: Column) -> Qt.AlignmentFlag:
    side = _ALIGN.AlignRight if isinstance(column, NumberColumn) else _ALIGN.AlignLeft
    return side | _ALIGN.AlignVCenter


def _pasted(text: str) -> str:
    text = as_spreadsheet_text(text)
    return '"' + text.replace('"', '""') + '"' if any(c in text for c in '\t\n\r"') else text
