"""One sample as the settings would prepare it, to look at before fitting."""

from typing import NamedTuple

from engine.data import Axis
from engine.data.numeric import Floats
from engine.data.samples.modes import take_samples
from engine.errors import InputError
from engine.factors.settings import FactorSettings
from engine.factors.setup.auxiliary_data import Grid
from engine.factors.setup.layout import as_array, cropped
from engine.factors.setup.measurements import Measurements, without_extras
from engine.factors.setup.samples import corrected
from engine.method import Inputs


class Prepared(NamedTuple):
    before: Floats
    after: Floats
    axes: tuple[Axis, ...]


class Preview:
    """Raises InputError."""

    def __init__(self, inputs: Inputs, settings: FactorSettings) -> None:
        inputs = without_extras(inputs, settings)
        if not (arrays := [as_array(each, settings) for each in inputs.data]):
            raise InputError("Choose the data to fit.", "data")
        first = cropped(take_samples(arrays[0], range(len(arrays[0]))[:1], ""), settings)
        grid = Grid(first.axes[1:], first.values.shape[1:], arrays[0])
        self._measured = measured = Measurements(arrays, grid, inputs, settings)
        self.names = [measured.names[row] for row in measured.rows]
        self.corrects = any(c.blanks or c.multiplies for c in measured.corrections.values())

    def sample(self, number: int) -> Prepared:
        measured, row = self._measured, int(self._measured.rows[number])
        array = cropped(measured.sample(row), measured.settings)
        axes, correction = array.axes[1:], measured.corrections[row]
        after = corrected(array.values.copy(), axes, [correction], measured.settings)
        return Prepared(array.values[0], after[0], axes)
