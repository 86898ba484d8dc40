"""What the Data tab asks of the widget for each kind of data set."""

from PySide6.QtWidgets import QWidget

from engine.data import DataSet
from engine.data.numeric import Ints
from multifit_gui.document import Document
from multifit_gui.worker import Worker


class DataViewer(QWidget):
    """Made when its kind of data is first shown. It edits through the document alone."""

    def __init__(self, document: Document, worker: Worker) -> None:
        super().__init__()
        self.document = document
        self.worker = worker

    def show_data(self, data: DataSet) -> None:
        """Called whenever the current data set becomes another object: edited, or a new choice."""
        raise NotImplementedError

    def show_rows(self, rows: Ints) -> None:
        """Select these rows or samples, counted from 0, and scroll to the first."""
