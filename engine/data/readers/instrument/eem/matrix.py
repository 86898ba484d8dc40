"""A block of numbers with wavelengths along its top and left edges, under any header."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np

from engine.data.numeric import Floats
from engine.data.readers.base import Reading
from engine.data.readers.cells import is_missing, is_number
from engine.data.readers.instrument.eem.axes import (
    EXCITATION_ROWS,
    eem_array,
    eem_reading,
    is_even,
    is_light,
    is_ordered,
    wavelength,
)
from engine.data.readers.instrument.eem.instruments import Instrument, identify
from engine.data.readers.instrument.eem.orientation import (
    guess_layout,
    has_scatter_ridge,
    named_first,
)
from engine.data.readers.instrument.eem.sheet import HEAD_ROWS, Row, Sheet
from engine.errors import InputError
from engine.prose import rounded

_UNIT_ROWS = 4  # the most rows of units and comments between the wavelengths and the numbers
# A corner cell that does not make the first column something else, such as samples or times.
_NEUTRAL_CORNER = re.compile(
    r"0([.,]0*)?|column 1|unnamed: 0|[\[(]?nm[\])]?|wl\b.*|eem\b.*|.*(wave ?l|wellenl|longueur"
    r"|longitud|lunghezza|golflengte|comprimento|våglängd|bølgel|lambda|λ|波長|波长|파장|длина).*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Edge:
    """The row of wavelengths. `start` is the column in which the numbers beneath it begin."""

    corner: str
    positions: list[float]
    start: int


def read(sheet: Sheet) -> Reading | None:
    rows = sheet.rows()
    header: list[Row] = []
    for row in islice(rows, HEAD_ROWS):
        if edge := _edge(row, bool(sheet.options.layout)):
            if found := _read_block(sheet, header, edge, rows):
                return found
            break
        if header and _is_data(row) and _is_data(header[-1]):
            _refuse_broken_edge(sheet, header, row)
            break
        header.append(row)
    return _read_bare(sheet) if sheet.options.layout else None


def _edge(row: Row, told: bool) -> Edge | None:
    """`row` as a corner cell and then nothing but wavelengths, if it is that."""
    cells = row.cells
    start = next(at for at, cell in enumerate(cells) if cell)
    if not wavelength(cells[start]):
        start += 1
    positions = []
    for cell in cells[start:]:
        if (position := wavelength(cell)) is None:
            return None
        positions.append(position)
    if len(positions) < 2 or not (is_ordered(positions) if told else is_light(positions)):
        return None
    return Edge(cells[start - 1] if start else "", positions, start)


def _refuse_broken_edge(sheet: Sheet, header: list[Row], body: Row) -> None:
    """A matrix with a fault among its wavelengths must not pass for a table."""
    for at, row in enumerate(header):
        read = [wavelength(cell) for cell in row.cells[1:]]
        good = [nm for nm in read if nm is not None]
        if len(good) < 4 or len(read) != len(good) + 1 or not is_light(good):
            continue
        above = [each.cells for each in header[:at]]
        # Beside a table's spectra, other columns come first or last and not in their midst.
        amid = None not in (read[0], read[-1]) and is_light([wavelength(body.cells[0]) or 0])
        plain = amid and _is_neutral(row.cells[0])
        if is_ordered(good) and (plain or identify(above, row.cells[0])):
            raise InputError(
                f'Column {read.index(None) + 2} in row {row.line} of "{sheet.name}" should hold a '
                "wavelength, as the others do. Correct that, or read the file as a table.",
                "layout",
            )


def _is_neutral(corner: str) -> bool:
    return is_missing(corner) or bool(_NEUTRAL_CORNER.fullmatch(corner))


def _is_data(row: Row) -> bool:
    return sum(map(is_number, row.cells[:8])) >= 3


def _read_block(sheet: Sheet, header: list[Row], edge: Edge, rows: Iterator[Row]) -> Reading | None:
    first = list(islice(rows, _UNIT_ROWS + 1))
    if not edge.start:  # R and space-separated files leave the corner out
        if not any(row.width == len(edge.positions) + 1 for row in first):
            return None
        edge = replace(edge, start=1)
    units = next((at for at, row in enumerate(first) if _position(row, edge) is not None), None)
    if units is None or any(_is_data(row) for row in first[:units]):
        return None
    instrument = identify([row.cells for row in header + first[:units]], edge.corner)
    sure = bool(instrument or sheet.options.layout or named_first(edge.corner))
    body, down = [], []
    for row in chain(first[units:], rows):
        if (position := _position(row, edge)) is None:
            if _more_numbers(sheet, chain([row], rows), edge, sure):
                return None
            break
        if not sheet.options.layout and not is_light([position]):
            return None
        body.append(row)
        down.append(position)
    if not (_is_grid(sheet, edge, body, down, sure) and (sure or _is_scan(down, edge.positions))):
        return None
    values, notes = sheet.numbers(body, edge.start, edge.start + len(edge.positions))
    if not (sure or _is_neutral(edge.corner) or has_scatter_ridge(values, down, edge.positions)):
        return None
    if instrument:
        notes += instrument.notes([row.cells for row in header + first[:units]], edge.corner, down)
    return _oriented(sheet, values, down, edge, instrument, notes)


def _position(row: Row, edge: Edge) -> float | None:
    *before, label = (row.cells + [""] * edge.start)[: edge.start]
    # Words to the left of the block are remarks in its margin.
    return None if any(map(is_number, before)) else wavelength(label)


def _more_numbers(sheet: Sheet, rest: Iterator[Row], edge: Edge, sure: bool) -> bool:
    """Whether what follows the block is more of a table, and not just a footer to skip."""
    for row in rest:
        if sum(map(is_number, row.cells)) >= max(3, len(edge.positions) * 0.75):
            if sure and sheet.options.layout is None:
                raise InputError(
                    f'Row {row.line} of "{sheet.name}" holds more numbers after the end of its '
                    "matrix. Give that row its wavelength, keep one matrix to a file, or read "
                    "it as a table.",
                    "layout",
                )
            return True
    return False


def _is_grid(sheet: Sheet, edge: Edge, body: list[Row], down: list[float], sure: bool) -> bool:
    """Whether every number has a place of its own. For a sure matrix, a fault is an error."""
    fault = ""
    if long := [row for row in body if len(row.cells) > edge.start + len(edge.positions)]:
        fault = f"more cells in row {long[0].line} than there are wavelengths above"
    for positions in (down, edge.positions):
        distinct, counts = np.unique(positions, return_counts=True)
        if counts.max() > 1:
            fault = f"the wavelength {rounded(distinct[counts.argmax()])} more than once"
    if fault and sure:
        raise InputError(
            f'The matrix in "{sheet.name}" has {fault}. Correct that, or read it as a table.',
            "layout",
        )
    return not fault and len(down) > 1


def _is_scan(down: Sequence[float], across: Sequence[float]) -> bool:
    """Whether two edges that nothing names look like the two wavelengths of a fluorimeter."""
    if not all(len(each) >= 3 and is_even(each) for each in (down, across)):
        return False
    gap = max(min(down), min(across)) - min(max(down), max(across))
    # Samples numbered 201, 202, 203 may lie among wavelengths by chance, but seldom beside them.
    counting = any(np.all(np.diff(each) == 1) for each in (down, across))
    return gap <= (30 if counting else 250) and min(*down, *across) < 800


def _oriented(
    sheet: Sheet,
    values: Floats,
    down: list[float],
    edge: Edge,
    instrument: Instrument | None,
    notes: list[str],
) -> Reading:
    across = edge.positions
    layout = sheet.options.layout or (instrument and instrument.layout(edge.corner))
    if not layout:
        layout, reason = guess_layout(values, down, across, edge.corner)
        notes.insert(0, reason)
    if layout == EXCITATION_ROWS:
        values, down, across = values.T, across, down
    return eem_reading(
        eem_array(sheet.name, values, down, across),
        replace(sheet.options, layout=layout),
        f"{instrument.title} export" if instrument else "an excitation-emission matrix",
        notes,
        instrument.ceiling if instrument else None,
    )


def _read_bare(sheet: Sheet) -> Reading | None:
    """Numbers without wavelengths, which only the user can know to be a matrix."""
    rows = []
    for row in sheet.rows():
        if not all(is_number(cell) or is_missing(cell) for cell in row.cells):
            return None
        rows.append(row)
    if len(rows) < 2:
        return None
    values, notes = sheet.numbers(rows, 0, max(len(row.cells) for row in rows))
    if sheet.options.layout == EXCITATION_ROWS:
        values = values.T
    array = eem_array(sheet.name, values, (), ())
    return eem_reading(array, sheet.options, "an excitation-emission matrix", notes)
