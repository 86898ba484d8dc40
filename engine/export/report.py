"""The report as HTML, in the subset that both browsers and Qt lay out."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from textwrap import wrap
from typing import NamedTuple

from engine.data import NumberColumn
from engine.export.account import LEVEL_WORDS, SOURCE_HEADINGS, Account
from engine.export.rounding import cell_texts
from engine.prose import counted, listed
from engine.result import ResultTable

MOST_ROWS, MOST_COLUMNS = 300, 40
_COLUMNS_ACROSS = 8
_HEADING_WIDTH = 13  # letters on a line above a column of numbers

_WORDS, _NUMBER = 'class="words"', 'class="number" align="right"'

_STYLE = """
body { color: #1c2128; font-size: 13px; }
h1 { font-size: 24px; margin-top: 0; margin-bottom: 2px; }
h2 { font-size: 17px; margin-top: 22px; margin-bottom: 6px; }
h3 { font-size: 13px; margin-top: 14px; margin-bottom: 4px; }
p { margin-top: 4px; margin-bottom: 4px; }
table { border-collapse: collapse; }
th, td { padding: 3px 10px 3px 4px; vertical-align: top; }
th { border-bottom: 1px solid #5c6672; vertical-align: bottom; font-size: 12px; }
td.words, td.number, td.checksum { border-bottom: 1px solid #e1e4e8; font-size: 12px; }
td.number { white-space: nowrap; }
td.checksum { font-family: Consolas, Menlo, "DejaVu Sans Mono", monospace; font-size: 9px; }
.muted, .note { color: #5c6672; }
.good { color: #1d7a41; }
.warning { color: #8a5a00; }
.problem { color: #b3261e; }
.caution { color: #b3261e; background-color: #fce4e1; font-weight: bold; }
"""
_BROWSER_STYLE = """
body { font-family: system-ui, sans-serif; line-height: 1.45; background: white;
  max-width: 760px; margin: 32px auto; padding: 0 16px; overflow-wrap: break-word; }
img { max-width: 100%; height: auto; }
table { font-variant-numeric: tabular-nums; margin-bottom: 8px; }
td.checksum { font-size: 11px; word-break: break-all; }
h2, h3 { break-after: avoid; }
"""


class Picture(NamedTuple):
    """A page of figures. `source` is its address in the document; sizes are in 96ths of an inch."""

    caption: str
    source: str
    width: int
    height: int


def report_html(account: Account, pictures: Sequence[Picture], for_browser: bool = True) -> str:
    style = _STYLE + (_BROWSER_STYLE if for_browser else "")
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{escape(account.title)}</title><style>{style}</style></head><body>",
            *_body(account, pictures),
            "</body></html>\n",
        ]
    )


def _body(account: Account, pictures: Sequence[Picture]) -> Iterator[str]:
    result = account.result
    yield f'<h1>{escape(account.title)}</h1><p class="muted">{escape(account.byline)}</p>'
    for text in account.cautions:
        yield f'<table width="100%"><tr><td class="caution">{escape(text)}</td></tr></table>'
    yield "<h2>Findings</h2><table>"
    for each in result.findings:
        level = f'<td class="{each.level}" style="white-space: nowrap">'
        yield f"<tr>{level}<b>{LEVEL_WORDS[each.level]}</b></td><td>{escape(each.text)}</td></tr>"
    yield "</table><h2>Tables</h2>"
    short = [each for each in result.tables if not each.long and len(each.table)]
    for number, shown in enumerate(short, 1):
        yield f"<h3>Table {number}. {escape(shown.title)}</h3>"
        yield from _result_table(shown)
    if long := [each.title for each in result.tables if each.long]:
        yield _remark(f"Too long to print, and in the CSV files and workbook: {listed(long, 12)}.")
    if pictures:
        yield "<h2>Figures</h2>"
    for number, (caption, source, width, height) in enumerate(pictures, 1):
        yield f"<h3>Figure {number}. {escape(caption)}</h3>"
        size = f'width="{width}" height="{height}"'
        yield f'<p><img src="{source}" {size} alt="{escape(caption)}"></p>'
    yield "<h2>Settings</h2>"
    yield _table((), account.settings, [_WORDS, _WORDS])
    yield "<h2>Data</h2>"
    yield _table(SOURCE_HEADINGS, account.sources, [_WORDS, _WORDS, 'class="checksum"'])
    if result.methods:
        yield "<h2>Methods</h2>"
        yield from (f"<p>{escape(line)}</p>" for line in result.methods.splitlines() if line)


def _result_table(shown: ResultTable) -> Iterator[str]:
    """A wide table goes in several parts, each behind the columns that name its rows."""
    columns, text = shown.table.columns, cell_texts(shown)
    rows = range(min(len(shown.table), MOST_ROWS))
    places = [
        place
        for place, column in enumerate(columns[:MOST_COLUMNS])
        if any(column.text(row) for row in rows)
    ]
    names = places[:1] + [at for at in places[1:2] if not isinstance(columns[at], NumberColumn)]
    rest, across = places[len(names) :], _COLUMNS_ACROSS - len(names)
    for start in range(0, max(len(rest), 1), across):
        part = names + rest[start : start + across]
        yield "<p></p>" * (start > 0) + _table(
            [shown.heading(columns[place].name) for place in part],
            ([text(row, place) for place in part] for row in rows),
            [_NUMBER if isinstance(columns[place], NumberColumn) else _WORDS for place in part],
        )
    if len(shown.table) > MOST_ROWS or len(columns) > MOST_COLUMNS:
        size = f"{counted(len(shown.table), 'row')} and {counted(len(columns), 'column')}"
        yield _remark(f"This is the start of a table of {size}. The workbook has it all.")


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]], looks: Sequence[str]) -> str:
    head = "".join(map(_heading, headings, looks))
    lines = (
        "".join(f"<td {look}>{escape(text)}</td>" for look, text in zip(looks, row, strict=True))
        for row in rows
    )
    body = "".join(f"<tr>{line}</tr>\n" for line in lines)
    return f"<table>{f'<thead><tr>{head}</tr></thead>' if head else ''}\n{body}</table>"


def _heading(text: str, look: str) -> str:
    if look != _NUMBER:
        return f'<th align="left">{escape(text)}</th>'
    lines = wrap(text, _HEADING_WIDTH, break_long_words=False, break_on_hyphens=False)
    return f'<th align="right">{" <br>".join(map(escape, lines))}</th>'


def _remark(text: str) -> str:
    return f'<p class="muted">{escape(text)}</p>'
