"""Of the tables at hand, which hold readings and which is the map of a plate."""

from collections.abc import Sequence

from engine.curves.setup.guessing import column_names as named
from engine.curves.setup.guessing.columns import x_columns, y_column
from engine.curves.setup.guessing.survey import Survey
from engine.curves.setup.readings import plate
from engine.curves.wells import are_wells
from engine.data import DataSet, Table
from engine.method import Inputs


def choose_data(offered: Sequence[DataSet]) -> Sequence[DataSet]:
    """Of tables that came together, those of one form: not the layout or the list of samples."""
    tables = [each for each in offered if isinstance(each, Table)]
    if len(tables) < 2:
        return offered
    readings = [each for each in tables if not _is_plate_map(each, tables)] or tables
    lead = next((each for each in readings if _has_curve(each)), readings[0])
    x = x_columns(survey := Survey([lead]), "", (), False)
    used = [*x, *filter(None, [y_column(survey, x, ())])]
    return [each for each in readings if all(each.find(name) for name in used)]


def plate_map_among(tables: Sequence[Table]) -> str:
    """One that was handed over along with the readings, as a sheet of their workbook is."""
    return next((each.name for each in tables if tables[1:] and _is_plate_map(each, tables)), "")


def plate_map_for(inputs: Inputs) -> str:
    """The last that came in; empty if there is none, or the plate has its own layout."""
    tables = inputs.of_type(Table)
    others = [each for each in inputs.others.values() if isinstance(each, Table)]
    maps = [each.name for each in others if _is_plate_map(each, tables)]
    return maps[-1] if maps and plate.layout_column(tables[0]) is None else ""


def _has_curve(table: Table) -> bool:
    survey = Survey([table])
    return len(survey.numbers + survey.quantities) > 1 or plate.well_column(table) is not None


def _has_wells(table: Table) -> bool:
    wells = [name for name in table.names if are_wells([name, "A1"])]
    return are_wells(wells) or plate.well_column(table) is not None


def _is_plate_map(table: Table, others: Sequence[Table]) -> bool:
    """A row a well and no readings, beside a table that has readings of wells."""
    wells = plate.well_column(table)
    if wells is None or len(wells.labels) < len(table) or _has_readings(table):
        return False
    return any(_has_wells(each) and _has_readings(each) for each in others)


def _has_readings(table: Table) -> bool:
    survey = Survey([table])
    return any(
        not named.names_x(n) and survey.levels(n) > 0.3 * len(table) for n in survey.measured(())
    )
