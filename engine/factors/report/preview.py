"""One sample as the settings would prepare it, to look at before fitting."""

from dataclasses import replace

import numpy as np

from engine.data import Array, Axis, DataSet
from engine.data.numeric import Floats
from engine.factors.settings import FactorSettings
from engine.factors.setup.auxiliary_data import Grid, on_grid
from engine.factors.setup.layout import as_array, cropped, joined_names, without_saturated
from engine.factors.setup.samples import cleaned, mean_of_present
from engine.method import Inputs


class Preview:
    """Nothing is stacked, so it is quick for any number of samples. Raises InputError."""

    def __init__(self, inputs: Inputs, settings: FactorSettings) -> None:
        self._inputs, self._settings = inputs, settings
        arrays = [as_array(each, settings) for each in inputs.data]
        every = [(array, row) for array in arrays for row in range(len(array))]
        named = list(zip(joined_names(arrays), every, strict=True))
        self._blanks = [place for name, place in named if name == settings.blank_sample]
        kept = [(n, (a, row)) for n, (a, row) in named if row not in a.excluded]
        self.names = [name for name, _ in kept if name != settings.blank_sample]
        self._places = [place for name, place in kept if name != settings.blank_sample]

    def sample(self, number: int) -> tuple[Floats, tuple[Axis, ...]]:
        settings = self._settings
        measured = _one(*self._places[number])
        array = cropped(without_saturated(measured, settings), settings)
        grid = Grid(array.axes[1:], array.values.shape[1:], measured)
        blanks: list[DataSet] = [_one(*place) for place in self._blanks]
        if settings.blank in self._inputs.others:
            blanks = [self._inputs.others[settings.blank]]
        blank = None
        if blanks:
            given = [on_grid(each, grid, settings, "blank") for each in blanks]
            values = np.concatenate([each.values[each.included] for each in given])
            blank = mean_of_present(cleaned(values, grid.axes, None, settings))
        return cleaned(array.values, grid.axes, blank, settings)[0], grid.axes


def _one(array: Array, row: int) -> Array:
    axes = (Axis("sample"), *array.axes[1:])
    return replace(array, values=array.values[row : row + 1], axes=axes, excluded=frozenset())
