"""From what the user knows of the errors to a standard deviation for each point."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from engine.curves.settings import COUNTS, MEASURED, RELATIVE, CurveSettings
from engine.curves.setup.errors.counts import count_findings, deviance_of, rough_sigma
from engine.curves.setup.errors.x_errors import distance_of, unused_x_errors, x_error_findings
from engine.curves.setup.model import Model
from engine.curves.setup.points import Points
from engine.curves.solve.least_squares import Misfit
from engine.data import Array, DataSet, NumberColumn, Table
from engine.data.numeric import Flags, Floats, Ints
from engine.errors import InputError
from engine.method import Inputs
from engine.result import Finding

_FEW_REPLICATES = 10


class Errors(NamedTuple):
    """`sigma` is known up to a factor. `cholesky` is the lower factor of their correlations."""

    sigma: Floats
    cholesky: Floats | None = None
    findings: tuple[Finding, ...] = ()
    misfit: Misfit | None = None


def errors_of(points: Points, model: Model, inputs: Inputs, settings: CurveSettings) -> Errors:
    """`points` must be in order."""
    return with_misfit(_errors_in_y(points, model, inputs, settings), points, settings)


def with_misfit(errors: Errors, points: Points, settings: CurveSettings) -> Errors:
    """Counts and errors in x change how the distance from the curve is measured."""
    if settings.errors in COUNTS:
        findings = count_findings(points, settings)
        return errors._replace(misfit=deviance_of(points, settings), findings=findings)
    if settings.has_x_errors:
        findings = errors.findings + x_error_findings(settings)
        return errors._replace(
            misfit=distance_of(points, errors.sigma, settings), findings=findings
        )
    return errors._replace(findings=errors.findings + unused_x_errors(points, settings))


def _errors_in_y(points: Points, model: Model, inputs: Inputs, settings: CurveSettings) -> Errors:
    if settings.errors == "replicates":
        return _from_replicates(points)
    if settings.errors == "covariance":
        covariance = covariance_of(points, inputs.others[settings.covariance])
        sigma = np.sqrt(np.diag(covariance))
        cholesky = _factor(covariance / sigma / sigma[:, None], settings.covariance)
        return Errors(sigma * _stretch(points, model), cholesky)
    return Errors(sigma_of(points, model, settings))


def sigma_of(points: Points, model: Model, settings: CurveSettings) -> Floats:
    """For the kinds of error that need no more than a point's own row; ones for the others."""
    if settings.errors == "sigma":
        sigma = _column(points, settings.sigma, "sigma", "error bar", "above zero")
        return sigma * np.abs(_stretch(points, model))
    if settings.errors == "weight":
        return 1 / np.sqrt(_column(points, settings.weight, "weight", "weight", "zero or more"))
    if settings.errors in COUNTS:
        return rough_sigma(points, settings)
    if settings.errors not in RELATIVE:
        return np.ones(len(points.y))
    size = np.abs(points.y)
    if not size.all():
        if not settings.weight_by_curve or not size.any():
            raise InputError(
                f"y is 0 in {points.named(size == 0)}, which would get an infinite weight. "
                "Take y for the weights from the curve, or exclude those rows.",
                "weight_by_curve",
            )
        size = np.maximum(size, size[size > 0].min())
    return size ** (RELATIVE[settings.errors] / 2)


def drawn_bars(points: Points, model: Model, settings: CurveSettings) -> Floats | None:
    """Error bars that do not weight the points."""
    if not settings.bars or settings.errors in MEASURED:
        return None
    bars = points.pool.numbers(settings.bars, "bars")[points.rows]
    return np.abs(np.nan_to_num(bars, posinf=0, neginf=0) * _stretch(points, model))


def covariance_of(points: Points, data: DataSet) -> Floats:
    """The part of the matrix that belongs to the points."""
    matrix = np.empty((0, 0))
    if isinstance(data, Array):
        matrix = data.values
    elif isinstance(data, Table) and len(data):
        numbers = [each.values for each in data.columns if isinstance(each, NumberColumn)]
        # One column more than rows: the first numbers the rows.
        matrix = np.array(numbers[1:] if len(numbers) == len(data) + 1 else numbers).T
    count = len(points.pool)
    if matrix.shape != (count, count):
        raise InputError(
            f'"{data.name}" holds {" × ".join(map(str, matrix.shape))} numbers, but the data have '
            f"{count:,} rows. Give a matrix with a row and a column for each.",
            "covariance",
        )
    matrix = matrix[np.ix_(points.rows, points.rows)]
    _refuse(points, ~np.isfinite(matrix).all(axis=1), f'"{data.name}" has empty cells for')
    _refuse(points, np.diag(matrix) <= 0, f'"{data.name}" has a zero or negative variance for')
    return np.asarray(matrix)


def replicate_starts(points: Points) -> Ints:
    """Where each run of points with the same set and x begins; `points` must be in order."""
    changes = np.diff(points.pool.sets[points.rows]) != 0
    for column in points.x.values():
        changes |= column[1:] != column[:-1]
    return np.flatnonzero(np.append(True, changes))


def _refuse(points: Points, wrong: Flags, text: str) -> None:
    if wrong.any():
        raise InputError(f"{text} {points.named(wrong)}. Correct the matrix.", "covariance")


def _factor(correlation: Floats, name: str) -> Floats:
    if np.abs(correlation - correlation.T).max() > 1e-4:
        raise InputError(f'"{name}" is not symmetric. Give the whole matrix.', "covariance")
    try:
        return np.linalg.cholesky((correlation + correlation.T) / 2).astype(float)
    except np.linalg.LinAlgError:
        text = f'"{name}" is not positive definite, as a covariance matrix must be.'
        raise InputError(
            f"{text} Check it, and export it with more digits.", "covariance"
        ) from None


def _column(points: Points, name: str | None, setting: str, noun: str, rule: str) -> Floats:
    if not name:
        raise InputError(f"Choose the column that holds each point's {noun}.", setting)
    values = points.pool.numbers(name, setting)[points.rows]
    faults = {
        "zero": values == 0,
        "negative": values < 0,
        "empty or not a number": ~np.isfinite(values),
    }
    found = [f"{fault} in {points.named(rows)}" for fault, rows in faults.items() if rows.any()]
    if found:
        raise InputError(
            f'The {noun} in column "{name}" is {"; ".join(found)}. It must be {rule}: correct '
            "those cells, or exclude the rows.",
            setting,
        )
    return values


def _stretch(points: Points, model: Model) -> Floats | float:
    """By how much normalising, and a left side such as ln(y), magnify an error in y."""
    correction = points.pool.correction
    scale = 1.0 if correction is None else correction.scale[points.rows]
    if model.left is None:
        return scale
    y = points.pool.y[points.rows]
    slope = np.broadcast_to(model.left.derivatives({**points.x, "y": y}, ["y"])[1][0], y.shape)
    lost = ~np.isfinite(slope) | (slope == 0)
    if lost.any():
        text = f"The error bars of {points.named(lost)} cannot be carried through the left side"
        raise InputError(f"{text} of the formula. Exclude those rows.", "model")
    return np.asarray(slope * scale)


def _from_replicates(points: Points) -> Errors:
    starts = replicate_starts(points)
    counts = np.diff(starts, append=len(points.y))
    means = np.add.reduceat(points.y, starts) / counts
    squares = np.add.reduceat(np.square(points.y - np.repeat(means, counts)), starts)
    known = np.maximum.reduceat(points.y, starts) > np.minimum.reduceat(points.y, starts)
    if not known.any():
        raise InputError(
            "There are no replicates: no rows of a set have the same x and different y. "
            "Choose another kind of error.",
            "errors",
        )
    typical = squares[known].sum() / (counts[known] - 1).sum()
    variances = np.where(known, squares / np.maximum(counts - 1, 1), typical)
    findings = []
    if not known.all():
        lone = np.repeat(~known, counts)
        text = (
            f"There is no scatter to measure for {points.named(lone)}: no replicates, or "
            "identical ones. The pooled scatter of the other points stands in for it."
        )
        findings.append(points.finding("warning", text, lone))
    if np.median(counts) < _FEW_REPLICATES:
        text = (
            f"The scatter of {np.median(counts[known]):g} replicates is a rough measure, so some "
            "points get far too much weight by chance and the intervals come out too narrow. "
            "Unless the scatter differs widely, no weights or relative weights are safer."
        )
        findings.append(Finding("warning", text))
    return Errors(np.repeat(np.sqrt(variances), counts), None, tuple(findings))
