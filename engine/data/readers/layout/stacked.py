"""Tables that lie one under another."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

from engine.data.quantities.times import is_time, parse_time
from engine.data.readers.cells import Row, is_number, parse_number
from engine.data.readers.layout.titles import title_above
from engine.data.readers.tables.shape import SURE_COMMENT, clash, extent, filled, kinds
from engine.data.readers.words import NO_RESULT, UNITS, USUAL_NAME

_PAGE = re.compile(r"\b(page|seite|continued)\b", re.IGNORECASE)
_SETTING = re.compile(
    r"(instrument|device|software|application|version|user|operator|protocol|file)\b", re.IGNORECASE
)
_ALL_NUMBERS = re.compile(r"(?:-?\d++(?:[.,]\d++)?(?:[eE][-+]\d\d)?(?:\n(?!$)|$))++")
_LONGEST_REMARK = 4  # rows; more between two runs of numbers are a heading of their own


@dataclass(frozen=True)
class Block:
    """A table's rows `top:bottom`, with its heading, and its columns `left:right`, from 0.

    `borrowed` is the heading of an earlier table, where this one has only a title.
    """

    top: int
    bottom: int
    left: int
    right: int
    title: str = ""
    borrowed: range = range(0)

    @property
    def places(self) -> list[int]:
        return [*self.borrowed, *range(self.top, self.bottom)]


@dataclass
class _Run:
    """Rows of data `first:bottom`, under the heading `top:first`, which may be empty."""

    top: int
    first: int
    bottom: int
    title: str
    borrowed: range = range(0)


@lru_cache(maxsize=1 << 16)
def _is_amount(cell: str) -> bool:
    return cell[0].isdecimal() and bool(UNITS.fullmatch(cell.lstrip("0123456789.,").strip()))


def _letters(row: Row) -> str:
    """As `kinds`, but a time or an amount counts as a number, and a comment holds none."""
    if len(row) < 60 and _ALL_NUMBERS.fullmatch("\n".join(row)):  # most rows, found quickly
        return "n" * len(row)
    letters = kinds(row).rstrip()
    if letters and SURE_COMMENT.match(row[0]):
        return letters.replace("n", "w")
    if "w" not in letters:
        return letters
    return "".join(
        "n" if k == "w" and (is_time(c) or _is_amount(c)) else k
        for k, c in zip(letters, row, strict=False)
    )


class Strip:
    """Rows in which tables lie one under another."""

    def __init__(self, rows: Sequence[Row], tick: Callable[[], object] = tuple) -> None:
        self.rows = rows
        self.letters: list[str] = []
        for at in range(0, len(rows), 2000):
            tick()
            self.letters += map(_letters, rows[at : at + 2000])

    def blocks(self) -> list[Block]:
        tables: list[_Run] = []
        for first, bottom in self._runs():
            run = self._headed(first, bottom, tables[-1].bottom if tables else 0)
            earlier = (each.bottom for each in tables[::-1] if self._is_table(each))
            run.title = title_above(self.rows, run.top, next(earlier, 0))
            if tables and self._continues(tables[-1], run):
                tables[-1].bottom = bottom
                continue
            if tables and not self._is_table(tables[-1]):
                tables.pop()
            if run.top < run.first or self._is_table(run):
                tables.append(run)
        tables = list(filter(self._is_table, tables))
        tables = sorted([*tables, *self._lists_of_labels(tables)], key=lambda run: run.top)
        ceilings = [*map(self._title_row, tables[1:]), len(self.rows) + 1]
        return [self._block(run, ceiling) for run, ceiling in zip(tables, ceilings, strict=False)]

    def _title_row(self, run: _Run) -> int:
        above = range(max(0, run.top - 3), run.top)
        return next((at for at in above if filled(self.rows[at]) == [run.title]), run.top)

    def _block(self, run: _Run, ceiling: int) -> Block:
        """Rows that follow without a gap are left for the table's own rules on totals and notes."""
        end = run.bottom
        while end < min(ceiling, len(self.rows)) and self._may_follow(end, run.bottom - 1):
            end += 1
        bottom = end if end < ceiling else run.bottom
        right = max(map(extent, self.rows[run.top : bottom]))
        return Block(run.top, bottom, 0, right, run.title, run.borrowed)

    def _may_follow(self, at: int, last: int) -> bool:
        """Whether a row has at most one word where the table's `last` row has none."""
        pairs = zip(self.rows[at], self.letters[at], self.letters[last].ljust(60), strict=False)
        words = [c for c, mine, its in pairs if mine == "w" != its and not NO_RESULT.fullmatch(c)]
        return bool(self.letters[at]) and len(set(words)) < 2

    def _runs(self) -> Iterator[tuple[int, int]]:
        """Neighbouring rows that have numbers in the same columns."""
        first = None
        for at, letters in enumerate([*self.letters, ""]):
            if first is not None and ("n" not in letters or clash(letters, self.letters[at - 1])):
                yield first, at
                first = None
            if first is None and "n" in letters:
                first = at

    def _headed(self, first: int, bottom: int, floor: int) -> _Run:
        """The run with the rows of words that stand over its numbers."""
        top = first
        at = first - 1
        while at >= floor and first - at <= 2 and len(filled(self.rows[at])) < 2:
            at -= 1  # a blank row, or a line such as "End of header"
        while at >= floor and first - at <= 5 and self._names(at, first):
            top, at = at, at - 1
        if top == first and bottom - first > 1 and self._names_by_number(first):
            first += 1
        return _Run(top, first, bottom, "")

    def _names(self, at: int, first: int) -> bool:
        row, data = kinds(self.rows[at]).ljust(60), self.letters[first]
        over = [row[place] for place, kind in enumerate(data) if kind == "n"]
        cells = filled(self.rows[at])
        if len(cells) < 2 or all(map(NO_RESULT.fullmatch, cells)):
            return False
        if row[0] == "w" and data[0] == " " and self.letters[at + 1].startswith(" w"):
            return False  # the title of an indented table
        if cells[0].endswith((":", "=")):
            return row.count("w") == len(cells) == len(data) + 1  # "Data: y x"
        if SURE_COMMENT.match(cells[0]) and len(cells) - len(data) not in (0, 1):
            return cells[0] == "#" and len(self.rows[at]) == len(self.rows[first])
        return over.count("w") > over.count("n") and 3 * len(cells) > len(data.replace(" ", ""))

    def _names_by_number(self, at: int) -> bool:
        """Whether the row is like "Dose, 1, 10, 100" above a column of numbers."""
        mine, next_ = (self.letters[at + step] for step in (0, 1))
        lead = len(next_) - len(next_.lstrip())
        return next_[lead] == "n" and mine[lead : lead + 1] in ("w", " ") and "n" in mine

    def _continues(self, table: _Run, run: _Run) -> bool:
        rows, last = self.rows, table.bottom - 1
        ours, theirs = self.letters[last], self.letters[run.first]
        width = max(extent(rows[at]) for at in (table.top, table.first, last))
        if run.first == table.bottom:
            alike = len(rows[last]) == len(rows[run.first]) and len(ours) == len(theirs)
            return alike and self._may_follow(run.first, last)
        between = self.letters[table.bottom : run.first]
        if clash(ours, theirs) or extent(rows[run.first]) > width:
            return False
        if not any(between):
            return len(rows[last]) == len(rows[run.first])
        if run.top == run.first:
            return self._goes_on_unheaded(table, run)
        names, earlier = filled(rows[run.top]), filled(rows[table.top])
        if names == earlier:
            if run.title:
                return bool(_PAGE.search(run.title))
            return all(between) or not self._restarts(table, run)
        if names[0] == earlier[0] or len(ours) != len(theirs):
            return False
        # Otherwise it may be a row of data with words for its numbers, such as "Bo, ill".
        lone_number = ours.count("n") == 1 and not run.title and self._is_table(table)
        return run.top == table.bottom or lone_number

    def _goes_on_unheaded(self, table: _Run, run: _Run) -> bool:
        ours, theirs = self.letters[table.bottom - 1], self.letters[run.first]
        between = self.letters[table.bottom : run.first]
        remarks = [at for at in range(table.bottom, run.first) if self.letters[at]]
        if all(between) and all(SURE_COMMENT.match(self.rows[at][0]) for at in remarks):
            return True
        numbered = any("n" in self.letters[at] for at in remarks)
        if (numbered or len(remarks) > _LONGEST_REMARK) and not all(between):
            return False
        if len(ours) != len(theirs) and not all(between):
            return False
        if run.title and ours.lstrip().startswith("n") and self._restarts(table, run):
            heading = table.borrowed or range(table.top, table.first)
            subtitles = [at for at in heading[1:] if len(filled(self.rows[at])) == 1]
            if subtitles and not table.borrowed:  # the first run's title stands under the names
                table.title = filled(self.rows[subtitles[-1]])[0]
            run.borrowed = heading
            return False
        return True

    def _restarts(self, table: _Run, run: _Run) -> bool:
        """Whether the first column begins again, and no label tells the two runs apart."""
        start, end, again = (
            filled(self.rows[at]) for at in (table.first, table.bottom - 1, run.first)
        )
        if any(a != b and not is_number(a) for a, b in zip(start[1:], again[1:], strict=False)):
            return False
        a, b, c = (position(cells[0]) for cells in (start, end, again))
        return start[0] == again[0] or (c - b) * (b - a) < 0

    def _is_table(self, run: _Run) -> bool:
        body = [each for each in self.letters[run.first : run.bottom][:50] if each]
        cells = "".join(body).replace(" ", "")
        if len(body) < 2 or filled(self.rows[run.first])[0].endswith((":", "=")):
            return False
        if run.top == run.first and not run.borrowed:
            wide = cells.count("n") >= 2 * len(body)
            return cells.count("n") > 0.6 * len(cells) and len(body) >= (3 if wide else 10)
        if sum("n" in kinds(row) for row in self.rows[run.first : run.bottom][:1000]) < 2:
            return False  # only times
        numbered = sum("n" in each for each in body)
        if body[0].lstrip().startswith("n") or cells.count("n") > 2 * len(body) > 6:
            return numbered >= 0.7 * len(body)
        # Labels with a number or two may as well be a stretch in a list of settings.
        before, after = (
            filled(self.rows[at]) if 0 <= at < len(self.rows) else []
            for at in (run.top - 1, run.bottom)
        )
        heading = self.rows[run.top : run.first]
        titled = len(before) < max(2, len(filled(self.rows[run.top]))) or before[0].endswith(":")
        name = filled(self.rows[run.top])[:1]
        again = any(filled(row)[:1] == name for row in self.rows[max(0, run.top - 500) : run.top])
        usual = bool(USUAL_NAME.fullmatch(name[0]))
        apart = (titled or (usual and again)) and (len(after) < 2 or after[:1] == name)
        heading = heading or [[]]
        units = all(UNITS.fullmatch(cell) for row in heading[1:] for cell in filled(row)[1:])
        plain = (units or extent(heading[-1]) > 2) and not any(map(_is_setting, heading))
        unbroken = len(body) > 8 or len(body) == run.bottom - run.first
        return apart and plain and unbroken and numbered >= 0.9 * len(body)

    def _lists_of_labels(self, tables: Sequence[_Run]) -> Iterator[_Run]:
        """Tables with no numbers, such as a list of samples: full rows between blank ones."""
        places = range(len(self.rows))
        for has_cells, stretch in groupby(places, lambda at: bool(self.letters[at])):
            rows = list(stretch)
            if not has_cells or any(t.top <= rows[-1] and rows[0] < t.bottom for t in tables):
                continue
            rows = rows[len(filled(self.rows[rows[0]])) == 1 :]
            names = filled(self.rows[rows[0]]) if len(rows) > 2 else []
            alike = len({self.letters[at] for at in rows}) == 1 and len(set(names)) == len(names)
            named = len(names) > 1 and any(map(USUAL_NAME.fullmatch, names))
            if alike and named and "n" not in self.letters[rows[0]]:
                yield _Run(rows[0], rows[1], rows[-1] + 1, title_above(self.rows, rows[0]))


def _is_setting(row: Row) -> bool:
    cells = filled(row)
    named = len(cells) == 2 and _SETTING.match(cells[0])
    return bool(named) or any(is_time(cell) or cell.endswith(":") for cell in cells)


def position(cell: str) -> float:
    time = parse_time(cell)
    number = time.seconds if time else parse_number(cell, "comma" if "," in cell else "point")
    return float("nan") if number is None else number
