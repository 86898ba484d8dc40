"""From a text file, or from pasted text, to its tables."""

from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, TextIO

from engine.data.limits import check_table_size
from engine.data.readers.base import MOST_WAVELENGTHS, Part, Reading, ReadOptions
from engine.data.readers.cells import Row
from engine.data.readers.instrument import eem
from engine.data.readers.layout.contents import Contents
from engine.data.readers.tables import remarks
from engine.data.readers.tables.draft import Draft, Source
from engine.data.readers.text.chunks import HEAD_CHARACTERS, cells_of, fill, head_of, rows_of
from engine.data.readers.text.encoding import open_text, survey
from engine.data.readers.text.separator import check_pairs, splitter_for
from engine.data.readers.text.splitting import Splitter
from engine.errors import InputError
from engine.progress import Progress, Step

# Longer text is read as a table first, and becomes a matrix only if that table is one.
_MATRIX_LINES = 200_000
_MATRIX_CHARACTERS = 40_000_000
# Longer text is taken for one table: searching it for others would hold every cell in memory.
_SEARCHED_CHARACTERS = 40_000_000


def read(path: Path, file: BinaryIO, options: ReadOptions, progress: Progress) -> list[Part]:
    guessed, lines = survey(file, path.name, progress)
    encoding = options.encoding or guessed
    stream = open_text(file, encoding)
    chosen = replace(options, encoding=encoding)
    parts = read_stream(path.stem, f'"{path.name}"', stream, chosen, progress, lines)
    stream.seek(0)
    said = (
        [] if options.encoding else [*remarks.on_encoding(encoding, stream.read(HEAD_CHARACTERS))]
    )
    return [replace(part.noting(said), path=path) for part in parts]


def read_stream(
    name: str, source: str, file: TextIO, options: ReadOptions, progress: Progress, lines: int
) -> list[Part]:
    """`source` names the text in messages, and `lines` is about how many it has."""
    head = head_of(file, options.top_rows)
    splitter = splitter_for(head, options.separator, options.decimal)
    unsure = splitter.separator == "comma" and not (options.separator or options.decimal)
    rows = cells_of(splitter, head)
    options = replace(options, separator=splitter.separator, sheet=None)
    try:
        may_be = options.may_be_matrix and max(map(len, rows)) <= MOST_WAVELENGTHS
        matrix = _matrix(name, head, file, options, lines) if may_be else None
        doubts = check_pairs(source, head) if unsure else []
    except InputError as error:
        return [Part(name, None, error, rows, options=options)]
    if matrix:
        return [Part(name, None, matrix, rows, options=options)]

    def as_one_table() -> tuple[Reading, Draft]:
        draft = Draft(Source(source), rows, options, lines + 1)
        return _table(name, draft, rows, splitter, file, progress), draft

    def every_row() -> list[Row] | None:
        file.seek(0)
        text = file.read(_SEARCHED_CHARACTERS)
        if len(text) == _SEARCHED_CHARACTERS:
            return None
        return rows_of(splitter, text, lambda: progress(Step(f"Reading {name}")))

    contents = Contents(name, Source(source), rows, every_row, options, progress)
    return [part.noting(doubts) for part in contents.parts(as_one_table)]


def _matrix(name: str, head: str, file: TextIO, options: ReadOptions, lines: int) -> Reading | None:
    if lines > _MATRIX_LINES:
        return None
    place = file.tell()
    rest = file.read(_MATRIX_CHARACTERS)
    file.seek(place)
    return eem.read_text(name, head + rest, options) if len(rest) < _MATRIX_CHARACTERS else None


def _table(
    name: str, draft: Draft, head: list[Row], splitter: Splitter, file: TextIO, progress: Progress
) -> Reading:
    filled = sum(map(any, head)) / len(head)  # blank lines do not count towards the limits
    expected = min(int(draft.room * filled * 0.99), draft.options.last_row or draft.room)
    check_table_size(draft.source.words, expected, draft.header.length)

    def tick() -> None:
        progress(Step(f"Reading {name}", min(1.0, draft.seen / draft.room)))

    return draft.finish(name, progress, fill(draft, head, splitter, file, tick))
