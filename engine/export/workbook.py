"""A result as one xlsx workbook: a summary, then a sheet for each table."""

import io
import math
import re
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from textwrap import wrap
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from engine.atomic import replacing
from engine.data import Column, NumberColumn
from engine.errors import InputError
from engine.export.summary import LEVEL_WORDS, SOURCE_HEADINGS, Summary
from engine.export.tables.rounding import in_words
from engine.progress import Progress, Step, quiet
from engine.prose import exact
from engine.result import ResultTable

# A table past Excel's limits goes on in further sheets.
SHEET_ROWS, SHEET_COLUMNS = 1_048_000, 16_384
_NAME_LENGTH = 31
_CELLS_A_STEP = 5000
_LABEL_WIDTH, _PROSE_WIDTH = 36, 100  # characters
_LINE_HEIGHT, _TALLEST_ROW = 15, 409  # points


def write_workbook(summary: Summary, path: Path, progress: Progress = quiet) -> None:
    with replacing(path) as file:
        file.write(workbook_bytes(summary, progress))


def workbook_bytes(summary: Summary, progress: Progress = quiet) -> bytes:
    # Sheets go to scratch files row by row, so that a million rows need little memory.
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            return _packed(summary, scratch, progress)
    except (OSError, FileCreateError) as error:
        raise InputError(
            "The workbook could not be made, because the disk that holds this computer's temporary "
            "files is full or read-only. Free some space on it. No file has been changed."
        ) from error


def _packed(summary: Summary, scratch: str, progress: Progress) -> bytes:
    packed = io.BytesIO()
    options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
    book = _Book(xlsxwriter.Workbook(packed, options))
    try:
        book.add_summary(summary)
        for shown in sorted(summary.result.tables, key=lambda each: each.long):
            book.add_table(shown, summary.cautions, progress)
        progress(Step("Packing the workbook"))
        book.workbook.close()
    finally:
        for sheet in book.workbook.worksheets():
            sheet._opt_close()  # its scratch file, which only a finished workbook closes
    return packed.getvalue()


class _Book:
    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        # Text stays text even when its cell is opened and closed again.
        self.plain = workbook.add_format({"quote_prefix": True})
        self.prose = workbook.add_format({"text_wrap": True, "valign": "top", "quote_prefix": True})
        self.title = workbook.add_format({"bold": True, "font_size": 14})
        self.heading = workbook.add_format({"bold": True, "bottom": 1})
        self.over_numbers = workbook.add_format({"bold": True, "bottom": 1, "align": "right"})
        self.caution = workbook.add_format({"bold": True, "font_color": "#b3261e"})

    def add_summary(self, summary: Summary) -> None:
        result = summary.result
        lines: list[tuple[Sequence[str], Any]] = [([summary.title], self.title)]
        lines += [([text], self.caution) for text in summary.cautions]
        lines += [([summary.byline], self.plain)]
        findings = [(summary.headline.verdict, summary.headline.answer)]
        findings += [(LEVEL_WORDS[each.level], each.text) for each in result.findings[1:]]
        sources = [(each.name, f"{each.checksum}\n{each.size}") for each in summary.sources]
        for heading, rows in (
            (("Findings", ""), findings),
            (("Settings", ""), summary.settings),
            ((SOURCE_HEADINGS[0], SOURCE_HEADINGS[2]), sources),
            (("Methods", ""), [("", result.methods)]),
        ):
            lines += [([], None), (heading, self.heading), *((row, self.prose) for row in rows)]
        sheet = self._sheet("Summary")
        sheet.set_column(0, 0, _LABEL_WIDTH)
        sheet.set_column(1, 1, _PROSE_WIDTH)
        for row, (cells, look) in enumerate(lines):
            if look is self.prose:  # not every spreadsheet makes room for wrapped text
                sheet.set_row(row, min(_LINE_HEIGHT * _lines(*cells), _TALLEST_ROW))
            self._write_row(sheet, row, cells, look)

    def add_table(self, shown: ResultTable, cautions: Sequence[str], progress: Progress) -> None:
        table = shown.table
        for left in range(0, len(table.columns), SHEET_COLUMNS):
            columns = table.columns[left : left + SHEET_COLUMNS]
            step = max(1, _CELLS_A_STEP // len(columns))
            for top in range(0, max(len(table), 1), SHEET_ROWS):
                sheet = self._headed_sheet(shown, columns, cautions)
                bottom = min(top + SHEET_ROWS, len(table))
                for start in range(top, bottom, step):
                    progress(Step(f"Writing {shown.title}", start / len(table)))
                    rows = range(start, min(start + step, bottom))
                    cells = zip(*(_cells(shown, each, rows) for each in columns), strict=True)
                    for row, line in enumerate(cells, start - top + len(cautions) + 1):
                        self._write_row(sheet, row, line, self.plain)

    def _headed_sheet(
        self, shown: ResultTable, columns: Sequence[Column], cautions: Sequence[str]
    ) -> Any:
        sheet = self._sheet(shown.title)
        names = [shown.heading(each.name) for each in columns]
        for place, (name, column) in enumerate(zip(names, columns, strict=True)):
            first = _cells(shown, column, range(min(len(column), 100)))
            widest = max([10, len(name), *(len(c) for c in first if isinstance(c, str))])
            sheet.set_column(place, place, min(widest * 1.15 + 3, 60))
        for row, text in enumerate(cautions):
            self._write_row(sheet, row, [text], self.caution)
        for place, (name, column) in enumerate(zip(names, columns, strict=True)):
            look = self.over_numbers if isinstance(column, NumberColumn) else self.heading
            self._write_row(sheet, len(cautions), [name], look, place)
        sheet.freeze_panes(len(cautions) + 1, 0)
        return sheet

    def _sheet(self, title: str) -> Any:
        """Excel's sheet names are short, distinct whatever their case, and free of some signs."""
        taken = {"history", *(sheet.name.lower() for sheet in self.workbook.worksheets())}
        safe = re.sub(r"[][:*?/\\\x00-\x1f]", " ", title)
        name, number = safe[:_NAME_LENGTH].strip("' ") or "Table", 1
        while name.lower() in taken:
            number += 1
            stem = safe[: _NAME_LENGTH - len(f" ({number})")].strip("' ")
            name = f"{stem} ({number})"
        sheet = self.workbook.add_worksheet(name)
        sheet.fit_to_pages(1, 0)  # prints one page wide
        return sheet

    def _write_row(
        self, sheet: Any, row: int, cells: Iterable[str | float], look: Any, left: int = 0
    ) -> None:
        """Never with `write`, which would make a formula of "=1+1" and a link of an address."""
        for place, cell in enumerate(cells, left):
            if not isinstance(cell, str):
                sheet.write_number(row, place, cell)
            elif cell.startswith("<r>"):  # XlsxWriter would take it for its own markup
                sheet.write_rich_string(row, place, cell[:1], look, cell[1:], look)
            elif cell or look is self.heading:
                sheet.write_string(row, place, cell, look)


def _lines(label: str, text: str) -> int:
    """How many lines a row of the summary takes, allowing for wide letters."""
    return max(
        sum(max(len(wrap(line, int(width * 0.85))), 1) for line in cell.split("\n"))
        for cell, width in ((label, _LABEL_WIDTH), (text, _PROSE_WIDTH))
    )


def _cells(shown: ResultTable, column: Column, rows: range) -> list[str | float]:
    if isinstance(column, NumberColumn):
        values = zip(rows, column.values[rows.start : rows.stop].tolist(), strict=True)
        return [v if math.isfinite(v) else column.stray.get(row, exact(v)) for row, v in values]
    return [in_words(shown, column, column.text(row)) for row in rows]
