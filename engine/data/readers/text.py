"""Tables in text: CSV, TSV and columns parted by spaces."""

import io
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO, TextIO

from engine.data.limits import check_table_size
from engine.data.readers import arrays, remarks
from engine.data.readers.base import Part, Reading, ReadOptions
from engine.data.readers.cells import clean_text
from engine.data.readers.draft import TOP_ROWS, Draft
from engine.data.readers.encoding import open_text, survey
from engine.data.readers.splitting import Row, Splitter, splitter_for
from engine.errors import InputError
from engine.progress import Progress, Step

# The first and last rows are looked at cell by cell; pandas reads the blocks between them.
EDGE_CHARACTERS = 100_000
BLOCK_CHARACTERS = 4_000_000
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
        said = remarks.on_encoding(encoding, stream.read(EDGE_CHARACTERS))
        outcome = replace(outcome, notes=(*outcome.notes, *said))
    return replace(part, path=path, outcome=outcome)


def read_stream(
    name: str, source: str, file: TextIO, options: ReadOptions, progress: Progress, lines: int = 0
) -> Part:
    """`source` names the text in messages, and `lines` is about how many it has."""
    head = _head(file, options.top_rows)
    splitter = splitter_for(head, options.separator)
    rows = _cells(splitter, head)
    options = replace(options, separator=splitter.separator, sheet=None)
    outcome: Reading | InputError
    try:
        matrix = None if options.places_rows else _matrix(name, head, file, options, lines)
        outcome = matrix or _table(
            name, Draft(source, rows, options), rows, splitter, file, progress, lines
        )
    except InputError as error:
        outcome = error
    return Part(name, None, outcome, rows[:TOP_ROWS], options=options)


def _matrix(name: str, head: str, file: TextIO, options: ReadOptions, lines: int) -> Reading | None:
    if lines > _MATRIX_LINES:
        return None
    place = file.tell()
    rest = file.read(_MATRIX_CHARACTERS)
    file.seek(place)
    return arrays.read_text(name, head + rest, options) if len(rest) < _MATRIX_CHARACTERS else None


def _table(
    name: str,
    draft: Draft,
    rows: list[Row],
    splitter: Splitter,
    file: TextIO,
    progress: Progress,
    lines: int,
) -> Reading:
    """`rows` were read from the file already."""
    options, source = draft.options, draft.source
    filled = sum(map(any, rows)) / len(rows)  # blank lines do not count towards the limits
    expected = min(int(lines * filled * 0.99), options.last_row or lines)
    check_table_size(source, expected, draft.length)
    following = _lines(file, 2 * EDGE_CHARACTERS)
    if len(following) < 2 * EDGE_CHARACTERS:
        draft.add(rows + _cells(splitter, following), final=True)
        return draft.finish(name, progress)

    from engine.data.readers.bulk import Bulk  # pandas is slow to load

    draft.add(rows, final=False)
    bulk = Bulk(draft, splitter)
    for block, final in _blocks(file, following):
        progress(Step(f"Reading {name}", min(1.0, draft.seen / lines) if lines else None))
        if final or not bulk.add(block):
            for piece, last in _blocks(io.StringIO(block), "", EDGE_CHARACTERS):
                progress(Step(f"Reading {name}", min(1.0, draft.seen / lines) if lines else None))
                draft.add(_cells(splitter, piece), final and last)
        if options.last_row and draft.seen > options.last_row:
            break
    return draft.finish(name, progress, bulk.decimal)


def _cells(splitter: Splitter, text: str) -> list[Row]:
    return [list(map(clean_text, row)) for row in splitter.rows(text)] if text else []


def _head(file: TextIO, rows: int) -> str:
    """The first lines: some beyond the first `rows`, however long they are."""
    head = _lines(file, EDGE_CHARACTERS)
    while head.count("\n") < rows + 12 and (more := _lines(file, EDGE_CHARACTERS)):
        head += more
    return head or "\n"


def _lines(file: TextIO, size: int) -> str:
    """Whole lines of about `size` characters, not ending inside a quoted cell."""
    text = file.read(size) + file.readline()
    if '"' in text and text.count('"') % 2:
        for _ in range(100):  # any further, and it is a lone mark, not an open quote
            text += (line := file.readline())
            if line.count('"') % 2:
                break
    return text if not text or text.endswith("\n") else text + "\n"


def _blocks(file: TextIO, block: str, size: int = 0) -> Iterator[tuple[str, bool]]:
    """`block` and the rest of the file in blocks, and whether each is the last, which is short."""
    size = size or BLOCK_CHARACTERS
    while following := _lines(file, size):
        if len(following) < size or not block:
            block += following
        else:
            yield block, False
            block = following
    cut = block.rfind("\n", 0, max(0, len(block.rstrip()) - EDGE_CHARACTERS // 2)) + 1
    if size > EDGE_CHARACTERS and cut and not block.count('"', cut) % 2:
        yield block[:cut], False
        block = block[cut:]
    yield block, True
