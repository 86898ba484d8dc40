"""The window: it lays out the parts, and joins their signals."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QSplitter, QStackedWidget

from engine.session.file import SUFFIX
from multifit_gui.controls.messages import show_error
from multifit_gui.window.frame.sidebar import ANALYSIS, DATA
from multifit_gui.window.menus import add_menus
from multifit_gui.window.parts import WindowParts
from multifit_gui.window.tabs.tab import Tab


class MainWindow(WindowParts):
    def __init__(self) -> None:
        super().__init__()
        self._lay_out()
        add_menus(self)
        self._join_start_page()
        self._join_the_rest()
        self._refresh()

    def open_paths(self, paths: Sequence[Path]) -> None:
        """Open a session if there is one among them, and import the others."""
        sessions = [each for each in paths if each.suffix.lower() == SUFFIX]
        if sessions:
            self.files.open(sessions[0])
        if data := [each for each in paths if each not in sessions]:
            self.importer.import_paths(data)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _paths(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        # Later, so that the file manager is not kept waiting by a question.
        QTimer.singleShot(0, self, partial(self.open_paths, _paths(event.mimeData())))

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.files.put_away())
        if event.isAccepted():
            self.recovery.forget()
            # The stack empties itself as it is destroyed, and would tell parts that then read it.
            self.document.undo_stack.blockSignals(True)
            if self.manual is not None:
                self.manual.close()

    def _lay_out(self) -> None:
        self.tabs.addTab(self.data_tab, "Data")
        self.tabs.addTab(self.plots_tab, "Plots")
        self.tabs.addTab(self.results_tab, "Results")
        self._right = QStackedWidget()
        self._right.addWidget(self.chooser)
        self._right.addWidget(self.panel)
        self._right.setMinimumWidth(330)
        self.sidebar.setMinimumWidth(120)
        self._workspace = QSplitter(childrenCollapsible=False)
        for part in (self.sidebar, self.tabs, self._right):
            self._workspace.addWidget(part)
        self._workspace.setStretchFactor(1, 1)
        self._workspace.setSizes([210, 700, 360])
        self._centre = QStackedWidget()
        self._centre.addWidget(self.start_page)
        self._centre.addWidget(self._workspace)
        self.setCentralWidget(self._centre)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)

    def _join_start_page(self) -> None:
        page = self.start_page
        page.example_wanted.connect(self.analyses.start_example)
        page.own_data_wanted.connect(self.analyses.start_on_files)
        page.own_folder_wanted.connect(self.analyses.start_on_folder)
        page.file_wanted.connect(self.files.open)
        page.open_wanted.connect(self.files.choose)
        page.import_wanted.connect(self.importer.choose_files)
        page.folder_wanted.connect(self.importer.choose_folder)
        page.paste_wanted.connect(self.importer.paste_new)
        page.typing_wanted.connect(self.tables.new_table)

    def _join_the_rest(self) -> None:
        self.sidebar.analysis_actions = self.analyses.on_current
        self.tabs.currentChanged.connect(lambda at: self.sidebar.turn_to(ANALYSIS if at else DATA))
        self.chooser.chosen.connect(self.analyses.start)
        self.plots_tab.results_wanted.connect(partial(self._turn_to, self.results_tab))
        self.plots_tab.save_wanted.connect(self.exporter.save_figure)
        self.plots_tab.copy_wanted.connect(self.exporter.copy_figure)
        self.plots_tab.styling_changed.connect(self._refresh)
        self.results_tab.set_chosen.connect(self._show_set)
        self.document.changed.connect(self._refresh)
        self.document.undo_stack.cleanChanged.connect(self._refresh)
        self.document.data_chosen.connect(partial(self._turn_to, self.data_tab))
        self.document.analysis_chosen.connect(self._turn_to_analysis)
        self.fitter.began.connect(self._turn_to_analysis)
        for worker in (self.worker, self.files.saver):
            worker.failed.connect(partial(show_error, self))

    def _turn_to(self, tab: Tab) -> None:
        self.tabs.setCurrentWidget(tab)

    def _show_set(self, name: str) -> None:
        self._turn_to(self.plots_tab)
        self.plots_tab.open_set(name)

    def _turn_to_analysis(self) -> None:
        """Results stay in view if they are; otherwise plots, unless there are none to show."""
        analysis = self.document.analysis
        if self.tabs.currentWidget() is not self.results_tab or not (analysis and analysis.fitted):
            self._turn_to(self.plots_tab if self.plots_tab.has_something() else self.data_tab)

    def _refresh(self) -> None:
        document = self.document
        empty = not (document.session.data or document.session.analyses)
        self._centre.setCurrentWidget(self.start_page if empty else self._workspace)
        panel = self.plots_tab.style_panel if self.plots_tab.styling else self.panel
        if self._right.indexOf(panel) < 0:
            self._right.addWidget(panel)
        self._right.setCurrentWidget(panel if document.analysis else self.chooser)
        # "[*]" is where Qt puts the mark for unsaved changes.
        name = document.path.stem.replace("[*]", "[ *]") if document.path else "Untitled"
        self.setWindowTitle("MultiFit[*]" if empty else f"{name}[*] – MultiFit")
        self.setWindowModified(document.modified and not empty)


def _paths(dropped: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in dropped.urls() if url.isLocalFile()]
