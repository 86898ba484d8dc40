"""From a workbook to a part for each sheet."""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import python_calamine as calamine

from engine.data.limits import check_table_size
from engine.data.names import find_name
from engine.data.readers.base import NoTable, Part, Reading, ReadOptions
from engine.data.readers.cells import Row, clean_text
from engine.data.readers.instrument import eem
from engine.data.readers.tables.draft import TOP_ROWS, Draft
from engine.data.readers.workbook.size import check_workbook
from engine.errors import InputError
from engine.progress import Progress, Step
from engine.prose import exact, quoted

_HEAD_ROWS = 600
_BLOCK_CELLS = 20_000
_UNNAMED = re.compile(r"(sheet|tabelle|feuil|hoja|foglio|blad|planilha|arkusz|лист) ?\d*", re.I)


def recognises(head: bytes) -> bool:
    """Whether the file is a zip, as xlsx and ods are, or an old Office document."""
    return head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read(path: Path, file: BinaryIO, options: ReadOptions, progress: Progress) -> list[Part]:
    try:
        check_workbook(path.name, file, progress)
        file.seek(0)
        with calamine.CalamineWorkbook.from_filelike(file) as book:
            parts = [
                _part(path, book, sheet, options, progress)
                for sheet in _sheets(path, book, options)
            ]
    except calamine.PasswordError:
        raise InputError(
            f'"{path.name}" is protected by a password. Save a copy without one, and import that.'
        ) from None
    except BaseException as error:
        # The library reports some damage as a Rust panic, which is no Exception.
        if isinstance(error, calamine.CalamineError) or type(error).__name__ == "PanicException":
            raise InputError(
                f'"{path.name}" is damaged, or is not a workbook. Open it in a spreadsheet and '
                "save it again as xlsx or CSV."
            ) from None
        raise
    parts = [part for part in parts if part.top] or parts[:1]
    return [part.named(path.stem) for part in parts] if len(parts) == 1 else parts


def _sheets(
    path: Path, book: calamine.CalamineWorkbook, options: ReadOptions
) -> list[calamine.SheetMetadata]:
    sheets = {s.name: s for s in book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet}
    if not sheets:
        raise NoTable(f'"{path.name}" has no sheet of cells.')
    if not options.sheet:
        return list(sheets.values())
    if name := find_name(options.sheet, sheets):
        return [sheets[name]]
    raise InputError(
        f'"{path.name}" has no sheet "{options.sheet}". It has {quoted(list(sheets), 20)}.', "sheet"
    )


def _part(
    path: Path,
    book: calamine.CalamineWorkbook,
    about: calamine.SheetMetadata,
    options: ReadOptions,
    progress: Progress,
) -> Part:
    progress(Step(f"Reading {path.name}"))
    name = f"{path.stem} {about.name}" if _UNNAMED.fullmatch(about.name) else about.name.strip()
    if options.sheet or len(book.sheet_names) == 1:
        name = path.stem
    hidden = about.visible != calamine.SheetVisibleEnum.Visible and not options.sheet
    options = replace(options, sheet=about.name, separator=None, encoding=None)
    rows = _Rows(book.get_sheet_by_name(about.name))
    outcome: Reading | InputError
    try:
        outcome = _reading(name, f'"{path.name}" (sheet "{about.name}")', rows, options, progress)
    except InputError as error:
        outcome = error
    top = _texts(list(islice(rows, TOP_ROWS)))
    return Part(name, path, outcome, top, about.name, "it is hidden" if hidden else "")


class _Rows:
    """A sheet's rows from its first, so that they are numbered as the spreadsheet numbers them."""

    def __init__(self, sheet: calamine.CalamineSheet) -> None:
        self.sheet = sheet
        self.count = sheet.end[0] + 1 if sheet.end else 0

    def __iter__(self) -> Iterator[Sequence[object]]:
        return iter(self.sheet.iter_rows() if self.count else ())


def _reading(
    name: str, source: str, rows: _Rows, options: ReadOptions, progress: Progress
) -> Reading:
    check_table_size(source, rows.sheet.height, rows.sheet.width)
    if not options.places_rows and (matrix := eem.read_cells(name, rows, options)):
        return matrix
    step = max(20, _BLOCK_CELLS // max(1, rows.sheet.width))
    head = options.top_rows + min(_HEAD_ROWS, 5 * step) + (rows.sheet.start or (0, 0))[0]
    draft = Draft(source, _texts(list(islice(rows, head))), options, rows.count)
    merged = _merged_down(rows.sheet, draft.heading.first)
    if merged:
        draft.assumed.append(
            f"A cell merged over several rows was read into each, from row {min(merged) + 1:,}."
        )
    remaining = _unmerged(rows, merged)
    while draft.seen < rows.count:
        progress(Step(f"Reading {name}", draft.seen / rows.count))
        final = rows.count - draft.seen < step + _HEAD_ROWS  # notes must fall in the last block
        block = list(islice(remaining, None if final else step))
        draft.add(_texts(block), final, block)
        if final:
            break
    return draft.finish(name, progress)


def _merged_down(sheet: calamine.CalamineSheet, first: int) -> dict[int, list[int]]:
    """By row from `first` on, the places of the cells that are merged with the one above."""
    margin = (sheet.start or (0, 0))[1]  # rows come without their empty first columns
    merged: dict[int, list[int]] = {}
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if top >= first and left == right and 0 <= left - margin < sheet.width:
            for row in range(top + 1, min(bottom, (sheet.end or (0, 0))[0]) + 1):
                merged.setdefault(row, []).append(left - margin)
    return merged


def _unmerged(rows: _Rows, merged: dict[int, list[int]]) -> Iterator[Sequence[object]]:
    above: Sequence[object] = ()
    for at, row in enumerate(rows):
        if at in merged:
            row = [above[place] if place in merged[at] else c for place, c in enumerate(row)]
        yield (above := row)


def _texts(rows: Sequence[Sequence[object]]) -> list[Row]:
    return [list(map(_text, row)) for row in rows]


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return exact(cell)
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ", "milliseconds" if cell.microsecond else "seconds")
    return clean_text(str(cell))
