"""Columns' names and units, from the rows that hold them."""

from collections.abc import Sequence
from itertools import pairwise

from engine.data.names import unique_name
from engine.data.readers.cells import Row, is_number, parse_number
from engine.data.readers.tables.shape import COMMENT, Shape, extent, filled, kinds
from engine.data.readers.words import USUAL_NAME


def aligned_names(row: Row, shape: Shape | None) -> Row:
    """The cells of a row of names, each above its column."""
    if shape is None or not filled(row):
        return row
    marked = COMMENT.fullmatch(row[0])
    if len(row) == shape.length + 1 and row[-1] and (marked or row[0].endswith(":")):
        return row[1:]  # "# x y", "Data: y x"
    if row[0] and extent(row) > shape.length == len(filled(row)):
        row = filled(row)  # padded with further tabs
    bare = row[0].lstrip("#").strip()
    return [bare, *row[1:]] if bare and not bare.startswith("of ") else row  # "# of votes"


def column_names(rows: Sequence[Row], at: int | None, shape: Shape | None) -> list[str]:
    """The names as written, "" where there is none. Repeated ones take their group's name."""
    if at is None:
        return []
    names = [" ".join(cell.split()) for cell in aligned_names(rows[at], shape)]
    above = rows[at - 1] if at else []
    above = [] if above and above[0].endswith("=") else above  # a setting
    if len(filled(above)) > 1 and len(above) == len(names) and len(set(names)) < len(names):
        group, grouped = "", []
        for title, name in zip(_at_group_starts(above, names), names, strict=True):
            group = title or group
            repeated = name and names.count(name) > 1
            grouped.append(f"{group} {name}".strip() if repeated else name or title)
        return grouped
    for first, stop in group_spans(names, shape) if shape else ():
        names[first:stop] = [names[first]] * (stop - first)
    return names


def _at_group_starts(titles: Row, names: Row) -> Row:
    """Where all columns come in like groups, a title may stand over any column of its own."""
    rest, names = titles[extent(names) :], names[: extent(names)]
    size = names.index(names[0], 1) if names[0] in names[1:] else len(names)
    groups = [filled(titles[at : at + size]) for at in range(0, len(names), size)]
    if names != names[:size] * len(groups) or any(len(each) != 1 for each in groups):
        return titles
    return [cell for each in groups for cell in (each[0], *[""] * (size - 1))] + rest


def group_spans(row: Row, shape: Shape) -> list[tuple[int, int]]:
    """The columns under each name that spans replicates, as Prism and merged cells leave them."""
    starts = [at for at, cell in enumerate(row) if cell]
    if len(row) != shape.length or len(starts) < 2 or "n" in kinds(row) or shape.is_comment(row):
        return []
    stops = [*starts[1:], len(row)]
    spans = [(first, stop) for first, stop in zip(starts, stops, strict=True) if stop > first + 1]
    measured = all(at in shape.numbers for span in spans for at in range(*span))
    # One span alone may be a setting and its value: Operator,Ann,,
    several = len(spans) > 1 or USUAL_NAME.match(row[starts[0]])
    return spans if measured and several and len({b - a for a, b in spans}) == 1 else []


def column_units(rows: Sequence[Row], at: int | None, shape: Shape | None) -> list[str]:
    if at is None:
        return []
    units = [cell.strip("-–— ") and cell for cell in aligned_names(rows[at], shape)]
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


def numbers_are_names(row: Row, below: Sequence[Row], shape: Shape, on_top: bool) -> bool:
    """Whether a row that holds numbers is unlike the data, and orderly as names are."""
    letters = shape.under_numbers(row)
    places = [at for at, kind in zip(shape.numbers, letters, strict=True) if kind == "n"]
    values = [_value(row[at]) for at in places]
    steps = {round(b - a, 9) for a, b in pairwise(values)}
    below = [each for each in below if len(each) >= len(row) and filled(each)][:50]
    if not values or not below or shape.cover(row) < 0.5 or shape.is_comment(row):
        return False
    if not (all(step > 0 for step in steps) or all(step < 0 for step in steps)):
        return False
    if letters.lstrip().startswith("w"):
        return len(values) > 1 or on_top
    corner, beneath = row[shape.used[0]], [each[shape.used[0]] for each in below]
    if USUAL_NAME.fullmatch(corner) and not any(map(USUAL_NAME.match, beneath)):
        return len(values) > 1
    counting = values == list(range(len(values)))  # as pandas names columns
    if len(values) < (2 if shape.labels or (counting and not corner) else 3) or len(below) < 2:
        return False
    if not corner and all(beneath):
        return True
    columns = [[_value(each[at]) for each in below if is_number(each[at])] or [0] for at in places]
    whole = all(value % 1 == 0 for value in values)
    even = len(steps) == 1 and (len(values) > 3 or (steps == {1} and on_top))
    if whole and even and all(map(_has_fractions, columns)):
        return True
    apart = sum(map(_is_apart, values, columns))
    return apart >= 0.9 * len(values) and len(below) > (2 if whole and shape.labels else 3)


def _has_fractions(column: list[float]) -> bool:
    return sum(cell % 1 != 0 for cell in column) > len(column) / 2


def _is_apart(value: float, column: list[float]) -> bool:
    """Whether it lies far outside the column: further than a first point of a decay would."""
    reach = 3 * (max(column) - min(column))
    return not min(column) - reach <= value <= max(column) + reach


def _value(cell: str) -> float:
    number = parse_number(cell, "point" if "." in cell else "comma")
    return 0.0 if number is None else number
