"""Refusing a zipped workbook that would fill the memory, before the library unpacks it."""

import re
import zipfile
import zlib
from typing import IO, BinaryIO

from engine.data.limits import MAX_CELLS, check_file_size
from engine.errors import InputError
from engine.progress import Progress, Step

_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="[A-Z]+\d+:([A-Z]+)(\d+)"')
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>/]*>\s*<(?!/)')


def check_workbook(name: str, file: BinaryIO, progress: Progress) -> None:
    file.seek(0)
    if file.read(2) != b"PK":
        return  # an xls sheet has at most 65,536 rows and 256 columns
    try:
        with zipfile.ZipFile(file) as archive:
            _check_kind(name, archive.namelist())
            check_file_size(name, sum(each.file_size for each in archive.infolist()))
            for member in archive.namelist():
                if re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
                    with archive.open(member) as sheet:
                        _check_reach(name, sheet, progress)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise InputError(
            f'"{name}" is damaged or cut short. Copy it again, or save it again as xlsx or CSV.'
        ) from None


def _check_kind(name: str, members: list[str]) -> None:
    if name.lower().endswith(".multifit"):
        raise InputError(f'"{name}" is a saved session, not a data file. Open it, or run it.')
    if not any(member.lower().startswith(("xl/", "xl\\", "content.xml")) for member in members):
        raise InputError(
            f'"{name}" is a zip archive or a document, not a workbook. Unpack it, or save its '
            "numbers as CSV or xlsx."
        )


def _check_reach(name: str, sheet: IO[bytes], progress: Progress) -> None:
    """The library sets room aside for every cell up to the farthest, and aborts if it cannot."""
    chunk = sheet.read(1 << 20)
    stated = _DIMENSION.search(chunk)
    if stated and _column(stated[1]) * int(stated[2]) <= MAX_CELLS:
        return
    # The stated size counts cells that are only coloured, so find those that are filled.
    rows, letters = 0, b"A"
    while chunk:
        progress(Step(f"Opening {name}"))
        if cells := _FILLED_CELL.findall(chunk):
            rows = max(rows, int(cells[-1][1]))
            letters = max({letters, *(cell[0] for cell in cells)}, key=_column)
        following = sheet.read(1 << 20)
        chunk = following and chunk[-200:] + following
    if rows * _column(letters) > MAX_CELLS:
        raise InputError(
            f'A sheet of "{name}" reaches to row {rows:,} and column {letters.decode()}, which is '
            f"more than {MAX_CELLS:,} cells. Delete any stray cells far from the table."
        )


def _column(letters: bytes) -> int:
    """1 for A, 27 for AA."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
