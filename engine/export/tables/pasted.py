"""Cells for the clipboard: a table for a document, and every digit for a spreadsheet."""

from collections.abc import Sequence
from html import escape

from engine.data import Column, NumberColumn
from engine.export.csv_file import as_spreadsheet_text
from engine.export.tables.readable import ReadableColumn
from engine.export.tables.rounding import in_words
from engine.result import ResultTable

_RULE = "1px solid black"


def tabbed_text(
    shown: ResultTable, columns: Sequence[Column], rows: Sequence[int], headed: bool, mark: str
) -> str:
    """`mark` is the decimal mark that the spreadsheet expects."""

    def cell(row: int, column: Column) -> str:
        if isinstance(column, NumberColumn) and row not in column.stray:
            return column.text(row).replace(".", mark)
        return _guarded(in_words(shown, column, column.text(row)))

    lines = [[_guarded(shown.heading(each.name)) for each in columns]] if headed else []
    lines += ([cell(row, each) for each in columns] for row in rows)
    return "".join("\t".join(line) + "\n" for line in lines)


def html_table(columns: Sequence[ReadableColumn], rows: Sequence[int]) -> str:
    """As journals set a table, with three rules. A number's digits go along for spreadsheets."""

    def cell(column: ReadableColumn, row: int | None) -> str:
        look = f"padding:2px 8px;text-align:{'right' if column.numbers else 'left'}"
        look += f";border-top:{_RULE}" * (row is None)
        look += f";border-bottom:{_RULE}" * (row is None or row == rows[-1])
        text, first = column.heading if row is None else column.text(row), column.sources[0]
        is_number = isinstance(first, NumberColumn) and row is not None and row not in first.stray
        digits = ""
        if not is_number:
            text = as_spreadsheet_text(text)
        elif row is not None and len(column.sources) == 1 and text and "∞" not in text:
            digits = f' x:num="{first.text(row)}" sdval="{first.text(row)}"'
        tag = "th" if row is None else "td"
        return f'<{tag} style="{look}"{digits}>{escape(text)}</{tag}>'

    every = [None, *rows] if rows else []
    lines = "".join(f"<tr>{''.join(cell(each, row) for each in columns)}</tr>\n" for row in every)
    return (
        '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head><meta charset="utf-8">'
        f'</head><body><table style="border-collapse:collapse">\n{lines}</table></body></html>'
    )


def _guarded(text: str) -> str:
    text = as_spreadsheet_text(text)
    return '"' + text.replace('"', '""') + '"' if any(c in text for c in '\t\n\r"') else text
