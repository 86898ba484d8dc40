"""The Export menu. What draws is imported on first use, to keep the first window quick."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QLocale
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from engine.data import Table
from engine.export.csv_file import write_csv
from engine.export.folder import file_name, folder_files, write_folder
from engine.export.summary import cautions, summary_of
from engine.progress import Progress
from engine.session import Analysis, Session
from engine.session.style import Style
from multifit_gui import preferences
from multifit_gui.controls import messages
from multifit_gui.controls.widgets import action, finish_typing
from multifit_gui.document import Document
from multifit_gui.exporting.folders import choose_folder
from multifit_gui.feature import Feature
from multifit_gui.plots.figure import Page
from multifit_gui.viewer import DataViewer
from multifit_gui.worker import Worker

if TYPE_CHECKING:
    from multifit_gui.styling.sheet import Sheet
    from multifit_gui.styling.styled import Edit
    from multifit_gui.styling.styler import Editable

UNFINISHED = "The fit was still running, so this is not a solution."
_FolderWriter = Callable[[Session, Analysis, Path, bool, Progress], object]


class Exporter(Feature):
    """`shown_figures` gives the page now in the Plots tab."""

    def __init__(
        self,
        window: QWidget,
        document: Document,
        worker: Worker,
        shown_figures: Callable[[], Editable],
    ) -> None:
        super().__init__(window, document, worker)
        self._shown_figures = shown_figures
        self._data_style: Style = {}  # of the plots in the Data tab, which no analysis holds
        self._previewing = False  # whether the plots are those of a fit that is under way
        report = "Findings, tables, figures, settings and methods"
        everything = "Both reports, the workbook, the CSV files and every figure."
        self._of_results = [
            action(self, text, help, command, keys)
            for text, help, command, keys in (
                ("Report as &PDF…", f"{report}, to print.", partial(self._report, "PDF"), "Ctrl+P"),
                ("Report as &HTML…", f"{report}, as one page.", partial(self._report, "HTML"), ""),
                ("Results as a &workbook…", "Every table in one Excel file.", self._workbook, ""),
                ("Results as &CSV files…", "A file for each table.", self.export_folder, "Ctrl+E"),
                ("&Everything, to a folder…", everything, self._everything, ""),
            )
        ]
        help = "The plots in view as PNG, TIFF, SVG or PDF, or to the clipboard."
        self._plot = action(self, "P&lot as a picture…", help, self._plot_in_view)
        help = "The selected table, with your edits, as a CSV file."
        self._table = action(self, "&Table as a CSV file…", help, self._data_table)
        help = "Write 1,5 with semicolons between cells, if your Excel expects that."
        self._commas = action(self, "&Decimal commas in CSV files", help, self._remember_commas)
        self._commas.setCheckable(True)
        self._commas.setChecked(preferences.recall("csv-mark", QLocale().decimalPoint()) == ",")
        document.changed.connect(self._enable)
        worker.previewed.connect(lambda: self._set_previewing(True))
        worker.busy_changed.connect(lambda: self._set_previewing(self._previewing and worker.busy))
        self._enable()

    def add_to(self, menu: QMenu) -> None:
        for group in (self._of_results, [self._plot, self._table], [self._commas]):
            menu.addSeparator()
            menu.addActions(group)

    def export_folder(self) -> None:
        if (analysis := self._fitted()) and analysis.fitted:
            fill = partial(write_folder, remove_leftovers=True)
            self._to_folder(analysis, folder_files(analysis.fitted.result), fill)

    def save_figure(self, stack: int | None) -> None:
        """A plot of the Plots tab with those beneath it, or the whole page."""
        self._offer_picture(self._cautioned(), stack)

    def copy_figure(self, stack: int | None) -> None:
        from multifit_gui.exporting.picture import Drawing
        from multifit_gui.exporting.picture_format import PictureFormat

        sheet = self._cautioned().sheet()
        drawing = Drawing(sheet if stack is None else sheet.only(stack))
        self._copy(partial(drawing.image, min(PictureFormat.recalled().dpi, 600)))

    def _cautioned(self) -> Editable:
        shown, caution = self._shown_figures(), self._plot_caution()

        def sheet() -> Sheet:
            found = shown.sheet()
            return found if found.composed else replace(found, caution=caution)

        return shown._replace(sheet=sheet)

    def _everything(self) -> None:
        from multifit_gui.exporting.everything import every_name, write_everything

        if analysis := self._fitted():
            self._to_folder(analysis, every_name(self.document.session, analysis), write_everything)

    def _to_folder(self, analysis: Analysis, files: Sequence[str], fill: _FolderWriter) -> None:
        session, commas = self.document.session, self._commas.isChecked()
        if folder := choose_folder(self.window, analysis.name, files, self.document.path):
            self._write(folder, partial(fill, session, analysis, folder, commas), self._caution())

    def _report(self, kind: str) -> None:
        from multifit_gui.exporting.report import write_report

        analysis = self._fitted()
        if analysis and (path := self._path("Save the report", analysis.name, kind)):
            write = partial(write_report, self.document.session, analysis, path)
            self._write(path, write, self._caution())

    def _workbook(self) -> None:
        from engine.export.workbook import write_workbook

        analysis = self._fitted()
        if analysis and (path := self._path("Save the workbook", analysis.name, "XLSX")):
            summary = summary_of(self.document.session, analysis)
            self._write(path, partial(write_workbook, summary, path), self._caution())

    def _data_table(self) -> None:
        finish_typing()
        table = self.document.data
        if isinstance(table, Table) and (path := self._path("Save the table", table.name, "CSV")):
            note = "Excluded rows are in the file, and are not marked." if table.excluded else ""
            self._write(path, partial(write_csv, table, path, self._commas.isChecked()), note)

    def _plot_in_view(self) -> None:
        """The Data tab's plot of a recording or of spectra, or else those of the Plots tab."""
        from multifit_gui.plots.canvas import Canvas

        for viewer in self.window.findChildren(DataViewer):
            if (canvas := viewer.findChild(Canvas)) and canvas.isVisible() and canvas.figures:
                self._offer_picture(self._data_plots(canvas.as_zoomed()), None)
                return
        if self._shown_figures().sheet().plots:
            self.save_figure(None)
        else:
            messages.tell(self.window, "MultiFit", "There is no plot yet. Fit an analysis first.")

    def _data_plots(self, shown: Sheet) -> Editable:
        from multifit_gui.styling.sheet import sheet_of
        from multifit_gui.styling.styler import Editable, edited

        figures = [replace(e.plain, appearance=e.figure.appearance) for e in shown.plots]
        page = Page("Data", lambda _: figures, shown.columns, shown.lead)

        def change(step: str, edits: Sequence[Edit]) -> None:
            self._data_style = edited(self._data_style, edits)

        return Editable(lambda: sheet_of(page, 0, self._data_style), change)

    def _offer_picture(self, source: Editable, stack: int | None) -> None:
        from multifit_gui.exporting.picture import save_picture
        from multifit_gui.exporting.picture_dialog import PictureDialog

        dialog = PictureDialog(self.window, source, stack)
        # Cancelling the choice of a file goes back to the dialog.
        while dialog.exec():
            drawing, chosen = dialog.drawing(), dialog.chosen()
            chosen.remember()
            if dialog.to_clipboard:
                self._copy(partial(drawing.image, chosen.dpi))
                break
            if path := self._path("Save the figure", drawing.title, chosen.format):
                save, caution = (
                    partial(save_picture, drawing, path, chosen.dpi),
                    drawing.sheet.caution,
                )
                self._write(path, lambda _, save=save: save(), caution)  # type: ignore[misc]
                break
        dialog.deleteLater()

    def _copy(self, draw: Callable[[], QImage]) -> None:
        def copied(image: QImage) -> None:
            QApplication.clipboard().setImage(image)
            self.document.said.emit("Copied the plot.")

        self.worker.run("Drawing the plot", lambda _: draw(), copied)

    def _path(self, title: str, name: str, kind: str) -> Path | None:
        file = f"{file_name(name)}.{kind.lower()}"
        return messages.file_to_save(self.window, title, file, f"{kind} files")

    def _write(self, path: Path, write: Callable[[Progress], object], note: str) -> None:
        said = f"Exported to {path}. {note}".strip()
        self.worker.run("Exporting", write, lambda _: self.document.said.emit(said))

    def _fitted(self) -> Analysis | None:
        finish_typing()
        analysis = self.document.analysis
        return analysis if analysis and analysis.fitted else None

    def _caution(self) -> str:
        analysis = self.document.analysis
        if analysis is None or analysis.fitted is None:
            return ""
        return " ".join(cautions(analysis.fitted.result, self.document.plan(analysis).stale))

    def _plot_caution(self) -> str:
        return UNFINISHED if self._previewing else self._caution()

    def _set_previewing(self, previewing: bool) -> None:
        self._previewing = previewing

    def _remember_commas(self) -> None:
        preferences.remember("csv-mark", "," if self._commas.isChecked() else ".")

    def _enable(self) -> None:
        analysis, data = self.document.analysis, self.document.data
        for each in self._of_results:
            each.setEnabled(analysis is not None and analysis.fitted is not None)
        self._plot.setEnabled(analysis is not None or data is not None)
        self._table.setEnabled(isinstance(data, Table))
