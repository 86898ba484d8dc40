"""What the library does not tell of a workbook: hidden rows, unsaved formulas, stray cells."""

import io
import posixpath
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from html import unescape
from itertools import pairwise
from typing import IO, BinaryIO
from xml.etree import ElementTree

from engine.data.limits import MAX_CELLS, check_file_size
from engine.data.readers.cell_ranges import column_number
from engine.errors import InputError
from engine.progress import Progress, Step
from engine.prose import counted

Range = tuple[tuple[int, int], tuple[int, int]]  # its first and last cell, as rows and columns

_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="(?:[A-Z]+\d+:)?([A-Z]+)(\d+)"')
_FILLED = re.compile(rb'c r="([A-Z]+)(\d+)"[^>/]*>\s*<(?!/)')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')
_UNSAVED = re.compile(
    rb'<c r="([A-Z]+\d+)"(?![^>]*t="str")[^>/]*>'
    rb"<f\b(?:[^>]*/>|[^>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>"
)
# A ROW record, of 16 bytes, with bit 5 of its flags set.
_HIDDEN_XLS_ROW = re.compile(rb"\x08\x02\x10\x00.{12}[ -?`-\x7f\xa0-\xbf\xe0-\xff]", re.DOTALL)
_SPARSE_CELLS = 200_000  # a smaller reach costs nothing, however empty it is
_FAR_ROWS, _FAR_COLUMNS, _MOST_STRAYS = 1000, 200, 20
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


@dataclass
class SheetFacts:
    """`hidden` rows count from 1. `merged` is filled only for ods, where the library has none."""

    hidden: set[int] = field(default_factory=set)
    merged: list[Range] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def open_archive(
    name: str, file: BinaryIO, progress: Progress
) -> tuple[BinaryIO, dict[str, SheetFacts]]:
    """The workbook for the library to read, and the facts about each sheet by its name."""
    file.seek(0)
    if file.read(2) != b"PK":
        return file, _xls_facts(b"\xd0\xcf" + file.read())
    try:
        with zipfile.ZipFile(file) as archive:
            _check_kind(name, archive.namelist())
            check_file_size(name, sum(each.file_size for each in archive.infolist()))
            if "content.xml" in archive.namelist():
                with archive.open("content.xml") as content:
                    return file, _ods_facts(content)
            facts: dict[str, SheetFacts] = {}
            trimmed: dict[str, bytes] = {}
            for sheet, member in _members(archive).items():
                facts[sheet] = _xlsx_facts(name, archive, member, progress)
                if xml := _without_strays(name, archive, member, facts[sheet]):
                    trimmed[member] = xml
            return (_repacked(archive, trimmed) if trimmed else file), facts
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ElementTree.ParseError):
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


def _members(archive: zipfile.ZipFile) -> dict[str, str]:
    """The member that holds each sheet's cells."""
    names = set(archive.namelist())
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= names:
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    members = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        members[unescape(sheet.get("name", ""))] = posixpath.join("/xl", targets.get(link, ""))[1:]
    return {sheet: member for sheet, member in members.items() if member in names}


def _pieces(sheet: IO[bytes]) -> Iterator[bytes]:
    """The XML in pieces that end between rows."""
    rest = b""
    while chunk := sheet.read(1 << 20):
        whole, end, rest = (rest + chunk).rpartition(b"row>")
        yield whole + end
    yield rest


def _xlsx_facts(name: str, archive: zipfile.ZipFile, member: str, progress: Progress) -> SheetFacts:
    facts, unsaved = SheetFacts(), []
    with archive.open(member) as sheet:
        for piece in _pieces(sheet):
            progress(Step(f"Opening {name}"))
            if b'hidden="1' in piece or b'hidden="t' in piece:
                facts.hidden.update(map(int, _HIDDEN_ROW.findall(piece)))
            if b"<f" in piece:
                unsaved += _UNSAVED.findall(piece)
    if unsaved:
        facts.notes.append(
            f"{counted(len(unsaved), 'formula has', 'formulas have')} no saved value, from cell "
            f"{unsaved[0].decode()}, so those cells are empty. Open the workbook in a spreadsheet "
            "and save it, which computes them."
        )
    return facts


def _without_strays(name: str, archive: zipfile.ZipFile, member: str, facts: SheetFacts) -> bytes:
    """The sheet without its few cells far from all others; nothing if there are none.

    The library sets room aside for every cell up to the farthest, and aborts if it cannot.
    """
    with archive.open(member) as sheet:
        stated = _DIMENSION.search(sheet.read(1 << 16))
    reach = column_number(stated[1].decode()) * int(stated[2]) if stated else MAX_CELLS
    # A full sheet takes some 30 bytes a cell. Writers that do not know the size state A1.
    if 1 < reach <= min(MAX_CELLS, max(_SPARSE_CELLS, archive.getinfo(member).file_size // 8)):
        return b""
    xml = archive.read(member)
    found = _FILLED.findall(xml)
    if not found:
        return b""
    down, across = Counter(row for _, row in found), Counter(letters for letters, _ in found)
    rows = _reach({int(row): n for row, n in down.items()}, _FAR_ROWS)
    columns = _reach({column_number(c.decode()): n for c, n in across.items()}, _FAR_COLUMNS)
    if rows * columns > MAX_CELLS:
        raise InputError(
            f'A sheet of "{name}" reaches to row {rows:,} and column {columns:,}, which is more '
            f"than {MAX_CELLS:,} cells. Delete any stray cells far from the table."
        )
    far = {row for row in down if int(row) > rows}
    far |= {letters for letters in across if column_number(letters.decode()) > columns}
    strays = [letters + row for letters, row in found if row in far or letters in far]
    if not strays:
        return b""
    facts.notes.append(
        f"Skipped {counted(len(strays), 'stray cell')} far from the rest: "
        f"{b', '.join(strays[:5]).decode()}."
    )
    cells = re.compile(rb'<((?:\w+:)?c) r="(?:%s)".*?</\1>' % b"|".join(strays), re.DOTALL)
    return _DIMENSION.sub(lambda tag: tag[0].partition(b'"')[0] + b'"A1"', cells.sub(b"", xml), 1)


def _reach(cells: dict[int, int], far: int) -> int:
    """The last row or column, leaving out a few cells beyond a wide gap. `cells` counts them."""
    ordered, beyond = sorted(cells), 0
    reach, most = ordered[-1], min(_MOST_STRAYS, sum(cells.values()) / 2)
    for place, nearer in pairwise(reversed(ordered)):
        beyond += cells[place]
        if beyond > most:
            break
        reach = nearer if place - nearer > far else reach
    return reach


def _repacked(archive: zipfile.ZipFile, replaced: dict[str, bytes]) -> BinaryIO:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as copy:
        for member in archive.namelist():
            copy.writestr(member, replaced.get(member) or archive.read(member))
    return file


def _xls_facts(content: bytes) -> dict[str, SheetFacts]:
    """The second library is slow, so it is asked only if some row seems to be hidden."""
    if not _HIDDEN_XLS_ROW.search(content):
        return {}

    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, logfile=io.StringIO()
        )
    except Exception:  # the first library says what is wrong with it, or else can read it
        return {}
    return {
        sheet.name: SheetFacts({at + 1 for at, row in sheet.rowinfo_map.items() if row.hidden})
        for sheet in book.sheets()
    }


def _ods_facts(content: IO[bytes]) -> dict[str, SheetFacts]:
    wanted = re.compile(rb'visibility="(collapse|filter)|rows-spanned="(?!1")')
    if not any(map(wanted.search, _pieces(content))):
        return {}
    content.seek(0)
    sheets: dict[str, SheetFacts] = {}
    facts, row = SheetFacts(), 0
    for _, node in ElementTree.iterparse(content):
        if node.tag == f"{_ODS}table":
            sheets[node.get(f"{_ODS}name", "")] = facts
            facts, row = SheetFacts(), 0
        elif node.tag == f"{_ODS}table-row":
            rows, column = _count(node, "number-rows-repeated"), 0
            if node.get(f"{_ODS}visibility", "visible") != "visible":
                facts.hidden.update(range(row + 1, row + 1 + min(rows, 1 << 20)))
            for cell in node:
                down, across = (_count(cell, f"number-{n}-spanned") for n in ("rows", "columns"))
                if down > 1:
                    facts.merged.append(((row, column), (row + down - 1, column + across - 1)))
                column += _count(cell, "number-columns-repeated")
            row += rows
            node.clear()
    return sheets


def _count(node: ElementTree.Element, attribute: str) -> int:
    text = node.get(_ODS + attribute, "1")
    return int(text) if text.isdecimal() else 1
