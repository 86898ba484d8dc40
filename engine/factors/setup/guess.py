"""What the settings leave open, read from the data."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from engine.data import Array, DataSet, NumberColumn, Table, TextColumn
from engine.data.reshape import measured_columns, runs_down
from engine.data.samples.dilutions import dilution_column
from engine.errors import InputError
from engine.factors.settings import MOST_COMPONENTS, FactorSettings
from engine.factors.setup.auxiliary_data import plain_numbers
from engine.factors.setup.concentrations import ID_COLUMN, name_column
from engine.factors.setup.errors.covariance import likely_direction
from engine.factors.setup.layout import as_array, cropped, joined_names
from engine.factors.setup.measurements import without_extras
from engine.factors.setup.problem import most_components
from engine.factors.solve.search import Search
from engine.method import Inputs

SOURCES = ("sigma", "replicates", "noise", "covariance")
_ROLES = {
    "sigma": re.compile(r"(?<![a-z])(sds?|std\w*|sigmas?|unc|uncert\w*|errors?)(?![a-z])", re.I),
    "covariance": re.compile(r"(?<![a-z])cov(ariance)?(?![a-z])", re.I),
    "noise": re.compile(r"(?<![a-z])noise(?![a-z])", re.I),
}
_REPLICATE = re.compile(r"rep(licate|eat)?s?[\s_.]*(no\.?|id|number)?", re.I)
_KNOWN = re.compile(r"conc|known|standard|calib", re.I)
_USUAL_COMPONENTS = 3
_FLAT_CELLS = 10


def guess(inputs: Inputs, settings: FactorSettings) -> FactorSettings:
    data = [each for each in inputs.data if isinstance(each, Table | Array)]
    settings = _with_errors(data, settings)
    data = [each for each in data if each.name not in _about_errors(settings)]
    if settings.concentrations is None:
        settings = replace(settings, concentrations=concentrations_table(data, data))
        data = [each for each in data if each.name != settings.concentrations]
    slow = settings.solver == "miles" or settings.errors in ("noise", "covariance")
    tolerance = 1e-8 if settings.solver == "miles" else Search.tolerance
    limit = 50_000 if slow else Search.max_iterations
    settings = _filled(settings, max_iterations=limit, tolerance=tolerance)
    settings = _with_corrections(inputs, settings)
    data = [each for each in data if each in without_extras(inputs, settings).data]
    if not data:
        return settings
    if tables := [each for each in data if isinstance(each, Table)]:
        settings = _with_layout(tables, settings)
    with suppress(InputError):  # `check` says what is wrong
        arrays = [as_array(each, settings) for each in data]
        settings = _with_ranges(arrays, settings)
        every = {**inputs.others, **{each.name: each for each in inputs.data}}
        settings = _with_model(arrays, every, settings)
    return settings


def names_of_samples(inputs: Inputs, settings: FactorSettings) -> list[str]:
    return joined_names(
        [as_array(each, settings) for each in without_extras(inputs, settings).data]
    )


def _filled(settings: FactorSettings, **guesses: Any) -> FactorSettings:
    return replace(settings, **{k: v for k, v in guesses.items() if getattr(settings, k) is None})


def _with_corrections(inputs: Inputs, settings: FactorSettings) -> FactorSettings:
    """What the sample sheet or other settings call for. The others are left open, and so off."""
    if settings.absorbance:
        settings = _filled(settings, inner_filter=True)
    sheet = [row for each in inputs.of_type(Array) for row in each.sheet]
    # Known concentrations may be those in the cuvette, as in a dilution series of a standard.
    if any(row.dilution != 1 for row in sheet) and not settings.concentrations:
        settings = _filled(settings, dilution=True)
    corrects = settings.inner_filter or settings.raman_units or settings.indices
    # One blank among the samples may be meant as a sample. Several that each serve some are not.
    blanks = {row.blanks for row in sheet if row.blanks and "blank" not in row.applied}
    if len(blanks) > (0 if corrects else 1) and not (settings.blank or settings.blank_sample):
        settings = _filled(settings, sheet_blanks=True)
    return settings


def _about_errors(settings: FactorSettings) -> list[str]:
    return [getattr(settings, role) for role in _ROLES if settings.errors == role]


def _with_errors(data: Sequence[Table | Array], settings: FactorSettings) -> FactorSettings:
    """The source that was named; or a data set, beside one other, whose name says what it is."""
    named = [source for source in SOURCES if getattr(settings, source)]
    if settings.errors is None and named:
        return replace(settings, errors=named[0]) if len(named) == 1 else settings
    for role, words in _ROLES.items():
        found = [each.name for each in data if words.search(each.name)]
        open_role = settings.errors in (None, role) and not getattr(settings, role)
        if open_role and len(found) == 1 and 1 < len(data) <= 3:
            changes: dict[str, Any] = {"errors": role, role: found[0]}
            return replace(settings, **changes)
    return _filled(settings, errors="equal")


def concentrations_table(data: Sequence[DataSet], candidates: Sequence[DataSet]) -> str:
    """A table that names samples of the data, and is too narrow to be their spectra."""
    arrays = [each for each in data if isinstance(each, Array)]
    tables = [each for each in data if isinstance(each, Table)]
    if arrays:
        names, width = joined_names(arrays), arrays[0].values[:1].size
    else:
        widest = max(tables, key=lambda table: len(table.columns), default=Table("", ()))
        label = widest.find(_label_column(widest))
        names, width = list(label.as_text.labels if label else ()), len(widest.columns) // 2
    narrow = [t for t in candidates if isinstance(t, Table) and len(t.columns) < width]
    # The other columns of a log of dilutions are depths, dates and settings.
    narrow = [t for t in narrow if not dilution_column(t) or _KNOWN.search(t.name)]
    narrow = [t for t in narrow if _analytes(t) and not _ROLES["sigma"].search(t.name)]
    fitting = [t for t in narrow if name_column(t, names)]
    if not fitting and arrays:  # by order, as beside an array in a MATLAB file
        fitting = [t for t in narrow if len(t) == len(names) and t.name.startswith(arrays[0].name)]
    return min(fitting, key=lambda t: "conc" not in t.name.casefold()).name if fitting else ""


def _analytes(table: Table) -> tuple[str, ...]:
    numbers = (
        column.name
        for column in table.columns
        if isinstance(column, NumberColumn) and column is not dilution_column(table)
    )
    return tuple(n for n in numbers if not ID_COLUMN.fullmatch(n) and not _REPLICATE.fullmatch(n))


def _label_column(table: Table) -> str:
    texts = [column.name for column in table.columns if isinstance(column, TextColumn)]
    named = [name for name in [*texts, *table.names[:2]] if ID_COLUMN.fullmatch(name)]
    return next(iter(named + texts), "")


def _with_layout(tables: Sequence[Table], settings: FactorSettings) -> FactorSettings:
    table = tables[0]
    pairs = [each for each in tables if len(each.columns) == 2 and not _label_column(each)]
    # Files of two columns hold a spectrum each, if they agree on the first.
    spectra = len(pairs) == len(tables) > 1 and np.array_equal(*(t[t.names[0]] for t in pairs[:2]))
    down = spectra or runs_down(table)
    settings = _filled(settings, samples_in="columns" if down else "rows")
    if settings.samples_in == "columns":
        return settings
    settings = _filled(settings, sample_column=_label_column(table))
    taken = [settings.sample_column, settings.replicates]
    taken += () if settings.concentrations else settings.analytes or ()
    others = [table.find(name) for name in taken if name]
    skipped = {column.name for column in others if column is not None}
    names = (n for n in measured_columns(table) if n not in skipped and not _REPLICATE.fullmatch(n))
    return _filled(settings, columns=tuple(names))


def _with_ranges(arrays: Sequence[Array], settings: FactorSettings) -> FactorSettings:
    def whole(mode: int) -> tuple[float, ...]:
        every = [each.axes[mode].values for each in arrays]
        return (min(map(min, every)), max(map(max, every))) if all(every) else ()

    if all(each.is_eem for each in arrays):
        return _filled(
            settings, emission=whole(1), excitation=whole(2), saturation=_ceiling(arrays)
        )
    if all(each.values.ndim == 2 for each in arrays):
        return _filled(settings, variable_range=whole(1) or None)
    return settings


def _ceiling(arrays: Sequence[Array]) -> float | None:
    """The highest reading, if peaks are cut off flat at it."""
    top = float(np.fmax.reduce([np.fmax.reduce(a.values, None, initial=0) for a in arrays]))
    flat = sum(np.count_nonzero(each.values == top) for each in arrays)
    cells = sum(each.values.size for each in arrays)
    # Samples that were each scaled to their highest point tie once apiece.
    least = max(_FLAT_CELLS, sum(map(len, arrays)) + 1)
    return top if 0 < top < np.inf and least <= flat < cells / 10 else None


def _with_model(
    arrays: Sequence[Array], every: dict[str, DataSet], settings: FactorSettings
) -> FactorSettings:
    first = arrays[0]
    included = sum(len(each) - len(each.excluded) for each in arrays)
    modelled = settings.components or settings.sweep or settings.nonnegative
    if settings.indices and (included == 1 or not modelled):
        settings = _filled(settings, model="none")
    settings = _filled(settings, model="parafac" if first.values.ndim == 3 else "pca")
    if isinstance(known := every.get(settings.concentrations or ""), Table):
        settings = _filled(settings, analytes=_analytes(known))
    elif settings.samples_in == "rows":
        settings = _filled(settings, analytes=())
    if settings.model == "none":
        return settings
    one = cropped(replace(first, values=first.values[:1]), settings)
    shape = (included, *one.values.shape[1:])
    most = most_components(shape, settings.model == "parafac", settings.offsets)
    wanted = len(settings.analytes or ()) or min(_USUAL_COMPONENTS, *shape)
    wanted = wanted if settings.model == "parafac" else max(wanted, _USUAL_COMPONENTS)
    settings = _filled(settings, components=max(min(wanted, most - 1, MOST_COMPONENTS), 1))
    if settings.errors in ("noise", "covariance") and settings.correlated_along is None:
        source = every.get(getattr(settings, settings.errors))
        if isinstance(source, Table | Array) and len(source):
            shapes = [(sum(map(len, arrays)), *first.values.shape[1:]), shape]
            along = likely_direction(plain_numbers(source), shapes, settings.errors == "noise")
            settings = replace(settings, correlated_along=along)
    return settings
