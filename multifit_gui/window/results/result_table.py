"""One table of a result on screen: sorted by a click, fitted to its width, and copied."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QLocale,
    QMimeData,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QKeyEvent, QKeySequence, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QTableView

from engine.data import NumberColumn
from engine.export.tables.pasted import html_table, tabbed_text
from engine.export.tables.readable import ERROR, ReadableColumn, readable_columns
from engine.result import ResultTable
from multifit_gui.controls.widgets import tip

Index = QModelIndex | QPersistentModelIndex
_ROLE, _ALIGN = Qt.ItemDataRole, Qt.AlignmentFlag
_ROOT = QModelIndex()
_MOST_ROWS, _MOST_LONG_ROWS, _MOST_PASTED_ROWS = 30, 8, 2000
_WIDEST, _NARROWEST_TEXT, _PADDING = 340, 90, 20
_MOST_WIDE_HEADINGS, _MOST_WRAPPED_ROWS = 6, 400


class ResultModel(QAbstractTableModel):
    """`folded` headings take two lines. `stacked` intervals stand beneath their values."""

    def __init__(self, shown: ResultTable) -> None:
        super().__init__()
        self.shown = shown
        self.columns = readable_columns(shown)
        if shown.table.name == "points" and len(self.columns) > _MOST_WIDE_HEADINGS:
            # The fit's columns follow the input's in the file. Here they would be out of sight.
            rest = sorted(self.columns[2:], key=lambda c: c.sources[0].name not in shown.words)
            self.columns = self.columns[:2] + rest
        self.order = np.arange(len(shown.table))
        self.folded = self.stacked = False
        names = [each.sources[0].name for each in self.columns]
        self.intervals = {
            at - 1: at
            for at in range(1, len(names))
            if names[at] == f"{names[at - 1]}_low" or self.columns[at].heading == ERROR
        }

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.columns)

    def headerData(self, at: int, way: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if way == Qt.Orientation.Vertical or at >= len(self.columns):
            return None
        if role == _ROLE.TextAlignmentRole:
            return _alignment(self.columns[at])
        parts = [each.heading for each in self._parts(at)]
        if self.folded:
            parts[:1] = _in_two_lines(parts[0])
        return "\n".join(parts) if role == _ROLE.DisplayRole else None

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        row, at = int(self.order[index.row()]), index.column()
        if role == _ROLE.DisplayRole:
            return self.text(row, at)
        if role == _ROLE.ToolTipRole:
            column = self.columns[at]
            digits = " to ".join(each.text(row) for each in column.sources)
            return tip(digits if column.numbers and column.text(row) else column.text(row))
        return _alignment(self.columns[at]) if role == _ROLE.TextAlignmentRole else None

    def sort(self, at: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Empty cells come last either way."""
        self.layoutAboutToBeChanged.emit()
        keys = np.arange(len(self.order), dtype=float)
        if 0 <= at < len(self.columns):
            column = self.columns[at].sources[0]
            if isinstance(column, NumberColumn):
                keys = column.values
            else:
                ranks = np.unique([each.casefold() for each in column.labels], return_inverse=True)
                keys = np.where(np.array(column.labels) == "", np.nan, ranks[1])[column.codes]
            keys = keys if order == Qt.SortOrder.AscendingOrder else -keys
        self.order = np.argsort(keys, kind="stable")
        self.layoutChanged.emit()

    def text(self, row: int, at: int) -> str:
        return "\n".join(filter(None, (each.text(row) for each in self._parts(at))))

    def _parts(self, at: int) -> list[ReadableColumn]:
        beneath = self.stacked and at in self.intervals
        return self.columns[at : at + 1 + beneath]


class ResultGrid(QTableView):
    """As tall as its rows, up to `most_rows`, past which it scrolls."""

    set_chosen = Signal(str)  # the data set of a row that was double-clicked

    def __init__(self, shown: ResultTable, most_rows: int = _MOST_ROWS) -> None:
        super().__init__()
        self._shown = shown
        self._most_rows = _MOST_LONG_ROWS if shown.long else most_rows
        self.setAccessibleName(shown.title)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setStyleSheet("QTableView::item, QHeaderView::section { padding: 1px 5px; }")
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.horizontalHeader().setHighlightSections(False)
        self.doubleClicked.connect(self._choose)
        self.setFixedHeight((self.fontMetrics().height() + 7) * (self._most_rows + 1))
        if not shown.long:  # a long one may take time to work out, and waits until it is seen
            self._fill()

    @cached_property
    def cells(self) -> ResultModel:
        return ResultModel(self._shown)

    def copy_all(self, as_table: bool = True) -> None:
        rows, columns = self.cells.order.tolist(), self.cells.columns
        content = QMimeData()
        content.setText(self._digits(rows, columns, headed=True))
        if as_table and len(rows) <= _MOST_PASTED_ROWS:
            content.setHtml(html_table(columns, rows))
        QApplication.clipboard().setMimeData(content)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        blocks = self.selectionModel().selection().toList()
        rows = sorted({row for b in blocks for row in range(b.top(), b.bottom() + 1)})
        places = {at for b in blocks for at in range(b.left(), b.right() + 1)}
        places |= {self.cells.intervals.get(at, at) for at in places if self.cells.stacked}
        columns = [self.cells.columns[at] for at in sorted(places)]
        text = self._digits(self.cells.order[rows].tolist(), columns, headed=False)
        QApplication.clipboard().setText(text)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.model() is None:
            QTimer.singleShot(0, self, self._fill)
        super().paintEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.model() is not None and event.size().width() != event.oldSize().width():
            self._fit_width()

    def _fill(self) -> None:
        if self.model() is None:
            self.setModel(self.cells)
            self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
            self.horizontalHeader().setSortIndicatorClearable(True)
            self.setSortingEnabled(True)
            self.cells.layoutChanged.connect(self._fit_width)
            self.horizontalScrollBar().rangeChanged.connect(self._fit_height)
            self._fit_width()

    @cached_property
    def _widths(self) -> dict[tuple[bool, bool], list[int]]:
        """What each column needs, by whether the table is folded and stacked; widest first."""
        cells, measure = self.cells, self.fontMetrics().horizontalAdvance
        rows = range(0, cells.rowCount(), 1 + cells.rowCount() // 100)

        def width(at: int) -> int:
            if cells.stacked and at in cells.intervals.values():
                return 0
            heading = cells.headerData(at, Qt.Orientation.Horizontal)
            lines = "\n".join([heading, *(cells.text(row, at) for row in rows)]).split("\n")
            return min(max(map(measure, lines)) + _PADDING, _WIDEST)

        found = {}
        for way in ((False, False), (True, False), (True, True))[: 2 + bool(cells.intervals)]:
            cells.folded, cells.stacked = way
            found[way] = [width(at) for at in range(min(cells.columnCount(), 100))]
        return found

    def _fit_width(self) -> None:
        """Rather than scroll sideways: fold the headings, stack the intervals, wrap long words."""
        cells, room = self.cells, self.viewport().width()
        ways = list(self._widths)
        way = next((each for each in ways if sum(self._widths[each]) <= room), ways[-1])
        (cells.folded, cells.stacked), widths = way, list(self._widths[way])
        for at in reversed(range(len(widths))):
            if not cells.columns[at].numbers and not self._shown.long:
                spare = max(widths[at] - _NARROWEST_TEXT, 0)
                widths[at] -= min(max(sum(widths) - room, 0), spare)
        for at, width in enumerate(widths):
            self.setColumnHidden(at, not width)
            self.setColumnWidth(at, width)
        line = self.fontMetrics().height()
        self.verticalHeader().setDefaultSectionSize(line * (1 + cells.stacked) + 7)
        if widths != self._widths[way] or _WIDEST in widths or self.wordWrap():
            self.setWordWrap(cells.rowCount() <= _MOST_WRAPPED_ROWS and not self._shown.long)
        for row in range(cells.rowCount()) if self.wordWrap() else ():
            self.setRowHeight(row, self.sizeHintForRow(row) + 4)
        cells.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, max(len(widths) - 1, 0))
        self._fit_height()

    def _fit_height(self) -> None:
        bar = self.horizontalScrollBar()
        lines = min(self.cells.rowCount(), self._most_rows)
        height = sum(map(self.rowHeight, range(lines))) + 2 * self.frameWidth()
        height += self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(height + (bar.sizeHint().height() if bar.maximum() else 0))

    def _digits(self, rows: Sequence[int], columns: Sequence[ReadableColumn], headed: bool) -> str:
        sources = [source for each in columns for source in each.sources]
        return tabbed_text(self._shown, sources, rows, headed, QLocale().decimalPoint())

    def _choose(self, index: QModelIndex) -> None:
        table = self._shown.table
        if "data_set" in table.names:
            self.set_chosen.emit(table.column("data_set").text(int(self.cells.order[index.row()])))


def _in_two_lines(text: str) -> list[str]:
    spaces = [at for at, letter in enumerate(text) if letter == " "]
    if len(text) <= 10 or not spaces:
        return [text]
    at = min(spaces, key=lambda at: abs(2 * at - len(text)))
    return [text[:at], text[at + 1 :]]


def _alignment(column: ReadableColumn) -> Qt.AlignmentFlag:
    return (_ALIGN.AlignRight if column.numbers else _ALIGN.AlignLeft) | _ALIGN.AlignVCenter
