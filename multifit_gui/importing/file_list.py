"""The files and sheets on offer, each with a tick and a sign of how it was read."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from multifit_gui.controls import theme
from multifit_gui.controls.widgets import button, column, row, tip
from multifit_gui.importing.batch import Entry

_FEWEST_TO_FILTER = 5
_NAMES = Qt.ItemDataRole.UserRole


class FileList(QListWidget):
    ticked = Signal(list, bool)  # the places of the entries

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Files and sheets")
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSpacing(1)
        self.itemChanged.connect(self._changed)
        self._icons = {level: theme.icon(*each) for level, each in theme.LEVEL_ICONS.items()}

    def show_entries(self, entries: Sequence[Entry]) -> None:
        self.blockSignals(True)
        if self.count() != len(entries):
            current = max(0, min(self.currentRow(), len(entries) - 1))
            self.clear()
            self.addItems([""] * len(entries))
            self.setCurrentRow(current)
        several = len({entry.part.path for entry in entries}) > 1
        for at, entry in enumerate(entries):
            self._show(self.item(at), entry, several)
        self.blockSignals(False)

    def _show(self, item: QListWidgetItem, entry: Entry, several_files: bool) -> None:
        part, reading = entry.part, entry.reading
        unlike_file = several_files and part.path and part.path.stem not in part.name
        item.setText(f"{part.name} ({part.origin.file})" if unlike_file else part.name)
        if reading and entry.question:
            level = "warning"
        elif reading:
            level = "note" if reading.notes[1:] else "good"
        else:
            level = "note" if part.aside else "warning" if entry.is_usable else "problem"
        item.setIcon(self._icons[level])
        said = "\n".join(reading.notes[:4]) if reading else str(part.outcome)
        place = "/".join(filter(None, [part.origin.folder, part.origin.file]))
        item.setToolTip(tip(f"{part.name}\n{place}\n{said}"))
        # A pattern may name the file, its folders or the table.
        item.setData(_NAMES, [part.name, part.origin.file, place.partition("/")[2]])
        item.setCheckState(Qt.CheckState.Checked if entry.ticked else Qt.CheckState.Unchecked)
        if not entry.is_usable and not entry.ticked:
            item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsUserCheckable)

    def _changed(self, item: QListWidgetItem) -> None:
        self.ticked.emit([self.row(item)], item.checkState() == Qt.CheckState.Checked)


class FilteredFiles(QWidget):
    """The list, with a pattern that narrows it and buttons that tick what is left."""

    def __init__(self) -> None:
        super().__init__()
        self.setFixedWidth(230)
        self.list = FileList()
        self.pattern = QLineEdit(placeholderText="Filter, as in blank or *_A?.csv")
        self.pattern.setAccessibleName("Filter")
        self.pattern.setClearButtonEnabled(True)
        self.pattern.setToolTip(
            tip(
                "Show only the files, folders and tables whose names hold this. * stands for any "
                "letters and ? for one. What is ticked is imported, shown or not."
            )
        )
        self.pattern.textChanged.connect(self._filter)
        buttons = [
            button(text, help, partial(self._tick, shown, hidden))
            for text, help, shown, hidden in (
                ("Tick", "Tick all that the list shows.", True, None),
                ("Untick", "Untick all that the list shows.", False, None),
                ("Only these", "Tick all that the list shows, and untick the rest.", True, False),
            )
        ]
        for each in buttons:
            each.setAutoDefault(False)
            each.setStyleSheet("padding-left: 6px; padding-right: 6px; min-width: 0;")
        self._only = buttons[-1]
        self._tools = QWidget()
        self._tools.setLayout(column(self.pattern, row(*buttons, spacing=4), spacing=4))
        self.setLayout(column(self._tools, self.list, spacing=4))

    def show_entries(self, entries: Sequence[Entry]) -> None:
        self.list.show_entries(entries)
        self._tools.setVisible(len(entries) >= _FEWEST_TO_FILTER or bool(self.pattern.text()))
        self._filter()

    def _filter(self) -> None:
        text = self.pattern.text().strip().casefold().replace("[", "[[]").replace("\\", "/")
        pattern = text if "*" in text else f"*{text}*"
        for at in range(self.list.count()):
            names = self.list.item(at).data(_NAMES)
            self.list.setRowHidden(at, not any(fnmatchcase(n.casefold(), pattern) for n in names))
        self._only.setEnabled(bool(text))
        shown = self._places(hidden=False)
        if shown and self.list.currentRow() >= 0 and self.list.currentRow() not in shown:
            self.list.setCurrentRow(shown[0])

    def _places(self, hidden: bool) -> list[int]:
        return [at for at in range(self.list.count()) if self.list.isRowHidden(at) == hidden]

    def _tick(self, shown: bool, hidden: bool | None) -> None:
        self.list.ticked.emit(self._places(hidden=False), shown)
        if hidden is not None:
            self.list.ticked.emit(self._places(hidden=True), hidden)
