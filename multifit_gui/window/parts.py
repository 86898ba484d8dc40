"""The parts of the window, which its menus and its signals then join."""

from PySide6.QtWidgets import QMainWindow, QTabWidget

from engine.catalog import entry
from multifit_gui.document import Document
from multifit_gui.exporting.exporter import Exporter
from multifit_gui.fitter import Fitter
from multifit_gui.importing.importer import Importer
from multifit_gui.panel.analysis_panel import AnalysisPanel
from multifit_gui.table.actions import TableActions
from multifit_gui.window.commands.analyses import AnalysisActions
from multifit_gui.window.commands.files import SessionFiles
from multifit_gui.window.commands.recovery import Recovery
from multifit_gui.window.frame.chooser import Chooser
from multifit_gui.window.frame.manual import INDEX, Manual
from multifit_gui.window.frame.sidebar import Sidebar
from multifit_gui.window.frame.start_page import StartPage
from multifit_gui.window.frame.status import StatusBar
from multifit_gui.window.tabs.data_tab import DataTab
from multifit_gui.window.tabs.plots_tab import PlotsTab
from multifit_gui.window.tabs.results_tab import ResultsTab
from multifit_gui.worker import Worker


class WindowParts(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document = document = Document(self)
        self.worker = worker = Worker(self)
        self.fitter = Fitter(document, worker)
        self.start_page = StartPage()
        self.sidebar = Sidebar(document, self.fitter)
        self.data_tab = DataTab(document, worker)
        self.plots_tab = PlotsTab(document, self.fitter)
        self.results_tab = ResultsTab(document, self.fitter)
        self.tabs = QTabWidget(documentMode=True)
        self.chooser = Chooser(document)
        self.panel = AnalysisPanel(document, self.fitter)
        self.importer = Importer(self, document, worker)
        self.tables = TableActions(self, document, worker)
        self.exporter = Exporter(self, document, worker, self.plots_tab.shown_figures)
        self.analyses = AnalysisActions(self, document, worker, self.fitter, self.importer)
        self.files = SessionFiles(self, document, worker, self.fitter)
        self.recovery = Recovery(self, document, worker, self.files)
        self.status = StatusBar(document, worker, self.files.saver)
        self.manual: Manual | None = None

    def show_manual(self) -> None:
        self.manual = self.manual or Manual(self)
        self.manual.show()
        self.manual.raise_()
        analysis = self.document.analysis
        self.manual.turn_to(f"{entry(analysis.kind).package}.md" if analysis else INDEX)
