"""Start values, fixed values, bounds and sharing, from names in the settings to arrays."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from engine.curves.setting_kinds import split_key
from engine.curves.settings import CurveSettings
from engine.curves.setup.model import Model
from engine.data.names import find_name
from engine.data.numeric import Flags, Floats
from engine.errors import InputError
from engine.prose import exact, listed, quoted


class Parameters(NamedTuple):
    """`given` (NaN where there is no value) and `held` are sets by parameters."""

    given: Floats
    held: Flags
    shared: Flags
    low: Floats
    high: Floats


def parameters_of(model: Model, sets: Sequence[str], settings: CurveSettings) -> Parameters:
    """Raises InputError where the settings contradict the model or one another."""
    start = _matrix(settings.start, model, sets, "start")
    fixed = _matrix(settings.fixed, model, sets, "fixed")
    held = ~np.isnan(fixed)
    shared = np.zeros(len(model.parameters), dtype=bool)
    shared[[_place(name, model, "share") for name in settings.share]] = len(sets) > 1
    for at in np.flatnonzero(shared):
        if len(np.unique(fixed[:, at])) > 1:
            text = f"{model.parameters[at]} is shared, so it cannot be fixed for one set alone."
            raise InputError(f"{text} Fix it for all sets, or do not share it.", "fixed")
        start[:, at] = next(iter(start[~np.isnan(start[:, at]), at]), np.nan)
    low, high = _bounds(model, settings)
    given = np.where(held, fixed, start)
    for row, at in np.argwhere((given < low) | (given > high))[:1]:
        raise InputError(
            f"{model.parameters[at]} = {exact(given[row, at])} lies outside its bounds, "
            f"{exact(low[at])} to {exact(high[at])}. Change the value or the bounds.",
            "fixed" if held[row, at] else "start",
        )
    return Parameters(given, held, shared & ~held[0], low, high)


def _place(name: str, model: Model, setting: str) -> int:
    found = find_name(name, model.parameters)
    if found is None:
        known = listed(model.parameters, 30)
        raise InputError(f'The model has no parameter "{name}". It has {known}.', setting)
    return model.parameters.index(found)


def _matrix(values: Mapping[str, float], model: Model, sets: Sequence[str], setting: str) -> Floats:
    matrix = np.full((len(sets), len(model.parameters)), np.nan)
    rows = {name: row for row, name in enumerate(sets)}
    # A value for one set overrides the value for all.
    for key in sorted(values, key=lambda key: bool(split_key(key)[1])):
        name, of = split_key(key)
        found = of if of in rows or not of else find_name(of, sets)
        if found is None:
            text = f'{name} has a value for "{of}", which is not a set. There are {quoted(sets)}.'
            raise InputError(text, setting)
        matrix[rows[found] if of else slice(None), _place(name, model, setting)] = values[key]
    return matrix


def _bounds(model: Model, settings: CurveSettings) -> tuple[Floats, Floats]:
    low, high = np.full(len(model.parameters), -np.inf), np.full(len(model.parameters), np.inf)
    for name, (lowest, highest) in (model.entry.bounds if model.entry else {}).items():
        at = _place(name, model, "bounds")
        low[at], high[at] = lowest, highest
    for name, (lower, upper) in settings.bounds.items():
        if split_key(name)[1]:
            raise InputError(f"Bounds hold for all sets. Name no set in {name}.", "bounds")
        at = _place(name, model, "bounds")
        low[at] = low[at] if lower is None else lower
        high[at] = high[at] if upper is None else upper
        if not low[at] < high[at]:
            text = f"The lower bound of {name} must be below its upper bound."
            raise InputError(f"{text} To hold it at one value, fix it.", "bounds")
    return low, high
