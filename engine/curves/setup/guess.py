"""What was left open: the columns, the unit of time and the model."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from engine.curves.setting_kinds import one_or_several
from engine.curves.settings import CurveSettings
from engine.curves.setup.guessing.column_names import WEIGHT
from engine.curves.setup.guessing.columns import error_column, x_columns, y_column
from engine.curves.setup.guessing.data_choice import plate_map_among
from engine.curves.setup.guessing.model_choice import model_for_scripts, ranked_models
from engine.curves.setup.guessing.survey import Survey
from engine.curves.setup.readings.headings import HEADING
from engine.curves.setup.readings.pool import laid_out, pool_of
from engine.data import Table
from engine.data.names import find_name
from engine.errors import InputError
from engine.method import Inputs


def guess(inputs: Inputs, settings: CurveSettings) -> CurveSettings:
    if not inputs.of_type(Table):
        return settings
    if not settings.plate_map and (name := plate_map_among(inputs.of_type(Table))):
        data = {each.name: each for each in inputs.data}
        others = {**inputs.others, name: data.pop(name)}
        return guess(Inputs(tuple(data.values()), others), replace(settings, plate_map=name))
    columns = guess_columns(survey_of(inputs, settings), settings)
    if settings.model is not None or settings.fits_peaks:
        return columns
    if settings.check_model:  # as the window and --auto have it
        return replace(columns, model=ranked_models(inputs, columns).best)
    return replace(columns, model=model_for_scripts(inputs, columns), check_model=True)


def set_names(inputs: Inputs, settings: CurveSettings) -> Sequence[str]:
    return pool_of(inputs, settings).names


def survey_of(inputs: Inputs, settings: CurveSettings) -> Survey:
    with suppress(InputError):  # the check says what is wrong with the layout
        return Survey(laid_out(inputs, settings))
    return Survey(inputs.of_type(Table))


def guess_columns(survey: Survey, settings: CurveSettings) -> CurveSettings:
    given = (name for name in ("sigma", "weight", "covariance") if getattr(settings, name))
    errors = settings.errors or next(given, "binomial" if settings.trials else "none")
    known = survey.table.names
    ys, sets = _whole_names(settings.y_columns, known), _whole_names(settings.set_columns, known)
    x = _whole_names(settings.x or (), (*known, HEADING))
    taken = [*ys, *sets, *settings.error_columns]
    if settings.x is None:
        x = x_columns(survey, settings.model or "", taken, bool(ys))
    if settings.y is None:
        ys = tuple(filter(None, [y_column(survey, x, taken)]))
    sigma, weight, unit = settings.sigma, settings.weight, settings.time_unit
    if errors == "sigma" and not sigma:
        sigma = error_column(survey, x, ys[0] if ys else "")
    if errors == "weight" and not weight:
        weight = WEIGHT.first(survey.free([*x, *ys]))
    if x and x[0] in survey.quantities and survey.kind(x[0]) == "time" and not unit:
        with suppress(InputError):
            unit = survey.table.numbers(x[0]).unit
    return replace(
        settings,
        x=x or settings.x,
        y=one_or_several(ys) or settings.y,
        set_column=one_or_several(sets),
        errors=errors,
        sigma=sigma,
        weight=weight,
        time_unit=unit,
    )


def _whole_names(typed: Sequence[str], known: Sequence[str]) -> tuple[str, ...]:
    """A list that was typed with commas, some of which may be part of a column's name."""
    if all(name in known for name in typed):
        return tuple(typed)
    spelled = {",".join(map(str.strip, name.split(","))): name for name in known}
    parts, names = [part.strip() for name in typed for part in name.split(",")], []
    while parts:
        joined = (",".join(parts[:count]) for count in range(min(len(parts), 5), 0, -1))
        found = next(filter(None, (find_name(each, spelled) for each in joined)), parts[0])
        names.append(spelled[found] if "," in found else parts[0])
        parts = parts[found.count(",") + 1 :]
    return tuple(dict.fromkeys(filter(None, names)))
