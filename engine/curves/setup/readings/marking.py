"""A plate as the user sees and marks it: a value and a label for each well."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from engine.curves.settings import CurveSettings
from engine.curves.setup.readings import plate
from engine.curves.setup.readings.controls import marked_controls
from engine.curves.setup.readings.pool import TABLE, laid_out, pool_of
from engine.curves.wells import are_wells, meaning, plate_size, well_name
from engine.data import Table, TextColumn
from engine.errors import InputError
from engine.method import Inputs
from engine.prose import counted, rounded

Place = tuple[int, int]


class Plate(NamedTuple):
    """Of the first table. A well that was read several times has its highest value."""

    rows: int
    columns: int
    values: Mapping[str, float]
    labels: Mapping[str, str]


def plate_of(inputs: Inputs, settings: CurveSettings) -> Plate | None:
    """None unless the rows, or the y columns, are wells."""
    tables = inputs.of_type(Table)
    if not tables or not (are_wells(settings.y_columns) or plate.well_column(tables[0])):
        return None
    try:
        if len(settings.y_columns) > 1:
            pool = pool_of(inputs, replace(settings, x=(), set_column=""))
            table, y = pool.tables[0], pool.y_column
        else:
            table, y = laid_out(inputs, settings)[0], "".join(settings.y_columns)
    except InputError:  # a faulty layout must stay open to correction
        table, y = tables[0], "".join(settings.y_columns)
    wells = plate.well_column(table)
    if wells is None:
        return None
    highest = np.full(len(wells.labels), np.nan)
    if isinstance(readings := table[y] if table.find(y) else None, np.ndarray):
        np.fmax.at(highest, wells.codes, readings)
    values = dict(zip(wells.labels, highest.tolist(), strict=True))
    return Plate(*plate_size(values), values, {**labels_in(table, plate.LABEL), **settings.wells})


def labels_in(table: Table, name: str = "") -> dict[str, str]:
    """By well, what the column of that name says or, with none, the likeliest layout."""
    wells = plate.well_column(table)
    column = table.find(name) if name else plate.layout_column(table)
    if wells is None or column is None:
        return {}
    return {wells.text(row): column.text(row) for row in range(len(table)) if column.text(row)}


def runs_down(wells: Collection[Place]) -> bool:
    """A series has more steps than replicates."""
    return len({row for row, _ in wells}) >= len({column for _, column in wells})


def replicates_lie_down(wells: Collection[Place], values: Mapping[str, float]) -> bool:
    """Whether pairs of wells agree clearly better one below the other than side by side."""

    def gaps(down: bool) -> float:
        pairs: dict[str, list[float]] = {}
        for well, label in sample_labels(wells, "1", 2, 1, down).items():
            pairs.setdefault(label, []).append(values.get(well, np.nan))
        return float(np.nansum([np.ptp(each) for each in pairs.values()]))

    return bool(wells) and 2 * gaps(True) < gaps(False)


def dilution_series(
    wells: Collection[Place],
    name: str,
    amounts: Sequence[float],
    factor: float,
    unit: str,
    down: bool,
) -> dict[str, str]:
    """Each row (if it runs `down`) or each column is a step; wells side by side are replicates.

    `amounts` has one for each step, or only the first, which is divided by `factor` at each.
    """
    steps = sorted({place[not down] for place in wells})
    if len(amounts) == 1:
        amounts = [amounts[0] / factor**at for at in range(len(steps))]
    if len(amounts) != len(steps):
        have = counted(len(steps), "row" if down else "column")
        text = f"There are {counted(len(amounts), 'concentration')} for {have} of wells."
        raise InputError(f"{text} Give one for each, or only the first.")
    labels = {
        step: f"{name} @ {rounded(x, 10)} {unit}" for step, x in zip(steps, amounts, strict=True)
    }
    return {well_name(*place): labels[place[not down]].strip() for place in wells}


def sample_labels(
    wells: Collection[Place], name: str, replicates: int, dilution: float, down: bool
) -> dict[str, str]:
    """Neighbours are replicates. Several samples are numbered after `name`, or from its number."""
    order = sorted(wells, key=lambda place: place[::-1] if down else place)
    if not down and runs_down(wells):  # a tall block is filled down its columns, strip by strip
        left = min(column for _, column in wells)
        order.sort(key=lambda place: (place[1] - left) // replicates)
    first = name if name[-1:].isdigit() or len(order) <= replicates else f"{name} 1"
    diluted = f" 1:{rounded(dilution)}" if dilution != 1 else ""
    return {
        well_name(*place): next_name(first, at // replicates) + diluted
        for at, place in enumerate(order)
    }


def next_name(name: str, steps: int) -> str:
    """'Mouse 3' two steps after 'Mouse 1'."""
    return re.sub(r"[0-9]+$", lambda number: str(int(number[0]) + steps), name)


def layouts_at_hand(inputs: Inputs) -> dict[str, dict[str, str]]:
    """Each grid or column of any data set that labels wells, by its name."""
    found = {}
    for table in (*inputs.data, *inputs.others.values()):
        if isinstance(table, Table) and (wells := plate.well_column(table)) is not None:
            for column in table.columns:
                if isinstance(column, TextColumn) and column.name not in (wells.name, "row"):
                    found[f"{column.name} of {table.name}"] = labels_in(table, column.name)
    return found


def settings_for_layout(
    labels: Mapping[str, str], settings: CurveSettings, tables: int
) -> dict[str, Any]:
    """New values by setting: the labels, and the blank, control, x and sets that they imply."""
    changes: dict[str, Any] = {"wells": dict(labels)}
    for name in ("blank", "control"):
        if meaning(getattr(settings, name)).role in ("blank", "control"):
            changes[name] = ""
    changes |= marked_controls(labels.values())
    series = {each.name for each in map(meaning, labels.values()) if each.amount is not None}
    if len(settings.y_columns) < 2:
        if series or settings.x == (plate.AMOUNT,):
            changes["x"] = None
        if len(series) > 1 or plate.SERIES in settings.set_columns:
            sets = (TABLE, plate.SERIES) if tables > 1 else plate.SERIES
            changes["set_column"] = sets if len(series) > 1 else ""
    return changes


def layout_table(labels: Mapping[str, str]) -> Table:
    """As a grid of at least 96 wells: to save, edit in a spreadsheet, and use on the next plate."""
    rows, columns = map(range, plate_size([*labels, "H12"]))
    grid = {str(c + 1): [labels.get(well_name(r, c), "") for r in rows] for c in columns}
    cells = {"Layout": [well_name(row, 0)[0] for row in rows]} | grid
    return Table("layout", tuple(TextColumn.of(name, texts) for name, texts in cells.items()))
