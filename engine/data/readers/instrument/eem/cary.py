"""Agilent Cary Eclipse: each scan has a column, and its own or a shared one of wavelengths."""

import re
from dataclasses import replace
from itertools import dropwhile, islice, takewhile

import numpy as np

from engine.data import Array
from engine.data.numeric import Floats
from engine.data.readers.base import Reading
from engine.data.readers.cells import is_number
from engine.data.readers.instrument.eem.axes import eem_array, eem_reading, is_even, is_ordered
from engine.data.readers.instrument.eem.sheet import Row, Sheet
from engine.data.samples.grids import regrid
from engine.errors import InputError
from engine.prose import rounded

# 'stn01_EX_220.00': the sample, the wavelength that is held still, and its value.
_SCAN = re.compile(r"(?P<sample>.*)[_ ](?P<held>E[XM])[_ ] ?(?P<nm>\d+(?:[.,]\d*)?)", re.IGNORECASE)
_CEILING = 1000.0
_TITLE_ROWS = 5


def read(sheet: Sheet) -> Reading | None:
    rows = sheet.rows()
    titles = next(filter(_names_scans, islice(rows, _TITLE_ROWS)), None)
    if titles is None:
        return None
    start = next(at for at, cell in enumerate(titles.cells) if cell)
    scans = [match for cell in titles.cells if (match := _SCAN.fullmatch(cell))]
    paired = not _SCAN.fullmatch(titles.cells[start + 1])
    start -= not paired
    rows = (row._replace(cells=row.cells[start:], width=row.width - start) for row in rows)
    # The numbers lie between a row of units and the log of the method.
    body = list(takewhile(_is_numbers, dropwhile(lambda row: not _is_numbers(row), rows)))
    if len(body) < 2:
        raise InputError(f'"{sheet.name}" names its scans but holds no numbers. Export it again.')
    if not paired and not body[0].cells[0]:
        del body[0]  # it numbers the scans
    block, notes = sheet.numbers(body, 0, 2 * len(scans) if paired else 1 + len(scans))
    x, y = (block.T[0::2], block.T[1::2]) if paired else (block.T[[0] * len(scans)], block.T[1:])
    if len(empty := np.flatnonzero(np.isnan(y).all(axis=1))):
        raise InputError(
            f'The scan "{scans[empty[0]][0]}" in "{sheet.name}" has no intensities beside its '
            "wavelengths. Export the file again."
        )
    moving, spectra, moved = _on_one_grid(sheet.name, x, y)
    samples, held, values = _by_sample(sheet.name, scans, spectra)
    if scans[0]["held"].upper() == "EX":
        array = eem_array(sheet.name, values.transpose(0, 2, 1), moving, held, samples)
    else:
        array = eem_array(sheet.name, values, held, moving, samples)
    options = replace(sheet.options, layout=None)  # the titles leave no choice
    return eem_reading(array, options, "a Cary Eclipse export", notes + moved, _CEILING)


def _names_scans(row: Row) -> bool:
    cells = list(dropwhile(lambda cell: not cell, row.cells))
    if len(cells) >= 2 and all(map(_SCAN.fullmatch, cells)):
        return not row.cells[0]  # the wavelengths are under the empty cell
    # A spreadsheet may have filled the empty cells between the titles.
    paired = all(not cell or cell.startswith("Unnamed") for cell in cells[1::2])
    return len(cells) >= 3 and paired and all(_SCAN.fullmatch(cell) for cell in cells[::2])


def _is_numbers(row: Row) -> bool:
    return is_number(next(filter(None, row.cells), ""))


def _on_one_grid(name: str, x: Floats, y: Floats) -> tuple[list[float], Floats, list[str]]:
    """The scans on shared wavelengths. They may differ in range, or a little in every step."""
    if np.array_equal(x, np.broadcast_to(x[0], x.shape)) and is_ordered(x[0].tolist()):
        return x[0].tolist(), y, []
    known = np.isfinite(x)
    if not all(is_ordered(each[kept].tolist()) for each, kept in zip(x, known, strict=True)):
        raise InputError(f'A scan in "{name}" is empty or out of order. Export the file again.')
    grid = np.unique(x[known])
    notes = []
    if not is_even(grid.tolist()) or np.diff(grid).min() < np.nanmin(np.abs(np.diff(x))) / 2:
        longest = known.sum(axis=1).argmax()
        grid = np.sort(x[longest, known[longest]])
        notes = ["The scans' wavelengths differ, and were interpolated to those of the longest."]
    scans: list[Array] = [
        eem_array(name, values[kept, None], positions[kept].tolist(), [0])
        for positions, values, kept in zip(x, y, known, strict=True)
    ]
    spectra = np.array([regrid(scan, "emission", grid).values.ravel() for scan in scans])
    return grid.tolist(), spectra, notes


def _by_sample(
    name: str, scans: list[re.Match[str]], spectra: Floats
) -> tuple[list[str], list[float], Floats]:
    """The samples' names (none for a lone one), the held wavelengths, and a matrix a sample."""
    places = [(scan["sample"], float(scan["nm"].replace(",", "."))) for scan in scans]
    held = sorted({nm for _, nm in places})
    if len(held) == len(places):  # one matrix, even if the software numbered its scans
        places = [("", nm) for _, nm in places]
    samples = list(dict.fromkeys(sample for sample, _ in places))
    values = np.full((len(samples), len(held), spectra.shape[1]), np.nan)
    for at, (sample, nm) in enumerate(places):
        if (sample, nm) in places[:at]:
            raise InputError(
                f'"{name}" has two scans of "{sample}" at {rounded(nm)} nm. Export each '
                "measurement to its own file."
            )
        values[samples.index(sample), held.index(nm)] = spectra[at]
    return (samples if len(samples) > 1 else []), held, values
