"""Microplates: grids of wells, and readings that run across the page."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from string import ascii_uppercase

from engine.data.quantities.times import parse_time
from engine.data.readers.cells import Row, is_missing, is_number
from engine.data.readers.layout.stacked import Block
from engine.data.readers.layout.titles import title_above
from engine.data.readers.tables.shape import extent, filled, kinds

KEYS = ("well", "row", "column")
_SIZES = {6: 4, 8: 6, 12: 8, 24: 16, 48: 32}  # a whole plate's rows, by its columns
_LETTERS = (*ascii_uppercase, "AA", "AB", "AC", "AD", "AE", "AF")
_FEWEST_WELLS = 24
_THIRD_COLUMNS = frozenset(["3", "03", "6", "06", "9", "09", "12"])  # every grid has one
_WELL = re.compile(r"[A-P]0?([1-9]|1\d|2[0-4])")
_TIME = re.compile(r"(time|zeit|temps)\b", re.IGNORECASE)
_NO_NAME = re.compile(r"\W*|rows?|wells?|(row|well) ?[/\\] ?col\w*", re.IGNORECASE)

Well = tuple[int, int]  # its row from 0, and its column from 1


@dataclass(frozen=True)
class Grid:
    """One value for each well. Several grids share a `block` where a plate's row has several."""

    block: Block
    name: str
    cells: dict[Well, str]
    labelled: bool = True

    @property
    def is_empty(self) -> bool:
        return all(map(is_missing, self.cells.values()))

    @property
    def has_numbers(self) -> bool:
        cells = [cell for cell in self.cells.values() if not is_missing(cell)]
        return 2 * sum(map(is_number, cells)) > len(cells)


def find_grids(rows: Sequence[Row]) -> list[Grid]:
    """The grids that have their columns' numbers above them."""
    grids: list[Grid] = []
    for at, row in enumerate(rows[:-1]):
        if not 3 <= len(row) <= 400 or _THIRD_COLUMNS.isdisjoint(row):
            continue
        for left, numbers in _counts(row):
            if any(g.block.top < at < g.block.bottom and left < g.block.right for g in grids[-9:]):
                continue  # a layout may number its samples 1, 2, 3
            floor = max((g.block.bottom for g in grids if g.block.bottom <= at), default=0)
            strip = [
                each[max(0, left - 1) : left + len(numbers)]
                for each in rows[max(floor, at - 20) : at + 1]
            ]
            title = title_above(strip, len(strip) - 1) or title_above(rows, at, floor)
            grids += _lettered(rows, at, left, numbers, title) or _unlettered(
                rows, at, left, numbers
            )
    return grids


def bare_grid(rows: Sequence[Row], block: Block) -> Grid | None:
    """The block as a grid, if it has the size of a plate and nothing but readings."""
    body = [row[block.left : block.right] for row in rows[block.top : block.bottom]]
    cells = (
        {(r, c + 1): cell for r, row in enumerate(body) for c, cell in enumerate(row)}
        if len(body) <= 32
        else {}
    )
    grid = Grid(block, block.title, cells, labelled=False)
    if _SIZES.get(block.right - block.left) != len(body) or not grid.has_numbers:
        return None
    return grid if all(is_number(cell) or is_missing(cell) for cell in body[0]) else None


def _counts(row: Row) -> Iterator[tuple[int, range]]:
    """Each stretch of cells that count upwards, as 1, 2, 3 do, and where it begins."""
    start = 0
    for at in range(1, len(row) + 1):
        both = row[at - 1 : at + 1]
        if len(both) == 2 and all(map(_is_count, both)) and int(both[1]) == int(both[0]) + 1:
            continue
        if at - start >= 3 and int(row[at - 1]) <= 48:
            yield start, range(int(row[start]), int(row[at - 1]) + 1)
        start = at


def _is_count(cell: str) -> bool:
    return cell.isdecimal() and len(cell) < 3 and int(cell) > 0


def _cell(rows: Sequence[Row], at: int, place: int) -> str:
    return rows[at][place] if at < len(rows) and 0 <= place < len(rows[at]) else ""


def _lettered(rows: Sequence[Row], top: int, left: int, numbers: range, title: str) -> list[Grid]:
    """Rows A, B, C and so on, each of one line or of several that are named at their right."""
    # With spaces between the cells, the empty corner is lost.
    shift = int(left == 0)
    left += shift
    right = left + len(numbers)
    start = top + 1 if any(rows[top + 1]) else top + 2
    first = _cell(rows, start, left - 1).upper()
    if first not in _LETTERS[:8]:
        return []
    offset = _LETTERS.index(first)
    # A row of several lines has its letter in the first, or in a cell merged over them all.
    following = (n for n in range(1, 40) if _cell(rows, start + n, left - 1) not in ("", first))
    lines = next(following, 1) if _cell(rows, start, left - 1) == first else 1
    count = 0
    for letter in _LETTERS[offset:]:
        # Past Z, some readers go on with AA and others with a.
        if _cell(rows, start + count * lines, left - 1).upper() not in (letter, letter[-1]):
            break
        count += 1
    if count < 2 or count * len(numbers) < _FEWEST_WELLS:
        return []
    bottom = min(len(rows), start + count * lines)
    if shift and any(len(row) < right or extent(row) < 2 for row in rows[start:bottom]):
        return []  # which wells are empty cannot be known
    corner = "" if shift or _NO_NAME.fullmatch(rows[top][left - 1]) else rows[top][left - 1]
    beside = not _cell(rows, top, right) and not _is_count(_cell(rows, top, right + 1))
    names = [_cell(rows, start + line, right) if beside else "" for line in range(lines)]
    named = bool(names[0]) and names[0] == _cell(rows, start + lines, right)
    block = Block(top, bottom, left - 1, right + (named or (beside and lines > 1)), title or corner)
    grids = []
    for line, name in enumerate(names):
        cells = {
            (offset + r, number): _cell(rows, start + r * lines + line, left + c)
            for r in range(count)
            for c, number in enumerate(numbers)
        }
        grids.append(Grid(block, (name if named else "") or corner or title, cells))
    return grids


def _unlettered(rows: Sequence[Row], top: int, left: int, numbers: range) -> list[Grid]:
    """Whole plates with no letters, as SoftMax writes: one, or one for each time at their left."""
    count, right = _SIZES.get(len(numbers), 0), left + len(numbers)
    grids: list[Grid] = []
    first = top + 1
    while count and numbers[0] == 1 and left:
        body = range(first, first + count)
        cells = {
            (r - first, c - left + 1): _cell(rows, r, c) for r in body for c in range(left, right)
        }
        margin = any(_cell(rows, r, c) for r in body[1:] for c in (0, left - 1))
        ended = not any(_cell(rows, body.stop, c) for c in range(left, right))
        time = _cell(rows, first, 0) if parse_time(_cell(rows, first, 0)) else ""
        if margin or not ended or body.stop > len(rows) or not any(cells.values()):
            break
        if grids and not time:
            break
        block = Block(first if grids else top, body.stop, left, right)
        above = filled(rows[top - 1]) if top else []
        title = " ".join(above[1:2]) if above and above[0].endswith(":") else title_above(rows, top)
        grids.append(Grid(replace(block, left=0) if left <= 2 else block, time or title, cells))
        first = body.stop + 1
    return grids


def listed_grids(rows: Sequence[Row]) -> list[Grid]:
    """Wells named across a row, with a line beneath for each thing that was measured once."""
    grids: list[Grid] = []
    for top, row in enumerate(rows):
        left = next((at for at, cell in enumerate(row[:4]) if _WELL.fullmatch(cell)), 0)
        wells = row[left : extent(row)] if left else []
        if len(wells) < _FEWEST_WELLS or not all(map(_WELL.fullmatch, wells)):
            continue
        body = list(takewhile(lambda each: len(filled(each)) > 1, rows[top + 1 : top + 50]))
        names = [" ".join(filled(each[:left])) for each in body]
        by_name = row[left - 1].lower() == "well" and all(re.match(r"[^\W\d]", n) for n in names)
        again = any(kinds(each)[left:].strip()[:3] == "nnn" for each in rows[top + 3 : top + 4])
        if body and (by_name or (len(body) == 1 and not again and not _TIME.match(row[0]))):
            block = Block(top, top + 1 + len(body), 0, left + len(wells))
            places = [(_LETTERS.index(well[0]), int(well[1:])) for well in wells]
            for at, name in enumerate(names, top + 1):
                cells = {well: _cell(rows, at, left + n) for n, well in enumerate(places)}
                grids.append(Grid(block, name if by_name else "", cells))
    return grids


def plates_of(grids: Sequence[Grid]) -> list[list[Grid]]:
    """The grids that make each table: a series for each run of times, and all others together."""
    series: list[list[Grid]] = []
    seen: Counter[str] = Counter()
    for grid in grids:
        if time := _time_in(grid.name):
            series += [[]] if seen[time] == len(series) else []
            series[seen[time]].append(grid)
            seen[time] += 1
    series = [each for each in series if len(each) > 2]
    timed = {id(grid) for each in series for grid in each}
    rest = [grid for grid in grids if id(grid) not in timed and not grid.is_empty]
    return [*series, rest] if rest else series


def has_a_row_a_well(grids: Sequence[Grid]) -> bool:
    return len(grids) < 3 or not all(_time_in(grid.name) for grid in grids)


def plate_rows(grids: Sequence[Grid]) -> list[Row]:
    """Names, then a row a well; or, if the grids are named by their times, a row a time."""
    wells = sorted({well for grid in grids for well in grid.cells})
    labels = [f"{_LETTERS[row]}{column}" for row, column in wells]
    times = [_time_in(grid.name) for grid in grids]
    if not has_a_row_a_well(grids):
        readings = ([grid.cells.get(well, "") for well in wells] for grid in grids)
        return [["Time", *labels], *([t, *cells] for t, cells in zip(times, readings, strict=True))]
    names = [grid.name or ("value" if grid.has_numbers else "layout") for grid in grids]
    return [
        [*KEYS, *names],
        *(
            [label, _LETTERS[well[0]], str(well[1]), *(grid.cells.get(well, "") for grid in grids)]
            for label, well in zip(labels, wells, strict=True)
        ),
    ]


def _time_in(name: str) -> str:
    """The time in "0:05:00" or in "Cycle 2 (0 h 5 min)"."""
    inner = re.sub(r".*\((.*)\).*", r"\1", name).strip()
    return inner if parse_time(inner) else ""


def with_times_down(rows: Sequence[Row]) -> list[Row] | None:
    """A row of times above a row for each well, turned so that each is a column."""
    for at, row in enumerate(rows[:8]):
        lead = next((place for place, cell in enumerate(row[:4]) if _TIME.match(cell)), None)
        stop = extent(row)
        if lead is None:
            continue
        start = next((place for place in range(lead + 1, stop) if row[place]), stop)
        wells = [each for each in rows[at + 1 :] if _WELL.fullmatch("".join(filled(each)[:1]))]
        timed = all(is_number(cell) or parse_time(cell) for cell in row[start:stop])
        if timed and stop - start > 2 and len(wells) > 1:
            others = [each for each in rows[at + 1 :] if any(each[:start]) and any(each[start:])]
            names = [row[lead], *(filled(each)[0] for each in others)]
            return [names, *transposed([each[start:stop] for each in (row, *others)])]
    return None


def transposed(rows: Sequence[Row]) -> list[Row]:
    width = max(map(extent, rows), default=0)
    return [[_cell(rows, at, place) for at in range(len(rows))] for place in range(width)]
