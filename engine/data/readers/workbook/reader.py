"""From a workbook to a part for each sheet."""

import re
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import python_calamine as calamine

from engine.data import Table
from engine.data.limits import check_table_size
from engine.data.names import find_name
from engine.data.readers.base import MOST_WAVELENGTHS, NoTable, Part, Reading, ReadOptions
from engine.data.readers.cells import Row
from engine.data.readers.instrument import eem
from engine.data.readers.layout.contents import Contents
from engine.data.readers.layout.plates import KEYS
from engine.data.readers.tables.draft import Draft, Source
from engine.data.readers.workbook.archive import SheetFacts, open_archive
from engine.data.readers.workbook.rows import SheetRows
from engine.errors import InputError
from engine.progress import Progress, Step
from engine.prose import quoted

_UNNAMED = re.compile(r"(sheet|tabelle|feuil|hoja|foglio|blad|planilha|arkusz|лист) ?\d*", re.I)


def recognises(head: bytes) -> bool:
    """Whether the file is a zip, as xlsx and ods are, or an old Office document."""
    return head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read(path: Path, file: BinaryIO, options: ReadOptions, progress: Progress) -> list[Part]:
    try:
        file, facts = open_archive(path.name, file, progress)
        file.seek(0)
        with calamine.CalamineWorkbook.from_filelike(file) as book:
            sheets = [
                _parts(path, book, sheet, facts.get(sheet.name, SheetFacts()), options, progress)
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
    sheets = [parts for parts in sheets if parts[0].top] or sheets[:1]
    if len(sheets) == 1 and len(sheets[0]) == 1:
        return [sheets[0][0].named(path.stem)]
    return _plates_joined([part for parts in sheets for part in parts], path.stem)


def _plates_joined(parts: list[Part], name: str) -> list[Part]:
    """Grids of one size, each on a sheet of its own, are the readings and layout of one plate."""
    grids = {
        part: part.outcome.data
        for part in parts
        if isinstance(part.outcome, Reading) and isinstance(part.outcome.data, Table)
        if part.outcome.data.names[:-1] == KEYS and part.outcome.options.layout == "plate"
        if not part.aside
    }
    if len(grids) < 2 or len({tuple(table["well"]) for table in grids.values()}) > 1:
        return parts
    first, table = next(iter(grids.items()))
    added = (replace(t.columns[-1], name=part.sheet or "") for part, t in grids.items())
    table = Table(name, (*table.columns[:-1], *added))
    said = f"Read as one plate, with a column for each of {quoted(table.names[len(KEYS) :])}."
    assert isinstance(first.outcome, Reading)
    joined = replace(
        first,
        name=name,
        sheet=None,
        title="Plate",
        outcome=Reading(table, first.outcome.options, (said,)),
    )
    return [
        joined if part is first else part for part in parts if part is first or part not in grids
    ]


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


def _parts(
    path: Path,
    book: calamine.CalamineWorkbook,
    about: calamine.SheetMetadata,
    facts: SheetFacts,
    options: ReadOptions,
    progress: Progress,
) -> list[Part]:
    progress(Step(f"Reading {path.name}"))
    name = f"{path.stem} {about.name}" if _UNNAMED.fullmatch(about.name) else about.name.strip()
    if options.sheet or len(book.sheet_names) == 1:
        name = path.stem
    hidden = about.visible != calamine.SheetVisibleEnum.Visible and not options.sheet
    options = replace(options, sheet=about.name, separator=None, encoding=None)
    rows = SheetRows(book.get_sheet_by_name(about.name), facts.merged)
    source = Source(f'"{path.name}" (sheet "{about.name}")', facts.hidden)
    head = list(islice(rows.texts(), options.top_rows + rows.head_length))
    try:
        check_table_size(source.words, rows.count, rows.width)
        may_be = options.may_be_matrix and rows.width <= MOST_WAVELENGTHS
        matrix = eem.read_cells(name, rows, options) if may_be else None
    except InputError as error:
        parts = [Part(name, path, error, head)]
    else:
        contents = Contents(name, source, head, rows.searched, options, progress, rows.margin)
        whole = partial(_as_one_table, name, source, head, rows, options, progress)
        parts = [Part(name, path, matrix, head)] if matrix else contents.parts(whole)
    aside = "it is hidden" if hidden else ""
    return [
        replace(part.noting(facts.notes), path=path, sheet=about.name, aside=aside or part.aside)
        for part in parts
    ]


def _as_one_table(
    name: str,
    source: Source,
    head: list[Row],
    rows: SheetRows,
    options: ReadOptions,
    progress: Progress,
) -> tuple[Reading, Draft]:
    draft = Draft(source, head, options, rows.count)
    if merged := rows.merged_down(draft.heading.first):
        draft.assumed.append(
            f"A cell merged over several rows was read into each, from row {min(merged) + 1:,}."
        )
    remaining = rows.texts(merged)
    while draft.seen < rows.count:
        progress(Step(f"Reading {name}", draft.seen / rows.count))
        # Notes beneath the table must fall in the last piece.
        final = rows.count - draft.seen < rows.step + rows.head_length
        draft.add(list(islice(remaining, None if final else rows.step)), final)
        if final:
            break
    return draft.finish(name, progress), draft
