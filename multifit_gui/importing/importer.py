"""The import commands. The readers are slow to load, so they are imported when first used."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication, QMenu

from engine.data import DataSet
from engine.errors import InputError
from engine.prose import counted, quoted
from engine.session.offer import completed_by
from multifit_gui.controls.messages import files_to_open, folder_to_use, show_error
from multifit_gui.controls.widgets import action
from multifit_gui.feature import Feature

if TYPE_CHECKING:
    from multifit_gui.importing.batch import Batch

Receiver = Callable[[list[DataSet]], object]


class Importer(Feature):
    """With `receive`, the data sets go to it instead of into the document."""

    def add_to(self, menu: QMenu) -> None:
        for text, help, triggered, keys in (
            (
                "&Import files…",
                "Bring in tables, workbooks, spectra or recordings.",
                self.choose_files,
                "Ctrl+I",
            ),
            (
                "Import a &folder…",
                "Bring in every data file in a folder. Matrices on one grid are stacked.",
                self.choose_folder,
                "Ctrl+Shift+I",
            ),
            (
                "Import from the clip&board…",
                "Make a new data set of cells copied in a spreadsheet or a text editor.",
                self.paste_new,
                "Ctrl+Shift+V",
            ),
        ):
            menu.addAction(action(self, text, help, triggered, keys))

    def choose_files(self, receive: Receiver | None = None) -> None:
        from engine.data.readers.folder import ENDINGS, FURTHER_ENDINGS

        usual = " ".join(f"*.{ending}" for ending in (*ENDINGS, *FURTHER_ENDINGS, "json"))
        filters = f"All files (*);;Data files ({usual})"
        if paths := files_to_open(self.window, "Import files", filters):
            self.import_paths(paths, receive)

    def choose_folder(self, receive: Receiver | None = None) -> None:
        if folder := folder_to_use(self.window, "Import a folder"):
            self.import_paths([folder], receive)

    def paste_new(self, receive: Receiver | None = None) -> None:
        """Import the cells, or the files, that were copied."""
        clipboard = QApplication.clipboard()
        copied = clipboard.mimeData()
        urls = copied.urls() if copied is not None else []
        if paths := [Path(url.toLocalFile()) for url in urls if url.isLocalFile()]:
            self.import_paths(paths, receive)
        elif clipboard.text().strip():
            self._read([], clipboard.text(), receive)
        else:
            error = InputError("The clipboard has no text. Copy some cells in a spreadsheet first.")
            show_error(self.window, error)

    def import_paths(self, paths: Sequence[Path], receive: Receiver | None = None) -> None:
        if paths:
            self._read(paths, "", receive)

    def _read(self, paths: Sequence[Path], pasted: str, receive: Receiver | None) -> None:
        from multifit_gui.importing.batch import Batch

        self.worker.run(
            "Reading",
            lambda progress: Batch.read(paths, pasted, progress),
            lambda batch: self._preview(batch, receive or self._add),
        )

    def _preview(self, batch: Batch, receive: Receiver) -> None:
        from multifit_gui.importing.dialog import ImportDialog

        def take() -> None:
            self.worker.run("Importing", dialog.batch.data_sets, receive)

        dialog = ImportDialog(self.window, batch, self.worker)
        dialog.accepted.connect(take)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _add(self, data: list[DataSet]) -> None:
        document = self.document
        names = document.add_data("Import", data)
        news = f"Imported {counted(len(names), 'data set')}: {quoted(names, 4)}."
        # Someone who was told to add a second file should not have to tick it as well.
        current = document.analysis
        if current and (ready := completed_by(document.session, document.plan(current), names)):
            document.change("Choose the data to fit", document.session.put_analysis(ready))
            news += f' "{ready.name}" now has the data it needs.'
        document.said.emit(news)
