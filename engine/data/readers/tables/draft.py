"""A table in the making, from the rows of a text file or of a sheet."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest

import numpy as np

from engine.data import Column, Table, TextColumn
from engine.data.limits import check_table_size
from engine.data.names import find_name
from engine.data.readers.base import NoTable, Reading, ReadOptions
from engine.data.readers.cells import Row
from engine.data.readers.decimal_mark import Evidence, decimal_marks
from engine.data.readers.tables import remarks
from engine.data.readers.tables.column_builder import ColumnBuilder
from engine.data.readers.tables.footer import data_rows
from engine.data.readers.tables.heading import find_heading
from engine.data.readers.tables.naming import column_names, column_units, distinct
from engine.data.readers.tables.shape import Shape, extent, filled, kinds
from engine.errors import InputError
from engine.progress import Progress, Step
from engine.prose import counted

TOP_ROWS = 200  # how many of a file's rows the preview shows as they were saved


class Draft:
    """`head` is the first rows, enough to show the heading. Then `add` every row, and `finish`.

    `source` names the file in messages, and `room` is about how many rows it has. Cells have been
    through `clean_text`.
    """

    def __init__(self, source: str, head: Sequence[Row], options: ReadOptions, room: int) -> None:
        if not any(map(any, head)):
            raise NoTable(f"{source} is empty.")
        check_table_size(source, 1, max(map(extent, head)))
        for name in ("names_row", "units_row", "first_row"):
            if (getattr(options, name) or 0) > len(head):
                raise InputError(f"{source} has no row {getattr(options, name):,}.", name)
        self.source, self.options, self.room = source, options, room
        self.shape = _shape(head, options)
        self.heading = find_heading(head, self.shape, options)
        self.names = column_names(head, self.heading.names, self.shape)
        self.units = column_units(head, self.heading.units, self.shape)
        self.names_as_written = [] if self.heading.names is None else head[self.heading.names]
        self.length = max(len(self.names), self.shape.length if self.shape else 0)
        self.assumed: list[str] = []
        if self.shape is not None:
            self._match_names(head, self.shape)
        self.columns: list[ColumnBuilder] = []
        self.seen = 0  # rows of the file
        self.rows = 0  # rows of the table
        self.last = 0  # the file's number for the table's last row
        self.skipped = remarks.SkippedRows()
        for at, row in enumerate(head[: self.heading.first]):
            if any(row) and at not in (self.heading.names, self.heading.units):
                self.skipped.above.append((at + 1, row))

    def _match_names(self, head: Sequence[Row], shape: Shape) -> None:
        """Rows longer than the names begin with row names, as R writes, or were split wrongly."""
        separator, guessed = self.options.separator, self.options.names_row is None
        if guessed and self.names and shape.fits(self.names):
            self.assumed.append(remarks.on_number_names((self.heading.names or 0) + 1))
        run = [row for row in head[shape.start : shape.stop] if shape.fits(row)]
        if separator is None or not run:
            return
        whole = separator == "comma" and not any("." in cell for row in run for cell in row)
        above = head[self.heading.first - 1] if self.heading.first else []
        if whole and guessed and not self.names and 1 < len(above) == kinds(above).count("w"):
            self.names = above  # too few, because the numbers' commas split them
        named = extent(self.names) if separator == "spaces" else len(self.names)
        reach = max(map(extent, run))
        if not self.names or reach <= named:
            return
        firsts = [row[0] for row in run]
        counting = firsts == [str(at + 1) for at in range(len(firsts))]
        row_names = counting or (0 in shape.labels and len(set(firsts)) == len(firsts))
        if reach == named + 1 == shape.length and row_names and not whole:
            self.names = ["", *self.names[:named]]
            self.assumed.append("One name is lacking, so the first column was taken for row names.")
        elif guessed and separator == "comma":
            self.length = named  # each row that is longer is refused
        elif named < shape.length:
            self.assumed.append(
                "There are fewer names than columns. Check that each stands above its own."
            )

    def column(self, at: int) -> ColumnBuilder:
        self.columns.extend(ColumnBuilder(self.room) for _ in range(len(self.columns), at + 1))
        return self.columns[at]

    def add(self, rows: Sequence[Row], final: bool, typed: Sequence[Sequence[object]] = ()) -> None:
        """The file's next rows. `typed` is the same rows, where a sheet knows cells for numbers."""
        begin = max(0, self.heading.first - self.seen)
        end = len(rows)
        if self.options.last_row:
            end = max(0, min(end, self.options.last_row - self.seen))
        elif final:
            end = begin + data_rows(rows[begin:], self.shape, self.names_as_written)
        beneath = enumerate(rows[max(begin, end) :], self.seen + max(begin, end) + 1)
        self.skipped.below.extend((number, row) for number, row in beneath if any(row))
        kept = [at for at in range(begin, end) if self._is_data(rows[at], self.seen + at + 1)]
        for place, cells in enumerate(zip_longest(*(rows[at] for at in kept), fillvalue="")):
            if typed:
                known = [typed[at][place] for at in kept]
                numbers = [cell if type(cell) in (int, float) else None for cell in known]
                self.column(place).add_numbers(self.rows, np.array(numbers, np.float64))
                cells = tuple(c if n is None else "" for c, n in zip(cells, numbers, strict=True))
            self.column(place).add_text(self.rows, TextColumn.of("", cells))
        self.advance(len(rows), len(kept), kept[-1] + 1 if kept else 0)

    def advance(self, seen: int, rows: int, last: int) -> None:
        """Count a block: its rows in the file, those kept, and the place of the last one kept."""
        self.last = self.seen + last if rows else self.last
        self.seen += seen
        self.rows += rows
        check_table_size(self.source, self.rows, len(self.columns))

    def _is_data(self, row: Row, number: int) -> bool:
        if not any(row) or number - 1 in (self.heading.names, self.heading.units):
            return False
        if self.shape is None:
            return True
        if self.shape.is_comment(row) or (row == self.names_as_written and "w" in kinds(row)):
            self.skipped.within.append((number, row))
            return False
        if len(row) > self.length and extent(row) > self.length:
            self._check_long(row, number, self.shape)
        elif len(row) <= max(self.shape.used):
            if self.options.separator == "spaces" and self.shape.fits(row):
                raise self._uneven(row, number, "Fill each empty cell with NA")
            self.skipped.short.append((number, row))
        return True

    def _check_long(self, row: Row, number: int, shape: Shape) -> None:
        """A remark after the last cell is harmless; a cell split in two moves all that follow."""
        letters = kinds(row).ljust(len(row))
        moved = "w" in shape.under_numbers(row) or any(letters[at] == "n" for at in shape.labels)
        if self.names and (moved or "n" in kinds(row[self.length :])):
            raise self._uneven(row, number, "Put each cell that holds the separator in quotes")

    def _uneven(self, row: Row, number: int, remedy: str) -> InputError:
        return InputError(
            f"Row {number:,} of {self.source} has {counted(len(row), 'cell')} where the table has "
            f"{self.length}, so its numbers could land in the wrong columns: "
            f"{remarks.excerpt([' | '.join(row)])}. {remedy}, or choose another separator.",
            "separator",
        )

    def name_of(self, at: int) -> str:
        return (self.names[at] if at < len(self.names) else "") or f"Column {at + 1}"

    def chosen_type(self, name: str) -> bool | None:
        """True if the user asked for numbers in this column, False for text, else None."""
        if find_name(name, self.options.text_columns):
            return False
        return True if find_name(name, self.options.number_columns) else None

    def finish(self, name: str, progress: Progress, assumed: str | None = None) -> Reading:
        """`assumed` is the decimal mark by which some blocks were already made numbers."""
        if not self.rows:
            raise NoTable(f"{self.source} has no rows of data, only {self._all_there_is()}.")
        self.column(max(1, len(self.names)) - 1)
        places = [
            at
            for at, column in enumerate(self.columns)
            if any(self.names[at : at + 1]) or not column.is_empty
        ]
        written = [self.name_of(at) for at in places]
        names = dict(zip(places, distinct(written), strict=True))
        tick = partial(progress, Step(f"Reading {name}", 1.0))
        evidence = {}
        for at in places:
            tick()
            if self._is_numbers(self.columns[at], names[at]):
                evidence[at] = self.columns[at].evidence(tick)
        marks = self._marks(evidence, names, assumed)
        columns: list[Column] = []
        for at in places:
            tick()
            each = self.columns[at]
            made = (
                each.as_numbers(self.rows, marks[at], tick)
                if at in marks
                else each.as_labels(self.rows, tick)
            )
            unit = "".join(self.units[at : at + 1]) or each.unit
            columns.append(replace(made, name=names[at], unit=unit))
        table = Table(name, tuple(columns))
        options = self._settled(list(marks.values()), evidence)
        notes = [
            *remarks.on_rows(table, options, self.skipped),
            *self.assumed,
            *remarks.on_marks({names[at]: (marks[at], evidence[at]) for at in marks}, options),
            *remarks.on_guessed_point(evidence.values(), self.options),
            *(
                f'In "{names[at]}", {self.columns[at].change}'
                for at in places
                if self.columns[at].change
            ),
            *remarks.on_columns(table, written, options),
        ]
        return Reading(table, options, tuple(notes))

    def _all_there_is(self) -> str:
        return remarks.excerpt(
            filled(self.names) or [*self.skipped.above, *self.skipped.below, (0, [])][0][1]
        )

    def _is_numbers(self, column: ColumnBuilder, name: str) -> bool:
        chosen = self.chosen_type(name)
        if chosen is False:
            return False
        if column.holds_numbers(self.rows) or column.take_unit() or chosen:
            column.read_accounting_signs()
            return True
        return False

    def _marks(
        self, evidence: dict[int, Evidence], names: dict[int, str], assumed: str | None
    ) -> dict[int, str]:
        if self.options.decimal:
            return dict.fromkeys(evidence, self.options.decimal)
        places = [f'Column "{names[at]}" of {self.source}' for at in evidence]
        found = decimal_marks(list(evidence.values()), places, self.options.separator == "comma")
        marks = dict(zip(evidence, found, strict=True))
        for at, place in zip(evidence, places, strict=True):
            if assumed and marks[at] != assumed and self.columns[at].has_fractions:
                raise InputError(
                    f"{place} has both decimal points and decimal commas. Say which is meant.",
                    "decimal",
                )
        return marks

    def _settled(self, marks: list[str], evidence: dict[int, Evidence]) -> ReadOptions:
        usual = "comma" if marks.count("comma") > marks.count("point") else "point"
        return replace(
            self.options,
            decimal=self.options.decimal or usual,
            names_row=0 if self.heading.names is None else self.heading.names + 1,
            units_row=0 if self.heading.units is None else self.heading.units + 1,
            first_row=self.heading.first + 1,
            last_row=self.last,
        )


def _shape(head: Sequence[Row], options: ReadOptions) -> Shape | None:
    """The shape of the data among the rows that the options leave open."""
    first = options.first_row - 1 if options.first_row else options.names_row or 0
    return Shape.of([[]] * first + list(head[first : options.last_row]))
