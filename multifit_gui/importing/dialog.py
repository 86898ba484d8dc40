"""The import preview: one dialog for all the files, folders or sheets that were chosen."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QDialog, QLineEdit, QProgressBar, QWidget

from engine.data.readers.base import ReadOptions
from engine.errors import Stopped
from engine.prose import counted, quoted
from multifit_gui.controls.messages import show_error
from multifit_gui.controls.widgets import button, column, finish_typing, label, row, scrolling, tip
from multifit_gui.importing.batch import Batch, Entry
from multifit_gui.importing.choices import Choices
from multifit_gui.importing.file_list import FilteredFiles
from multifit_gui.importing.preview import Preview
from multifit_gui.worker import Task, Worker


class ImportDialog(QDialog):
    """Once it is accepted, `batch` is what to import."""

    def __init__(self, parent: QWidget, batch: Batch, worker: Worker) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import")
        self.batch, self._worker = batch, worker
        self._task: Task | None = None
        self._wanted: dict[Entry, ReadOptions] = {}  # choices that are still being read
        self._import_when_read = False
        self._build()
        self._lay_out()
        worker.progressed.connect(self._progressed)
        self.filtered.show_entries(batch.entries)
        asking = (at for at, each in enumerate(batch.entries) if each.ticked and each.question)
        ticked = (at for at, each in enumerate(batch.entries) if each.ticked)
        self.files.setCurrentRow(next(asking, next(ticked, 0)))
        self._show()
        self.import_button.setFocus()

    @property
    def entry(self) -> Entry:
        return self.batch.entries[self.files.currentRow()]

    def accept(self) -> None:
        finish_typing()
        self._import_when_read = self._task is not None
        if self._task is None and not self._obstacle():
            super().accept()

    def reject(self) -> None:
        self._stop()
        super().reject()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Enter in a box applies what was typed; the user has yet to see what comes of it.
        enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (enter and isinstance(self.focusWidget(), QLineEdit)):
            super().keyPressEvent(event)

    def _build(self) -> None:
        self.filtered = FilteredFiles()
        self.files = self.filtered.list
        self.files.currentRowChanged.connect(self._turned)
        self.files.ticked.connect(self._ticked)
        self.preview = Preview()
        self.preview.answered.connect(self._edited)
        self.preview.saved.used.connect(self._use_cells)
        self.preview.saved.added.connect(self._add_cells)
        self.choices = Choices()
        self.choices.edited.connect(self._edited)
        self.choices.form.refusals_changed.connect(self._show_state)
        self.same_button = button(
            "Read the others like this",
            "Use what you changed here for every ticked file and sheet.",
            self._use_for_all,
        )
        self.stack_box = QCheckBox("Stac&k matrices")
        self.stack_box.setChecked(True)
        self.stack_box.setToolTip(
            tip(
                "Make one data set of the matrices that share their wavelengths, ready for "
                "PARAFAC. Blanks stay apart. Untick to keep each file on its own."
            )
        )
        self.stack_box.toggled.connect(self._stack_toggled)
        self.status = label(role="muted", wrap=True)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedWidth(160)
        self.stop_button = button("Stop", "Stop reading, and take back the change.", self._stop)
        self.import_button = button("Import", "Bring in the data as shown.", self.accept, "primary")
        self.cancel_button = button("Cancel", "Import nothing.", self.reject)
        for each in (self.same_button, self.stop_button, self.cancel_button):
            each.setAutoDefault(False)
        self.import_button.setDefault(True)

    def _lay_out(self) -> None:
        self._side = QWidget()
        self._side.setFixedWidth(320)
        caption = label("HOW TO READ IT", "caption")
        self._side.setLayout(column(caption, scrolling(self.choices), self.same_button))
        body = row(column(self.filtered, self.stack_box), self.preview, self._side, spacing=14)
        body.setStretchFactor(self.preview, 1)
        foot = row(
            self.status, self.progress, self.stop_button, self.import_button, self.cancel_button
        )
        foot.setStretchFactor(self.status, 1)
        layout = column(body, foot, spacing=10)
        layout.setContentsMargins(14, 12, 14, 12)
        self.setLayout(layout)
        room = self.screen().availableSize()
        self.resize(min(1180, room.width() - 60), min(620, room.height() - 80))

    def _turned(self) -> None:
        self.choices.form.forget_refusals()
        self._show()

    def _ticked(self, places: list[int], ticked: bool) -> None:
        if self._task is None:
            self.batch = self.batch.with_ticks(places, ticked)
        self._show()

    def _stack_toggled(self, stack: bool) -> None:
        self.batch = replace(self.batch, stack=stack)

    def _edited(self, values: Mapping[str, Any]) -> None:
        chosen = self._wanted.get(self.entry, self.entry.chosen)
        self._reread({self.entry: replace(chosen, **values)})

    def _use_for_all(self) -> None:
        chosen = self._wanted.get(self.entry, self.entry.chosen)
        self._reread(dict.fromkeys(self.batch.unlike(replace(self.entry, chosen=chosen)), chosen))

    def _use_cells(self, cells: str) -> None:
        rows = dict.fromkeys(("names_row", "units_row", "first_row", "last_row"))
        self._edited({"cells": cells, **rows})
        self.preview.tabs.setCurrentIndex(0)

    def _add_cells(self, cells: str) -> None:
        if self._task is None:
            at = self.files.currentRow() + 1
            self.batch = self.batch.with_table(self.entry, cells)
            self.filtered.show_entries(self.batch.entries)
            self.files.setCurrentRow(at)
            self._reread({self.batch.entries[at]: self.batch.entries[at].chosen})
            self.preview.tabs.setCurrentIndex(0)

    def _reread(self, choices: Mapping[Entry, ReadOptions]) -> None:
        batch, wanted = self.batch, {**self._wanted, **choices}
        if self._task is not None:
            self._task.stopping = True
        self._wanted = wanted
        task: Task = self._worker.run(
            "Reading",
            lambda progress: batch.reread(wanted, progress),
            lambda batch: self._ended(task, batch),
            lambda error: self._ended(task, error),
        )
        self._task = task
        self._show_state()

    def _ended(self, task: Task, outcome: Batch | Exception) -> None:
        if task is not self._task:  # it was stopped or overtaken, and the dialog may be gone
            return
        self._task, self._wanted = None, {}
        if isinstance(outcome, Batch):
            self.batch = replace(outcome, stack=self.batch.stack)
        elif not isinstance(outcome, Stopped):
            show_error(self, outcome)
        self._show()
        if self._import_when_read and isinstance(outcome, Batch):
            self.accept()
        self._import_when_read = False

    def _stop(self) -> None:
        if self._task is not None:
            self._task.stopping = True
            self._ended(self._task, Stopped())

    def _progressed(self, text: str, fraction: float | None) -> None:
        self.progress.setRange(0, 0 if fraction is None else 100)
        self.progress.setValue(round(100 * (fraction or 0)))

    def _show(self) -> None:
        self.filtered.show_entries(self.batch.entries)
        self.filtered.setVisible(len(self.batch.entries) > 1)
        self.stack_box.setVisible(self.batch.can_stack)
        self.preview.show_entry(self.entry)
        self.choices.show_entry(self.entry)
        self._side.setVisible(self.choices.has_any or len(self.batch.entries) > 1)
        changed = self.entry.chosen != ReadOptions()
        self.same_button.setVisible(changed and bool(self.batch.unlike(self.entry)))
        self._show_state()

    def _show_state(self) -> None:
        busy = self._task is not None
        self.progress.setVisible(busy)
        self.stop_button.setVisible(busy)
        obstacle = "" if busy else self._obstacle()
        self.import_button.setEnabled(not obstacle)
        self.status.setText("Reading…" if busy else obstacle or self._tally())

    def _obstacle(self) -> str:
        """Why Import is off, if it is."""
        unread = [each.part.name for each in self.batch.ticked if not each.reading]
        if unread and len(self.batch.entries) == 1:
            return "Settle what is asked above, to import this."
        if unread:
            return f"Settle or untick {quoted(unread, 3)} first."
        if not self.batch.ticked:
            return "Tick what you want to import."
        return " ".join(self.choices.form.refusals[:1])

    def _tally(self) -> str:
        entries = self.batch.entries
        if len(entries) == 1:
            return ""
        lost = [each.part.name for each in entries if not each.reading and not each.part.aside]
        tally = f"{len(self.batch.ticked):,} of {len(entries):,} ticked."
        if lost:
            return f"{tally} {counted(len(lost), 'file')} could not be read: {quoted(lost, 3)}."
        return tally
