"""The Export menu."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QMenu, QWidget

from engine.export.folder import write_folder
from multifit_gui.document import Document
from multifit_gui.feature import Feature
from multifit_gui.messages import folder_to_use
from multifit_gui.plots.figure import Figure
from multifit_gui.widgets import action
from multifit_gui.worker import Worker


class Exporter(Feature):
    """`shown_figures` gives the figures now in the Plots tab."""

    def __init__(
        self,
        window: QWidget,
        document: Document,
        worker: Worker,
        shown_figures: Callable[[], Sequence[Figure]],
    ) -> None:
        super().__init__(window, document, worker)
        self._shown_figures = shown_figures

    def add_to(self, menu: QMenu) -> None:
        help = "Write each result table as a CSV file."
        menu.addAction(action(self, "Results as &CSV files…", help, self.export_folder, "Ctrl+E"))

    def export_folder(self) -> None:
        session, analysis = self.document.session, self.document.analysis
        if analysis and analysis.fitted and (folder := folder_to_use(self.window, "Export to")):
            self.worker.run(
                "Exporting",
                lambda progress: write_folder(session, analysis, folder, progress=progress),
                lambda _: self.document.said.emit(f"Exported to {folder}."),
            )

    def save_figure(self, figures: Sequence[Figure]) -> None:
        """A figure and those beneath it, from the Plots tab's menu."""

    def copy_figure(self, figures: Sequence[Figure]) -> None:
        """A figure and those beneath it, from the Plots tab's menu."""
