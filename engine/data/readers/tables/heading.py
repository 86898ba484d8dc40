"""Where a table begins: which rows hold its names and its units, and which are only a title."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from engine.data.quantities.times import parse_time
from engine.data.readers.amounts import split_unit
from engine.data.readers.base import ReadOptions
from engine.data.readers.cells import Row, is_number
from engine.data.readers.tables.naming import aligned_names, group_spans, numbers_are_names
from engine.data.readers.tables.shape import Shape, extent, filled, kinds
from engine.data.readers.words import BELOW_LIMIT, NO_RESULT, RULE, UNITS, USUAL_NAME


@dataclass(frozen=True)
class Heading:
    """Places among the file's rows, from 0; None where there is no such row."""

    names: int | None
    units: int | None
    first: int


def find_heading(rows: Sequence[Row], shape: Shape | None, options: ReadOptions) -> Heading:
    """The heading as `options` give it, and otherwise as the rows suggest."""
    if options.names_row is not None:
        names = options.names_row - 1 if options.names_row else None
    elif shape is None:
        names = None if _are_amounts(rows[_fullest(rows) :]) else _fullest(rows)
    else:
        names = _names_row(rows, shape)
    if options.names_row is None and names is not None and names + 1 >= (options.first_row or 1e99):
        names = None
    if options.units_row is not None:
        units = options.units_row - 1 if options.units_row else None
    else:
        units = _units_row(rows, shape, names, options.first_row)
    if options.first_row:
        return Heading(names, units, options.first_row - 1)
    if names is None and units is None:
        return Heading(None, None, _top_of_data(rows, shape, options))
    first = max(names or 0, units or 0) + 1
    while first < len(rows) and all(map(RULE.fullmatch, filled(rows[first]))):
        first += 1
    if shape and len(shape.used) > 2 and first + 1 == shape.start and extent(rows[first]) == 1:
        first += kinds(rows[first]).startswith("w") and 0 in shape.numbers  # "End of header"
    return Heading(names, units, first)


def _fullest(rows: Sequence[Row]) -> int:
    counts = [len(filled(row)) for row in rows[:100]]
    return counts.index(max(counts))


def _are_amounts(rows: Sequence[Row]) -> bool:
    """Whether some column is like 12% from its very first row, so that none is left for names."""
    columns = zip(*filter(any, rows[:20]), strict=False)
    return any(cells[0] and split_unit(cells) for cells in columns)


def _top_of_data(rows: Sequence[Row], shape: Shape | None, options: ReadOptions) -> int:
    """The first data row of a table without names."""
    if shape is None:
        return _fullest(rows)
    top = shape.start
    for at in range(shape.start - 1, -1, -1):
        row = rows[at]
        whole = len(row) == shape.length and shape.cover(row) > 0.5 and not shape.is_comment(row)
        if (shape.fits(row) and extent(row) <= shape.length and (whole or at == top - 1)) or (
            whole and at == top - 1 and (options.names_row == 0 or "w" not in kinds(row))
        ):
            top = at
    return top


def _names_row(rows: Sequence[Row], shape: Shape) -> int | None:
    titles = [at for at in range(shape.start) if _is_title(rows[at], rows[at + 1], shape)]
    worded = [
        at
        for at in range(shape.start)
        if _could_name(rows[at], shape)
        and at not in titles
        and not (shape.is_comment(rows[at]) and at < max(titles, default=0))
    ]
    worded[1:] = [at for at in worded[1:] if not _is_spoilt_data(rows, at, shape)]
    top = _top_of_data(rows, shape, ReadOptions())
    between = rows[worded[-1] + 1 : top] if worded else []
    # Unless the table begins at the last row of words, that row may be part of a preamble.
    unbroken = all(len(row) == shape.length and filled(row) for row in between)
    if not worded or any(map(filled, between)):
        for at in (top - 1, top):
            below = rows[at + 1 : shape.stop]
            if at >= 0 and numbers_are_names(rows[at], below, shape, at == 0):
                return at
    if not worded:
        return None
    settings = sum("n" in kinds(row) and not shape.is_comment(row) for row in between)
    if settings > 1 and len(shape.used) <= 2 and len(shape.labels) <= 1 and not unbroken:
        return None  # a list of settings above bare numbers
    last = worded[-1]
    if shape.length == 1 and last and len(filled(rows[last - 1])) == len(filled(rows[last])) == 2:
        return None  # likewise
    names = _best_of_block(rows, shape, worded)
    return rows.index(rows[names])  # files joined end to end repeat their names


def _is_title(row: Row, following: Row, shape: Shape) -> bool:
    """Whether a row of words that a blank row parts from the rest reads as a sentence."""
    words = " ".join(row).split()
    if any(following) or 1 < len(filled(row)) < len(words):
        return False
    joining = any(word in ("of", "the", "for", "from", "and") for word in words[1:-1])
    return len(words) > 3 and (joining or len(filled(row)) > shape.length + 1)


def _is_spoilt_data(rows: Sequence[Row], at: int, shape: Shape) -> bool:
    """Whether a row with words for its numbers is data all the same, as "B, failed" is."""
    row = rows[at]
    letters = zip(shape.numbers, shape.under_numbers(row), strict=True)
    words = {row[place] for place, kind in letters if kind == "w"}
    above = rows[at - 1]
    in_table = len(above) == shape.length and "w" not in shape.under_numbers(above)
    in_table = in_table and shape.fits(above)
    if in_table and (len(row) != shape.length or "n" in shape.under_numbers(row)):
        return True
    if not words or len(row) != shape.length or _unit_share(list(words)) == 1:
        return False
    if 0 in shape.labels and is_number(row[0]):
        return True  # as the 0 above 1 nM is
    if USUAL_NAME.fullmatch(filled(row)[0]) or min(map(len, words)) == 1:
        return False
    if any(map(BELOW_LIMIT.fullmatch, words)):
        return True
    if all(map(NO_RESULT.fullmatch, words)) or (in_table and len(words) == 1):
        return True
    run = [each for each in rows[shape.start : shape.stop] if len(each) == shape.length]
    return bool(shape.labels) and all(
        _mask(row[place]) in {_mask(each[place]) for each in run} for place in shape.labels
    )


def _mask(label: str) -> str:
    """What labels of one series have in common: S1 and S12, or A and B."""
    return "A" if len(label) == 1 and label.isupper() else re.sub("[0-9]+", "0", label)


def _could_name(row: Row, shape: Shape) -> bool:
    cells = aligned_names(row, shape)
    letters = shape.under_numbers(cells)
    if group_spans(cells, shape):
        return True
    if letters.count("w") < max(1, letters.count("n")) or all(map(RULE.fullmatch, filled(cells))):
        return False
    if len(shape.used) == 2 and (letters.count("n") or filled(cells)[0].endswith((":", "="))):
        return False  # a setting and its value
    if cells[0].endswith("=") or (shape.length == 1 and re.search(r":(\t|$| [-\d.]+$)", row[0])):
        return False  # likewise
    if len(filled(cells)) == 2 and ":" in filled(cells)[1] and parse_time(filled(cells)[1]):
        return False  # likewise
    if shape.is_comment(row) and len(cells) != shape.length:
        return False
    # An index column often has no name.
    enough = shape.cover(cells) > 0.5 or (not cells[0] and shape.cover(cells) == 0.5)
    return enough and extent(cells) <= 2 * shape.length + 4


def _best_of_block(rows: Sequence[Row], shape: Shape, worded: list[int]) -> int:
    """Of the rows of words that stand together above the data, the one that names the columns."""
    block = [worded[-1]]
    if block[0] - 2 in worded and _only_units(rows[block[0]]) and not any(rows[block[0] - 1]):
        block.insert(0, block[0] - 2)
    while block[0] - 1 in worded and len(block) < 4:
        block.insert(0, block[0] - 1)

    def merit(at: int) -> tuple[object, ...]:
        cells = aligned_names(rows[at], shape)
        distinct = len(set(filled(cells[: shape.length])) - {"#"})
        # Two cells above two names are more likely a setting than names above a remark.
        plain = not shape.is_comment(rows[at])
        place = at if len(shape.used) <= 2 or not plain else -at
        like_units = at > block[0] and _unit_share(cells) == 1
        over_names = at < block[-1] and bool(group_spans(cells, shape))
        return (not like_units, not over_names, len(cells) <= shape.length, plain, distinct, place)

    return max(block, key=merit)


def _units_row(
    rows: Sequence[Row], shape: Shape | None, names: int | None, first_row: int | None
) -> int | None:
    if shape is None or names is None or names + 2 >= (first_row or len(rows) + 1):
        return None
    row = rows[names + 1]
    if not any(row) and _only_units(rows[names + 2]) and names + 3 < (first_row or len(rows)):
        return names + 2
    letters = shape.under_numbers(row)
    if not filled(row) or "n" in letters or all(map(RULE.fullmatch, filled(row))):
        return None
    if shape.is_comment(row) and row[0] != "%" and _unit_share(aligned_names(row, shape)) < 0.5:
        return None
    if _is_spoilt_data(rows, names + 1, shape):
        return None
    if letters.count("w") > 2 and 0 in shape.labels and not row[0]:
        return names + 1  # a row of data would have its label
    labels = [row[at] for at in shape.labels if at < len(row) and row[at]]
    if all(map(UNITS.fullmatch, labels)):
        if "w" in letters and (len(filled(row)) > 1 or not row[0]):
            return names + 1
        # A row of dashes is empty data if it has a label, or if other rows have dashes too.
        return names + 1 if _unit_share(row) == 1 and (not labels or "w" in letters) else None
    units = [row[at] for at in shape.numbers if at < len(row) and row[at]]
    return names + 1 if "w" in letters and _unit_share(units) >= 0.5 else None


def _only_units(row: Row) -> bool:
    return _unit_share(row) == 1 and set(kinds(row).strip()) <= {"w", " "}


def _unit_share(row: Row) -> float:
    cells = filled(row)
    return sum(bool(UNITS.fullmatch(cell)) for cell in cells) / max(1, len(cells))
