"""Where a table begins: which rows hold its names and its units, and which are only a title."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from engine.data.names import unique_name
from engine.data.readers.base import ReadOptions
from engine.data.readers.cells import is_number, parse_number
from engine.data.readers.shape import COMMENT, Shape, extent, filled, kinds
from engine.data.readers.splitting import Row

_UNIT = (
    r"[fpnuµμmcdkMG]?(?:s|m|g|l|L|M|V|A|W|J|N|K|Pa|Hz|mol|eV|Da|bar|Ω|[Oo]hm|S|F|T|bps|bit|B|U)"
    r"|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?|years?|deg|rad|°[CF]?|℃|%|‰|Å|dB|px|fps"
    r"|pp[mbt]|rpm|cp[ms]|counts?|a\.?u\.?|A\.?U\.?|R[FL]?U|OD|Abs|psi|atm|units?|1"
)
_UNITS = re.compile(rf"[(\[].*[)\]]|[-–—]+|(?:{_UNIT})(?:[ /*·.^⁻²³¹\d-]+(?:{_UNIT})?)*")
_RULE = re.compile(r"[-=_:+*]{3,}")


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
        names = _fullest(rows)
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
    while first < len(rows) and all(map(_RULE.fullmatch, filled(rows[first]))):
        first += 1
    return Heading(names, units, first)


def _fullest(rows: Sequence[Row]) -> int:
    counts = [len(filled(row)) for row in rows[:100]]
    return counts.index(max(counts))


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
    worded = [at for at in range(shape.start) if _could_name(rows[at], shape)]
    top = _top_of_data(rows, shape, ReadOptions())
    if not worded or (worded[-1] < top - 1 and any(map(filled, rows[worded[-1] + 1 : top]))):
        # Names may be numbers too: wavelengths, years, doses.
        for at in (top - 1, top):
            if at >= 0 and _numbers_name(rows[at], rows[at + 1 : shape.stop], shape, at == 0):
                return at
    if not worded:
        return None
    nearest = worded[-1]
    between = [row for row in rows[nearest + 1 : top] if filled(row)]
    if (
        sum("n" in kinds(row) and not shape.is_comment(row) for row in between)
        > 1
        >= len(shape.labels)
        and len(shape.used) <= 2
    ):
        return None  # a list of settings above bare numbers
    names = _best_of_block(rows, shape, worded)
    return rows.index(rows[names])  # files joined end to end repeat their names


def _could_name(row: Row, shape: Shape) -> bool:
    cells = aligned_names(row, shape)
    letters = shape.under_numbers(cells)
    if letters.count("w") < max(1, letters.count("n")) or all(map(_RULE.fullmatch, filled(cells))):
        return False
    if len(shape.used) == 2 and (letters.count("n") or filled(cells)[0].endswith((":", "="))):
        return False  # a setting and its value
    if shape.is_comment(row) and len(cells) != shape.length:
        return False
    # An index column often has no name.
    enough = shape.cover(cells) > 0.5 or (not cells[0] and shape.cover(cells) == 0.5)
    return enough and extent(cells) <= 2 * shape.length + 4


def _best_of_block(rows: Sequence[Row], shape: Shape, worded: list[int]) -> int:
    """Of the rows of words that stand together above the data, the one that names the columns."""
    block = [worded[-1]]
    while block[0] - 1 in worded and len(block) < 4:
        block.insert(0, block[0] - 1)
    below = rows[shape.start : shape.stop]

    def merit(at: int) -> tuple[object, ...]:
        cells = aligned_names(rows[at], shape)
        seen = any(
            c < len(cells) and cells[c] == row[c] != ""
            for c in shape.labels
            for row in below
            if c < len(row)
        )
        distinct = len(set(filled(cells[: shape.length])))
        # Two cells above two names are more likely a setting than names above a remark.
        place = at if len(shape.used) <= 2 else -at
        plain = not shape.is_comment(rows[at])
        like_units = at > block[0] and _unit_share(cells) == 1
        return (not seen, not like_units, len(cells) <= shape.length, plain, distinct, place)

    return max(block, key=merit)


def _numbers_name(row: Row, below: Sequence[Row], shape: Shape, on_top: bool) -> bool:
    """Whether a row that holds numbers is unlike the data, and orderly as names are."""
    letters = shape.under_numbers(row)
    places = [at for at, kind in zip(shape.numbers, letters, strict=True) if kind == "n"]
    values = [_value(row[at]) for at in places]
    steps = [b - a for a, b in pairwise(values)]
    below = [each for each in below if len(each) >= len(row) and filled(each)][:50]
    if not values or not below or shape.cover(row) < 0.5 or shape.is_comment(row):
        return False
    if not (all(step > 0 for step in steps) or all(step < 0 for step in steps)):
        return False
    if letters.lstrip().startswith("w"):
        return len(values) > 1 or on_top
    if len(values) < (2 if shape.labels else 3) or len(below) < 2:
        return False
    if not row[shape.used[0]] and all(each[shape.used[0]] for each in below):
        return True
    columns = [[_value(each[at]) for each in below if is_number(each[at])] or [0] for at in places]
    apart = [
        not 2 * min(column) - max(column) <= value <= 2 * max(column) - min(column)
        for value, column in zip(values, columns, strict=True)
    ]
    fractions = [sum(cell % 1 != 0 for cell in column) > len(column) / 2 for column in columns]
    round_names = all(value % 1 == 0 for value in values) and all(fractions) and len(values) > 2
    return (
        round_names
        or (sum(apart) >= 0.9 * len(apart) and len(below) > 3)
        or (all(apart) and bool(shape.labels) and all(value % 1 == 0 for value in values))
    )


def _value(cell: str) -> float:
    number = parse_number(cell, "point" if "." in cell else "comma")
    return 0.0 if number is None else number


def _units_row(
    rows: Sequence[Row], shape: Shape | None, names: int | None, first_row: int | None
) -> int | None:
    if shape is None or names is None or names + 2 >= (first_row or len(rows) + 1):
        return None
    row = rows[names + 1]
    letters = shape.under_numbers(row)
    if not filled(row) or "n" in letters or all(map(_RULE.fullmatch, filled(row))):
        return None
    if shape.is_comment(row) and len(filled(row)) == 1 and row[0] != "%":
        return None
    labels = [row[at] for at in shape.labels if at < len(row) and row[at]]
    if all(map(_UNITS.fullmatch, labels)):
        if "w" in letters and (len(filled(row)) > 1 or not row[0]):
            return names + 1
        # A row of dashes is empty data if it has a label, or if other rows have dashes too.
        return names + 1 if _unit_share(row) == 1 and (not labels or "w" in letters) else None
    units = [row[at] for at in shape.numbers if at < len(row) and row[at]]
    return names + 1 if "w" in letters and _unit_share(units) >= 0.5 else None


def _unit_share(row: Row) -> float:
    cells = filled(row)
    return sum(bool(_UNITS.fullmatch(cell)) for cell in cells) / max(1, len(cells))


def aligned_names(row: Row, shape: Shape | None) -> Row:
    """The cells of a row of names, each above its column."""
    if shape is None or not filled(row):
        return row
    marked = COMMENT.match(row[0])
    if len(row) == shape.length + 1 and row[-1] and (marked or row[0].endswith(":")):
        return row[1:]  # "# x y", "Data: y x"
    if marked and row[0].startswith("#") and row[0][marked.end() :].strip():
        if not row[0][marked.end() :].strip().startswith("of "):
            return [row[0][marked.end() :].strip(), *row[1:]]
    return row


def column_names(rows: Sequence[Row], heading: Heading, shape: Shape | None) -> list[str]:
    """The names as written, "" where there is none. Repeated ones take their group's name."""
    if heading.names is None:
        return []
    names = [" ".join(cell.split()) for cell in aligned_names(rows[heading.names], shape)]
    above = rows[heading.names - 1] if heading.names else []
    if len(filled(above)) > 1 and len(above) == len(names) and len(set(names)) < len(names):
        group, grouped = "", []
        for title, name in zip(above, names, strict=True):
            group = title or group
            grouped.append(f"{group} {name}".strip() if name and names.count(name) > 1 else name)
        return grouped
    return names


def column_units(rows: Sequence[Row], heading: Heading, shape: Shape | None) -> list[str]:
    if heading.units is None:
        return []
    units = [cell.strip("-–— ") and cell for cell in aligned_names(rows[heading.units], shape)]
    return [
        unit[1:-1].strip("-") if unit[:1] + unit[-1:] in ("()", "[]") else unit for unit in units
    ]


def distinct(names: Sequence[str]) -> list[str]:
    """The names, with repeats numbered."""
    taken: set[str] = set()
    kept = []
    for name in names:
        kept.append(unique_name(name, taken) if name in taken else name)
        taken.add(kept[-1])
    return kept
