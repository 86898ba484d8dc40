"""GraphPad Prism's data tables, from .pzfx (XML) and .prism (a zip). Analyses are not read."""

import csv
import io
import json
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple
from xml.etree import ElementTree

from engine.data.limits import check_file_size
from engine.data.names import unique_name
from engine.data.readers.base import NoTable, Reading, ReadOptions
from engine.data.readers.cell_ranges import column_letters
from engine.data.readers.cells import Exact, clean_text, parse_number
from engine.data.readers.tables.draft import from_named_rows
from engine.errors import InputError
from engine.progress import Progress
from engine.prose import counted, exact

# What a data set's subcolumns hold, by the format's name in .pzfx or .prism. Others are replicates.
_SUBCOLUMNS = {
    name: parts
    for names, parts in {
        ("SD", "y_sd"): ("Mean", "SD"),
        ("SDN", "y_sd_n"): ("Mean", "SD", "N"),
        ("SE", "y_se"): ("Mean", "SEM"),
        ("SEN", "y_se_n"): ("Mean", "SEM", "N"),
        ("CV", "y_cv"): ("Mean", "%CV"),
        ("CVN", "y_cv_n"): ("Mean", "%CV", "N"),
        ("low-high", "y_plus_minus"): ("Mean", "+Error", "-Error"),
        ("upper-lower-limits", "y_high_low"): ("Mean", "Upper", "Lower"),
    }.items()
    for name in names
}
_X_PARTS = ("", "error")
_STRUCK = "*"  # as Prism shows an excluded value


class _Set(NamedTuple):
    """One of a table's columns, with the cells of each subcolumn and what these are called."""

    title: str
    subcolumns: list[list[str]]
    parts: Sequence[str] = ()


_Sheet = tuple[str, list[_Set]]


def recognises(head: bytes) -> bool:
    return b"<GraphPadPrismFile" in head


def is_archive(file: BinaryIO) -> bool:
    """A zip shows what it is only by its list of members, which is at its end."""
    try:
        with zipfile.ZipFile(file) as archive:
            names = archive.namelist()
    except zipfile.BadZipFile:
        return False
    return "document.json" in names


def read(path: Path, options: ReadOptions, progress: Progress) -> list[Reading]:
    try:
        sheets = list(_zipped(path) if zipfile.is_zipfile(path) else _xml(path))
    except (
        *(ElementTree.ParseError, zipfile.BadZipFile, zlib.error, csv.Error),
        *(LookupError, TypeError, ValueError, AttributeError),
    ):
        raise InputError(
            f'"{path.name}" is a damaged Prism file, or one of a kind that cannot be read. '
            "Export its tables from Prism as CSV."
        ) from None
    sheets = [(title, sets) for title, sets in sheets if any(map(_has_cells, sets))]
    if not sheets:
        raise NoTable(f'"{path.name}" is a Prism file with no data in its tables.')
    readings: list[Reading] = []
    for title, sets in sheets:
        name = (title if len(sheets) > 1 else "") or path.stem
        name = unique_name(name, [each.data.name for each in readings])
        readings.append(_reading(name, f'"{path.name}" (table "{title}")', sets, options, progress))
    return readings


def _has_cells(each: _Set) -> bool:
    return any(map(any, each.subcolumns))


def _reading(
    name: str, words: str, sets: list[_Set], options: ReadOptions, progress: Progress
) -> Reading:
    """Replicates share their data set's name, as they do when pasted from Prism."""
    columns = [
        [f"{each.title} {part}".strip(), *cells]
        for each in sets
        for part, cells in zip_longest(each.parts, each.subcolumns, fillvalue="")
        if any(cells)
    ]
    rows = [list(row) for row in zip_longest(*columns, fillvalue="")]
    reading = from_named_rows(name, words, rows, options, progress)
    struck = sum(cell.endswith(_STRUCK) for cells in columns for cell in cells[1:])
    said = (
        f"Prism excludes {counted(struck, 'value')}. Each is marked {_STRUCK}, and is not fitted."
    )
    notes = (note for note in reading.notes if f'{_STRUCK}" in row' not in note)
    return replace(reading, notes=(*notes, said)) if struck else reading


def _cell(text: str, excluded: bool) -> str:
    """Prism writes the computer's decimal mark, and never a thousands mark."""
    text = clean_text(text)
    number = parse_number(text.replace(",", "."))
    if number is None or number != number:
        return text
    return exact(number) + _STRUCK if excluded else Exact(exact(number))


def _letter(at: int) -> str:
    return f"Data Set-{column_letters(at + 1)}"


def _xml(path: Path) -> Iterator[_Sheet]:
    def title(node: ElementTree.Element) -> str:
        return clean_text("".join(t for each in node.findall("{*}Title") for t in each.itertext()))

    def cells(node: ElementTree.Element) -> list[list[str]]:
        return [
            [_cell("".join(d.itertext()), d.get("Excluded") == "1") for d in subcolumn]
            for subcolumn in node.iterfind("{*}Subcolumn")
        ]

    for table in ElementTree.parse(path).getroot():
        if not table.tag.endswith("Table"):
            continue
        # Dates and elapsed times stand as typed in the second of these, and as years in the first.
        as_typed = table.get("XFormat") in ("date", "time")
        xs = (table.findall("{*}XAdvancedColumn") if as_typed else []) or table.findall(
            "{*}XColumn"
        )
        parts = _SUBCOLUMNS.get(table.get("YFormat", ""), ())
        sets = [_Set("Row title", cells(each)) for each in table.iterfind("{*}RowTitlesColumn")]
        sets += (_Set(title(each) or "X", cells(each), _X_PARTS) for each in xs)
        ys = enumerate(table.iterfind("{*}YColumn"))
        sets += (_Set(title(each) or _letter(at), cells(each), parts) for at, each in ys)
        yield title(table), sets


def _zipped(path: Path) -> Iterator[_Sheet]:
    with zipfile.ZipFile(path) as archive:
        check_file_size(path.name, sum(each.file_size for each in archive.infolist()))
        for uid in json.loads(archive.read("document.json"))["sheets"].get("data", []):
            sheet = json.loads(archive.read(f"data/sheets/{uid}/sheet.json"))
            yield _title(sheet), list(_zipped_sets(archive, sheet["table"]))


def _zipped_sets(archive: zipfile.ZipFile, table: dict[str, Any]) -> Iterator[_Set]:
    """A table's CSV has its row titles, then x, then the subcolumns of each data set."""
    text = archive.read(f"data/tables/{table['uid']}/data.csv").decode("utf-8-sig")
    columns = zip_longest(*csv.reader(io.StringIO(text, newline="")), fillvalue="")

    def take(uid: str | None, unnamed: str, width: int, parts: Sequence[str]) -> _Set:
        about = json.loads(archive.read(f"data/sets/{uid}.json")) if uid else {}
        subcolumns = []
        for at in range(width):
            excluded = _excluded_rows(about, at)
            written = enumerate(next(columns, ()))
            subcolumns.append([_cell(c, any(row in r for r in excluded)) for row, c in written])
        # A table that shows %CV stores SD, and only the data set's own format says so.
        return _Set(
            _title(about) or unnamed, subcolumns, _SUBCOLUMNS.get(about.get("format", ""), parts)
        )

    if uid := table.get("rowTitlesDataSet"):
        yield take(uid, "Row title", 1, ())
    if uid := table.get("xDataSet"):
        width = len(_SUBCOLUMNS.get(table.get("xDataSetFormat", ""), "x"))
        yield take(uid, "X", width, ())._replace(parts=_X_PARTS)
    parts = _SUBCOLUMNS.get(table.get("dataFormat", ""), ())
    replicates = table.get("replicatesCount", 1) if table["dataFormat"] == "y_replicates" else 1
    for at, uid in enumerate(table.get("dataSets", [])):
        yield take(uid, _letter(at), len(parts) or replicates, parts)
    if any(map(any, columns)):
        raise ValueError("cells are left over, so the names may stand over the wrong ones")


def _title(about: dict[str, Any]) -> str:
    title = about.get("title", "")
    return clean_text(title if isinstance(title, str) else title.get("string", ""))


def _excluded_rows(about: dict[str, Any], subcolumn: int) -> list[range]:
    ranged = about.get("replicate ranges", [])
    replicates = about.get("replicates", [])[subcolumn : subcolumn + 1]
    replicates += (each["replicate"] for each in ranged if subcolumn in _span(each["range"]))
    marks = (mark for each in replicates for mark in each.get("cellAttributes", []))
    return [_span(mark["rows"]) for mark in marks if "EXCLUDED" in mark["attributes"]]


def _span(text: str) -> range:
    """Written as 3, or as 3~5."""
    first, _, last = str(text).partition("~")
    return range(int(first), int(last or first) + 1)
