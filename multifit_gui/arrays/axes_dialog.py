"""Names, units and positions for the axes of an array."""

import math

from PySide6.QtWidgets import QLineEdit, QWidget

from engine.data import Array, Axis
from engine.data.samples.modes import samples_along, with_axes
from engine.errors import InputError
from engine.prose import counted, exact
from multifit_gui.arrays.dialog import ArrayDialog
from multifit_gui.controls.number_box import typed_number
from multifit_gui.controls.widgets import ComboBox, label, row, tip

_USUAL_NAMES = ("emission", "excitation", "wavelength", "time", "variable")


class AxesDialog(ArrayDialog):
    def __init__(self, parent: QWidget, array: Array) -> None:
        purpose = (
            "Give each axis its first and last position, in the order of the values; the rest are "
            "spaced evenly. For fluorescence, name the axes emission and excitation."
        )
        super().__init__(parent, "Set axes", purpose, "Set axes")
        self.array = self._turned = array
        self.samples = ComboBox()
        for axis, length in zip(array.axes, array.values.shape, strict=True):
            self.samples.addItem(f"{axis.name} ({length:,} long)")
        self.add("Samples run along", self.samples, "Change this if the samples are not first.")
        self.rows = [_AxisRow() for _ in array.axes[1:]]
        for each in self.rows:
            self.form.addRow(each.caption, each)
            each.name.currentTextChanged.connect(self.refresh)
            for box in (each.first, each.last, each.unit):
                box.textEdited.connect(self.refresh)
        self.samples.currentIndexChanged.connect(self._turn)
        self._turn(0)
        next((each for each in self.rows if not each.first.text()), self.rows[0]).first.setFocus()

    def make(self) -> Array:
        names = [each.name.currentText() for each in self.rows]
        units = [each.unit.text() for each in self.rows]
        return with_axes(self._turned, names, units, [each.span() for each in self.rows])

    def _turn(self, mode: int) -> None:
        array = self._turned = samples_along(self.array, mode)
        for each, axis, length in zip(
            self.rows, array.axes[1:], array.values.shape[1:], strict=True
        ):
            each.show_axis(axis, length)
        self.refresh()


class _AxisRow(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.caption = label()
        self.name = ComboBox()
        self.name.setEditable(True)
        self.name.addItems(_USUAL_NAMES)
        self.name.setMinimumWidth(120)
        self.name.setAccessibleName("Name of the axis")
        self.name.setToolTip(tip("What the axis measures. Choose a name, or type one."))
        self.first = _box("first", "The position of the first value. Take it from the method.")
        self.last = _box("last", "The position of the last value. Take it from the method.")
        self.unit = _box("unit", "The unit of the positions, for the plots' labels.")
        self._shown = ["", ""]
        self.setLayout(row(self.name, self.first, label("to"), self.last, self.unit))

    def show_axis(self, axis: Axis, length: int) -> None:
        self.caption.setText(f"Axis of {counted(length, 'point')}")
        self._shown = [exact(axis.values[at]) if axis.values else "" for at in (0, -1)]
        self.first.setText(self._shown[0])
        self.last.setText(self._shown[1])
        self.unit.setText(axis.unit)
        self.name.setCurrentText(axis.name)

    def span(self) -> list[float]:
        """Nothing unless it was retyped, so that uneven positions from a file stay as they are."""
        texts = [self.first.text(), self.last.text()]
        if texts == self._shown:
            return []
        try:
            span = [float(typed_number(text)) for text in texts]
        except ValueError:
            span = [math.nan]
        if not all(map(math.isfinite, span)):
            raise InputError(f"Give the first and last {self.name.currentText()} as numbers.")
        return span


def _box(caption: str, help: str) -> QLineEdit:
    box = QLineEdit(placeholderText=caption)
    box.setAccessibleName(caption)
    box.setToolTip(tip(help))
    box.setMinimumWidth(50)
    return box
