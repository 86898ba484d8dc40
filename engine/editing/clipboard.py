"""Blocks of cells as the tab-separated text that spreadsheets paste."""

import csv
import io
from collections.abc import Sequence
from dataclasses import replace

from engine.data import Table
from engine.data.numeric import Ints
from engine.export.csv_file import as_spreadsheet_text, csv_pieces
from engine.progress import Progress, Step, quiet


def block_text(
    table: Table,
    rows: Ints,
    places: Sequence[int],
    names: bool = False,
    decimal_comma: bool = False,
    progress: Progress = quiet,
) -> str:
    """Those cells at full precision, under their columns' names if `names`."""
    block = replace(table, columns=tuple(table.columns[place].take(rows) for place in places))
    pieces = []
    for fraction, text in csv_pieces(block, decimal_comma, as_spreadsheet_text, "\t"):
        progress(Step("Copying", fraction))
        pieces.append(text)
    return "".join(pieces if names else pieces[1:])


def block_of(text: str) -> list[list[str]]:
    """The cells of what `block_text` wrote. Text from elsewhere needs `readers.pasted`."""
    return list(csv.reader(io.StringIO(text), delimiter="\t"))
