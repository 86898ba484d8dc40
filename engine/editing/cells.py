"""Typing, pasting, clearing and filling cells. The table grows to hold what is put in it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.limits import check_table_size
from engine.data.numeric import Ints
from engine.data.readers.cells import clean_text, holds_numbers, is_missing, is_number
from engine.editing.columns import insert_columns, rename_columns, with_columns
from engine.editing.retyping import read_numbers
from engine.editing.rows import insert_rows
from engine.editing.splice import assigned, empty_like, is_empty, piece, spliced

Block = Sequence[Sequence[str]]  # rows of equal length
Selection = Mapping[int, Ints]  # for the place of each column, its chosen rows in order

_SLIP = re.compile(r"[+-]?[0-9]*[.,]{2}[0-9]*")


def type_cell(table: Table, row: int, place: int, text: str, decimal: str = "") -> Table:
    """Whatever is typed stays in view, even a word for "missing". See `read_numbers`."""
    text = clean_text(text)
    if not text:
        return clear_cells(table, {place: np.array([row])})
    table = put_block(table, row, place, [[text]], decimal)
    column = table.columns[place]
    if isinstance(column, NumberColumn) and not column.text(row):
        return with_columns(table, {place: replace(column, stray={**column.stray, row: text})})
    return table


def strike_out(table: Table, cells: Sequence[tuple[str, int]]) -> Table:
    """An asterisk after a number keeps it out of fits. Each cell is a column's name and a row."""
    for name, row in cells:
        column = table.column(name)
        table = type_cell(table, row, table.names.index(column.name), f"{column.text(row)}*")
    return table


def paste(table: Table, top: int, left: int, block: Block, decimal: str = "") -> Table:
    """As `put_block`, but a heading pasted at the top of empty columns names them."""
    if names_columns(table, top, left, block):
        filled = put_block(table, 0, left, block[1:], decimal)
        return rename_columns(filled, dict(enumerate(block[0], left)))
    return put_block(table, top, left, block, decimal)


def names_columns(table: Table, top: int, left: int, block: Block) -> bool:
    targets = table.columns[left : left + len(block[0])]
    return top == 0 and _has_heading(block) and all(map(is_empty, targets))


def put_block(table: Table, top: int, left: int, block: Block, decimal: str = "") -> Table:
    """A column keeps its type, except that an empty number column becomes text for labels."""
    table = _grown(table, top + len(block), left + len(block[0]))
    texts = {
        place: TextColumn.of("", map(clean_text, cells))
        for place, cells in enumerate(zip(*block, strict=True), left)
    }
    numeric = [place for place, text in texts.items() if _takes_numbers(table.columns[place], text)]
    numbers = dict(zip(numeric, read_numbers([texts[at] for at in numeric], decimal), strict=True))
    changed = {}
    for place, text in texts.items():
        column = table.columns[place]
        if place not in numbers and isinstance(column, NumberColumn):
            column = column.as_text
        changed[place] = spliced(column, top, top + len(block), numbers.get(place, text))
    return with_columns(table, changed)


def paste_everywhere(table: Table, selection: Selection, text: str, decimal: str = "") -> Table:
    """One cell's text into every chosen cell."""
    for place, rows in selection.items():
        table = put_block(table, int(rows[0]), place, [[text]], decimal)
    return _filled(table, selection, {place: int(rows[0]) for place, rows in selection.items()})


def fill_down(table: Table, selection: Selection) -> Table:
    """Each column's first chosen cell into the others; a lone cell takes the one above it."""
    sources = {
        place: int(rows[0]) if len(rows) > 1 else int(rows[0]) - 1
        for place, rows in selection.items()
        if place < len(table.columns)
    }
    return _filled(table, selection, {at: r for at, r in sources.items() if 0 <= r < len(table)})


def clear_cells(table: Table, selection: Selection) -> Table:
    changed = {
        place: assigned(table.columns[place], inside, empty_like(table.columns[place], 1))
        for place, rows in selection.items()
        if place < len(table.columns) and len(inside := rows[rows < len(table)])
    }
    return with_columns(table, changed)


def _filled(table: Table, selection: Selection, sources: Mapping[int, int]) -> Table:
    table = _grown(table, max((int(selection[place][-1]) + 1 for place in sources), default=0), 0)
    changed = {
        at: assigned(table.columns[at], selection[at], piece(table.columns[at], row, row + 1))
        for at, row in sources.items()
    }
    return with_columns(table, changed)


def _grown(table: Table, rows: int, columns: int) -> Table:
    check_table_size(table.name, max(rows, len(table)), max(columns, len(table.columns)))
    if columns > len(table.columns):
        table = insert_columns(table, len(table.columns), columns - len(table.columns))
    return insert_rows(table, len(table), rows - len(table)) if rows > len(table) else table


def _takes_numbers(column: Column, cells: TextColumn) -> bool:
    if isinstance(column, TextColumn):
        return False
    # A slip such as 1..5 in the first cell typed is no reason to make the column text.
    slip = len(cells) == 1 and _SLIP.fullmatch(cells.text(0)) is not None
    return not is_empty(column) or slip or holds_numbers(cells)


def _has_heading(block: Block) -> bool:
    """Whether words stand above numbers, and the first row has no number."""
    first = [clean_text(cell) for cell in block[0]]
    if any(map(is_number, first)):
        return False
    below = (TextColumn.of("", map(clean_text, cells)) for cells in zip(*block[1:50], strict=True))
    return any(
        not is_missing(name)
        and any(map(str.isalpha, name))
        and any(map(is_number, cells.labels))
        and holds_numbers(cells)
        for name, cells in zip(first, below, strict=False)
    )
