"""A contour plot's export: a row for each cell, under headings that do not name the axes."""

from dataclasses import replace

import numpy as np

from engine.data import NumberColumn, Table
from engine.data.readers.base import Reading, ReadOptions
from engine.data.readers.instrument.eem import axes
from engine.data.readers.instrument.eem.instruments import says_subtracted
from engine.data.readers.instrument.eem.orientation import guess_layout, has_scatter_ridge

_FEWEST = 5  # positions along each axis


def read(table: Table, options: ReadOptions) -> Reading | None:
    """Other surfaces have such rows too, so both axes must be in nm, or scatter must show."""
    columns = [each for each in table.columns if isinstance(each, NumberColumn)]
    if not len(columns) == len(table.columns) == 3:
        return None
    placed = np.isfinite(columns[0].values + columns[1].values)
    if placed.sum() < _FEWEST**2 or not all(150 <= c.values[placed][0] <= 900 for c in columns[:2]):
        return None
    (first, i), (second, j) = (
        np.unique(c.values[placed], return_inverse=True) for c in columns[:2]
    )
    down, across = first.tolist(), second.tolist()
    if not len(down) * len(across) == placed.sum() == len(np.unique(i * len(across) + j)):
        return None
    if not all(len(a) >= _FEWEST and axes.is_light(a) and axes.is_even(a) for a in (down, across)):
        return None
    values = np.empty((len(down), len(across)))
    values[i, j] = np.where(np.isinf(columns[2].values), np.nan, columns[2].values)[placed]
    subtracted = any(map(says_subtracted, [*table.names, *columns[2].stray.values()]))
    in_nm = all(each.unit == "nm" for each in columns[:2]) and down != across
    if not (subtracted or in_nm or options.layout or has_scatter_ridge(values, down, across)):
        return None
    layout = options.layout or guess_layout(values, down, across, "")[0]
    column = "first" if layout == axes.EMISSION_ROWS else "second"
    notes = [f"Emission was taken from the {column} column."]
    if layout == axes.EXCITATION_ROWS:
        values, down, across = values.T, across, down
    array = axes.eem_array(table.name, values, down, across)
    notes += [axes.BLANK_SUBTRACTED] * subtracted
    return axes.eem_reading(array, replace(options, layout=layout), "a contour export", notes)
