"""What would stop a fit, found before it starts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.curves.settings import COUNTS, RELATIVE, CurveSettings
from engine.curves.setup.errors.weights import Errors, drawn_bars, errors_of, sigma_of, with_misfit
from engine.curves.setup.model import Model, model_of
from engine.curves.setup.parameters import Parameters, parameters_of
from engine.curves.setup.points import Points, points_of, pool_of
from engine.curves.setup.readings.plate import well_column
from engine.data import Table
from engine.data.names import find_name
from engine.errors import InputError
from engine.method import Inputs
from engine.prose import counted, quoted

_LARGEST_CHECKED_MATRIX = 1000


def check(inputs: Inputs, settings: CurveSettings) -> Sequence[InputError]:
    """Problems that hide the rest are raised."""
    if not settings.x and any(map(well_column, inputs.of_type(Table))):
        text = "Mark the wells of the standards or the doses, or choose a plate map that has them."
        raise InputError(text, "wells")
    model = checked_model(settings)
    points = points_of(pool_of(inputs, settings), model, settings)
    problems = _contradictions(model, settings)
    if settings.reference and find_name(settings.reference, points.set_names) is None:
        text = f'"{settings.reference}" is not a set. There are {quoted(points.set_names)}.'
        problems.append(InputError(text, "reference"))
    try:
        _check_count(points, parameters_of(model, points.pool.names, settings))
    except InputError as error:
        problems.append(error)
    try:
        _check_errors(points, model, inputs, settings)
    except InputError as error:
        problems.append(error)
    return problems


def checked_model(settings: CurveSettings) -> Model:
    if not settings.x:
        raise InputError("Choose the column of numbers that holds x.", "x")
    if not settings.y:
        raise InputError("Choose the column of numbers that holds y.", "y")
    for name in settings.y_columns:
        if find_name(name, settings.x):
            raise InputError(f'"{name}" is both x and y. Choose another column.', "y")
    model = model_of(settings.model or "", settings.x, settings.y_columns[0])
    return replace(model, effect_levels=settings.ec)


def _contradictions(model: Model, settings: CurveSettings) -> list[InputError]:
    by_curve = settings.weight_by_curve and settings.errors in RELATIVE
    rules = [
        (
            settings.errors == "covariance" and not settings.covariance,
            "Import the covariance matrix as a data set of its own, and choose it here.",
            "covariance",
        ),
        (
            settings.errors == "covariance" and settings.robust != "off",
            "A robust loss needs independent errors. Turn it off, or use error bars.",
            "robust",
        ),
        (
            (settings.errors in COUNTS or settings.has_x_errors) and settings.robust != "off",
            "A robust loss cannot be used with counts, or with errors in x. Turn it off.",
            "robust",
        ),
        (
            settings.has_x_errors and (settings.errors == "covariance" or by_curve),
            "Errors in x need errors in y that are independent, and not taken from the curve.",
            "errors",
        ),
        (
            settings.errors in COUNTS and model.left is not None,
            'Counts are fitted as they are. Solve the formula for y, with only y left of "=".',
            "model",
        ),
        (
            settings.profile and not settings.profile_if_quick and settings.robust != "off",
            "Profile-likelihood intervals need least squares. Turn off them or the robust loss.",
            "profile",
        ),
        (
            not all(0 < level < 100 for level in settings.ec),
            "An effect level is a percentage above 0 and below 100, such as 80 for the EC80.",
            "ec",
        ),
        (
            settings.errors == "covariance" and len(settings.y_columns) > 1,
            "A covariance matrix goes with one y column. Choose one, or other errors.",
            "covariance",
        ),
        (
            settings.errors in COUNTS and bool(settings.blank or settings.control),
            "Counts are fitted as they are. Use no blank and no control, or other errors.",
            "blank" if settings.blank else "control",
        ),
        (
            bool(settings.unknowns) and len(model.columns) > 1,
            "An unknown x can be read only off a curve with one x column.",
            "unknowns",
        ),
    ]
    return [InputError(text, setting) for broken, text, setting in rules if broken]


def _check_errors(points: Points, model: Model, inputs: Inputs, settings: CurveSettings) -> None:
    """A large matrix takes too long to factor at every change, and is left to the fit."""
    drawn_bars(points, model, settings)
    small = settings.covariance and len(points.y) <= _LARGEST_CHECKED_MATRIX
    if settings.errors == "replicates" or (settings.errors == "covariance" and small):
        errors_of(points.in_order(), model, inputs, settings)
    else:
        with_misfit(Errors(sigma_of(points, model, settings)), points, settings)


def _check_count(points: Points, parameters: Parameters) -> None:
    present = points.counts > 0
    own = np.count_nonzero(~parameters.held & ~parameters.shared, axis=1)
    remedy = "Fix or share some parameters, or choose a simpler model."
    short = np.flatnonzero(present & (points.counts < own))
    present &= points.counts >= own  # the fit skips short sets
    if not present.any():
        names = quoted([points.pool.names[at] for at in short], 4)
        need = f"{counted(int(own[short[0]]), 'parameter')} need at least as many points"
        raise InputError(f"Too few points in {names}: {need}. {remedy}", "model")
    total = int(own[present].sum() + parameters.shared.sum())
    if total > (count := int(points.counts[present].sum())):
        need = f"{counted(total, 'parameter')} need at least as many points, not {count}"
        raise InputError(f"Too few points: {need}. {remedy}", "model")
