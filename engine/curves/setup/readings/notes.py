"""What was done to the readings on their way to the fit, so that none of it goes unsaid."""

from collections import Counter

import numpy as np

from engine.curves.setting_kinds import XRange
from engine.curves.settings import CurveSettings
from engine.curves.setup.guessing.survey import Survey
from engine.curves.setup.readings.headings import HEADING, set_of_each
from engine.curves.setup.readings.plate import LABEL
from engine.curves.setup.readings.pool import Readings
from engine.curves.wells import is_label, meaning
from engine.data.numeric import Floats
from engine.prose import counted, listed, quoted, roughly
from engine.result import Finding


def reading_notes(pool: Readings) -> list[Finding]:
    texts = (_replicates(pool), _unused(pool), _corrected(pool), _zero(pool), _unmarked(pool))
    return [Finding("note", text) for text in texts if text]


def reading_methods(settings: CurveSettings) -> list[str]:
    """The same, as sentences for a methods section."""
    sentences = []
    if settings.control:
        zero = f"the blank ({settings.blank})" if settings.blank else "zero"
        full = f"the control ({settings.control})"
        sentences.append(f"Readings were scaled from 0% at {zero} to 100% at {full}.")
    elif settings.blank:
        sentences.append(f"The blank ({settings.blank}) was subtracted from the readings.")
    if settings.x_range not in (None, (None, None)):
        sentences.append(f"Only points with x {XRange().describe(settings.x_range)} were fitted.")
    if settings.up_to_top:
        sentences.append("Curves that declined after their maximum were fitted only up to it.")
    return sentences


def _replicates(pool: Readings) -> str:
    names = pool.settings.y_columns
    sets = Counter(set_of_each(names, pool.settings.y_grouping))
    if len(sets) == len(names) or HEADING in (pool.settings.x or ()):
        return ""
    if len(sets) == 1:
        return f"The columns {quoted(names)} are taken as replicates."
    parts = [f'{counted(count, "column")} for "{name}"' for name, count in sets.items()]
    return f"Columns side by side are taken as replicates: {listed(parts, 4)}."


def _unused(pool: Readings) -> str:
    used = {name for value in vars(pool.settings).values() for name in _names_in(value)}
    table = pool.sources.tables[0]
    if used.issuperset(table.names):
        return ""
    x = pool.settings.x or ()
    survey = Survey([table])
    names = [
        n for n in survey.measured(x, [*used, *survey.row_numbers()]) if pool.tables[0].find(n)
    ]
    names = [name for name in names if not is_label(name, pool.settings.blank)]
    return f"Not fitted: {quoted(names, 4)}. Several y columns can be chosen." if names else ""


def _names_in(value: object) -> list[str]:
    return [
        each for each in (value if isinstance(value, tuple) else [value]) if isinstance(each, str)
    ]


def _unmarked(pool: Readings) -> str:
    """Beside marked samples, the other wells are taken to be empty."""
    layouts = [each.as_text for table in pool.tables if (each := table.find(LABEL)) is not None]
    if len(layouts) < len(pool.tables) or not pool.settings.x:
        return ""
    roles = np.concatenate(
        [np.array([meaning(n).role for n in c.labels])[c.codes] for c in layouts]
    )
    idle = (roles == "empty") & np.isnan(pool.numbers(pool.settings.x[0])) & np.isfinite(pool.y)
    if "sample" not in roles or not idle.any():
        return ""
    return f"Not used, as the layout does not mark them: {counted(int(idle.sum()), 'well')}."


def _zero(pool: Readings) -> str:
    return f'"{label}" is taken as x = 0.' if (label := pool.settings.zero_label) else ""


def _corrected(pool: Readings) -> str:
    if pool.correction is None:
        return ""
    offset, scale, _ = pool.correction
    blank = f"the blank ({_range(offset)})" if pool.settings.blank else "0"
    if not pool.settings.control:
        return f"From each reading, {blank} was subtracted."
    return f"y is in per cent, from {blank} to the control ({_range(offset + 100 / scale)})."


def _range(values: Floats) -> str:
    values = values[np.isfinite(values)]
    ends = (values.min(), values.max()) if len(values) else ()
    return " to ".join(dict.fromkeys(roughly(each, 4) for each in ends))
