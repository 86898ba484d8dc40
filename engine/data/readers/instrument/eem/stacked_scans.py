"""Older Shimadzu exports: two columns, one emission scan after another, and no excitation."""

from dataclasses import replace

import numpy as np

from engine.data.numeric import Floats
from engine.data.readers.base import Reading
from engine.data.readers.instrument.eem.axes import (
    eem_array,
    eem_reading,
    is_even,
    is_light,
    is_ordered,
    wavelength,
)
from engine.data.readers.instrument.eem.sheet import HEAD_ROWS, Row, Sheet
from engine.errors import InputError
from engine.prose import counted, rounded

_FEWEST_SCANS, _FEWEST_POINTS = 3, 10


def read(sheet: Sheet) -> Reading | None:
    rows: list[Row] = []
    positions = []
    named = 0  # the line under a row that may name the two columns
    for row in sheet.rows():
        position = wavelength(row.cells[0])
        if position is None and row.line < HEAD_ROWS and not rows:
            named = row.line + 1 if len(row.cells) == 2 else 0
            continue
        if position is None and len(row.cells) == 1 and rows:  # a remark
            continue
        if len(row.cells) > 2 or position is None or not is_light([position]):
            return None
        rows.append(row)
        positions.append(position)
    # The instrument names no columns. With names, these are replicates of a curve.
    if not rows or rows[0].line == named or all(len(row.cells) < 2 for row in rows):
        return None
    if positions.count(positions[0]) < _FEWEST_SCANS:
        return None
    emission = positions[: positions.index(positions[0], 1)]
    if len(emission) < _FEWEST_POINTS or not (is_ordered(emission) and is_even(emission)):
        return None
    if not np.array_equal(positions, np.resize(emission, len(positions))):
        return None
    if left := len(rows) % len(emission):
        raise InputError(
            f'The last scan in "{sheet.name}" has {counted(left, "point")} where the others have '
            f"{len(emission)}. The file is cut short: export it again, or read it as a table.",
            "layout",
        )
    values, notes = sheet.numbers(rows, 1, 2)
    scans = values.reshape(-1, len(emission))
    if not sheet.options.excitation:
        notes += _scatter_hint(scans, np.array(emission))
    array = eem_array(sheet.name, scans.T, emission, ())
    options = replace(sheet.options, layout=None)
    return eem_reading(array, options, "emission scans, one after another", notes)


def _scatter_hint(scans: Floats, emission: Floats) -> list[str]:
    """Where the Rayleigh peaks put the excitation, for the user to check against the method."""
    peaks = emission[np.nan_to_num(scans).argmax(axis=1)]
    order = np.arange(len(peaks))
    first, second = np.triu_indices(min(len(peaks), 500), 1)
    step = round(2 * float(np.median((peaks[second] - peaks[first]) / (second - first)))) / 2
    if not step:
        return []
    start = step * round(float(np.median(peaks - step * order)) / step)
    near = np.abs(peaks - start - step * order) <= max(3, abs(emission[1] - emission[0]))
    if near.mean() < 0.5:
        return []
    return [
        f"The scatter peaks suggest excitation from about {rounded(start)} to "
        f"{rounded(start + step * order[-1])} nm in steps of {rounded(abs(step))}; that was not "
        "assumed. Check it against the instrument's method."
    ]
