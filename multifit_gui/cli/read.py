"""`multifit read`: the data as understood on stdout, and what was guessed on stderr."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from engine.data import NumberColumn, Table
from engine.data.flat import as_table
from engine.data.readers.base import Reading, ReadOptions
from engine.data.reading import read_paths
from engine.export.csv_file import csv_pieces
from engine.prose import quoted
from engine.settings import build
from multifit_gui.cli.commands import put_out
from multifit_gui.cli.flags import Parser


def declare(parser: Parser, name: str) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a data file, or a folder of them")
    parser.add_settings(ReadOptions, "reading the file")


def run(parser: Parser, options: Namespace) -> int:
    readings = read_paths([options.file], build(ReadOptions, parser.values(ReadOptions, options)))
    first = readings[0]
    for note in (*_on_others(readings), *first.notes, *_on_types(first)):
        print(note, file=sys.stderr)
    for _, text in csv_pieces(as_table(first.data)):
        put_out(text)
    return 0


def _on_others(readings: Sequence[Reading]) -> list[str]:
    if len(readings) == 1:
        return []
    sheets = [each.options.sheet or "" for each in readings]
    by_sheet = all(sheets) and len(set(sheets)) == len(sheets)
    names = sheets if by_sheet else [each.data.name for each in readings]
    one_file = len({each.data.origin for each in readings}) == 1
    how = f" Choose another with --{'sheet' if by_sheet else 'table'}." if one_file else ""
    return [f"There are {len(names)} data sets: {quoted(names, 20)}. This is the first.{how}"]


def _on_types(reading: Reading) -> list[str]:
    """What the clean CSV cannot show: each column's type and unit."""
    if not isinstance(reading.data, Table):
        return []
    columns = reading.data.columns
    groups = {
        "Numbers": [each.name for each in columns if isinstance(each, NumberColumn)],
        "Labels": [each.name for each in columns if not isinstance(each, NumberColumn)],
        "Units": [f"{each.name}: {each.unit}" for each in columns if each.unit],
    }
    return [f"{title}: {quoted(names, 12)}." for title, names in groups.items() if names]
