"""The base of each group of commands in the window."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu, QWidget

from multifit_gui.document import Document
from multifit_gui.worker import Worker


class Feature(QObject):
    """`window` is there to be the parent of dialogs."""

    def __init__(self, window: QWidget, document: Document, worker: Worker) -> None:
        super().__init__(window)
        self.window = window
        self.document = document
        self.worker = worker

    def add_to(self, menu: QMenu) -> None:
        """Put this feature's actions in a menu."""
        raise NotImplementedError
