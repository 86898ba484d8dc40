"""All that a text file or a sheet holds, as a part for each table."""

import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.data import NumberColumn, Table
from engine.data.names import unique_name
from engine.data.readers.base import NoTable, Part, Reading, ReadOptions
from engine.data.readers.cell_ranges import cell_range, range_text
from engine.data.readers.cells import Row
from engine.data.readers.instrument.oscilloscopes import settings_beside
from engine.data.readers.layout import plates
from engine.data.readers.layout.blocks import find_blocks
from engine.data.readers.layout.stacked import Block
from engine.data.readers.tables import remarks
from engine.data.readers.tables.draft import Draft, Source, from_named_rows
from engine.data.readers.tables.shape import extent, filled, kinds
from engine.errors import InputError
from engine.progress import Progress, Step
from engine.prose import counted

OTHER_TABLE = "it is another table in its file"
_NO_TABLE = "it looks like a list of settings or notes"
_PLATE = "Plate"
_SHOWN_ROWS = 20_000
_ROW_OPTIONS = ("names_row", "units_row", "first_row", "last_row")


@dataclass(frozen=True)
class Contents:
    """`head` is the first rows. `rows` gives them all, or None if there are too many to search.

    `margin` counts the empty columns that were cut from the left of a sheet.
    """

    name: str
    source: Source
    head: Sequence[Row]
    rows: Callable[[], Sequence[Row] | None]
    options: ReadOptions
    progress: Progress
    margin: int = 0

    def parts(self, as_one_table: Callable[[], tuple[Reading, Draft]]) -> list[Part]:
        """`as_one_table` gives the quick reading of all the rows together, and its draft."""
        options = self.options
        told = options.cells or options.layout in ("plate", "transposed")
        whole: Reading | InputError = NoTable(f"{self.source.words} is empty.")
        regular = False
        if not told:
            try:
                whole, draft = as_one_table()
                regular = draft.met_one_table(whole)
            except InputError as error:
                whole = error
        if not told and (options.places_rows or (regular and self._looks_plain())):
            return [self._part(whole, self.head)]
        rows = self.rows()
        if rows is None and told:
            whole = InputError(f"{self.source.words} is too long to be read that way.", "layout")
        if not rows:
            return [self._part(whole, self.head)]
        if options.cells or options.places_rows:
            return [self._chosen(rows)]
        return self._found(rows, whole)

    def _looks_plain(self) -> bool:
        head = self.head[:700]
        blocks = find_blocks(head) if settings_beside(head) is None else []
        turned = any(self._turned(head, block) for block in blocks)
        return len(blocks) < 2 and not self._grids(head) and not turned

    def _found(self, rows: Sequence[Row], whole: Reading | InputError) -> list[Part]:
        options = self.options
        grids, blocks = self._laid_out(rows)
        if options.layout == "plate" and not grids:
            return [self._part(self._no_plate(), rows)]
        lone = not grids and len(blocks) < 2 and options.layout != "transposed"
        if lone and not any(self._turned(rows, b) or _misses(whole, b, rows) for b in blocks):
            loose = options.auto and not blocks and _is_ragged(whole)
            return [replace(self._part(whole, self.head), aside=_NO_TABLE if loose else "")]
        found = [(block, self._table(rows, block)) for block in blocks]
        wells = [
            (
                replace(
                    g[0].block, title=_PLATE if plates.has_a_row_a_well(g) else "Plate over time"
                ),
                self._plate(g),
            )
            for g in plates.plates_of(grids)
        ]
        found = sorted(found + wells, key=lambda each: each[0].top)
        if not found:
            return [self._chosen(rows)]
        parts = [replace(self._part(outcome, rows), title=b.title) for b, outcome in found]
        main = found.index(wells[0]) if wells and options.layout == "plate" else _main(found, whole)
        skipped = _on_rows_outside(rows, [*blocks, *(grid.block for grid in grids)])
        return self._offered(parts, main, skipped)

    def _grids(self, rows: Sequence[Row]) -> list[plates.Grid]:
        listed = plates.listed_grids(rows) if self._wants_plates else []
        return [*plates.find_grids(rows), *listed] if self.options.layout != "table" else []

    @property
    def _wants_plates(self) -> bool:
        """Otherwise a lone grid stays the table of rows A, B, C that it also is."""
        return self.options.layout == "plate" or (self.options.auto and not self.options.layout)

    def _laid_out(self, rows: Sequence[Row]) -> tuple[list[plates.Grid], list[Block]]:
        layout, grids = self.options.layout, self._grids(rows)
        blocks = find_blocks(_without(rows, grids), self._tick)
        bare = {block: grid for block in blocks if (grid := plates.bare_grid(rows, block))}
        if layout == "plate" or (len(bare) > 1 and layout is None):
            grids = sorted([*grids, *bare.values()], key=lambda grid: grid.block.top)
            blocks = [block for block in blocks if block not in bare]
        full = [grid for grid in grids if not grid.is_empty]
        if len(full) == 1 and not self._wants_plates and (full[0].has_numbers or not blocks):
            return [], sorted([*blocks, full[0].block], key=lambda block: block.top)
        return grids, blocks

    def _offered(self, parts: list[Part], main: int, notes: Sequence[str]) -> list[Part]:
        """The main table and its like are imported, and the others are on offer."""
        names = [_column_names(part.outcome) for part in parts]
        alike = [at == main or (each and each == names[main]) for at, each in enumerate(names)]
        titles: list[str] = []
        for at, part in enumerate(parts):
            titles.append(unique_name(part.title or f"Table {at + 1}", titles))
            # A plate, or the one table that a command takes, goes by the name of its file.
            alone = at == main and sum(map(bool, alike)) == 1
            untitled = not part.title or part.title.startswith(_PLATE)
            keeps_name = alone and (len(parts) == 1 or untitled or not self.options.auto)
            name = titles[-1] if part.title else f"{self.name} table {at + 1}"
            part = part.named(self.name if keeps_name else name)
            part = part.noting(notes if at == main else ())
            title = titles[-1] if len(parts) > 1 else ""
            parts[at] = replace(part, title=title, aside="" if alike[at] else OTHER_TABLE)
        return parts

    def _chosen(self, rows: Sequence[Row]) -> Part:
        """The cells that the user pointed to."""
        top, bottom, left, right = 0, len(rows), 0, max(map(len, rows))
        if self.options.cells:
            top, stop, left, right = cell_range(self.options.cells)
            bottom = min(stop or bottom, bottom)
            left, right = max(0, left - self.margin), max(0, right - self.margin)
        options = self.options
        top = min([top, *(row - 1 for row in (options.names_row, options.first_row) if row)])
        block = Block(top, min(len(rows), max(bottom, options.last_row or 0)), left, right)
        if not any(any(row[left:right]) for row in rows[block.top : block.bottom]):
            return self._part(InputError(f"The cells {options.cells} are empty.", "cells"), rows)
        if self.options.layout != "plate":
            return self._part(self._table(rows, block), rows)
        within = [row[left:right] for row in rows[top:bottom]]
        grids = self._grids(within) or list(filter(None, [plates.bare_grid(rows, block)]))
        found = plates.plates_of(grids)
        return self._part(self._plate(found[0]) if found else self._no_plate(), rows)

    def _no_plate(self) -> InputError:
        return InputError(
            f"{self.source.words} has no grid of wells: rows A, B, C under columns 1, 2, 3, or "
            "bare readings of a whole plate, such as 8 by 12. Read it as a table.",
            "layout",
        )

    def _turned(self, rows: Sequence[Row], block: Block) -> list[Row] | None:
        told = self.options.layout == "transposed"
        if not told and not (self.options.auto and self.options.layout is None):
            return None
        places = block.places if told or block.right - block.left > 3 else []
        cells = [rows[at][block.left : block.right] for at in places[:5000] if any(rows[at])]
        return plates.with_times_down(cells) or (plates.transposed(cells) if told else None)

    def _table(self, rows: Sequence[Row], block: Block) -> Reading | InputError:
        self._tick()
        where = range_text(
            block.top, block.bottom, block.left + self.margin, block.right + self.margin
        )
        if turned := self._turned(rows, block):
            said = "Each row of the file became a column."
            return self._rebuilt(turned, "transposed", said, where)
        places = block.places
        cells = [rows[at][block.left : block.right] for at in places]
        lines = [at + 1 for at in places]
        given: dict[str, Any] = {
            name: bisect_left(lines, row) + 1
            for name in _ROW_OPTIONS
            if (row := getattr(self.options, name))
        }
        source = replace(self.source, lines=lines, above=rows[max(0, block.top - 200) : block.top])
        reading = self._read(cells, source, replace(self.options, **given))
        if isinstance(reading, InputError):
            return reading
        return replace(reading, options=replace(reading.options, cells=self.options.cells or where))

    def _plate(self, grids: Sequence[plates.Grid]) -> Reading | InputError:
        lines = sorted({grid.block.top + 1 for grid in grids})
        said = f"Read as a plate: {counted(len(grids), 'grid')} of wells, from row {lines[0]:,}."
        if not all(grid.labelled for grid in grids):
            said += " The first cell of a grid with no letters was taken for well A1."
        return self._rebuilt(plates.plate_rows(grids), "plate", said, self.options.cells)

    def _rebuilt(
        self, cells: list[Row], layout: str, said: str, where: str | None
    ) -> Reading | InputError:
        options = replace(self.options, layout=layout, cells=where)
        try:
            reading = from_named_rows(self.name, self.source.words, cells, options, self.progress)
        except InputError as error:
            return error
        return replace(reading, notes=(reading.notes[0], said, *reading.notes[1:]))

    def _read(self, cells: list[Row], source: Source, options: ReadOptions) -> Reading | InputError:
        try:
            draft = Draft(source, cells[: options.top_rows + 700], options, len(cells))
            draft.add(cells, final=True)
            return draft.finish(self.name, self.progress)
        except InputError as error:
            return error

    def _part(self, outcome: Reading | InputError, rows: Sequence[Row]) -> Part:
        shown = rows[:_SHOWN_ROWS]
        return Part(self.name, None, outcome, shown, options=self.options, margin=self.margin)

    def _tick(self) -> None:
        self.progress(Step(f"Looking for tables in {self.name}"))


def _without(rows: Sequence[Row], grids: Sequence[plates.Grid]) -> list[Row]:
    rest = list(rows)
    for block in {grid.block for grid in grids}:
        for at in block.places:
            row = rest[at]
            rest[at] = [
                *row[: block.left],
                *[""] * len(row[block.left : block.right]),
                *row[block.right :],
            ]
    return rest


def _misses(whole: Reading | InputError, block: Block, rows: Sequence[Row]) -> bool:
    """Whether reading all rows as one table failed, or took in what lies apart from the block."""
    if isinstance(whole, InputError):
        return True
    first, last = whole.options.first_row or 1, whole.options.last_row or len(rows)
    outside = [*rows[first - 1 : block.top], *rows[block.bottom : last]]
    width = extent(rows[block.bottom - 1])
    unlike = any(extent(row) != width and "w" in kinds(row) for row in outside)
    return last <= block.top or (unlike and not all(map(any, outside)) and _has_strays(whole))


def _is_ragged(outcome: Reading | InputError) -> bool:
    """Whether no column is numbers throughout."""
    data = outcome.data if isinstance(outcome, Reading) else None
    columns = data.columns if isinstance(data, Table) else ()
    numbers = [each for each in columns if isinstance(each, NumberColumn)]
    return bool(numbers) and all(each.stray or np.isnan(each.values).any() for each in numbers)


def _has_strays(reading: Reading) -> bool:
    columns = reading.data.columns if isinstance(reading.data, Table) else ()
    return any(isinstance(each, NumberColumn) and each.stray for each in columns)


def _main(found: Sequence[tuple[Block, Reading | InputError]], whole: Reading | InputError) -> int:
    """The table that was read cleanly on its own, or else the largest; or an earlier as large."""

    def size(block: Block, outcome: Reading | InputError) -> int:
        if isinstance(outcome, InputError) or not isinstance(outcome.data, Table):
            return (
                0
                if isinstance(outcome, NoTable)
                else len(block.places) * (block.right - block.left)
            )
        numbers = [c for c in outcome.data.columns if isinstance(c, NumberColumn)]
        return len(outcome.data) * sum(c.name not in plates.KEYS for c in numbers)

    sizes = [size(*each) for each in found]
    best = max(sizes)
    if isinstance(whole, Reading) and not _has_strays(whole):
        same = (
            at
            for at, (_, outcome) in enumerate(found)
            if isinstance(outcome, Reading)
            and outcome.options.first_row == whole.options.first_row
            and _column_names(outcome) == _column_names(whole)
        )
        if (at := next(same, None)) is not None and 20 * sizes[at] > best:
            return next(
                i for i, each in enumerate(sizes) if 0.8 * sizes[at] <= each <= sizes[at] or i == at
            )
    return next(at for at, each in enumerate(sizes) if each >= 0.8 * best)


def _column_names(outcome: Reading | InputError) -> tuple[str, ...]:
    data = outcome.data if isinstance(outcome, Reading) else None
    return data.names if isinstance(data, Table) else ()


def _on_rows_outside(rows: Sequence[Row], blocks: Sequence[Block]) -> list[str]:
    inside = {at for block in blocks for at in block.places}
    titles = {block.title for block in blocks}
    outside = [
        at
        for at, row in enumerate(rows)
        if at not in inside and any(row) and re.sub(r"^\[|\]$", "", filled(row)[0]) not in titles
    ]
    return list(remarks.on_skipped([(at + 1, rows[at]) for at in outside], "outside the tables"))
