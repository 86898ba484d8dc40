"""Tables as CSV, at full precision."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from engine.atomic import replacing
from engine.data import Column, Table, TextColumn
from engine.progress import Progress, Step, quiet
from engine.prose import exact

_CELLS_A_PIECE = 20_000
# Reading drops one such apostrophe, so text that has its own gets another.
_RISKY = re.compile(r"'*\s*[=+\-@]")
_PLAIN_NUMBER = re.compile(r"[+-](\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def as_spreadsheet_text(text: str) -> str:
    """`text` behind an apostrophe where a spreadsheet would take it for a formula."""
    return "'" + text if _RISKY.match(text) and not _PLAIN_NUMBER.fullmatch(text) else text


def csv_pieces(
    table: Table, decimal_comma: bool = False, guard: Callable[[str], str] = str, between: str = ""
) -> Iterator[tuple[float, str]]:
    """The table's CSV text, some rows at a time, each with the fraction done before it."""
    between = between or (";" if decimal_comma else ",")

    def text_of(rows: Iterable[Iterable[str]]) -> str:
        out = io.StringIO()
        writer = csv.writer(out, delimiter=between, lineterminator="\n")
        writer.writerows(rows)
        return out.getvalue()

    def cells(column: Column, rows: slice) -> list[str]:
        if isinstance(column, TextColumn):
            return [guard(column.labels[code]) for code in column.codes[rows].tolist()]
        texts = [exact(value) for value in column.values[rows].tolist()]
        if decimal_comma:
            texts = [text.replace(".", ",") for text in texts]
        if column.stray:
            texts = [guard(column.stray.get(r, "")) or t for r, t in enumerate(texts, rows.start)]
        return texts

    yield 0.0, text_of([[guard(name) for name in table.names]])
    # A column costs as much to visit as a few cells do, which tells in a wide table.
    step = max(8, _CELLS_A_PIECE // max(1, len(table.columns)))
    for start in range(0, len(table), step):
        columns = [cells(column, slice(start, start + step)) for column in table.columns]
        yield start / len(table), text_of(zip(*columns, strict=True))


def write_csv(
    table: Table, path: Path, decimal_comma: bool = False, progress: Progress = quiet
) -> None:
    with replacing(path) as file:
        put_csv(table, file, decimal_comma, progress)


def put_csv(table: Table, file: BinaryIO, decimal_comma: bool, progress: Progress) -> None:
    # Excel reads UTF-8 only behind this mark; plain ASCII is safer for scripts without it.
    if not _is_ascii(table):
        file.write("\ufeff".encode())
    for fraction, text in csv_pieces(table, decimal_comma, as_spreadsheet_text):
        progress(Step(f"Writing {table.name}", fraction))
        file.write(text.encode(errors="replace"))
    file.flush()  # a full disk shows now


def _is_ascii(table: Table) -> bool:
    texts = [c.labels if isinstance(c, TextColumn) else c.stray.values() for c in table.columns]
    return all(text.isascii() for each in [table.names, *texts] for text in each)
