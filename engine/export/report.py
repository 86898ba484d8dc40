"""The report as HTML, in the subset that both browsers and Qt lay out."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from typing import NamedTuple

from engine.export.summary import LEVEL_WORDS, SOURCE_HEADINGS, Summary
from engine.export.tables.printed import PAGE_ROWS, PrintedColumn, PrintedTable, printed_tables
from engine.prose import quoted

_WORDS, _NUMBER = 'class="words"', 'class="number" align="right"'
_ROUNDING = (
    "A number with a known uncertainty is rounded to the second digit of its standard error, and "
    "others to about four digits. The CSV files and the workbook are not rounded."
)

_STYLE = """
body { color: #1c2128; font-size: 13px; }
h1 { font-size: 24px; margin-top: 0; margin-bottom: 2px; }
h2 { font-size: 17px; margin-top: 22px; margin-bottom: 6px; }
h3 { font-size: 13px; margin-top: 16px; margin-bottom: 4px; }
p { margin-top: 4px; margin-bottom: 4px; }
table { border-collapse: collapse; }
th, td { padding: 2px 10px 2px 4px; vertical-align: top; }
th { border-bottom: 1px solid #5c6672; vertical-align: bottom; font-size: 12px; }
td.words, td.number, td.checksum { border-bottom: 1px solid #e1e4e8; font-size: 12px; }
td.number { white-space: nowrap; }
h1, td.words { white-space: pre-wrap; }
p.remark { color: #5c6672; font-size: 11px; margin-top: 10px; }
td.checksum { font-family: Consolas, Menlo, "DejaVu Sans Mono", monospace; font-size: 10px;
  vertical-align: middle; }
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
td.checksum { font-size: 11px; }
[align="right"] { text-align: right; }
h2, h3 { break-after: avoid; }
"""


class Picture(NamedTuple):
    """A page of figures. `source` is its address in the document; sizes are in 96ths of an inch."""

    caption: str
    source: str
    width: int
    height: int
    description: str = ""


def report_html(summary: Summary, pictures: Sequence[Picture], for_browser: bool = True) -> str:
    style = _STYLE + (_BROWSER_STYLE if for_browser else "")
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{escape(summary.title)}</title><style>{style}</style></head><body>",
            *_body(summary, pictures),
            "</body></html>\n",
        ]
    )


def _body(summary: Summary, pictures: Sequence[Picture]) -> Iterator[str]:
    result = summary.result
    yield f'<h1>{escape(summary.title)}</h1><p class="muted">{escape(summary.byline)}</p>'
    for text in summary.cautions:
        yield f'<table width="100%"><tr><td class="caution">{escape(text)}</td></tr></table>'
    printed, long = printed_tables(result)
    tables = [_table(*each) for each in enumerate(printed, 1)]
    figures = [_figure(*each) for each in enumerate(pictures, 1)]
    rest = [(each.level, LEVEL_WORDS[each.level], each.text) for each in result.findings[1:]]
    # Warnings stand with the answer, where no table can push them to another page.
    doubts = sum(level in ("warning", "problem") for level, _, _ in rest)
    yield _findings([summary.headline, *rest[:doubts]])
    main = [*tables[:1], *figures[:1]]
    runs_on = printed and len(printed[0].parts[0][0].cells) > PAGE_ROWS
    yield from _section("Main result", main[::-1] if runs_on else main)
    yield from _section("Notes", [_findings(rest[doubts:])] if rest[doubts:] else [])
    yield from _section("More tables", tables[1:])
    longer = f" They also hold what is too long to print: {quoted(long, 12)}." if long else ""
    yield _remark(_ROUNDING + longer)
    yield from _section("More figures", figures[1:])
    yield from _section("Methods", [f"<p>{escape(p)}</p>" for p in result.methods.splitlines()])
    settings = (map(escape, each) for each in summary.settings)
    yield from _section("Settings", [_grid((), settings, [_WORDS, _WORDS])])
    # A checksum is in two lines, which leave room for a long name.
    sources = (
        (escape(name), escape(size), f"{escape(checksum[:32])}<br>{escape(checksum[32:])}")
        for name, size, checksum in summary.sources
    )
    looks = [_WORDS, _WORDS, 'class="checksum"']
    yield from _section("Data", [_grid(SOURCE_HEADINGS, sources, looks)])


def _section(heading: str, parts: Sequence[str]) -> Iterator[str]:
    if parts:
        yield f"<h2>{heading}</h2>"
        yield from parts


def _figure(number: int, picture: Picture) -> str:
    caption, size = escape(picture.caption), f'width="{picture.width}" height="{picture.height}"'
    image = f'<img src="{picture.source}" {size} alt="{escape(picture.description) or caption}">'
    return f"<h3>Figure {number}. {caption}</h3><p>{image}</p>"


def _table(number: int, table: PrintedTable) -> str:
    parts = (
        _grid(
            [" <br>".join(map(escape, each.heading)) for each in part],
            zip(*map(_cells, part), strict=True),
            [_NUMBER if each.numbers else _WORDS for each in part],
        )
        for part in table.parts
    )
    remark = _remark(table.remark) if table.remark else ""
    return f"<h3>Table {number}. {escape(table.title)}</h3>{'<p>&nbsp;</p>'.join(parts)}{remark}"


def _cells(column: PrintedColumn) -> Iterator[str]:
    return (escape(cell).replace("\n", "<br>") for cell in column.cells)


def _findings(rows: Iterable[tuple[str, str, str]]) -> str:
    lines = (
        f'<tr><td class="{level}" style="white-space: nowrap"><b>{words}</b></td>'
        f"<td>{escape(text)}</td></tr>"
        for level, words, text in rows
    )
    return f'<table style="margin-top: 12px">{"".join(lines)}</table>'


def _grid(headings: Sequence[str], rows: Iterable[Iterable[str]], looks: Sequence[str]) -> str:
    """The headings and cells are HTML already."""
    head = "".join(
        f'<th align="{"right" if look == _NUMBER else "left"}">{text}</th>'
        for text, look in zip(headings, looks, strict=False)
    )
    lines = (
        "".join(f"<td {look}>{text}</td>" for look, text in zip(looks, row, strict=True))
        for row in rows
    )
    body = "".join(f"<tr>{line}</tr>\n" for line in lines)
    return f"<table>{f'<thead><tr>{head}</tr></thead>' if head else ''}\n{body}</table>"


def _remark(text: str) -> str:
    return f'<p class="remark">{escape(text)}</p>'
