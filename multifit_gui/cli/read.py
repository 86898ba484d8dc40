"""`multifit read`: the data as understood on stdout, and what was guessed on stderr."""

import sys
from argparse import Namespace
from pathlib import Path

from engine.data import Table
from engine.data.readers.base import ReadOptions
from engine.data.reading import read_file
from engine.export.csv_file import csv_pieces
from engine.settings import build
from multifit_gui.cli.flags import Parser


def declare(parser: Parser, name: str) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_settings(ReadOptions, "reading the file")


def run(parser: Parser, options: Namespace) -> int:
    reading = read_file(options.file, build(ReadOptions, parser.values(ReadOptions, options)))[0]
    for note in reading.notes:
        print(note, file=sys.stderr)
    assert isinstance(reading.data, Table)
    for _, text in csv_pieces(reading.data):
        sys.stdout.write(text)
    return 0
