"""A text file's lines into a draft. The first and last are looked at cell by cell."""

import io
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TextIO, TypeVar

from engine.data.readers.cells import Row, clean_texts
from engine.data.readers.tables.draft import Draft
from engine.data.readers.text.splitting import Splitter

HEAD_CHARACTERS = 40_000
TAIL_CHARACTERS = 12_000
BLOCK_CHARACTERS = 6_000_000
# Anything shorter is read sooner than pandas is loaded.
SHORT_CHARACTERS = 400_000
_THREADS = min(4, os.cpu_count() or 1)
T = TypeVar("T")


def head_of(file: TextIO, rows: int) -> str:
    """The first lines: some beyond the first `rows`, however long they are."""
    head = _lines(file, HEAD_CHARACTERS)
    while head.count("\n") < rows + 12 and (more := _lines(file, HEAD_CHARACTERS)):
        head += more
    return head or "\n"


def cells_of(splitter: Splitter, text: str) -> list[Row]:
    return [clean_texts(row) for row in splitter.rows(text)] if text else []


def rows_of(splitter: Splitter, text: str, tick: Callable[[], None]) -> list[Row]:
    rows: list[Row] = []
    for piece, _ in _pieces(io.StringIO(text), "", SHORT_CHARACTERS):
        tick()
        rows += cells_of(splitter, piece)
    return rows


def fill(
    draft: Draft, head: list[Row], splitter: Splitter, file: TextIO, tick: Callable[[], None]
) -> str | None:
    """Add `head` and the rest of the file. Gives the decimal mark that pandas used, if it ran."""

    def add_closely(text: str, final: bool) -> None:
        for piece, last in _pieces(io.StringIO(text), "", HEAD_CHARACTERS):
            tick()
            draft.add(cells_of(splitter, piece), final and last)

    following = _lines(file, SHORT_CHARACTERS)
    if len(following) < SHORT_CHARACTERS:
        draft.add(head + cells_of(splitter, following), final=True)
        return None

    draft.add(head, final=False)
    if draft.far:
        dozen_rows = 12 * sum(len(cell) + 1 for cell in max(head[::-1], key=len))
        for text, final in _pieces(file, following, max(SHORT_CHARACTERS, dozen_rows)):
            tick()
            draft.add(cells_of(splitter, text), final)
        return None

    from engine.data.readers.text.bulk import Bulk, add_block

    bulk = Bulk(draft, splitter)
    last_row = draft.options.last_row or float("inf")
    for text, final, block in _parsed_ahead(bulk.parse, _blocks(file, following)):
        tick()
        if block is None or draft.seen + block.lines > last_row:
            add_closely(text, final)
        else:
            add_block(draft, block)
        if draft.seen > last_row:
            break
    return bulk.decimal


def _parsed_ahead(
    parse: Callable[[str], T], blocks: Iterable[tuple[str, bool]]
) -> Iterator[tuple[str, bool, T | None]]:
    """Each block with what `parse` made of it on another thread. The final one is not parsed."""
    waiting: deque[tuple[str, Future[T]]] = deque()
    with ThreadPoolExecutor(_THREADS) as threads:
        for text, final in blocks:
            if not final:
                waiting.append((text, threads.submit(parse, text)))
            while len(waiting) > (0 if final else _THREADS):
                earlier, parsed = waiting.popleft()
                yield earlier, False, parsed.result()
            if final:
                yield text, True, None


def _lines(file: TextIO, size: int) -> str:
    """Whole lines of about `size` characters, not ending inside a quoted cell."""
    text = file.read(size)
    text += file.readline()
    if '"' in text and text.count('"') % 2:
        for _ in range(100):  # any further, and it is a lone mark, not an open quote
            text += (line := file.readline())
            if line.count('"') % 2:
                break
    return text if not text or text.endswith("\n") else text + "\n"


def _pieces(file: TextIO, piece: str, size: int) -> Iterator[tuple[str, bool]]:
    """`piece` and the rest of the file, and whether each is the last, which is never a scrap."""
    while following := _lines(file, size):
        if len(following) < size or not piece:
            piece += following
        else:
            yield piece, False
            piece = following
    yield piece, True


def _blocks(file: TextIO, first: str) -> Iterator[tuple[str, bool]]:
    """Long blocks, and then a short final one that holds any notes beneath the table."""
    for block, last in _pieces(file, first, BLOCK_CHARACTERS):
        if last:
            filled = len(block.rstrip(' \t\n,;"'))
            cut = block.rfind("\n", 0, max(0, filled - TAIL_CHARACTERS)) + 1
            if cut and not block.count('"', cut) % 2:
                yield block[:cut], False
                block = block[cut:]
        yield block, last
