"""The Data tab: the viewer that suits the current data set."""

from PySide6.QtWidgets import QStackedLayout

from engine.data import Array, DataSet, Table
from engine.data.numeric import Ints
from multifit_gui.document import Document
from multifit_gui.viewer import DataViewer
from multifit_gui.window.tabs.tab import Tab, placeholder
from multifit_gui.worker import Worker


class DataTab(Tab):
    def __init__(self, document: Document, worker: Worker) -> None:
        super().__init__(document)
        self._worker = worker
        self._viewers: dict[type, DataViewer] = {}
        self._shown: DataSet | None = None
        self.viewer: DataViewer | None = None
        self._stack = QStackedLayout(self)
        self._stack.addWidget(placeholder("There are no data. Drop files here, or press Import."))
        document.rows_selected.connect(self._show_rows)

    def refresh(self) -> None:
        data = self.document.data
        if data is self._shown:
            return
        self._shown = data
        if data is None:
            self.viewer = None
            self._stack.setCurrentIndex(0)
            return
        if type(data) not in self._viewers:
            self._viewers[type(data)] = _viewer_class(data)(self.document, self._worker)
            self._stack.addWidget(self._viewers[type(data)])
        self.viewer = self._viewers[type(data)]
        self.viewer.show_data(data)
        self._stack.setCurrentWidget(self.viewer)

    def _show_rows(self, rows: Ints) -> None:
        self.refresh()
        if self.viewer is not None:
            self.viewer.show_rows(rows)


def _viewer_class(data: DataSet) -> type[DataViewer]:
    """Imported late: the viewers that draw would slow the first window."""
    if isinstance(data, Table):
        from multifit_gui.table.editor import TableEditor

        return TableEditor
    if isinstance(data, Array):
        from multifit_gui.arrays.viewer import ArrayViewer

        return ArrayViewer
    from multifit_gui.window.tabs.signal_viewer import SignalViewer

    return SignalViewer
