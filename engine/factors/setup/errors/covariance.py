"""Correlated errors: a covariance that is given, or estimated from noise (section 3.2)."""

import math
from collections.abc import Sequence

import numpy as np

from engine.data import DataSet
from engine.data.numeric import Floats
from engine.errors import InputError
from engine.factors.setup.auxiliary_data import plain_numbers
from engine.factors.setup.samples import Samples
from engine.prose import counted, listed
from engine.result import Finding

_LARGEST = 5000  # rows of a covariance; decomposing a larger one takes minutes
_ENOUGH = 3  # recordings for each row of a covariance, to take its estimate as it is
_LEAST_EIGENVALUE = 1e-11  # of the correlations


def modes_of(along: str, ndim: int) -> tuple[int, ...]:
    if along == "third" and ndim == 2:
        raise InputError("These data have no third mode. Choose another.", "correlated_along")
    every = tuple(range(ndim))
    return {"samples": (0,), "second": (1,), "third": (2,), "sample-cells": every[1:]}.get(
        along, every
    )


def likely_direction(numbers: Floats, shapes: Sequence[Sequence[int]], is_noise: bool) -> str:
    """Along what a covariance's size, or the noise itself, says that errors are correlated."""
    ndim = len(shapes[0])
    names = [name for name in ("third", "second") if ndim == 3 or name == "second"]
    if is_noise and numbers.ndim == 3 and len(numbers):
        noise = np.nan_to_num(numbers[:20] - numbers[:20].mean(axis=0))
        third, second = (np.vdot(n[..., 1:], n[..., :-1]) for n in (noise, noise.mT))
        return "third" if abs(third) >= abs(second) else "second"
    size = numbers.shape[-1] if is_noise else len(numbers)
    for name in [*names, "samples", "sample-cells", "all"]:
        if any(math.prod(shape[m] for m in modes_of(name, ndim)) == size for shape in shapes):
            return name
    return names[0]


def given_covariance(data: DataSet, samples: Samples, modes: tuple[int, ...]) -> Floats:
    matrix = plain_numbers(data)
    if matrix.ndim == 2 and matrix.shape[1] == len(matrix) + 1:  # the first column labels the rows
        matrix = matrix[:, 1:]
    if matrix.shape != (len(matrix),) * 2:
        size = " × ".join(map(str, matrix.shape))
        raise InputError(f'"{data.name}" is {size}, but a covariance is square.', "covariance")
    _require_numbers(matrix, data.name, "covariance")
    scale = np.sqrt(np.abs(np.outer(matrix.diagonal(), matrix.diagonal())))
    uneven = np.abs(matrix - matrix.T) > 1e-4 * scale
    if uneven.any():
        row, column = np.argwhere(uneven)[0] + 1
        raise InputError(
            f'"{data.name}" is not symmetric, as a covariance is: row {row}, column {column} '
            f"differs from row {column}, column {row}.",
            "covariance",
        )
    for _ in range(2):
        matrix = _fitted_cells(matrix, samples, modes, data.name, "covariance").T
    matrix = (matrix + matrix.T) / 2
    if not _is_definite(matrix):
        raise InputError(
            f'"{data.name}" is not positive definite: it says that some mix of cells has no '
            "error. Add a little to its diagonal, or estimate it from noise recordings.",
            "covariance",
        )
    return matrix


def estimated_covariance(
    data: DataSet, samples: Samples, modes: tuple[int, ...]
) -> tuple[Floats, Finding]:
    """The covariance of all runs of noise along `modes`, about the mean recording."""
    noise = plain_numbers(data)
    _require_numbers(noise, data.name, "noise")
    if len(noise) < 3:
        raise InputError(f'"{data.name}" needs at least 3 recordings of noise.', "noise")
    recordings, noise = len(noise), noise - noise.mean(axis=0)
    if noise.ndim == 3 and modes == (1,):
        noise = noise.mT
    width = noise[0].size if len(modes) > 1 else noise.shape[-1]
    runs = _fitted_cells(noise.reshape(-1, width), samples, modes, data.name, "noise")
    freedom = len(runs) * (recordings - 1) / recordings
    matrix = runs.T @ runs / freedom
    if not matrix.diagonal().all():
        place = np.flatnonzero(matrix.diagonal() == 0)[0] + 1
        text = f'"{data.name}" does not vary at position {place}, so it shows no error there.'
        raise InputError(f"{text} Crop that position, or record more noise.", "noise")
    text = f"The covariance of the errors was estimated from {counted(len(runs), 'run')} of noise."
    if freedom < _ENOUGH * len(matrix) or not _is_definite(matrix):
        share = _shrinkage(runs / np.sqrt(matrix.diagonal()))
        matrix = (1 - share) * matrix + share * np.diag(matrix.diagonal())
        text += (
            f" They do not settle it for {len(matrix):,} positions, so its correlations were "
            f"reduced by {100 * share:.2g}%. More recordings would help."
        )
    return matrix, Finding("note", text)


def _shrinkage(runs: Floats) -> float:
    """How much of the correlations is likely to be chance (Schäfer and Strimmer, 2005)."""
    count = len(runs)
    correlations = runs.T @ runs / count
    variances = ((runs**2).T @ runs**2 / count - correlations**2) / (count - 1)
    between = ~np.eye(len(correlations), dtype=bool)
    share = variances[between].sum() / ((correlations[between] ** 2).sum() or 1.0)
    return float(np.clip(share, 1e-3, 1.0))


def _fitted_cells(
    rows: Floats, samples: Samples, modes: tuple[int, ...], name: str, setting: str
) -> Floats:
    """`rows`, which run over the cells of `modes` as measured or as fitted, over those fitted."""
    fitted = [samples.values.shape[mode] for mode in modes]
    whole = (len(samples.every_name), *samples.grid.measured.values.shape[1:])
    measured = [whole[mode] for mode in modes]
    if math.prod(fitted) > _LARGEST:
        text = f"A covariance can span {_LARGEST:,} cells at most, not {math.prod(fitted):,}."
        raise InputError(f"{text} Choose one mode, or crop the data.", "correlated_along")
    if rows.shape[1] == math.prod(measured):
        cells = rows.reshape(-1, *measured)
        for place, mode in enumerate(modes, 1):
            cells = samples.grid.cut(cells, place, mode) if mode else cells[:, samples.rows]
        return cells.reshape(len(rows), -1)
    if rows.shape[1] != math.prod(fitted):
        axes = ["sample", *(axis.name for axis in samples.grid.axes)]
        raise InputError(
            f'"{name}" spans {counted(rows.shape[1], "position")}, but the data have '
            f"{math.prod(fitted):,} along {listed([axes[mode] for mode in modes])}. Check it, and "
            "the direction in which the errors are correlated.",
            setting,
        )
    return rows


def _require_numbers(numbers: Floats, name: str, setting: str) -> None:
    if not numbers.size:
        raise InputError(f'"{name}" holds no numbers. Choose another data set.', setting)
    if not np.isfinite(numbers).all():
        row = np.argwhere(~np.isfinite(numbers))[0, 0] + 1
        raise InputError(f'Row {row} of "{name}" has an empty cell. Fill it in.', setting)


def _is_definite(matrix: Floats) -> bool:
    try:
        np.linalg.cholesky(matrix - _LEAST_EIGENVALUE * np.diag(matrix.diagonal()))
    except np.linalg.LinAlgError:
        return False
    return True
