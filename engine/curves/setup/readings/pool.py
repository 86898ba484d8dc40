"""The tables of a fit as one run of readings."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from engine.curves.settings import CurveSettings
from engine.curves.setup.guessing.column_names import name_and_unit, unit_in
from engine.curves.setup.readings import plate, wide
from engine.curves.setup.readings.controls import Correction, correction_of, labelled
from engine.curves.setup.readings.headings import HEADING, READING, set_of_each
from engine.curves.wells import is_label
from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.names import unique_name
from engine.data.numeric import Floats, Ints
from engine.data.pool import Pool
from engine.data.quantities import as_numbers, unit_factor
from engine.errors import InputError
from engine.method import Inputs
from engine.progress import Progress, quiet
from engine.result import Cell

TABLE = "Data set"  # among the columns of sets, it stands for the table that a row is in
_JOINT_SET, _MOST_CELLS = "Set", 1000


@dataclass(frozen=True, eq=False)
class Readings(Pool):
    """A pool with a row for each value of y. Its tables are made from the user's, `sources`."""

    sources: Pool = field(default_factory=lambda: Pool(()))
    settings: CurveSettings = field(default_factory=CurveSettings)

    @property
    def is_wide(self) -> bool:
        return len(self.settings.y_columns) > 1

    @property
    def y_column(self) -> str:
        return READING if self.is_wide else "".join(self.settings.y_columns)

    @property
    def trials(self) -> str:
        """The column that y counts out of."""
        return self.settings.trials if self.settings.errors == "binomial" else ""

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Blanks and controls are no sets."""
        every = self._plain
        aside = [labelled(every, n) for n in (self.settings.blank, self.settings.control) if n]
        if not aside:
            return every.names
        kept = np.unique(every.sets[~np.any(aside, axis=0)])
        return tuple(every.names[at] for at in kept.tolist() if at >= 0)

    @cached_property
    def sets(self) -> Ints:
        every, places = self._plain, {n: at for at, n in enumerate(self.names)}
        if len(places) == len(every.names):
            return every.sets
        return np.array([*(places.get(name, -1) for name in every.names), -1])[every.sets]

    @cached_property
    def _plain(self) -> Pool:
        return Pool(self.tables, self.set_column)

    @cached_property
    def correction(self) -> Correction | None:
        if not self.settings.blank and not self.settings.control:
            return None
        x = self.numbers(self.settings.x[0], "x") if self.settings.x else np.full(len(self), np.nan)
        return correction_of(self, self.numbers(self.y_column, "y"), x, self.settings)

    @cached_property
    def y(self) -> Floats:
        """Less the blank and in per cent of the control, or as a share of the trials."""
        y, correction = self.numbers(self.y_column, "y"), self.correction
        if self.trials:
            return y / np.maximum(self.numbers(self.trials, "trials"), 1)
        return y if correction is None else (y - correction.offset) * correction.scale

    @property
    def y_label(self) -> str:
        if self.trials:
            return f"{self.y_column} / {self.trials}"
        name, unit = name_and_unit(self.label(self.y_column))
        if self.is_wide and len(stems := set(set_of_each(self.settings.y_columns))) == 1:
            name = name_and_unit(stems.pop())[0]
        elif self.correction is None:
            return self.label(self.y_column)
        if self.settings.control:
            return f"{name} (% of control)"
        return name + " − blank" * bool(self.settings.blank) + f" ({unit})" * bool(unit)

    def source_rows(self, rows: Ints) -> Ints:
        """Where readings stand among the rows of the user's tables, laid end to end."""
        if not self.is_wide:
            return rows
        table, starts = np.searchsorted(self.starts, rows, side="right") - 1, self.sources.starts
        return np.asarray(starts[table] + (rows - self.starts[table]) % np.diff(starts)[table])

    def source_columns(self, rows: Ints) -> Ints:
        """Which of the y columns each reading is in."""
        table = np.searchsorted(self.starts, rows, side="right") - 1
        return np.asarray((rows - self.starts[table]) // np.diff(self.sources.starts)[table])

    def places(self, rows: Ints) -> dict[str, Ints]:
        return self.sources.places(np.unique(self.source_rows(rows)) if self.is_wide else rows)

    def cells(self, rows: Ints) -> tuple[Cell, ...]:
        """Where readings stand in the user's tables, if a row there holds several."""
        if not self.is_wide or len(rows) > _MOST_CELLS:
            return ()
        tables = np.searchsorted(self.starts, rows, side="right") - 1
        places = self.source_rows(rows) - self.sources.starts[tables]
        return tuple(
            Cell(self.tables[table].name, self.settings.y_columns[column], row)
            for table, column, row in np.array(
                [tables, self.source_columns(rows), places]
            ).T.tolist()
        )

    def label(self, name: str) -> str:
        """A column's name with its unit, for an axis."""
        column = self.tables[0].numbers(name)
        if name == HEADING and column.unit:
            word = "Time" if unit_factor(column.unit, "s") else "Concentration"
            return f"{word} ({column.unit})"
        return label_of(column)

    def table(self, name: str, added: Sequence[Column] = (), progress: Progress = quiet) -> Table:
        corrected = [NumberColumn("corrected", self.y)] if self.correction else []
        return super().table(name, [*corrected, *added], progress)


def label_of(column: Column) -> str:
    """A time that was converted loses the unit in its name."""
    bare, written = name_and_unit(column.name)
    if column.unit and (unit_factor(written, column.unit) not in (None, 1) or ":" in written):
        return f"{bare} ({column.unit})"
    said = re.search(rf"(?<![^\W_]){re.escape(column.unit)}(?!\w)", column.name)
    return f"{column.name} ({column.unit})" if column.unit and not said else column.name


def laid_out(inputs: Inputs, settings: CurveSettings) -> list[Table]:
    """The tables with the columns that a plate's layout adds, which settings may name."""
    plate_map = plate.plate_map_of(inputs, settings)
    return [plate.with_layout(each, plate_map, settings.wells) for each in inputs.of_type(Table)]


def pool_of(inputs: Inputs, settings: CurveSettings) -> Readings:
    tables = _with_numeric_x(laid_out(inputs, settings), settings)
    sets = tuple("" if n == TABLE and not tables[0].find(n) else n for n in settings.set_columns)
    if len(settings.y_columns) > 1:
        plate_map = plate.plate_map_of(inputs, settings)
        own = all(
            tables[0].find(name) for name in sets if name
        )  # not so, if a layout names the sets
        tables = [wide.stacked(each, settings) for each in tables]
        tables = [plate.with_layout(each, plate_map, settings.wells) for each in tables]
        several = len(set(set_of_each(settings.y_columns, settings.y_grouping))) > 1
        if own and several and HEADING not in (settings.x or ()):
            sets = (*sets, wide.SET) if sets or len(tables) == 1 else ("", wide.SET)
    if len(sets) > 1:
        name = unique_name(_JOINT_SET, (n for each in tables for n in each.names))
        tables, sets = [_with_joint_set(each, sets, name) for each in tables], (name,)
    return Readings(tuple(tables), "".join(sets) or None, Pool(inputs.of_type(Table)), settings)


def _with_numeric_x(tables: list[Table], settings: CurveSettings) -> list[Table]:
    """Times and amounts as numbers, in one unit for all tables."""
    for at, name in enumerate(settings.x or ()):
        unit = "" if at else settings.time_unit or ""
        zero = "" if at else settings.zero_label
        from_headings = name == HEADING and len(settings.y_columns) > 1
        for place, table in enumerate(() if from_headings else tables):
            column = table.column(name, "x")
            if unit or zero or isinstance(column, TextColumn):
                numbers = as_numbers(column, unit) or table.numbers(name, "x")
                unit = unit or numbers.unit
                if settings.time_unit and not at and (numbers.unit or unit_in(name)) != unit:
                    text = f'"{name}" has no unit of time to convert from. Leave the unit out.'
                    raise InputError(text, "time_unit")
                numbers = _with_zero(numbers, zero) if zero else numbers
                columns = tuple(numbers if each is column else each for each in table.columns)
                tables[place] = replace(table, columns=columns)
    return tables


def _with_zero(column: NumberColumn, label: str) -> NumberColumn:
    stray = {row: text for row, text in column.stray.items() if not is_label(text, label)}
    values = column.values.copy()
    values[list(column.stray.keys() - stray.keys())] = 0
    return replace(column, values=values, stray=stray)


def _with_joint_set(table: Table, names: Sequence[str], joint: str) -> Table:
    """With a column that names each combination of those columns; "" stands for the table."""
    own = TextColumn("", np.zeros(len(table), np.int32), (table.name,))
    parts = [table.column(name, "set_column").as_text if name else own for name in names]
    combinations, codes = np.unique([each.codes for each in parts], axis=1, return_inverse=True)
    cells = [[c.labels[at] for c, at in zip(parts, row, strict=True)] for row in combinations.T]
    # The table's name alone makes no set of a row that has no label.
    own_cells = [[cell for cell, name in zip(row, names, strict=True) if name] for row in cells]
    labels = (
        ", ".join(filter(None, row)) * any(said) for row, said in zip(cells, own_cells, strict=True)
    )
    column = TextColumn.of(joint, labels).take(codes.ravel())
    return replace(table, columns=(*table.columns, column))
