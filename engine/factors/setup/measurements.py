"""The samples as they were measured, each with the corrections that the settings give it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.data import Array, Table
from engine.data.names import name_key
from engine.data.numeric import Floats
from engine.data.samples.modes import take_samples
from engine.data.samples.sheet import measurements
from engine.errors import InputError
from engine.factors.settings import FactorSettings
from engine.factors.setup.auxiliary_data import Grid, comparable
from engine.factors.setup.corrections.choice import corrections, rows_in_force
from engine.factors.setup.corrections.correction import Correction, mean_blank
from engine.factors.setup.layout import joined_names, without_saturated
from engine.method import Inputs
from engine.prose import quoted


def without_extras(inputs: Inputs, settings: FactorSettings) -> Inputs:
    """Beside the samples of a folder lie its notes and blanks, which are no samples."""
    sheet = [row for each in inputs.of_type(Array) for row in each.sheet]
    if not sheet:
        return inputs
    subtracts = settings.sheet_blanks or settings.blank or settings.blank_sample
    blanks = {each.name for each in measurements(sheet) if subtracts} - {settings.blank_sample}
    extras = {d.name: d for d in inputs.data if isinstance(d, Table) or d.name in blanks}
    data = tuple(each for each in inputs.data if each.name not in extras)
    return Inputs(data, {**inputs.others, **extras}) if data else inputs


class Measurements:
    """`names` run through the `arrays` end to end. `rows` number those that take part.

    `sheet` and `corrections` are by row. Nothing is stacked, so it is quick for any number.
    """

    def __init__(
        self,
        arrays: Sequence[Array],
        grid: Grid,
        inputs: Inputs,
        settings: FactorSettings,
        blanks: tuple[Array, ...] | None = None,
    ) -> None:
        self.settings, self.names = settings, tuple(joined_names(arrays))
        self._places = [(each, row) for each in arrays for row in range(len(each))]
        self.is_blank = np.zeros(len(self.names), dtype=bool)
        self.blanks = self._named_blanks(grid, inputs) if blanks is None else blanks
        self.included = np.concatenate([each.included for each in arrays])
        self.rows = np.flatnonzero(self.included & ~self.is_blank)
        rows = self.rows.tolist()
        names = [self.names[row] for row in rows]
        own = [self._places[row][0].row(self._places[row][1]) for row in rows]
        sheet = rows_in_force(own, names, self.blanks, inputs, settings)
        self.sheet = dict(zip(rows, sheet, strict=True))
        made = corrections(sheet, names, inputs, settings)
        self.corrections: dict[int, Correction] = dict(zip(rows, made, strict=True))

    def sample(self, row: int) -> Array:
        """One sample, with its saturated cells missing."""
        array, at = self._places[row]
        one = replace(take_samples(array, [at], self.names[row]), excluded=frozenset())
        one.values[np.isinf(one.values)] = np.nan  # in a copy
        return without_saturated(one, self.settings)

    def _named_blanks(self, grid: Grid, inputs: Inputs) -> tuple[Array, ...]:
        """The blank that the settings name. Samples that are this blank are marked."""
        settings = self.settings
        if settings.blank:
            blanks = [comparable(inputs.others[settings.blank], grid, settings, "blank")]
            if len(values := blanks[0].values[blanks[0].included]) == 1:
                # The blank's file may also lie in the folder of samples.
                self.is_blank[:] = [_same(a.values[at], values[0]) for a, at in self._places]
        elif wanted := settings.blank_sample:
            self.is_blank[:] = [name_key(name) == name_key(wanted) for name in self.names]
            if not self.is_blank.any():
                text = f'There is no sample "{wanted}". There are {quoted(self.names, 12)}.'
                raise InputError(text, "blank")
            blanks = [self.sample(row) for row in np.flatnonzero(self.is_blank).tolist()]
        else:
            return ()
        if np.isnan(mean_blank([without_saturated(b, settings) for b in blanks], grid.axes)).all():
            name = settings.blank or settings.blank_sample
            raise InputError(f'The blank "{name}" has no values in the range fitted.', "blank")
        return tuple(blanks)


def _same(one: Floats, other: Floats) -> bool:
    return np.array_equal(one, other, equal_nan=True)
