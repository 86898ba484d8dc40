"""A table in the making, from the rows of a text file or of a sheet."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import zip_longest

import numpy as np

from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.limits import check_table_size
from engine.data.names import find_name
from engine.data.quantities import kind_of
from engine.data.readers.base import NoTable, Reading, ReadOptions
from engine.data.readers.cells import Row
from engine.data.readers.decimal_mark import Evidence, decimal_marks
from engine.data.readers.instrument.headers import on_multipliers
from engine.data.readers.instrument.oscilloscopes import (
    TimeBase,
    settings_beside,
    without_settings,
)
from engine.data.readers.tables import remarks
from engine.data.readers.tables.column_builder import ColumnBuilder
from engine.data.readers.tables.footer import data_rows
from engine.data.readers.tables.header import header_of
from engine.data.readers.tables.heading import find_heading
from engine.data.readers.tables.naming import distinct
from engine.data.readers.tables.shape import Shape, extent, filled, kinds
from engine.data.readers.tables.wide import NEAR, WIDE, FarColumns
from engine.errors import InputError
from engine.progress import Progress, Step
from engine.prose import counted


@dataclass(frozen=True)
class Source:
    """Where a table's rows come from. `words` names the file or sheet in messages.

    For a table cut out of a file, `lines` is the file's number for each row, and `above` is the
    rows before it. `hidden` is the numbers of the rows that a workbook hides.
    """

    words: str
    hidden: Collection[int] = ()
    lines: Sequence[int] = ()
    above: Sequence[Row] = ()

    def line(self, at: int) -> int:
        return self.lines[min(at, len(self.lines) - 1)] if self.lines else at + 1


class Draft:
    """`head` is the first rows, enough to show the heading. Then `add` every row, and `finish`.

    `room` is about how many rows there are. Cells have been through `clean_text`.
    """

    def __init__(
        self, source: Source, head: Sequence[Row], options: ReadOptions, room: int
    ) -> None:
        if not any(map(any, head)):
            raise NoTable(f"{source.words} is empty.")
        check_table_size(source.words, 1, max(map(extent, head)))
        for name in ("names_row", "units_row", "first_row"):
            if (getattr(options, name) or 0) > len(head):
                raise InputError(f"{source.words} has no row {getattr(options, name):,}.", name)
        self.source, self.options, self.room = source, options, room
        self.time_base = None if options.places_rows else TimeBase.beside_names(head)
        top = None if options.places_rows else settings_beside(head)
        self.settings_beside = [] if top is None else head[top : top + 30]
        if self.time_base:
            head = [row[: self.time_base.channels] for row in head]
            options = self.time_base.placing(options)
        elif top is not None:
            options = replace(options, names_row=0, units_row=0, first_row=top + 1)
        self.shape = _shape(head, options)
        self.heading = find_heading(head, self.shape, options)
        self.header = header_of(head, self.heading, self.shape, options, source.above)
        self.heading = self.header.heading
        self.names_as_written = [] if self.heading.names is None else head[self.heading.names]
        self.units_as_written = [] if self.heading.units is None else head[self.heading.units]
        self.assumed = [note.format(row=source.line(self.header.row)) for note in self.header.notes]
        self.preamble = [*source.above, *head[: self.heading.first]]
        self.assumed += on_multipliers(self.preamble, self.header.names)
        self.columns: list[ColumnBuilder] = []
        self.far = self._far_columns()
        self.seen = 0  # rows of the file
        self.rows = 0  # rows of the table
        self.last = 0  # the place of the table's last row, from 1
        self.hidden: list[int] = []  # rows of the table
        self.skipped = remarks.SkippedRows()
        for at, row in enumerate(head[: self.heading.first]):
            if any(row) and at not in (self.heading.names, self.heading.units):
                self.skipped.above.append((source.line(at), row))

    def met_one_table(self, reading: Reading) -> bool:
        """Whether nothing among the rows hints at a second table's title or names."""
        table = reading.data
        if self.shape is None or self.skipped.within or self.skipped.repeated:
            return False
        # Searching a long table costs seconds, so mere notes beneath one are no reason to.
        below = [row for _, row in self.skipped.below if self.rows < 5000 or "n" in kinds(row)]
        if len(below) > 2:
            return False
        if self.time_base or self.settings_beside or not isinstance(table, Table):
            return True
        first = table.find(self.name_of(self.shape.numbers[0])) if self.shape.numbers else None
        return isinstance(first, NumberColumn) and not first.stray and not self.skipped.short

    def _far_columns(self) -> FarColumns | None:
        if self.shape is None or self.header.length <= WIDE:
            return None
        named = enumerate(distinct(self.header.names)) if self.options.text_columns else ()
        as_text = [at for at, name in named if self.chosen_type(name) is False]
        return FarColumns(self.header.length, self.options.decimal, as_text)

    def column(self, at: int) -> ColumnBuilder:
        self.columns.extend(ColumnBuilder(self.room) for _ in range(len(self.columns), at + 1))
        return self.columns[at]

    def add(self, rows: Sequence[Row], final: bool) -> None:
        """The file's next rows."""
        begin = max(0, self.heading.first - self.seen)
        end = len(rows)
        if self.options.last_row:
            end = max(0, min(end, self.options.last_row - self.seen))
        elif final:
            end = begin + data_rows(rows[begin:], self.shape, self.names_as_written)
        line = self.source.line
        beneath = enumerate(rows[max(begin, end) :], self.seen + max(begin, end))
        self.skipped.below.extend((line(at), row) for at, row in beneath if any(row))
        kept = [at for at in range(begin, end) if self._is_data(rows[at], self.seen + at)]
        if hidden := self.source.hidden:
            self.hidden += (
                n for n, at in enumerate(kept, self.rows) if line(self.seen + at) in hidden
            )
        data = [rows[at] for at in kept]
        if self.far:
            self.far.add(data)
            data = [row[:NEAR] for row in data]
        for place, cells in enumerate(zip_longest(*data, fillvalue="")):
            self.column(place).add_cells(self.rows, cells)
        self.advance(len(rows), len(kept), kept[-1] + 1 if kept else 0)

    def advance(self, seen: int, rows: int, last: int) -> None:
        """Count a block: its rows in the file, those kept, and the place of the last one kept."""
        self.last = self.seen + last if rows else self.last
        self.seen += seen
        self.rows += rows
        check_table_size(self.source.words, self.rows, max(len(self.columns), self.header.length))

    def _is_data(self, row: Row, at: int) -> bool:
        if not any(row) or at in (self.heading.names, self.heading.units):
            return False
        number = self.source.line(at)
        if self.shape is None:
            return True
        if self.shape.is_comment(row):
            self.skipped.within.append((number, row))
            return False
        if row in (self.names_as_written, self.units_as_written) and "w" in kinds(row):
            self.skipped.repeated.append((number, row))
            return False
        if len(row) > self.header.length and extent(row) > self.header.length:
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
        if self.far or (self.header.names and (moved or "n" in kinds(row[self.header.length :]))):
            raise self._uneven(row, number, "Put each cell that holds the separator in quotes")

    def _uneven(self, row: Row, number: int, remedy: str) -> InputError:
        return InputError(
            f"Row {number:,} of {self.source.words} has {counted(len(row), 'cell')} where the "
            f"table has {self.header.length}, so its numbers could land in the wrong columns: "
            f"{remarks.excerpt([' | '.join(row)])}. {remedy}, or choose another separator.",
            "separator",
        )

    def _is_named(self, at: int) -> bool:
        return at < len(self.header.names) and bool(self.header.names[at])

    def name_of(self, at: int) -> str:
        return (self.header.names[at] if at < len(self.header.names) else "") or f"Column {at + 1}"

    def chosen_type(self, name: str) -> bool | None:
        """True if the user asked for numbers in this column, False for text, else None."""
        if find_name(name, self.options.text_columns):
            return False
        return True if find_name(name, self.options.number_columns) else None

    def finish(self, name: str, progress: Progress, assumed: str | None = None) -> Reading:
        """`assumed` is the decimal mark by which some blocks were already made numbers."""
        if not self.rows:
            raise NoTable(f"{self.source.words} has no rows of data, only {self._all_there_is()}.")
        self.column((NEAR if self.far else max(1, len(self.header.names))) - 1)
        plain, far = self.far.finish() if self.far else ({}, {})
        judged = {
            at: column
            for at, column in (dict(enumerate(self.columns)) | far).items()
            if self._is_named(at) or not column.is_empty
        }
        used = (at for at in plain if self._is_named(at) or not np.isnan(plain[at]).all())
        places = sorted([*judged, *used])
        written = [self.name_of(at) for at in places]
        names = dict(zip(places, distinct(written), strict=True))
        tick = partial(progress, Step(f"Reading {name}", 1.0))
        evidence = {}
        for at, each in judged.items():
            tick()
            if self._is_numbers(each, names[at]):
                evidence[at] = each.evidence(tick)
        marks = self._marks(evidence, names, judged, assumed)
        units = dict(enumerate(self.header.units))
        columns: list[Column] = []
        for at in places:
            if at in plain:
                columns.append(NumberColumn(names[at], plain[at], {}, units.get(at, "")))
                continue
            tick()
            each = judged[at]
            made = (
                each.as_numbers(self.rows, marks[at], tick)
                if at in marks
                else each.as_labels(self.rows, tick)
            )
            columns.append(replace(made, name=names[at], unit=units.get(at) or each.unit))
        table = self._as_trace(Table(name, tuple(columns)))
        written = written if table.names == tuple(names.values()) else list(table.names)
        options = self._settled(list(marks.values()))
        if self.hidden:
            self.assumed.append(remarks.on_hidden(self.hidden, options))
            table = replace(
                table, excluded=frozenset(self.hidden if options.hidden_rows == "exclude" else ())
            )
        notes = [
            *remarks.on_rows(
                table, options, self.skipped, bool(self.header.names or self.settings_beside)
            ),
            *self.assumed,
            *remarks.on_marks({names[at]: (marks[at], evidence[at]) for at in marks}, options),
            *remarks.on_guessed_point(evidence.values(), self.options),
            *(f'In "{names[at]}", {each.change}' for at, each in judged.items() if each.change),
            *remarks.on_columns(table, written, options),
        ]
        return Reading(table, options, tuple(notes))

    def _as_trace(self, table: Table) -> Table:
        if self.settings_beside:
            table, said = without_settings(table, self.settings_beside)
        elif base := self.time_base or TimeBase.above(self.preamble, table):
            table, said = base.applied(table, numbered=not self.options.auto)
        else:
            return table
        self.assumed.append(said)
        return table

    def _all_there_is(self) -> str:
        return remarks.excerpt(
            filled(self.header.names) or [*self.skipped.above, *self.skipped.below, (0, [])][0][1]
        )

    def _is_numbers(self, column: ColumnBuilder, name: str) -> bool:
        chosen = self.chosen_type(name)
        if chosen is False:
            return False
        # Times and mixed units that were asked for as numbers are converted once they are settled.
        forced = chosen and not kind_of(TextColumn.of(name, column.labels))
        if column.holds_numbers(self.rows) or column.take_unit() or forced:
            column.read_accounting_signs(self.options.brackets)
            return True
        return False

    def _marks(
        self,
        evidence: dict[int, Evidence],
        names: dict[int, str],
        judged: dict[int, ColumnBuilder],
        assumed: str | None,
    ) -> dict[int, str]:
        if self.options.decimal:
            return dict.fromkeys(evidence, self.options.decimal)
        places = [f'Column "{names[at]}" of {self.source.words}' for at in evidence]
        found = decimal_marks(list(evidence.values()), places, self.options.separator == "comma")
        marks = dict(zip(evidence, found, strict=True))
        for at, place in zip(evidence, places, strict=True):
            if assumed and marks[at] != assumed and judged[at].has_fractions:
                raise InputError(
                    f"{place} has both decimal points and decimal commas. Say which is meant.",
                    "decimal",
                )
        return marks

    def _settled(self, marks: list[str]) -> ReadOptions:
        usual = "comma" if marks.count("comma") > marks.count("point") else "point"
        line, hidden = self.source.line, "exclude" if self.options.auto else "include"
        brackets = (each.brackets for each in self.columns)
        return replace(
            self.options,
            decimal=self.options.decimal or usual,
            names_row=0 if self.heading.names is None else line(self.heading.names),
            units_row=0 if self.heading.units is None else line(self.heading.units),
            first_row=line(self.heading.first),
            last_row=line(self.last - 1),
            hidden_rows=(self.options.hidden_rows or hidden) if self.hidden else None,
            brackets=self.options.brackets or next(filter(None, brackets), None),
        )


def from_named_rows(
    name: str, words: str, rows: Sequence[Row], options: ReadOptions, progress: Progress
) -> Reading:
    """A table from cells that were put in order, names first. The file's rows no longer apply."""
    placed = replace(
        options, names_row=1, units_row=0, first_row=2, last_row=len(rows), separator=None
    )
    draft = Draft(Source(words), [*rows[:700], []], placed, len(rows))
    draft.shape = None  # no row is a comment
    draft.add(rows, final=True)
    reading = draft.finish(name, progress)
    size = reading.notes[0].partition(", with ")[0]
    notes = (note for note in reading.notes[1:] if not note.startswith("Repeated names"))
    options = replace(options, decimal=reading.options.decimal)
    return Reading(reading.data, options, (f"{size}.", *notes))


def _shape(head: Sequence[Row], options: ReadOptions) -> Shape | None:
    """The shape of the data among the rows that the options leave open."""
    first = options.first_row - 1 if options.first_row else options.names_row or 0
    return Shape.of([[]] * first + list(head[first : options.last_row]))
