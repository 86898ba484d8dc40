"""What was measured, by name: the unknowns, which have a y but no x, and the wells of a plate."""

from typing import NamedTuple

import numpy as np

from engine.curves.setup.guessing import column_names as named
from engine.curves.setup.readings import plate, wide
from engine.curves.setup.readings.pool import Readings
from engine.curves.wells import are_wells, meaning
from engine.data import Column, Table, TextColumn
from engine.data.names import find_name
from engine.data.numeric import Floats, Ints

_MOST_ROWS = 2000


class Samples(NamedTuple):
    """`rows` are the pool's, and `labels` has all that the table says of them in words."""

    rows: Ints
    names: list[str]
    dilutions: Floats
    labels: list[TextColumn]

    @property
    def are_controls(self) -> bool:
        """Such as the vehicle's rows in a dose-response, whose dose was left empty."""
        return all(map(named.is_control, set(self.names)))


def samples_of(pool: Readings, x: str) -> Samples:
    wanted = np.isnan(pool.numbers(x)) & np.isfinite(pool.y) & pool.included
    if pool.correction is not None:
        wanted &= ~pool.correction.rows
    rows = np.flatnonzero(wanted)
    if not 0 < len(rows) <= _MOST_ROWS:  # so many are gaps, not samples
        return Samples(rows[:0], [], np.empty(0), [])
    whole = pool.table("")
    if (layout := whole.find(plate.LABEL)) is not None:
        roles = np.array([meaning(layout.text(row)).role for row in rows.tolist()])
        # Beside standards alone, unmarked wells are the samples; beside doses they are empty.
        standards = any(meaning(label).name == "Standard" for label in layout.as_text.labels)
        rows = rows[roles == ("empty" if standards and "sample" not in roles else "sample")]
    table = Table("", tuple(each.take(rows) for each in whole.columns))
    names, dilutions = (
        _names(table, x, pool.set_column),
        _dilutions(table, x) * pool.settings.dilution,
    )
    if layout is not None:
        found = [meaning(label) for label in table[plate.LABEL]]
        wells = plate.well_column(table)
        names = [each.name or (wells.text(at) if wells else "") for at, each in enumerate(found)]
        dilutions *= [each.dilution for each in found]
    elif pool.is_wide and not any(names):
        names = [f"Row {row + 1}" for row in pool.source_rows(rows).tolist()]
    skipped = (plate.LABEL, wide.SET, "data_set", *pool.settings.set_columns)
    skipped += ("row",) * (plate.well_column(table) is not None)
    texts = [each for each in table.columns if isinstance(each, TextColumn)]
    labels = [each for each in texts if each.name not in skipped and any(each.as_text.labels)]
    return Samples(rows, names, dilutions, labels)


def set_labels(pool: Readings) -> list[Column]:
    """Where each set is a well, what the plate's layout says of it, with a row for each set."""
    table = pool.tables[0]
    if len(pool.tables) > 1 or not are_wells(pool.names):
        return []
    known, rows = np.unique(pool.sets, return_index=True)
    source = pool.sources.tables[0]
    aside = (*source.names, pool.set_column, wide.WELL, wide.SET, pool.y_column, plate.SERIES)
    found = [each.take(rows[known >= 0]) for each in table.columns if each.name not in aside]
    cells = [tuple(map(each.text, range(len(each)))) for each in found]
    return [
        c for at, c in enumerate(found) if len(set(cells[at])) > 1 and cells[at] not in cells[:at]
    ]


def _names(table: Table, x: str, sets: str | None) -> list[str]:
    """From the column that tells samples apart, as its name says or else its labels."""

    def merit(column: Column) -> tuple[bool, ...]:
        labels, is_text = column.as_text.labels, isinstance(column, TextColumn)
        by_name = named.SAMPLE.search(column.name)
        usable = any(labels) and (is_text or by_name or column is table.find(x))
        counts = named.COUNTER.search(column.name) or named.REPEAT.search(column.name)
        return usable, column.name != sets, len(labels) > 1, by_name, not counts

    aside = (wide.SOURCE, wide.SET, "data_set")
    best = max((each for each in table.columns if each.name not in aside), key=merit)
    return [best.text(row) if merit(best)[0] else "" for row in range(len(table))]


def _dilutions(table: Table, x: str) -> Floats:
    """10 and 1:10 both mean that the sample was ten times as strong."""
    name = named.DILUTION.first([each for each in table.names if not find_name(each, [x])])
    cells = map(table.column(name).text, range(len(table))) if name else [""] * len(table)
    return np.array([_factor(cell) for cell in cells])


def _factor(cell: str) -> float:
    try:
        factor = float(cell.lower().strip("x× ").replace("/", ":").removeprefix("1:") or 1)
    except ValueError:
        return 1.0 if cell.casefold() in ("neat", "undiluted", "none", "-") else np.nan
    return max(factor, 1 / factor) if factor > 0 else 1.0
