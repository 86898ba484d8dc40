"""Cutting runs of cells out of a column and putting others in: what every edit is made of."""

from dataclasses import replace

import numpy as np

from engine.data import Column, NumberColumn, TextColumn
from engine.data.numeric import Ints

# Up to this many labels are looked for one by one; for more it pays to index the column's.
_FEW_LABELS = 4


def empty_like(column: Column, length: int) -> Column:
    """Empty cells under the column's name, type and unit."""
    if isinstance(column, NumberColumn):
        return NumberColumn(column.name, np.full(length, np.nan), unit=column.unit)
    return TextColumn(column.name, np.zeros(length, np.int32), ("",), column.unit)


def is_empty(column: Column) -> bool:
    if isinstance(column, NumberColumn):
        return not column.stray and bool(np.isnan(column.values).all())
    # A few cells settle it for most columns, without a look at every label.
    return not any(column.labels[code] for code in column.codes[:20]) and not any(
        column.as_text.labels
    )


def piece(column: Column, start: int, stop: int) -> Column:
    """A copy of rows `start` to before `stop` that keeps nothing else of the column alive."""
    if isinstance(column, NumberColumn):
        stray = {row - start: text for row, text in column.stray.items() if start <= row < stop}
        return replace(column, values=column.values[start:stop].copy(), stray=stray)
    used, codes = np.unique(column.codes[start:stop], return_inverse=True)
    labels = tuple(column.labels[code] for code in used.tolist())
    return replace(column, codes=codes.astype(np.int32), labels=labels)


def spliced(column: Column, start: int, stop: int, cells: Column) -> Column:
    """The column with `cells` in the place of rows `start` to before `stop`."""
    if isinstance(column, TextColumn):
        return _spliced_text(column, start, stop, cells.as_text)
    assert isinstance(cells, NumberColumn)
    shift = len(cells) - (stop - start)
    stray = {row: text for row, text in column.stray.items() if row < start}
    stray |= {row + start: text for row, text in cells.stray.items()}
    stray |= {row + shift: text for row, text in column.stray.items() if row >= stop}
    values = np.concatenate([column.values[:start], cells.values, column.values[stop:]])
    return replace(column, values=values, stray=stray)


def assigned(column: Column, rows: Ints, cell: Column) -> Column:
    """The column with the one cell of `cell` in each of `rows`."""
    if isinstance(column, TextColumn):
        longer = _spliced_text(column, len(column), len(column), cell.as_text)
        longer.codes[rows] = longer.codes[-1]
        return replace(longer, codes=longer.codes[:-1])
    assert isinstance(cell, NumberColumn)
    values = column.values.copy()
    values[rows] = cell.values[0]
    old = np.array(list(column.stray), dtype=int)
    stray = {row: column.stray[row] for row in old[~np.isin(old, rows)].tolist()}
    if cell.stray:
        stray |= dict.fromkeys(rows.tolist(), cell.stray[0])
    return replace(column, values=values, stray=stray)


def _spliced_text(column: TextColumn, start: int, stop: int, cells: TextColumn) -> TextColumn:
    labels = column.labels
    if len(cells.labels) <= _FEW_LABELS:
        known = {label: labels.index(label) for label in cells.labels if label in labels}
    else:
        known = {label: code for code, label in enumerate(labels)}
    added = tuple(label for label in cells.labels if label not in known)
    known.update({label: code for code, label in enumerate(added, len(labels))})
    middle = np.array([known[label] for label in cells.labels], np.int32)[cells.codes]
    codes = np.concatenate([column.codes[:start], middle, column.codes[stop:]])
    return replace(column, codes=codes, labels=labels + added)
