"""The settings that the window and --auto start with.

They change the answer, so a plain call goes without.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from engine.curves.library import find_entry, growth, temperature
from engine.curves.setting_kinds import one_or_several
from engine.curves.settings import COUNTS, CurveSettings
from engine.curves.setup.errors.counts import suggested_counts, trials_column
from engine.curves.setup.errors.x_errors import x_error_column
from engine.curves.setup.guess import guess_columns, survey_of
from engine.curves.setup.guessing import column_names as named
from engine.curves.setup.guessing.columns import error_column, fellows
from engine.curves.setup.guessing.counts import scatter_as_counts
from engine.curves.setup.guessing.data_choice import plate_map_for
from engine.curves.setup.guessing.sets import row_labels, set_columns
from engine.curves.setup.guessing.survey import Survey
from engine.curves.setup.peaks import looks_like_peaks
from engine.curves.setup.readings.controls import marked_controls
from engine.curves.setup.readings.decline import in_decline
from engine.curves.setup.readings.headings import HEADING, amounts_in, set_of_each
from engine.curves.setup.readings.plate import well_column
from engine.curves.setup.readings.pool import TABLE, pool_of
from engine.curves.setup.readings.wide import beside
from engine.curves.wells import are_wells, meaning
from engine.data import Table
from engine.errors import InputError
from engine.method import Inputs

_MOST_LABELS = 500
Changes = dict[str, Any]


def suggest(inputs: Inputs, given: CurveSettings) -> Changes:
    tables = inputs.of_type(Table)
    if not tables or (len(tables[0]) < 2 and "Column 2" in tables[0].names):
        return {}  # one row without names holds no curve, however many thousand cells it has
    found = suggested_counts(tables, given)
    if not given.plate_map and (plate_map := plate_map_for(inputs)):
        found["plate_map"] = plate_map
    if given.model is None:
        found["check_model"] = True
    if not given.profile and given.robust == "off":
        found |= {"profile": True, "profile_if_quick": True}
    survey = survey_of(inputs, replace(given, **found))
    for step in (_past_row_numbers, _a_row_a_set, _out_of):
        found |= step(survey, replace(given, **found))
    given = replace(given, **found)
    columns = guess_columns(survey, given)
    x, ys = columns.x or (), columns.y_columns
    if not x or not ys or any(survey.table.find(name) is None for name in (x[0], *ys)):
        return found | _up_to_top(inputs, columns) if x == (HEADING,) else found
    taken = [*columns.set_columns, *columns.error_columns, given.blank, given.control]
    every = fellows(survey, x, ys[0], taken) if given.y is None else ys
    if given.y is None and (readings := [n for n in every if meaning(n).role != "blank"]):
        ys = tuple(readings)
        found |= _side_by_side(survey, x, ys, given) if len(ys) > 1 else {}
    if columns.errors == "none" and given.errors is None:
        found |= _error_bars(survey, x, ys)
    if columns.errors not in COUNTS:
        texts = (survey.table.column(name).as_text.labels[:_MOST_LABELS] for name in survey.texts)
        found |= marked_controls([*every, *chain.from_iterable(texts)])
        nonspecific = set(map(named.unnumbered, filter(named.NONSPECIFIC.search, survey.numbers)))
        if len(nonspecific) == 1 and all("total" in name.casefold() for name in ys):
            found["blank"] = nonspecific.pop()
        measured = found.get("errors", columns.errors) == "sigma" and not given.variance_ratio
        if measured and given.robust == "off":
            found["x_sigma"] = x_error_column(tables, x[0])
    if not given.set_column:
        sets = set_columns(survey, x, [*ys, *taken])
        found["set_column"] = one_or_several([TABLE, *sets] if sets and tables[1:] else sets)
    found |= _about_x(survey, x[0])
    chosen = guess_columns(survey, replace(given, **found))
    if chosen.x != found.get("x", x) or chosen.y_columns != ys:  # fewer columns are now left
        found = {"x": x, "y": one_or_several(ys)} | found
        chosen = guess_columns(survey, replace(given, **found))
    replicated = survey.kind(x[0]) == "time" and len(set(set_of_each(ys))) < len(ys)
    cultures = are_wells(ys) or chosen.blank or replicated
    if not given.fits_peaks and not cultures and looks_like_peaks(inputs, chosen):
        found["peaks"], chosen = "auto", replace(chosen, peaks="auto")
    if chosen.fits_peaks and len(ys) > 1 and not given.set_column:
        found["y_grouping"] = "sets"  # numbered spectra are a series, not replicates
    plain = given.errors is None and chosen.errors == "none" and chosen.robust == "off"
    if plain and not chosen.has_x_errors and not cultures and scatter_as_counts(inputs, chosen):
        found["errors"] = "poisson"
    return found | _up_to_top(inputs, chosen)


def _past_row_numbers(survey: Survey, given: CurveSettings) -> Changes:
    """They are neither x nor y unless asked for, so the survey forgets them."""
    counters = set(survey.row_numbers()) - {*(given.x or ()), *given.y_columns}
    if not counters:
        return {}
    before = guess_columns(survey, given)
    survey.numbers = [name for name in survey.numbers if name not in counters]
    after = guess_columns(survey, given)
    return {n: getattr(after, n) for n in ("x", "y") if getattr(after, n) != getattr(before, n)}


def _a_row_a_set(survey: Survey, given: CurveSettings) -> Changes:
    """A table whose doses or times run across the top."""
    names = [name for name in survey.numbers if name[:1].isdigit()]
    amounts = amounts_in(names) if len(names) > 3 and given.x is None and not given.y else None
    if amounts is None or np.array_equal(amounts.values, np.arange(len(names)) + 1):
        return {}
    if (guess_columns(survey, given).x or names)[0] not in names:
        return {}
    return {"x": (HEADING,), "y": tuple(names), "set_column": one_or_several(row_labels(survey))}


def _out_of(survey: Survey, given: CurveSettings) -> Changes:
    """Binomial errors, if the only two columns beside x are a total and a count out of it."""
    columns = guess_columns(survey, given)
    if given.errors or given.y or columns.errors != "none" or not columns.x:
        return {}
    totals = filter(named.COUNT.search, survey.free(columns.x))
    names = list(dict.fromkeys([*survey.measured(columns.x), *totals]))
    for y in names if len(names) == 2 else ():
        if trials := trials_column([survey.table], y, columns.x):
            return {"errors": "binomial", "y": y, "trials": trials}
    return {}


def _side_by_side(
    survey: Survey, x: Sequence[str], ys: Sequence[str], given: CurveSettings
) -> Changes:
    """y1 and y2 are sets if each has an x of its own, and rates may be headed by an inhibitor."""
    found: Changes = {"y": tuple(ys)}
    own = beside(survey.table, ys, x[0])
    if len(set(set_of_each(ys))) == 1 and len({each.name for each in own}) == len(ys):
        same = all(np.array_equal(own[0].values, each.values, equal_nan=True) for each in own)
        found |= {} if same else {"y_grouping": "sets"}
    amounts = amounts_in(ys) if given.x is None and given.model is None and len(x) == 1 else None
    enzyme = named.SUBSTRATE.search(x[0]) or any(map(named.INHIBITOR.search, ys))
    if enzyme and amounts is not None and amounts.values.min() == 0 < amounts.values.max():
        found["x"] = (x[0], HEADING)
    return found


def _error_bars(survey: Survey, x: Sequence[str], ys: Sequence[str]) -> Changes:
    """The SD of a few replicates is too rough to weight by, so means count by their N."""

    def of_each(name: str | None) -> list[str]:
        if name is None or len(ys) == 1:
            return [name] if name else []
        return [each.name for each in beside(survey.table, ys, name)]

    bars = of_each(error_column(survey, x, ys[0]))
    if not bars or not (survey.values(bars[0]) > 0).any():
        return {}
    counts = of_each(named.COUNT.first(survey.free([*x, *ys])))
    if counts and np.ptp(np.concatenate([survey.values(name) for name in counts])):
        return {"errors": "weight", "weight": counts[0], "bars": bars[0]}
    return {"bars": bars[0]} if counts or named.MEAN.search(ys[0]) else {"errors": "sigma"}


def _about_x(survey: Survey, x: str) -> Changes:
    """A word that stands for no dose, and the choice of a unit where times run into thousands."""
    if survey.kind(x) == "time":
        unit = named.unit_in(survey.label(x))
        long = unit in ("s", "min") and survey.values(x).max(initial=0) > 1000
        return {"time_unit": unit} if long and x in survey.numbers else {}
    zero = [word for word in survey.words(x) if named.NO_DOSE.search(word)]
    return {"zero_label": zero[0]} if len(zero) == 1 and survey.kind(x) == "dose" else {}


def _up_to_top(inputs: Inputs, settings: CurveSettings) -> Changes:
    """Models of growth and of melting have no decline, which would bend their whole curve."""
    if settings.x_range or settings.fits_peaks or not settings.x:
        return {}
    with suppress(InputError):
        pool = pool_of(inputs, settings)
        x, y = pool.numbers(settings.x[0]), pool.y
        rows = np.flatnonzero(np.isfinite(x) & np.isfinite(y) & pool.included & (pool.sets >= 0))
        kind = named.x_kind(pool.label(settings.x[0]), x[rows])
        by_name = named.grows if kind == "time" else named.DYE.search
        suits = well_column(pool.tables[0]) is not None or any(map(by_name, settings.y_columns))
        if settings.model is not None:
            suits = find_entry(settings.model) in (*growth.GROWTH, *temperature.MELTING)
        if suits and kind in ("time", "celsius", "kelvin"):
            return (
                {"up_to_top": True} if in_decline(x[rows], y[rows], pool.sets[rows]).any() else {}
            )
    return {}
