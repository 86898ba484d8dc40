"""The table editor."""

from engine.data import DataSet
from multifit_gui.viewer import DataViewer


class TableEditor(DataViewer):
    def show_data(self, data: DataSet) -> None:
        pass
