"""The import commands."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtWidgets import QMenu

from engine.data import DataSet
from engine.data.readers.base import ReadOptions
from engine.data.reading import read_paths
from multifit_gui.feature import Feature
from multifit_gui.messages import files_to_open
from multifit_gui.widgets import action

Receiver = Callable[[list[DataSet]], object]


class Importer(Feature):
    """With `receive`, the data sets go to it instead of into the document."""

    def add_to(self, menu: QMenu) -> None:
        help = "Bring in tables, spectra or recordings."
        menu.addAction(action(self, "&Import files…", help, self.choose_files, "Ctrl+I"))

    def choose_files(self, receive: Receiver | None = None) -> None:
        if paths := files_to_open(self.window, "Import files", "All files (*)"):
            self.import_paths(paths, receive)

    def import_paths(self, paths: Sequence[Path], receive: Receiver | None = None) -> None:
        self.worker.run(
            "Reading",
            lambda progress: [each.data for each in read_paths(paths, ReadOptions(), progress)],
            receive or (lambda data: self.document.add_data("Import", data)),
        )
