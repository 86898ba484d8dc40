"""What the rows of a table look like, so that titles, names and notes can be told from them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from engine.data.readers.cells import Row, is_missing, is_number, resembles_number

COMMENT = re.compile(r"#+|//|%|!|```")
SURE_COMMENT = re.compile(r"[#%]( |$)|//")
_JUDGED_COLUMNS = 60
_JUDGED_ROWS = 600


@lru_cache(maxsize=1 << 16)
def _kind(cell: str) -> str:
    if is_number(cell) or resembles_number(cell):
        return "n"
    return "w" if not is_missing(cell) else "m" if cell else " "


def kinds(row: Row) -> str:
    """A letter a cell: n for a number, w for a word, m for "missing", and a space if empty."""
    return "".join(map(_kind, row[:_JUDGED_COLUMNS]))


def filled(row: Row) -> list[str]:
    return [cell for cell in row if cell]


def extent(row: Row) -> int:
    """How far the filled cells reach."""
    return next((at for at in range(len(row), 0, -1) if row[at - 1]), 0)


@dataclass(frozen=True)
class Shape:
    """From the run of like rows with the most numbers, `rows[start:stop]`.

    `length` is their usual count of cells. `numbers` and `labels` are the places of the columns
    in use, among the first few dozen.
    """

    start: int
    stop: int
    length: int
    numbers: tuple[int, ...]
    labels: tuple[int, ...]

    @classmethod
    def of(cls, rows: Sequence[Row]) -> Shape | None:
        """None if there are no numbers."""
        letters = [kinds(row) for row in rows[:_JUDGED_ROWS]]
        if not any("n" in each for each in letters):
            letters = [kinds(row) for row in rows]
        start, stop = _best_run(rows, letters)
        if start == stop:
            return None
        run = [at for at in range(start, stop) if "n" in letters[at]]
        run = [at for at in run if not SURE_COMMENT.match(rows[at][0])]
        length = Counter(len(rows[at]) for at in run).most_common(1)[0][0]
        columns = [
            "".join(letters[at][column : column + 1] for at in run)
            for column in range(min(length, _JUDGED_COLUMNS))
        ]
        numbers = [at for at, c in enumerate(columns) if c.count("n") >= max(1, c.count("w"))]
        labels = [at for at, c in enumerate(columns) if c.count("w") > c.count("n")]
        return cls(start, stop, length, tuple(numbers), tuple(labels))

    @property
    def used(self) -> tuple[int, ...]:
        return tuple(sorted(self.numbers + self.labels))

    def under_numbers(self, row: Row) -> str:
        """The kinds of the row's cells in the number columns."""
        letters = kinds(row).ljust(_JUDGED_COLUMNS)
        return "".join(letters[at] for at in self.numbers)

    def cover(self, row: Row) -> float:
        """The share of the table's columns that the row fills."""
        return sum(at < len(row) and bool(row[at]) for at in self.used) / len(self.used)

    def fits(self, row: Row) -> bool:
        """Whether the row is plainly one of data."""
        letters = self.under_numbers(row)
        if letters.count("n") <= letters.count("w") or self.is_comment(row):
            return False
        return not filled(row)[0].endswith((":", "="))

    def is_comment(self, row: Row) -> bool:
        """Whether the row is marked as a comment. "#3" in a column of labels is a label."""
        if not row or not COMMENT.match(row[0]) or is_missing(row[0]):
            return False
        like_data = len(row) == self.length and "w" not in self.under_numbers(row)
        return not (0 in self.labels and like_data and len(filled(row)) > 1)


def _best_run(rows: Sequence[Row], letters: Sequence[str]) -> tuple[int, int]:
    """Neighbouring rows that have numbers and words in the same columns, blank rows aside."""
    best, best_score = (0, 0), 0.0
    start, score, last = 0, 0.0, -1
    for at, each in enumerate(letters):
        if not each.strip() or SURE_COMMENT.match(rows[at][0]):
            continue
        if "n" not in each:
            last = -1
            continue
        if last < 0 or len(rows[at]) != len(rows[last]) or clash(each, letters[last]):
            start, score = at, 0.0
        # Rows count too, or a line of settings could outweigh a short table.
        score += 1 + each.count("n") if score else each.count("n") / 2
        last = at
        if score >= best_score:
            best, best_score = (start, at + 1), score
    return best


def clash(one: str, other: str) -> bool:
    """Whether two rows, by their `kinds`, cannot both be data of one table."""
    if one == other:
        return False
    pairs = [a + b for a, b in zip(one, other, strict=False)]
    return pairs.count("nw") + pairs.count("wn") >= max(1, pairs.count("nn"))
