"""The left side of the window: the data sets and analyses, to choose, rename and remove."""

from dataclasses import replace

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QColor, QKeyEvent
from PySide6.QtWidgets import QHeaderView, QMenu, QTreeWidget, QTreeWidgetItem

from engine.catalog import entry
from engine.data import Array, DataSet, Table
from engine.prose import counted
from engine.result import VERDICT_WORDS
from engine.session import Analysis
from multifit_gui import theme
from multifit_gui.document import Document
from multifit_gui.fitter import Fitter
from multifit_gui.widgets import action, tip

DATA, ANALYSIS = "data", "analysis"
_KEY = Qt.ItemDataRole.UserRole
# What a line shows: its kind and name, icon, note, the note's colour and its tooltip.
Line = tuple[str, str, str, str, str, str]


class Sidebar(QTreeWidget):
    def __init__(self, document: Document, fitter: Fitter) -> None:
        super().__init__()
        self._document, self._fitter = document, fitter
        self._lines: list[Line] = []
        self._side = DATA
        self.analysis_actions: list[QAction] = []  # more for an analysis's menu
        self.setAccessibleName("Data sets and analyses")
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setIndentation(0)
        self.setFrameShape(self.Shape.NoFrame)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setStyleSheet("QTreeView::item { padding: 3px 2px; }")
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._show_menu)
        self.currentItemChanged.connect(self._choose)
        self.itemClicked.connect(self._choose)
        self.itemDoubleClicked.connect(lambda: self.rename())
        # Queued: the lines are rebuilt, and the one being edited is still in use.
        self.itemChanged.connect(self._renamed, Qt.ConnectionType.QueuedConnection)
        document.changed.connect(self._refresh)
        fitter.changed.connect(self._refresh)
        document.data_chosen.connect(lambda: self.turn_to(DATA))
        document.analysis_chosen.connect(lambda: self.turn_to(ANALYSIS))

    def line(self, side: str, name: str) -> QTreeWidgetItem | None:
        every = (self.topLevelItem(at) for at in range(self.topLevelItemCount()))
        return next((each for each in every if each and _key(each) == (side, name)), None)

    def turn_to(self, side: str) -> None:
        """Highlight the current data set, or the current analysis."""
        self._side = side
        self._refresh()

    def rename(self, side: str = "") -> None:
        """Start typing over the name of the current data set or analysis."""
        self.turn_to(side or self._side)
        if self.currentItem() is not None:
            self.editItem(self.currentItem(), 0)

    def remove(self, side: str = "") -> None:
        document, side = self._document, side or self._side
        if (name := self._current_name(side)) is not None:
            session = document.session
            without = session.remove_data(name) if side == DATA else session.remove_analysis(name)
            document.change(f"Remove {name}", without)
            document.said.emit(f'"{name}" was removed. Undo brings it back.')

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.remove()
        elif event.key() == Qt.Key.Key_F2:
            self.rename()
        else:
            super().keyPressEvent(event)

    def _current_name(self, side: str) -> str | None:
        current = self._document.data if side == DATA else self._document.analysis
        return None if current is None else current.name

    def _refresh(self) -> None:
        session = self._document.session
        lines = [
            _heading("DATA"),
            *map(_data_line, session.data),
            _heading("ANALYSES"),
            *map(self._analysis_line, session.analyses),
        ]
        self.blockSignals(True)
        if len(lines) != len(self._lines):
            self.clear()
            self.addTopLevelItems([QTreeWidgetItem() for _ in lines])
            self._lines = []
        for at, line in enumerate(lines):
            item = self.topLevelItem(at)
            if item is not None and (not self._lines or line != self._lines[at]):
                _fill(item, line)
        self._lines = lines
        if self._document.analysis is None:
            self._side = DATA
        if current := self.line(self._side, self._current_name(self._side) or ""):
            self.setCurrentItem(current)
        self.blockSignals(False)

    def _analysis_line(self, analysis: Analysis) -> Line:
        if self._fitter.running == analysis.name:
            state = ("fitting…", theme.BLUE, "It is being fitted now.")
        elif analysis.fitted is None:
            state = ("new", theme.GREY, "It has not been fitted yet.")
        elif self._document.plan(analysis).stale:
            state = ("stale", _colour("warning"), "Its data or settings changed after the fit.")
        else:
            verdict = analysis.fitted.result.verdict
            word = {"good": "ok", "warning": "check", "problem": "failed"}[verdict]
            state = (word, _colour(verdict), f"{VERDICT_WORDS[verdict]}. Results says why.")
        return (ANALYSIS, analysis.name, entry(analysis.kind).icon, *state)

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        side, name = _key(item) if item is not None else ("", "")
        if side == DATA:
            self._document.choose_data(name)
        elif side == ANALYSIS:
            self._document.choose_analysis(name)

    def _renamed(self, item: QTreeWidgetItem) -> None:
        (side, old), new = _key(item), item.text(0).strip()
        document, session = self._document, self._document.session
        self._lines = []
        if not new or new == old:
            self._refresh()
        elif self.line(side, new) is not None:
            document.said.emit(f'The name "{new}" is taken. Choose another.')
            self._refresh()
        elif side == DATA:
            document.change(f"Rename {old}", session.rename_data(old, new))
            document.choose_data(new)
        elif (analysis := session.analysis(old)) is not None:
            document.change(f"Rename {old}", session.put_analysis(replace(analysis, name=new), old))
            document.choose_analysis(new)

    def _show_menu(self, position: QPoint) -> None:
        item = self.itemAt(position) or self.currentItem()
        if item is not None and (side := _key(item)[0]):
            self._choose(item)
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addAction(action(menu, "Re&name", "Give it another name.", self.rename))
            menu.addAction(action(menu, "Re&move", "Take it out of this session.", self.remove))
            if side == ANALYSIS:
                menu.addActions(self.analysis_actions)
            menu.popup(self.viewport().mapToGlobal(position))


def _key(item: QTreeWidgetItem) -> tuple[str, str]:
    return item.data(0, _KEY), item.data(1, _KEY)


def _colour(level: str) -> str:
    return theme.LEVEL_ICONS[level][1]


def _heading(text: str) -> Line:
    return ("", text, "", "", theme.GREY, "")


def _data_line(data: DataSet) -> Line:
    if isinstance(data, Table):
        icon, note = "mdi6.table", f"{len(data):,}"
        words = f"{counted(len(data), 'row')} and {counted(len(data.columns), 'column')}"
    elif isinstance(data, Array):
        icon, note = "mdi6.layers-outline", f"{len(data):,}"
        words = f"{counted(len(data), 'sample')} of {' × '.join(map(str, data.values.shape[1:]))}"
    else:
        icon, note = "mdi6.waveform", f"{len(data) / data.rate:,.1f} s"
        words = f"{counted(data.samples.shape[1], 'channel')} at {data.rate:,.0f} Hz"
    return (DATA, data.name, icon, note, theme.GREY, words)


def _fill(item: QTreeWidgetItem, line: Line) -> None:
    side, name, icon, note, colour, words = line
    item.setData(0, _KEY, side)
    item.setData(1, _KEY, name)
    item.setText(0, name)
    item.setText(1, note)
    item.setForeground(1, QColor(colour))
    item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    font = item.font(0)
    font.setBold(not side)
    item.setFont(0, font)
    item.setData(0, Qt.ItemDataRole.DecorationRole, theme.icon(icon) if side else None)
    flag = Qt.ItemFlag
    usable = flag.ItemIsEnabled | flag.ItemIsSelectable | flag.ItemIsEditable
    item.setFlags(usable if side else flag.NoItemFlags)
    for at in (0, 1):
        item.setToolTip(at, tip(f"{name}\n{words}" if side else ""))
