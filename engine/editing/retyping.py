"""Text as numbers: which decimal mark it has, and changing a column's type."""

from collections.abc import Collection, Sequence

import numpy as np

from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.readers.cells import as_numbers, holds_numbers, parse_number
from engine.data.readers.decimal_mark import Evidence, decimal_marks
from engine.editing.columns import rename_columns, with_columns
from engine.editing.rows import delete_rows
from engine.editing.splice import piece
from engine.errors import InputError

_SAMPLE_ROWS = 200


class TwoReadingsError(InputError):
    """`cell` is one number with a decimal point and another with a decimal comma."""

    def __init__(self, cell: str) -> None:
        super().__init__(f'"{cell}" can be read in two ways. Say which decimal mark it has.')
        self.cell = cell
        self.readings = {mark: parse_number(cell, mark) or 0.0 for mark in ("point", "comma")}


def read_numbers(texts: Sequence[TextColumn], decimal: str = "") -> list[NumberColumn]:
    """The cells as numbers, and other text as strays.

    `decimal` is "point" or "comma" if the user has said so. Otherwise the cells settle it or
    raise TwoReadingsError: "" asks about 1,234, and "doubt", for users whose computer writes
    decimal commas, about 1.234 as well.
    """
    if decimal in ("point", "comma"):
        return [as_numbers(text, decimal) for text in texts]
    evidence = [Evidence(hundreds=decimal == "doubt").add(text.labels) for text in texts]
    try:
        marks = decimal_marks(evidence, [text.name for text in texts])
    except InputError:
        cells = [each.open.get(mark) for mark in ("comma", "point") for each in evidence]
        raise TwoReadingsError(next(filter(None, cells))) from None
    return [as_numbers(text, mark) for text, mark in zip(texts, marks, strict=True)]


def to_numbers(table: Table, places: Collection[int], decimal: str = "") -> Table:
    texts = [place for place in places if isinstance(table.columns[place], TextColumn)]
    numbers = read_numbers([table.columns[place].as_text for place in texts], decimal)
    return with_columns(table, dict(zip(texts, numbers, strict=True)))


def to_text(table: Table, places: Collection[int]) -> Table:
    numbers = [place for place in places if isinstance(table.columns[place], NumberColumn)]
    return with_columns(table, {place: table.columns[place].as_text for place in numbers})


def looks_like_numbers(column: Column) -> bool:
    """Whether a text column's first cells are mostly numbers."""
    if isinstance(column, NumberColumn):
        return False
    first = piece(column, 0, _SAMPLE_ROWS).as_text
    return any(first.labels) and holds_numbers(first)


def first_row_as_names(table: Table, decimal: str = "") -> Table:
    """The first row moves into the heading, and columns that it had made text become numbers."""
    if not len(table):
        return table
    names = {place: column.text(0) for place, column in enumerate(table.columns)}
    table = rename_columns(delete_rows(table, np.array([0])), names)
    texts = {at: c.as_text for at, c in enumerate(table.columns) if isinstance(c, TextColumn)}
    return to_numbers(table, [at for at, text in texts.items() if holds_numbers(text)], decimal)
