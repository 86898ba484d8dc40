"""Columns' names and units, from the rows that hold them."""

from collections.abc import Sequence

from engine.data.names import unique_name
from engine.data.readers.shape import COMMENT, Shape, filled
from engine.data.readers.splitting import Row


def aligned_names(row: Row, shape: Shape | None) -> Row:
    """The cells of a row of names, each above its column."""
    if shape is None or not filled(row):
        return row
    marked = COMMENT.match(row[0])
    if len(row) == shape.length + 1 and row[-1] and (marked or row[0].endswith(":")):
        return row[1:]  # "# x y", "Data: y x"
    bare = row[0].lstrip("#").strip()
    return [bare, *row[1:]] if bare and not bare.startswith("of ") else row  # "# of votes"


def column_names(rows: Sequence[Row], at: int | None, shape: Shape | None) -> list[str]:
    """The names as written, "" where there is none. Repeated ones take their group's name."""
    if at is None:
        return []
    names = [" ".join(cell.split()) for cell in aligned_names(rows[at], shape)]
    above = rows[at - 1] if at else []
    if len(filled(above)) > 1 and len(above) == len(names) and len(set(names)) < len(names):
        group, grouped = "", []
        for title, name in zip(above, names, strict=True):
            group = title or group
            grouped.append(f"{group} {name}".strip() if name and names.count(name) > 1 else name)
        return grouped
    return names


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
