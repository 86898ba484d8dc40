"""Where fits begin: near the ordinary least-squares model, then at seeded random places."""

from collections.abc import Iterator

import numpy as np

from engine.data.numeric import Floats
from engine.factors.solve.model import Model, Structure, lengths

_QUICK_SVD = 2e8  # operations; a longer one would keep Stop waiting


def svd_is_quick(values: Floats) -> bool:
    return values.size * min(len(values), values[0].size) <= _QUICK_SVD


def starts(values: Floats, cells: Floats, structure: Structure, seed: int = 0) -> Iterator[Model]:
    """Loadings to begin from, without end; the scores are left at 0."""
    random = np.random.default_rng(seed)
    begin = _parafac_starts if structure.parafac else _pca_starts
    for loadings, offsets in begin(values, cells, structure, random):
        scores = np.zeros((len(values), structure.components))
        yield Model(scores, tuple(each / lengths(each) for each in loadings), offsets)


def _parafac_starts(
    values: Floats, cells: Floats, structure: Structure, random: np.random.Generator
) -> Iterator[tuple[list[Floats], Floats | None]]:
    def scattered() -> list[Floats]:
        return [random.random((length, structure.components)) for length in values.shape[1:]]

    # A few dozen samples show the shapes well enough.
    some = slice(None, None, 1 + len(values) // 40)
    damped = values[some] * np.sqrt(cells[some])
    first = scattered()
    for mode, loadings in enumerate(first, 1):
        rows = np.moveaxis(damped, mode, -1).reshape(-1, len(loadings))
        directions = _directions(rows, structure.components, random, exact=False)
        loadings[:, : directions.shape[1]] = (
            np.abs(directions) if structure.nonnegative else directions
        )
    yield first, None
    while True:
        yield scattered(), None


def _pca_starts(
    values: Floats, cells: Floats, structure: Structure, random: np.random.Generator
) -> Iterator[tuple[list[Floats], Floats | None]]:
    """From the data in units of each variable's typical error, with the noisier cells damped."""
    offsets = weighted_means(values, cells) if structure.offsets else None
    typical = np.broadcast_to(np.sqrt(cells).mean(axis=0), values.shape[1:]).copy()
    typical[typical == 0] = np.inf
    damped = values if offsets is None else values - offsets.reshape(typical.shape)
    rows = (damped * np.minimum(np.sqrt(cells), typical)).reshape(len(values), -1)
    unit = 1 / typical.reshape(-1, 1)
    yield [unit * _directions(rows, structure.components, random, svd_is_quick(rows))], offsets
    while True:
        mixed = rows.T @ (rows @ random.standard_normal((rows.shape[1], structure.components)))
        yield [unit * np.linalg.qr(mixed)[0]], offsets


def weighted_means(values: Floats, cells: Floats) -> Floats:
    """Each variable's mean over the samples, as one long row; 0 where it has no values."""
    cells = np.broadcast_to(cells, values.shape)
    totals = cells.sum(axis=0)
    means: Floats = np.einsum("i...,i...->...", cells, values) / np.where(totals > 0, totals, 1.0)
    return means.ravel()


def _directions(rows: Floats, count: int, random: np.random.Generator, exact: bool) -> Floats:
    """The leading right singular vectors, or a good guess at them by subspace iteration."""
    if exact:
        return np.linalg.svd(rows, full_matrices=False)[2][:count].T
    basis = random.standard_normal((rows.shape[1], count))
    for _ in range(3):
        basis = np.linalg.qr(rows.T @ (rows @ basis))[0]
    return basis
