"""From a text file, or from pasted text, to its table."""

from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, TextIO

from engine.data.limits import check_table_size
from engine.data.readers.base import Part, Reading, ReadOptions
from engine.data.readers.cells import Row
from engine.data.readers.instrument import eem
from engine.data.readers.tables import remarks
from engine.data.readers.tables.draft import TOP_ROWS, Draft
from engine.data.readers.text.chunks import HEAD_CHARACTERS, cells_of, fill, head_of
from engine.data.readers.text.encoding import open_text, survey
from engine.data.readers.text.separator import check_pairs, splitter_for
from engine.data.readers.text.splitting import Splitter
from engine.errors import InputError
from engine.progress import Progress, Step

# Longer text is read as a table first, and becomes a matrix only if that table is one.
_MATRIX_LINES = 200_000
_MATRIX_CHARACTERS = 40_000_000


def read(path: Path, file: BinaryIO, options: ReadOptions, progress: Progress) -> Part:
    guessed, lines = survey(file, path.name, progress)
    encoding = options.encoding or guessed
    stream = open_text(file, encoding)
    chosen = replace(options, encoding=encoding)
    part = read_stream(path.stem, f'"{path.name}"', stream, chosen, progress, lines)
    outcome = part.outcome
    if isinstance(outcome, Reading) and not options.encoding:
        stream.seek(0)
        said = remarks.on_encoding(encoding, stream.read(HEAD_CHARACTERS))
        outcome = replace(outcome, notes=(*outcome.notes, *said))
    return replace(part, path=path, outcome=outcome)


def read_stream(
    name: str, source: str, file: TextIO, options: ReadOptions, progress: Progress, lines: int
) -> Part:
    """`source` names the text in messages, and `lines` is about how many it has."""
    head = head_of(file, options.top_rows)
    splitter = splitter_for(head, options.separator, options.decimal)
    unsure = splitter.separator == "comma" and not (options.separator or options.decimal)
    rows = cells_of(splitter, head)
    options = replace(options, separator=splitter.separator, sheet=None)
    outcome: Reading | InputError
    try:
        matrix = None if options.places_rows else _matrix(name, head, file, options, lines)
        doubts = check_pairs(source, head) if unsure else []
        outcome = matrix or _table(
            name, Draft(source, rows, options, lines + 1), rows, splitter, file, progress
        )
        outcome = replace(outcome, notes=(*outcome.notes, *doubts))
    except InputError as error:
        outcome = error
    return Part(name, None, outcome, rows[:TOP_ROWS], options=options)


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
    check_table_size(draft.source, expected, draft.length)

    def tick() -> None:
        progress(Step(f"Reading {name}", min(1.0, draft.seen / draft.room)))

    return draft.finish(name, progress, fill(draft, head, splitter, file, tick))
