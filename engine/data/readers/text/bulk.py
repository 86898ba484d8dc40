"""The middle of a long text file, read by pandas wherever it would read what `Draft.add` does.

pandas rounds every number correctly, so the values are those of `float`.
"""

import io
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import IO, Any, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.data import TextColumn
from engine.data.numeric import Flags, Floats, Ints
from engine.data.readers.cells import clean_texts
from engine.data.readers.tables.draft import Draft
from engine.data.readers.text.splitting import CHARACTERS, Splitter

_MISSING = ["NA", "NaN", "nan", "N/A", "n/a", "#N/A", "NULL", "null"]
_CACHED_BYTES = 1 << 18
_COMMENT_LINE = re.compile(r"\n[ \t\"]*(#(?!N/A)|//|%|!|```)")


@dataclass(frozen=True)
class Block:
    """`kept` is the places, among the block's `lines`, of the rows that `columns` hold."""

    lines: int
    kept: Ints
    columns: list[Floats | TextColumn]


class _Undecoded:
    """UTF-8 for pandas to take as it is. It would decode a BytesIO, only to encode it again."""

    def __init__(self, raw: bytes) -> None:
        self._file = io.BytesIO(raw)

    def read(self, size: int = -1) -> bytes:
        return self._file.read(size)

    def __iter__(self) -> Iterator[bytes]:
        return iter(self._file)


class Bulk:
    """Made once the draft has its first rows, which show the columns' types and decimal mark."""

    def __init__(self, draft: Draft, splitter: Splitter) -> None:
        self.usable = not (splitter.phrases or splitter.wrapped)
        self.spaced = splitter.separator == "spaces"
        self.character = CHARACTERS.get(splitter.separator, " " if self.spaced else "\x1f")
        self.names = draft.names_as_written
        self.width = len(draft.columns)
        said = {
            at: column.evidence()
            for at, column in enumerate(draft.columns)
            if column.holds_numbers(draft.rows)
            and draft.chosen_type(draft.name_of(at)) is not False
        }
        marks = [each.mark for each in said.values()]
        usual = "comma" if marks.count("comma") > marks.count("point") else "point"
        self.decimal = draft.options.decimal or usual
        self.numbers = {at for at, each in said.items() if each.mark in (None, self.decimal)}
        if self.character == "," and self.decimal == "comma":
            self.numbers = set()
        self.whole = {at for at in self.numbers if not said[at].mark and not said[at].open}
        # Until some cell shows the decimal mark, 1.000 may yet turn out to be a thousand.
        self.unsettled = not (draft.options.decimal or any(marks) or self.character == ",")
        self.repeating = {
            at for at, column in enumerate(draft.columns) if len(column.labels) < draft.rows / 2
        }

    def parse(self, text: str) -> Block | None:
        """Whole lines as columns; None if they need a closer look. Safe on several threads."""
        if not self.usable or "\0" in text or _has_comment(text):
            return None
        raw = text.encode(errors="replace")
        codes = np.frombuffer(raw, np.uint8)
        numbers = self.numbers
        if self.whole and self._has_zero_padding(codes):
            numbers = numbers - self.whole
        columns = self._columns(raw, numbers)
        inexact = {at for at in numbers if columns and _is_inexact(columns[at])}
        if columns and self.unsettled and "." in text:
            inexact |= {at for at in numbers & self.whole if columns[at].dtype.kind == "f"}
        if inexact:
            columns = self._columns(raw, numbers - inexact)
        lines = int(np.count_nonzero(codes == ord("\n")))
        if not columns or len(columns[0]) != lines:
            return None
        made = [_made(cells, at in self.repeating) for at, cells in enumerate(columns)]
        kept = self._rows_to_keep(made, text, codes)
        if kept is None or self._repeats_names(made):
            return None
        if len(kept) < lines:
            made = [each.take(kept) for each in made]
        return Block(lines, kept, made)

    def _has_zero_padding(self, codes: NDArray[np.uint8]) -> bool:
        """Whether some cell begins as 007 does."""
        for start in range(0, len(codes), _CACHED_BYTES):
            part = codes[max(0, start - 2) : start + _CACHED_BYTES]
            found = (part[:-2] == ord(self.character)) | (part[:-2] <= ord('"'))
            found &= part[1:-1] == ord("0")
            found &= part[2:] - np.uint8(ord("0")) < 10
            if found.any():
                return True
        return codes[:2].tobytes().isdigit() and codes[:1].tobytes() == b"0"

    def _columns(self, raw: bytes, numbers: Collection[int]) -> list["pd.Series[Any]"]:
        missing = _MISSING if self.spaced else ["", *_MISSING]
        try:
            frame = pd.read_csv(
                cast("IO[bytes]", _Undecoded(raw)),
                sep=r"\s+" if self.spaced else self.character,
                decimal="," if self.decimal == "comma" and numbers else ".",
                header=None,
                dtype={at: object for at in range(self.width) if at not in numbers},
                na_values=cast("Any", dict.fromkeys(numbers, missing)),
                keep_default_na=False,
                skip_blank_lines=False,
                skipinitialspace=b'"' in raw and b' "' in raw,  # it slows pandas down
                low_memory=False,
            )
        except ValueError:  # rows of uneven length
            return []
        return [cells for _, cells in frame.items()] if frame.shape[1] == self.width else []

    def _repeats_names(self, columns: list[Floats | TextColumn]) -> bool:
        return any(
            at in self.numbers and isinstance(cells, TextColumn) and name and name in cells.labels
            for at, (name, cells) in enumerate(zip(self.names, columns, strict=False))
        )

    def _rows_to_keep(
        self, columns: list[Floats | TextColumn], text: str, codes: NDArray[np.uint8]
    ) -> Ints | None:
        """All but the blank rows; None if a row is short."""
        empty = _are_empty(columns[-1])
        kept = np.ones(len(empty), dtype=bool)
        if empty.any() and not self.spaced and '"' not in text:
            separators = np.count_nonzero(codes == ord(self.character))
            if separators == len(empty) * (self.width - 1):  # no row is short
                empty = np.logical_and.reduce([_are_empty(each) for each in columns])
        lines = text.split("\n") if empty.any() else []
        for at in np.flatnonzero(empty).tolist():
            line = lines[at]
            count = len(line.split()) if self.spaced else line.count(self.character) + 1
            if not line.strip(self.character + ' \t"'):
                kept[at] = False
            elif count < self.width:
                return None
        return np.flatnonzero(kept)


def add_block(draft: Draft, block: Block) -> None:
    for at, cells in enumerate(block.columns):
        if isinstance(cells, TextColumn):
            draft.column(at).add_text(draft.rows, cells)
        else:
            draft.column(at).add_numbers(draft.rows, cells)
    draft.advance(block.lines, len(block.kept), int(block.kept[-1]) + 1 if len(block.kept) else 0)


def _has_comment(text: str) -> bool:
    return any(mark in text for mark in "#/%!`") and bool(_COMMENT_LINE.search("\n" + text))


def _is_inexact(cells: "pd.Series[Any]") -> bool:
    """Whether pandas lost something of a column: True and False, or the digits of a long serial."""
    if cells.dtype.kind in "iu":
        return bool(cells.to_numpy().max() > 2**53)
    return cells.dtype.kind != "f"


def _made(cells: "pd.Series[Any]", repeating: bool) -> Floats | TextColumn:
    if cells.dtype.kind in "iuf":
        return cells.to_numpy(np.float64)
    if repeating:
        codes, labels = pd.factorize(cells.to_numpy())
    else:
        codes, labels = np.arange(len(cells)), cells.to_numpy()
    return TextColumn("", codes.astype(np.int32), tuple(clean_texts(labels.tolist())))


def _are_empty(cells: Floats | TextColumn) -> Flags:
    if isinstance(cells, TextColumn):
        return ~np.fromiter(map(bool, cells.labels), bool, len(cells.labels))[cells.codes]
    return np.isnan(cells)
