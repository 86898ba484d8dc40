"""The middle of a long text file, read by pandas wherever it would read what `Draft.add` does.

pandas rounds every number correctly, so the values are those of `float`.
"""

import io
import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from engine.data.numeric import Flags
from engine.data.readers.cells import clean_text
from engine.data.readers.draft import Draft
from engine.data.readers.gathering import Gathered
from engine.data.readers.splitting import CHARACTERS, Splitter

_MISSING = ["NA", "NaN", "nan", "N/A", "n/a", "#N/A", "NULL", "null"]
_COMMENT_LINE = re.compile(r"\n[ \t\"]*(#(?!N/A)|//|%|!|```)")


class Bulk:
    """Made once the draft has its first rows, which show the columns' types and decimal mark."""

    def __init__(self, draft: Draft, splitter: Splitter) -> None:
        self.draft, self.splitter = draft, splitter
        self.spaced = splitter.separator == "spaces"
        self.character = CHARACTERS.get(splitter.separator, " " if self.spaced else "\x1f")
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
        self.whole = {at for at in self.numbers if not said[at].mark and not said[at].open}
        if self.character == "," and self.decimal == "comma":
            self.numbers = self.whole = set()
        self.width = len(draft.columns)

    def add(self, text: str) -> bool:
        """Add whole lines to the draft, or return False if they need a closer look."""
        if self.splitter.phrases or "\0" in text or self._has_comment(text):
            return False
        raw = text.encode()
        codes = np.frombuffer(raw, np.uint8)
        lines = int(np.count_nonzero(codes == ord("\n")))
        if self.draft.seen + lines > (self.draft.options.last_row or np.inf):
            return False
        numbers = self.numbers
        if self.whole and self._has_zero_padding(codes):
            numbers = numbers - self.whole
        frame = self._parse(raw, numbers)
        if frame is not None and (inexact := {at for at in numbers if _is_inexact(frame[at])}):
            frame = self._parse(raw, numbers - inexact)
        if frame is None or len(frame) != lines:
            return False
        kept = self._rows_to_keep(frame, text, codes)
        if kept is None:
            return False
        for at, cells in (frame if kept.all() else frame[kept]).items():
            _gather(self.draft.column(int(str(at))), self.draft.rows, cells)
        places = np.flatnonzero(kept)
        self.draft.advance(lines, len(places), int(places[-1]) + 1 if len(places) else 0)
        return True

    def _has_comment(self, text: str) -> bool:
        return any(mark in text for mark in "#/%!`") and bool(_COMMENT_LINE.search("\n" + text))

    def _has_zero_padding(self, codes: "np.typing.NDArray[np.uint8]") -> bool:
        """Whether some cell begins as 007 does."""
        zeros = np.flatnonzero(
            (codes[:-1] == ord("0"))
            & (codes[1:] - ord("0") < 10)
            & _after_gap(codes, self.character)
        )
        return len(zeros) > 0

    def _parse(self, raw: bytes, numbers: Collection[int]) -> pd.DataFrame | None:
        missing = _MISSING if self.spaced else ["", *_MISSING]
        try:
            frame = pd.read_csv(
                io.BytesIO(raw),
                sep=r"\s+" if self.spaced else self.character,
                decimal="," if self.decimal == "comma" and numbers else ".",
                header=None,
                dtype={at: object for at in range(self.width) if at not in numbers},
                na_values=dict.fromkeys(numbers, missing),
                keep_default_na=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=False,
            )
        except ValueError:  # rows of uneven length
            return None
        return frame if frame.shape[1] == self.width else None

    def _rows_to_keep(
        self, frame: pd.DataFrame, text: str, codes: "np.typing.NDArray[np.uint8]"
    ) -> Flags | None:
        """All but the blank rows; None if a row is short or repeats the names."""
        for at, name in enumerate(self.draft.names_as_written[: self.width]):
            if at in self.numbers and frame[at].dtype.kind == "O" and frame[at].eq(name).any():
                return None
        last = frame[self.width - 1]
        kept = np.ones(len(frame), dtype=bool)
        suspects = np.flatnonzero(
            last.isna() | last.eq("") if last.dtype.kind == "O" else last.isna()
        )
        lines = text.split("\n") if len(suspects) else []
        for at in suspects.tolist():
            line = lines[at]
            if not line.strip(self.character + ' \t"'):
                kept[at] = False
            elif (
                len(line.split()) if self.spaced else line.count(self.character) + 1
            ) < self.width:
                return None
        return kept


def _after_gap(codes: "np.typing.NDArray[np.uint8]", character: str) -> Flags:
    gap = (codes[:-2] == ord(character)) | (codes[:-2] <= ord('"'))
    return np.concatenate([[True], gap])


def _is_inexact(cells: "pd.Series[float]") -> bool:
    """Whether pandas lost something of a column: True and False, or the digits of a long serial."""
    if cells.dtype.kind in "iu":
        return bool(cells.max() > 2**53)
    return cells.dtype.kind == "b" or cells.dtype == object


def _gather(column: Gathered, start: int, cells: "pd.Series[float]") -> None:
    if cells.dtype.kind in "iuf":
        column.numbers.append((start, cells.to_numpy(np.float64)))
        return
    codes, distinct = pd.factorize(cells.to_numpy(object))
    labels = distinct.tolist()
    together = "\x01".join(labels)
    if not together.isascii() or re.search(r"[\x02-\x1f']|\x01 | \x01|^ | $", together):
        labels = list(map(clean_text, labels))
    column.codes.append((start, column.coded([*labels, ""])[codes]))  # a missing cell has code -1
