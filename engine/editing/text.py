"""Edits of the text within cells: splitting a column, and replacing."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.limits import check_table_size
from engine.data.names import unique_name
from engine.editing.cells import paste_everywhere
from engine.editing.columns import with_columns
from engine.errors import InputError

_MOST_PARTS = 50
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?")


def relabelled(column: Column, labels: Iterable[str], name: str) -> TextColumn:
    """The column with each of the labels of its `as_text` replaced; equal ones become one."""
    merged = TextColumn.of(name, labels)
    return replace(merged, codes=merged.codes[column.as_text.codes])


def split_parts(column: Column, separator: str, most: int = 0) -> list[Column]:
    """A column for each part of the cells. With `most` parts, the last keeps the rest."""
    if not separator:
        raise InputError("Type the text that stands between the parts, such as _ or /.")
    pieces = [label.split(separator, most - 1) for label in column.as_text.labels]
    count = max(map(len, pieces), default=0)
    if count < 2:
        raise InputError(f'No cell of "{column.name}" has "{separator}". Type another separator.')
    if count > _MOST_PARTS:
        raise InputError(f"That would make {count:,} columns. Limit the number of parts.")
    parts: list[Column] = []
    for at in range(count):
        labels = (each[at].strip() if at < len(each) else "" for each in pieces)
        parts.append(_numbers_if_plain(relabelled(column, labels, f"{column.name} {at + 1}")))
    return parts


def split_column(table: Table, place: int, separator: str, most: int = 0) -> Table:
    """The table with the parts of a column beside it."""
    parts = split_parts(table.columns[place], separator, most)
    check_table_size(table.name, len(table), len(table.columns) + len(parts))
    parts = [replace(part, name=unique_name(part.name, table.names)) for part in parts]
    columns = (*table.columns[: place + 1], *parts, *table.columns[place + 1 :])
    return replace(table, columns=columns)


def replace_text(
    table: Table, wanted: str, new: str, places: Iterable[int], decimal: str = ""
) -> tuple[Table, int]:
    """The table with `wanted` replaced in those columns, and the number of cells that changed.

    Text is found in any case and anywhere in a cell. A number must be the whole cell.
    """
    if not wanted:
        return table, 0
    pattern = re.compile(re.escape(wanted), re.IGNORECASE)
    changed = 0
    for place in places:
        column = table.columns[place]
        if isinstance(column, TextColumn):
            text = column.as_text
            labels = [pattern.sub(lambda _: new, label).strip() for label in text.labels]
            differs = np.array([a != b for a, b in zip(labels, text.labels, strict=True)], bool)
            if count := int(np.count_nonzero(differs[text.codes])):
                edited = replace(relabelled(column, labels, column.name), unit=column.unit)
                table, changed = with_columns(table, {place: edited}), changed + count
            continue
        cells = {new: np.flatnonzero(column.values == _number(wanted)).tolist()}
        for row, stray in column.stray.items():
            if pattern.search(stray):
                cells.setdefault(pattern.sub(lambda _: new, stray), []).append(row)
        for cell, rows in cells.items():
            if rows:
                table = paste_everywhere(table, {place: np.sort(rows)}, cell, decimal)
                changed += len(rows)
    return table, changed


def _number(text: str) -> float:
    try:
        return float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        return np.nan


def _numbers_if_plain(column: TextColumn) -> Column:
    """Parts such as 1080 are numbers; those such as 007 are labels."""
    if not all(_PLAIN_NUMBER.fullmatch(label) for label in column.labels if label):
        return column
    values = np.array([float(label or "nan") for label in column.labels])
    return NumberColumn(column.name, values[column.codes])
