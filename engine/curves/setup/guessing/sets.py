"""Which columns cut the rows of a table into curves."""

from collections.abc import Sequence

import numpy as np

from engine.curves.setup.guessing import column_names as named
from engine.curves.setup.guessing.survey import Survey
from engine.curves.setup.readings.plate import well_column
from engine.data import TextColumn
from engine.data.numeric import Floats, Ints
from engine.errors import InputError

_MOST_SETS = 200


def set_columns(survey: Survey, x: Sequence[str], taken: Sequence[str | None]) -> list[str]:
    """Labels first, then numbers that stand for labels or were set by the experimenter."""
    try:
        along = survey.table.numbers(x[0]).values
    except InputError:
        return []
    texts = [name for name in survey.texts if name not in (*x, *taken)]
    labels = [name for name in texts if not named.COUNTER.search(name)]
    labels += [name for name in texts if name not in labels and named.NAME.search(name)]
    if (wells := well_column(survey.table)) is not None:  # each read again and again
        labels.insert(0, wells.name)
    coded = [name for name in survey.free([*x, *taken]) if _marks_sets(survey, name, x[0])]
    found: list[str] = []
    groups: Ints = np.zeros(len(along), dtype=np.int64)
    for name in (*labels, *sorted(coded, key=lambda name: not named.INDIVIDUAL.search(name))):
        column = survey.table.column(name).as_text
        # Runs and numbered subjects within a treatment are its replicates.
        repeats = named.REPEAT.search(name) or (name in coded and named.SUBJECT.search(name))
        finer = None if found and repeats else _cut(groups, column, along)
        if finer is not None and not _strands_samples(finer, column, along):
            found, groups = [*found, name], finer
    return found


def row_labels(survey: Survey) -> list[str]:
    """Where a row is a curve, the columns that tell rows apart, other than as replicates."""
    names = [*survey.texts, *filter(named.NAME.search, survey.numbers)]
    found: list[str] = []
    count = 1
    for name in (each for each in names if not named.REPEAT.search(each)):
        codes = [survey.table.column(each).as_text.codes for each in (*found, name)]
        if (finer := np.unique(codes, axis=1).shape[1]) > count:
            found, count = [*found, name], finer
    return found


def _marks_sets(survey: Survey, name: str, x: str) -> bool:
    if named.is_error(name) or not survey.is_condition(name, x):
        return False
    if named.NAME.search(name):
        return True
    if named.COUNTER.search(name) or named.COUNT.search(name) or named.WEIGHT.search(name):
        return False
    if survey.kind(name) in ("celsius", "kelvin"):  # a thermostat's drift is no design
        return bool(np.diff(np.unique(survey.values(name))).min(initial=np.inf) > 1)
    return bool(named.INDIVIDUAL.search(name) or survey.kind(name) or survey.is_code(name, x))


def _strands_samples(groups: Ints, column: TextColumn, x: Floats) -> bool:
    """Whether most named rows with no x would be left in sets with no curve to be read off."""
    if not np.isnan(x).any():
        return False
    samples = np.array([bool(n) and not named.is_control(n) for n in column.labels], bool)
    stranded = ~np.isin(groups[np.isnan(x) & samples[column.codes]], groups[np.isfinite(x)])
    return bool(stranded.sum() > max(len(stranded) / 2, len(x) / 5))


def _cut(groups: Ints, column: TextColumn, x: Floats) -> Ints | None:
    """The groups once they are split by the column; None if that gives no further curves."""
    finer = np.unique(groups * len(column.labels) + column.codes, return_inverse=True)[1]
    named_rows = np.array([bool(label) for label in column.labels], bool)[column.codes]
    usable = np.isfinite(x) & named_rows
    if len(np.unique(finer[usable])) <= len(np.unique(groups[usable])):
        return None
    usable &= finer <= finer[usable].min() + _MOST_SETS
    pairs = np.unique([finer[usable], x[usable]], axis=1)[0]
    levels = np.unique(pairs, return_counts=True)[1]
    points = np.unique(finer[usable], return_counts=True)[1]
    curves = (levels >= 3) & (points >= 4)
    return finer if curves.sum() > 1 and points[curves].sum() >= points.sum() / 2 else None
