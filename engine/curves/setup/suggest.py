"""The data and the settings that the window and --auto start with.

They change the answer, so a plain call goes without.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from engine.curves.setting_kinds import one_or_several
from engine.curves.settings import COUNTS, CurveSettings
from engine.curves.setup.counts import suggested_counts, trials_column
from engine.curves.setup.guess import guess_columns, survey_of
from engine.curves.setup.guessing import column_names as named
from engine.curves.setup.guessing.columns import error_column, fellows
from engine.curves.setup.guessing.sets import set_columns
from engine.curves.setup.guessing.survey import Survey
from engine.curves.setup.readings import plate
from engine.curves.setup.readings.controls import marked_controls
from engine.curves.setup.x_errors import x_error_column
from engine.curves.wells import are_wells, meaning
from engine.data import DataSet, Table
from engine.method import Inputs

_MOST_LABELS = 500


def choose_data(offered: Sequence[DataSet]) -> Sequence[DataSet]:
    """Of tables that came together, those of one form: not the layout or the list of samples."""
    tables = [each for each in offered if isinstance(each, Table)]
    if len(tables) < 2:
        return offered
    readings = [each for each in tables if not _is_plate_map(each, tables)] or tables
    lead = next((each for each in readings if _has_curve(each)), readings[0])
    columns = guess_columns(Survey([lead]), CurveSettings())
    used = [*(columns.x or ()), *columns.y_columns]
    return [each for each in readings if all(each.find(name) for name in used)]


def suggest(inputs: Inputs, given: CurveSettings) -> dict[str, Any]:
    tables = inputs.of_type(Table)
    if not tables:
        return {}
    found = suggested_counts(tables, given) | ({} if given.plate_map else _plate_map(inputs))
    given = replace(given, **found)
    if not given.profile and given.robust == "off":
        found |= {"profile": True, "profile_if_quick": True}
    survey = survey_of(inputs, given)
    columns = guess_columns(survey, given)
    x, ys = columns.x or (), columns.y_columns
    if not x or not ys or any(survey.table.find(name) is None for name in (*x, *ys)):
        return found
    if given.errors is None and columns.errors == "none" and (out_of := _out_of(survey, x, given)):
        return suggest(inputs, replace(given, **out_of)) | found | out_of
    taken = [*columns.set_columns, *columns.error_columns, given.blank, given.control]
    if given.y is None:
        ys = tuple(fellows(survey, x, ys[0], taken))
        readings = [name for name in ys if meaning(name).role != "blank"]
        found |= {"y": one_or_several(readings)} if len(readings) > 1 else {}
    if columns.errors == "none" and given.errors is None:
        found |= _error_bars(survey, x, ys[0])
    if columns.errors not in COUNTS:
        texts = (survey.table.column(name).as_text.labels[:_MOST_LABELS] for name in survey.texts)
        found |= marked_controls([*ys, *chain.from_iterable(texts)])
        measured = found.get("errors", columns.errors) == "sigma" and not given.variance_ratio
        if measured and given.robust == "off":
            found["x_sigma"] = x_error_column(tables, x[0])
    if len(tables) == 1 and not given.set_column:
        found["set_column"] = one_or_several(set_columns(survey, x, [*ys, *taken]))
    return found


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


def _plate_map(inputs: Inputs) -> dict[str, Any]:
    tables = inputs.of_type(Table)
    others = [each for each in inputs.others.values() if isinstance(each, Table)]
    maps = [each.name for each in others if _is_plate_map(each, tables)]
    return {"plate_map": maps[-1]} if maps and not tables[0].find(plate.LABEL) else {}


def _out_of(survey: Survey, x: Sequence[str], given: CurveSettings) -> dict[str, Any]:
    """Binomial errors, if the only two columns beside x are a total and a count out of it."""
    names = survey.measured(x) + list(filter(named.COUNT.search, survey.free(x)))
    names = list(dict.fromkeys(names))
    for y in names if len(names) == 2 and given.y is None else ():
        if trials := trials_column([survey.table], y, x):
            return {"errors": "binomial", "y": y, "trials": trials}
    return {}


def _error_bars(survey: Survey, x: Sequence[str], y: str) -> dict[str, Any]:
    """The SD of a few replicates is too rough to weight by, so means count by their N."""
    bars = error_column(survey, x, y)
    if bars is None or not (survey.values(bars) > 0).any():
        return {}
    count = named.COUNT.first(survey.free([*x, y]))
    if count is not None and np.ptp(survey.values(count)):
        return {"errors": "weight", "weight": count, "bars": bars}
    return {"bars": bars} if count or named.MEAN.search(y) else {"errors": "sigma"}
