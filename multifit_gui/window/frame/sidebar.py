"""The left side of the window: the data sets and analyses, to choose, rename and remove."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QColor, QKeyEvent
from PySide6.QtWidgets import QHeaderView, QMenu, QTreeWidget, QTreeWidgetItem

from engine.catalog import entry
from engine.data import Array, DataSet, Table
from engine.prose import counted
from engine.result import VERDICT_WORDS
from engine.session import Analysis, Session
from multifit_gui.controls import theme
from multifit_gui.controls.widgets import action, tip
from multifit_gui.document import Document
from multifit_gui.fitter import Fitter

DATA, ANALYSIS, GROUP = "data", "analysis", "group"
_MOST_UNFOLDED = 6  # a larger group starts folded
_KEY = Qt.ItemDataRole.UserRole
# What a line shows: its kind and name, icon, note, the note's colour and its tooltip.
Line = tuple[str, str, str, str, str, str]


class Sidebar(QTreeWidget):
    def __init__(self, document: Document, fitter: Fitter) -> None:
        super().__init__()
        self._document, self._fitter = document, fitter
        self._lines: list[Line] = []
        self._items: list[QTreeWidgetItem] = []
        self._groups: list[str] = []  # the group that each line is in, if any
        self._unfolded: dict[str, bool] = {}
        self._side = DATA
        self.analysis_actions: list[QAction] = []  # more for an analysis's menu
        self.setAccessibleName("Data sets and analyses")
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setIndentation(12)
        self.setRootIsDecorated(False)
        self.setExpandsOnDoubleClick(False)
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
        self.itemClicked.connect(self._clicked)
        self.itemDoubleClicked.connect(lambda item: None if item.childCount() else self.rename())
        self.itemExpanded.connect(self._turned)
        self.itemCollapsed.connect(self._turned)
        # Queued: the lines are rebuilt, and the one being edited is still in use.
        self.itemChanged.connect(self._renamed, Qt.ConnectionType.QueuedConnection)
        document.changed.connect(self._refresh)
        fitter.changed.connect(self._refresh)
        document.data_chosen.connect(lambda: self.turn_to(DATA))
        document.analysis_chosen.connect(lambda: self.turn_to(ANALYSIS))

    def line(self, side: str, name: str) -> QTreeWidgetItem | None:
        return next((each for each in self._items if _key(each) == (side, name)), None)

    def turn_to(self, side: str) -> None:
        """Highlight the current data set, or the current analysis."""
        self._side = side
        self._refresh()

    def rename(self, side: str = "") -> None:
        """Start typing over the name of the current data set or analysis."""
        if side or not self._current_group():
            self.turn_to(side or self._side)
            if item := self.line(self._side, self._current_name(self._side) or ""):
                self.scrollToItem(item)  # which unfolds its group
                self.setCurrentItem(item)
        if self.currentItem() is not None:
            self.editItem(self.currentItem(), 0)

    def remove(self, side: str = "") -> None:
        group = "" if side else self._current_group()
        document, side = self._document, side or self._side
        if group:
            names = [each.name for each in document.session.data if each.origin.group == group]
            document.change(f"Remove {group}", reduce(Session.remove_data, names, document.session))
            count = counted(len(names), "data set")
            document.said.emit(f'The {count} of "{group}" were removed. Undo brings them back.')
        elif (name := self._current_name(side)) is not None:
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

    def _current_group(self) -> str:
        side, name = _key(self.currentItem()) if self.currentItem() is not None else ("", "")
        return name if side == GROUP else ""

    def _current_name(self, side: str) -> str | None:
        current = self._document.data if side == DATA else self._document.analysis
        return None if current is None else current.name

    def _refresh(self) -> None:
        session = self._document.session
        placed = [
            (_heading("DATA"), ""),
            *_data_lines(session.data),
            (_heading("ANALYSES"), ""),
            *((self._analysis_line(each), "") for each in session.analyses),
        ]
        lines, groups = [line for line, _ in placed], [group for _, group in placed]
        self.blockSignals(True)
        if groups != self._groups or len(lines) != len(self._lines):
            self._rebuild(groups)
        for at, (item, line) in enumerate(zip(self._items, lines, strict=True)):
            if not self._lines or line != self._lines[at]:
                _fill(item, line)
                if line[0] == GROUP:
                    item.setExpanded(
                        self._unfolded.get(line[1], item.childCount() <= _MOST_UNFOLDED)
                    )
                    self._turned(item)
        self._lines = lines
        if self._document.analysis is None:
            self._side = DATA
        if current := self.line(self._side, self._current_name(self._side) or ""):
            folded = current.parent() is not None and not current.parent().isExpanded()
            self.setCurrentItem(current.parent() if folded else current)
        self.blockSignals(False)

    def _rebuild(self, groups: list[str]) -> None:
        self.clear()
        self._items, self._lines, self._groups = [], [], groups
        for group in groups:
            if group:
                self._items.append(QTreeWidgetItem(self._items[-1].parent() or self._items[-1]))
            else:
                self._items.append(QTreeWidgetItem(self))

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

    def _clicked(self, item: QTreeWidgetItem) -> None:
        item.setExpanded(not item.isExpanded())
        self._choose(item)

    def _turned(self, item: QTreeWidgetItem) -> None:
        if item.childCount():
            self._unfolded[_key(item)[1]] = item.isExpanded()
            blocked = self.blockSignals(True)
            item.setIcon(0, theme.icon(_chevron(item.isExpanded())))
            self.blockSignals(blocked)

    def _renamed(self, item: QTreeWidgetItem) -> None:
        (side, old), new = _key(item), item.text(0).strip()
        document, session = self._document, self._document.session
        self._lines = []
        if not new or new == old:
            self._refresh()
        elif self.line(side, new) is not None:
            document.said.emit(f'The name "{new}" is taken. Choose another.')
            self._refresh()
        elif side == GROUP:
            self._unfolded[new] = item.isExpanded()
            data = (
                replace(d, origin=d.origin._replace(group=new)) if d.origin.group == old else d
                for d in session.data
            )
            document.change(f"Rename {old}", replace(session, data=tuple(data)))
        elif side == DATA:
            document.change(f"Rename {old}", session.rename_data(old, new))
            document.choose_data(new)
        elif (analysis := session.analysis(old)) is not None:
            document.change(f"Rename {old}", session.put_analysis(replace(analysis, name=new), old))
            document.choose_analysis(new)

    def _show_menu(self, position: QPoint) -> None:
        item = self.itemAt(position) or self.currentItem()
        if item is not None and (side := _key(item)[0]):
            self.setCurrentItem(item)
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


def _chevron(unfolded: bool) -> str:
    return "mdi6.chevron-down" if unfolded else "mdi6.chevron-right"


def _data_lines(data: Sequence[DataSet]) -> Iterator[tuple[Line, str]]:
    """Each line with the group that it is in. Data sets from one folder follow a line for it."""
    groups: dict[object, list[DataSet]] = {}
    for at, each in enumerate(data):
        groups.setdefault(each.origin.group or at, []).append(each)
    for members in groups.values():
        group = members[0].origin.group if len(members) > 1 else ""
        if group:
            words = (
                f"{counted(len(members), 'data set')} from this folder. Click to fold or unfold."
            )
            yield (GROUP, group, _chevron(False), f"{len(members):,} sets", theme.GREY, words), ""
        yield from ((_data_line(each), group) for each in members)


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
