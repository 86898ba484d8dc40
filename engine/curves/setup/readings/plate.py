"""A plate's layout, put beside its readings as further columns."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.curves.settings import CurveSettings
from engine.curves.setup.guessing.column_names import Words
from engine.curves.wells import Label, meaning, well_name, well_place
from engine.data import Column, NumberColumn, Table, TextColumn
from engine.data.names import find_name, unique_name
from engine.errors import InputError
from engine.method import Inputs

# The columns that a layout adds.
LABEL, SERIES, AMOUNT = "Well label", "Series", "Known concentration"
_WELLS = Words(r"\w*wells?\w*|pos(ition)?|location")
_LAYOUT = Words("layout|labels?|id|names?|samples?|contents?")


def well_column(table: Table) -> TextColumn | None:
    """The column that names each row's well, spelled as A1."""
    for column in table.columns:
        if isinstance(column, TextColumn) and _WELLS.search(column.name):
            places = [well_place(label) for label in column.labels]
            if any(places) and all(p or not n for p, n in zip(places, column.labels, strict=True)):
                return replace(column, labels=tuple(well_name(*p) if p else "" for p in places))
    return None


def plate_map_of(inputs: Inputs, settings: CurveSettings) -> Table | None:
    found = inputs.others.get(settings.plate_map)
    return found if isinstance(found, Table) else None


def with_layout(table: Table, plate_map: Table | None, marked: Mapping[str, str]) -> Table:
    """The table with the map's columns, and with what the wells' labels say.

    Wells that the user `marked` keep those labels, whatever the table and the map have.
    """
    wells = well_column(table)
    if wells is None:
        return table
    mapped = _mapped(wells, plate_map, table) if plate_map else []
    given = layout_column(Table("", tuple(mapped))) or layout_column(table)
    added = mapped
    if given is not None or marked:
        cells = [""] * len(table) if given is None else map(given.text, range(len(table)))
        pairs = zip(wells.codes.tolist(), cells, strict=True)
        labels = TextColumn.of(LABEL, (marked.get(wells.labels[at], old) for at, old in pairs))
        added = [*mapped, labels, *_standards(labels)]
    kept = (each for each in table.columns if each.name not in {new.name for new in added})
    return replace(table, columns=(*kept, *added))


def layout_column(table: Table) -> TextColumn | None:
    """The column that marks the most blanks and standards, or else one named like a layout."""

    def roles(column: TextColumn) -> int:
        return sum(meaning(label).role not in ("empty", "sample") for label in column.labels)

    texts = [each for each in table.columns if isinstance(each, TextColumn)]
    best = max(texts, key=lambda each: (roles(each), _LAYOUT.search(each.name)), default=None)
    return best if best is not None and (roles(best) or _LAYOUT.search(best.name)) else None


def _mapped(wells: TextColumn, plate_map: Table, table: Table) -> list[Column]:
    """The map's columns, with a row for each of the table's."""
    theirs = well_column(plate_map)
    if theirs is None:
        text = f'"{plate_map.name}" names no wells. Give a plate grid, or a table with a column'
        raise InputError(f'{text} "well" that holds A1, A2 and so on.', "plate_map")
    places = {theirs.text(row): row for row in range(len(theirs))}
    rows = np.array([places.get(well, -1) for well in wells.labels])[wells.codes]
    columns: list[Column] = []
    for column in plate_map.columns:
        if find_name(column.name, (theirs.name, "row", "column")) is None:
            name = unique_name(column.name, table.names)
            if isinstance(column, NumberColumn):
                values = np.append(column.values, np.nan)[rows]
                columns.append(NumberColumn(name, values, unit=column.unit))
            else:
                labels = tuple(dict.fromkeys((*column.labels, "")))
                codes = np.append(column.codes, labels.index(""))[rows]
                columns.append(TextColumn(name, codes, labels).as_text)
    return columns


def _standards(labels: TextColumn) -> list[Column]:
    """Each standard's amount and, if there are several series, which it is in."""
    found = [meaning(label) for label in labels.labels]
    numbers = sorted({each.amount for each in found if each.numbered and each.amount})
    # STD1 to STD8 are counted, not measured, even with one of them left out.
    if all(n % 1 == 0 for n in numbers) and max(numbers, default=0) <= len(numbers) + 1:
        found = [Label("empty") if each.numbered else each for each in found]
    known = [each for each in found if each.amount is not None]
    if not known:
        return []
    units = sorted({each.unit for each in known} - {""})
    if len(units) > 1:
        text = f"The standards are labelled in {units[0]} and in {units[1]}. Use one unit."
        raise InputError(text, "wells")
    amounts = np.array([np.nan if each.amount is None else each.amount for each in found])
    columns: list[Column] = [NumberColumn(AMOUNT, amounts[labels.codes], unit="".join(units))]
    if len({each.name for each in known}) > 1:
        names = ["" if each.amount is None else each.name for each in found]
        columns.append(TextColumn.of(SERIES, (names[code] for code in labels.codes.tolist())))
    return columns
