"""The Data menu's commands for matrices, which the viewer's buttons share."""

from dataclasses import replace

from PySide6.QtWidgets import QMenu, QWidget

from engine.data import Array, DataSet, NumberColumn, Table
from engine.data.reshape import array_from_columns, table_from_array
from engine.data.samples.file_names import is_blank
from engine.data.samples.modes import take_samples
from engine.errors import InputError
from multifit_gui.arrays.axes_dialog import AxesDialog
from multifit_gui.arrays.dialog import ArrayDialog
from multifit_gui.arrays.join_dialog import JoinDialog
from multifit_gui.arrays.matrix_dialog import MatrixDialog
from multifit_gui.controls.widgets import action
from multifit_gui.document import Document
from multifit_gui.feature import Feature
from multifit_gui.worker import Worker

AXES_HELP = "Name the axes and give their positions, when the file lacks them or has them wrong."
JOIN_HELP = "Put the samples of several data sets into one, interpolating where grids differ."


class ArrayActions(Feature):
    def __init__(self, window: QWidget, document: Document, worker: Worker) -> None:
        super().__init__(window, document, worker)
        self.matrix = action(
            self,
            "Make a &matrix…",
            "Turn this table into spectra: a row a sample, a column a sample, or a long table.",
            self.make_matrix,
        )
        self.axes = action(self, "Set a&xes…", AXES_HELP, self.set_axes)
        self.joining = action(self, "&Join samples…", JOIN_HELP, self.join)
        self.table = action(
            self, "Make a ta&ble", "Copy this matrix into a table, to edit it.", self.make_table
        )
        document.changed.connect(self._enable)
        self._enable()

    def add_to(self, menu: QMenu) -> None:
        spectra = menu.addMenu("S&pectra")
        spectra.setToolTipsVisible(True)
        spectra.addActions([self.matrix, self.joining, self.axes, self.table])

    def make_matrix(self) -> None:
        table = self.document.data
        if isinstance(table, Table) and (made := _ask(MatrixDialog(self.window, table))):
            self.document.add_data("Make a matrix", [replace(made, name=f"{table.name} matrix")])

    def make_table(self) -> None:
        if isinstance(array := self.document.data, Array):
            table = replace(table_from_array(array), name=f"{array.name} table")
            self.document.add_data("Make a table", [table])

    def set_axes(self) -> None:
        array = self.document.data
        if isinstance(array, Array) and (made := _ask(AxesDialog(self.window, array))):
            self.document.change("Set axes", self.document.session.put_data(made))

    def join(self, interpolate: bool = False) -> None:
        arrays = [array for array in map(_as_array, self.kin()) if array is not None]
        if made := _ask(JoinDialog(self.window, arrays, interpolate)):
            self.document.add_data("Join samples", [made])

    def separate(self, rows: list[int]) -> None:
        """Move some samples of the current array to a data set of their own."""
        array = self.document.data
        if not isinstance(array, Array) or not 0 < len(rows) < len(array):
            return
        alone = len(rows) == 1 and array.axes[0].labels
        name = array.axes[0].text(rows[0]) if alone else f"{array.name} part"
        rest = take_samples(array, sorted(set(range(len(array))) - set(rows)), array.name)
        moved = replace(take_samples(array, rows, name or "Sample"), excluded=frozenset())
        session = self.document.session.put_data(rest).add_data([moved])
        self.document.change("Separate samples", session)
        self.document.said.emit(f'The samples are now in "{session.data[-1].name}".')

    def kin(self) -> list[DataSet]:
        """The data sets that the current one could be joined with, and itself."""
        modes = _modes(self.document.data)
        return [each for each in self.document.session.data if modes and _modes(each) == modes]

    def unjoined(self) -> list[Array]:
        """The kin that seem to be samples waiting to be joined: none once a joined set exists."""
        arrays = [a for a in self.kin() if isinstance(a, Array) and not is_blank(a.name)]
        if not arrays:
            return []
        joined = set(max(arrays, key=len).axes[0].labels)
        waiting = (a for a in arrays if a.name not in joined and not joined & set(a.axes[0].labels))
        return arrays if any(waiting) else []

    def _enable(self) -> None:
        data = self.document.data
        self.matrix.setEnabled(isinstance(data, Table) and len(data) > 0)
        self.axes.setEnabled(isinstance(data, Array))
        self.table.setEnabled(isinstance(data, Array))
        self.joining.setEnabled(len(self.kin()) > 1)


def _modes(data: DataSet | None) -> list[str]:
    """What data sets must share to be joined. A table of two columns is one spectrum."""
    if isinstance(data, Array):
        return [axis.name for axis in data.axes[1:]]
    columns = data.columns if isinstance(data, Table) else ()
    is_spectrum = len(columns) == 2 and all(isinstance(c, NumberColumn) for c in columns)
    return ["variable"] if is_spectrum else []


def _as_array(data: DataSet) -> Array | None:
    if not isinstance(data, Table):
        return data if isinstance(data, Array) else None
    try:
        return array_from_columns(data)
    except InputError:  # two columns of something else
        return None


def _ask(dialog: ArrayDialog) -> Array | None:
    made = dialog.made if dialog.exec() else None
    dialog.deleteLater()
    return made
