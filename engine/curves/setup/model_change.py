"""What else must change when the user changes the model."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from engine.curves.library import find_entry
from engine.curves.setting_kinds import parameter_key, split_key
from engine.curves.settings import CurveSettings
from engine.curves.setup.model import Model, model_of
from engine.curves.setup.readings.headings import HEADING, amounts_in
from engine.data.names import find_name
from engine.errors import InputError
from engine.formula import parse_equation

NO_PARAMETER_SETTINGS: dict[str, Any] = {"start": {}, "fixed": {}, "bounds": {}, "share": ()}


def model_with_x(
    text: str, settings: CurveSettings, columns: Sequence[str]
) -> tuple[Model, tuple[str, ...]]:
    """The model, and the x columns with any further `columns` that it names. Raises InputError."""
    x, y = settings.x or ("x",), (*settings.y_columns, "y")[0]
    if entry := find_entry(text):
        headed = len(settings.y_columns) > 1 and amounts_in(settings.y_columns) is not None
        columns = [HEADING, *columns] if headed else columns
        others = [
            name for name in columns if name not in (*x, *settings.y_columns, *settings.set_columns)
        ]
        x = (*x, *others)[: 2 if entry.second_x else 1]
        return model_of(text, x, y), x
    with suppress(InputError):  # model_of says it better
        taken = (*x, *settings.y_columns, *settings.set_columns, settings.sigma, settings.weight)
        names = parse_equation(text, columns)[1].names
        x += tuple(name for name in names if name in columns and name not in taken)
    return model_of(text, x, y), x


def settings_for_model(
    text: str, settings: CurveSettings, columns: Sequence[str]
) -> dict[str, Any]:
    """New values by setting: the model, its x columns, and what was set for its parameters."""
    entry = find_entry(text)
    changes: dict[str, Any] = {"model": entry.name if entry else text, "check_model": False}
    try:
        model, x = model_with_x(text, settings, columns)
    except InputError:  # a half-typed formula loses nothing
        return changes
    if settings.x:
        changes["x"] = x
    return changes | parameter_settings(model.parameters, settings)


def parameter_settings(parameters: Sequence[str], settings: CurveSettings) -> dict[str, Any]:
    """Start and fixed values, bounds and sharing, for these parameters only and spelled as they."""

    def kept(values: Mapping[str, Any]) -> dict[str, Any]:
        parts = ((*split_key(key), item) for key, item in values.items())
        found = ((find_name(name, parameters), of, item) for name, of, item in parts)
        return {parameter_key(name, of): item for name, of, item in found if name}

    return {
        "start": kept(settings.start),
        "fixed": kept(settings.fixed),
        "bounds": kept(settings.bounds),
        "share": tuple(kept(dict.fromkeys(settings.share))),
    }
