"""The files and sheets on offer, each with a tick and a sign of how it was read."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from multifit_gui import theme
from multifit_gui.importing.batch import Entry
from multifit_gui.widgets import tip


class FileList(QListWidget):
    ticked = Signal(int, bool)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Files and sheets")
        self.setFixedWidth(210)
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
        for at, entry in enumerate(entries):
            self._show(self.item(at), entry)
        self.blockSignals(False)

    def _show(self, item: QListWidgetItem, entry: Entry) -> None:
        part, reading = entry.part, entry.reading
        item.setText(part.name)
        if reading:
            level = "note" if reading.notes[1:] else "good"
        else:
            level = "note" if part.aside else "warning" if entry.is_usable else "problem"
        item.setIcon(self._icons[level])
        said = "\n".join(reading.notes[:4]) if reading else str(part.outcome)
        item.setToolTip(tip(f"{part.name}\n{said}"))
        item.setCheckState(Qt.CheckState.Checked if entry.ticked else Qt.CheckState.Unchecked)
        if not entry.is_usable and not entry.ticked:
            item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsUserCheckable)

    def _changed(self, item: QListWidgetItem) -> None:
        self.ticked.emit(self.row(item), item.checkState() == Qt.CheckState.Checked)
