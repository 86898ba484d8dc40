"""Measures of a fitted model: variation explained, leverage, core consistency, degeneracy."""

import math
from collections.abc import Iterator

import numpy as np

from engine.data.numeric import Flags, Floats
from engine.factors.solve.model import Model, Structure, congruence, lengths
from engine.factors.solve.search import project
from engine.factors.solve.starts import weighted_means
from engine.factors.solve.weights import Weights, sample_losses

_CANCELLING = -0.85  # Krijnen, Dijkstra and Stegeman's mark of a degenerate pair
_TWINS = 0.97
_LARGEST_CORE = 10  # components; the core has their cube for unknowns


def total_variation(values: Floats, weights: Weights, structure: Structure) -> float:
    """The loss of a model without components."""
    if structure.offsets:
        values = values - weighted_means(values, weights.cells).reshape(values.shape[1:])
    return float(sample_losses(values, weights).sum())


def losses_by_sample(values: Floats, weights: Weights, model: Model) -> Floats:
    residuals = model.fitted(values.shape)
    residuals -= values
    return sample_losses(residuals, weights)


def component_shares(
    values: Floats, weights: Weights, model: Model, structure: Structure, total: float
) -> Iterator[float]:
    """Percent of `total`: a PARAFAC component's own size, or what one of PCA adds to the fit."""
    left = total
    # The offsets that go with `total`, so that no component can seem to make the fit worse.
    means = weighted_means(values, weights.cells) if structure.offsets else None
    for at in range(structure.components):
        kept = slice(at if structure.parafac else 0, at + 1)
        part = Model(model.scores[:, kept], tuple(e[:, kept] for e in model.loadings), means)
        if structure.parafac:
            yield 100 * float(sample_losses(part.fitted(values.shape), weights).sum()) / total
            continue
        part = project(values, weights, part, structure) if at + 1 < structure.components else model
        before, left = left, float(losses_by_sample(values, weights, part).sum())
        yield 100 * (before - left) / total


def parameters(shape: tuple[int, ...], structure: Structure) -> int:
    """How many numbers the model is free to choose."""
    if structure.parafac:
        return structure.components * (sum(shape) - 2)
    width = math.prod(shape[1:])
    return structure.components * (shape[0] - structure.offsets + width - structure.components) + (
        structure.offsets * width
    )


def leverages(scores: Floats, of: Floats, offsets: bool) -> Floats:
    """How far out each row of `of` lies among `scores`: from 0 to 1 for these themselves."""
    size = lengths(scores)
    spread: Floats = (((of / size) @ np.linalg.pinv(scores / size)) ** 2).sum(axis=1)
    return spread + offsets / len(scores)


def leverage_limit(leverage: Floats) -> float:
    return 3 * float(leverage.mean())


def residual_limit(residual: Floats) -> float:
    return 3 * float(np.median(residual))


def core_consistency(values: Floats, cells: Floats, model: Model) -> float:
    """Bro and Kiers (2003), with the Tucker core fitted by weighted least squares.

    NaN where a mode is too short, or has too few distinct components, to determine that core.
    """
    factors, count = [model.scores, *model.loadings], model.scores.shape[1]
    sizes = np.prod([lengths(each) for each in factors], axis=0) ** (1 / 3)
    bases, triangles = zip(*(np.linalg.qr(f / lengths(f) * sizes) for f in factors), strict=True)
    if count > min(*values.shape, _LARGEST_CORE) or max(map(np.linalg.cond, triangles)) > 1e10:
        return math.nan
    pairs = [np.einsum("ip,iq->ipq", each, each).reshape(len(each), -1) for each in bases]
    pairs = [
        each if length > 1 else each.sum(axis=0, keepdims=True)
        for each, length in zip(pairs, cells.shape, strict=True)
    ]
    by_mode = _times(cells, pairs).reshape((count,) * 6).transpose(0, 2, 4, 1, 3, 5)
    right = _times(values * cells, list(bases)).ravel()
    gram = by_mode.reshape(len(right), -1)
    flat = np.linalg.solve(gram + 1e-14 * gram.max() * np.eye(len(right)), right)
    core = _times(flat.reshape((count,) * 3), [np.linalg.inv(each).T for each in triangles])
    core[np.diag_indices(count, 3)] -= 1
    return float(100 * (1 - (core**2).sum() / count))


def _times(array: Floats, matrices: list[Floats]) -> Floats:
    """`array` with each mode multiplied by its matrix, the longest mode first."""
    for mode in np.argsort(array.shape)[::-1]:
        array = np.moveaxis(np.tensordot(array, matrices[mode], (mode, 0)), -1, mode)
    return array


def empty_components(model: Model) -> Flags:
    sizes = np.linalg.norm(model.scores, axis=0)
    return np.asarray(sizes <= 1e-7 * sizes.max())


def cancelling(model: Model) -> Flags:
    """For each two components of PARAFAC, whether they are a degenerate pair."""
    modes = [congruence(each, each) for each in (model.scores, *model.loadings)]
    return np.asarray(np.prod(modes, axis=0) < _CANCELLING)


def twins(model: Model) -> Flags:
    """For each two components of PARAFAC, whether they have nearly the same loadings."""
    alike = np.min([np.abs(congruence(each, each)) for each in model.loadings], axis=0) > _TWINS
    return np.asarray(alike & ~np.eye(len(alike), dtype=bool))
