"""Readers of excitation-emission matrices. Each says None for content that is not its own."""

import csv
from collections.abc import Iterable
from dataclasses import replace

from engine.data import Table
from engine.data.readers.base import Reading, ReadOptions
from engine.data.readers.instrument.eem import (
    cary,
    contour,
    headless,
    long_table,
    matrix,
    stacked_scans,
)
from engine.data.readers.instrument.eem.sheet import Sheet
from engine.errors import InputError

_SHEET_READERS = (cary.read, stacked_scans.read, headless.read, matrix.read)


def read_text(name: str, text: str, options: ReadOptions) -> Reading | None:
    """The excitation-emission matrix in a text file, if that is what it holds."""
    try:
        return _read_sheet(Sheet.of_text(name, text, options))
    except csv.Error:  # the reader of tables says what is wrong with such a file
        return None


def read_cells(name: str, rows: Iterable[Iterable[object]], options: ReadOptions) -> Reading | None:
    """The same for a workbook's sheet. `rows` is gone through more than once."""
    return _read_sheet(Sheet.of_cells(name, rows, options))


def from_table(reading: Reading) -> Reading | None:
    """The excitation-emission matrices that a table spells out, as a grid or a row a cell."""
    table = reading.data
    if not isinstance(table, Table) or reading.options.layout == "table":
        return None
    found = long_table.read(table, reading.options)
    if not found and (cells := contour.read(table, reading.options)):
        return cells  # the table's notes are about its headings
    found = found or matrix.read(Sheet.of_table(table, reading.options))
    if found:
        return replace(found, notes=(*reading.notes, *found.notes))
    if reading.options.layout:
        raise InputError(
            f'"{table.name}" is not a block of numbers, with or without wavelengths along its '
            "top and left edges. Read it as a table.",
            "layout",
        )
    return None


def _read_sheet(sheet: Sheet) -> Reading | None:
    if sheet.options.layout == "table":
        return None
    return next(filter(None, (read(sheet) for read in _SHEET_READERS)), None)
