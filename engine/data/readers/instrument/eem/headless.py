"""A matrix that lost its top row: emission down the first column, and no excitation."""

from dataclasses import replace

import numpy as np

from engine.data.numeric import Floats
from engine.data.readers.base import Reading
from engine.data.readers.cells import is_missing, is_number
from engine.data.readers.instrument.eem import axes
from engine.data.readers.instrument.eem.sheet import Row, Sheet
from engine.prose import counted

_FEWEST_SCANS, _FEWEST_POINTS = 8, 15
_MOST_REMARKS = 10  # rows, such as a title
_RIDGE_WIDTH = 12.0  # nm
_LEAST_TRAVEL = 40.0  # nm


def read(sheet: Sheet) -> Reading | None:
    """Spectra side by side look the same, but have no scatter that moves from one to the next."""
    options = sheet.options
    if options.places_rows or options.layout == axes.EXCITATION_ROWS:
        return None
    rows: list[Row] = []
    emission = []
    skipped = 0
    for row in sheet.rows():
        if len(row.cells) <= 2 and skipped < _MOST_REMARKS:
            skipped += 1
            continue
        position = axes.wavelength(row.cells[0])
        if position is None or not axes.is_light([position]) or row.width <= _FEWEST_SCANS:
            return None
        if not all(is_number(cell) or is_missing(cell) for cell in row.cells[:_FEWEST_SCANS]):
            return None
        rows.append(row)
        emission.append(position)
    if len(rows) < _FEWEST_POINTS or not (axes.is_ordered(emission) and axes.is_even(emission)):
        return None
    values, notes = sheet.numbers(rows, 1, max(len(row.cells) for row in rows))
    step = _ridge_step(values, np.array(emission))
    if not (step or options.layout or options.excitation):
        return None
    if skipped:
        notes.append(f"{counted(skipped, 'short row')} held no scans, and went unread.")
    if step < 0:
        values = values[:, ::-1]
        notes.append("The scatter shows that excitation falls across the file. It now rises.")
    if step and options.excitation:
        options = replace(
            options, excitation=(*sorted(options.excitation[:2]), *options.excitation[2:])
        )
    array = axes.eem_array(sheet.name, values, emission, ())
    return axes.eem_reading(array, options, "a matrix with no top row", notes)


def _ridge_step(values: Floats, emission: Floats) -> float:
    """How far a narrow peak moves from each scan to the next; 0 if none moves steadily."""
    spacing = float(np.median(np.abs(np.diff(emission))))
    reach = max(round(_RIDGE_WIDTH / spacing), 1)
    padded = np.pad(np.nan_to_num(values), ((2 * reach, 2 * reach), (0, 0)), mode="edge")
    # The fourth difference, which a broad band of fluorescence all but lacks.
    beside = (padded[n * reach :][: len(values)] for n in range(5))
    standing_out = np.tensordot([1, -4, 6, -4, 1], np.array(list(beside)), 1)
    peaks = emission[standing_out.argmax(axis=0)]
    apart = max(len(peaks) // 5, 1)
    moves = (peaks[apart:] - peaks[:-apart]) / apart
    step = float(np.median(moves))
    steady = np.abs(moves - step) <= 0.25 * abs(step) + spacing / apart
    moving = steady & (moves * step > 0)
    return step if moving.mean() >= 0.5 and abs(step) * moving.sum() >= _LEAST_TRAVEL else 0.0
