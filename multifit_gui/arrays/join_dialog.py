"""Several arrays, or tables of spectra, as one array."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLineEdit, QListWidget, QListWidgetItem, QWidget

from engine.data import Array
from engine.data.samples.file_names import is_blank
from engine.data.samples.grids import grid_groups, stack_arrays
from engine.errors import InputError
from multifit_gui.arrays.dialog import ArrayDialog, summary
from multifit_gui.controls.widgets import tip


class JoinDialog(ArrayDialog):
    def __init__(self, parent: QWidget, arrays: Sequence[Array], interpolate: bool) -> None:
        purpose = "Put the samples of several data sets into a new one, to fit them together."
        super().__init__(parent, "Join samples", purpose, "Join")
        self.arrays = arrays
        self.sets = QListWidget()
        self.sets.setMaximumHeight(170)
        for array in arrays:
            item = QListWidgetItem(array.name, self.sets)
            item.setToolTip(tip(summary(array)))
            item.setCheckState(Qt.CheckState(0 if is_blank(array.name) else 2))
        self.add("Data sets", self.sets, "Tick those to join. Leave a blank out, to subtract it.")
        self.interpolate = QCheckBox("Interpolate to the commonest grid")
        self.interpolate.setChecked(interpolate)
        self.add(
            "Grids",
            self.interpolate,
            "Estimate values on a straight line between measured positions, over the range that "
            "all samples cover. Needed when the samples were measured at different positions.",
        )
        self.name = QLineEdit("Joined samples")
        self.add("Name", self.name, "The name of the new data set.")
        self.sets.itemChanged.connect(self.refresh)
        self.interpolate.toggled.connect(self.refresh)
        self.refresh()

    def make(self) -> Array:
        states = (self.sets.item(at).checkState() for at in range(len(self.arrays)))
        ticked = [a for a, s in zip(self.arrays, states, strict=True) if s == Qt.CheckState.Checked]
        self.interpolate.setEnabled(len(grid_groups(ticked)) > 1)
        if len(ticked) < 2:
            raise InputError("Tick at least two data sets.")
        return stack_arrays(ticked, self.name.text().strip(), self.interpolate.isChecked())

    def accept(self) -> None:
        self.name.setText(self.name.text().strip() or "Joined samples")
        self.refresh()
        super().accept()
