"""A PCA or PARAFAC model, and the one order, sign and scale in which it is reported."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.data.numeric import Flags, Floats, Ints


@dataclass(frozen=True)
class Structure:
    """What is fitted. PCA of a three-way array takes each sample's cells as one long row."""

    components: int
    parafac: bool = False
    offsets: bool = False
    nonnegative: bool = False
    unimodal: bool = False  # in the first mode after the samples; it goes with `nonnegative`


@dataclass(frozen=True, eq=False)
class Model:
    """Scores (the paper's T or A) and loadings (P, or B and C), with a column a component."""

    scores: Floats
    loadings: tuple[Floats, ...]
    offsets: Floats | None = None

    def fitted(self, shape: Sequence[int]) -> Floats:
        rows = self.scores @ khatri_rao(self.loadings).T
        if self.offsets is not None:
            rows += self.offsets
        return rows.reshape(shape)


def khatri_rao(loadings: Sequence[Floats]) -> Floats:
    """Each component's pattern over the cells of one sample, as a column."""
    if len(loadings) == 1:
        return loadings[0]
    first, second = loadings
    return (first[:, None, :] * second).reshape(-1, first.shape[1])


def seen_loadings(model: Model, seen: Flags) -> list[Floats]:
    """The loadings with NaN at positions outside the cells that are `seen` in any sample."""
    one_mode = len(model.loadings) == 1
    rows = [seen.ravel()] if one_mode else [np.any(seen, axis=1), np.any(seen, axis=0)]
    return [
        np.where(np.reshape(r, (-1, 1)), each, np.nan)
        for r, each in zip(rows, model.loadings, strict=True)
    ]


def lengths(columns: Floats) -> Floats:
    """What to divide the columns by to give them length 1; a column of zeros stays."""
    norms: Floats = np.sqrt(np.vecdot(columns.T, columns.T))
    norms[norms == 0] = 1.0
    return norms


def standardised(model: Model) -> Model:
    """The same fit with loadings of length 1 that peak upwards, the largest component first.

    PCA's scores and loadings are also made orthogonal, and its scores centred if it has offsets.
    """
    if len(model.loadings) == 1:
        model = _principal_axes(model)
    scores, loadings = model.scores, []
    for each in model.loadings:
        peaks = each[np.abs(each).argmax(axis=0), np.arange(each.shape[1])]
        scale = np.where(peaks < 0, -1.0, 1.0) * lengths(each)
        scores = scores * scale * each.any(axis=0)
        loadings.append(each / scale)
    order = np.argsort(-np.linalg.norm(scores, axis=0), kind="stable")
    return Model(scores[:, order], tuple(each[:, order] for each in loadings), model.offsets)


def _principal_axes(model: Model) -> Model:
    scores, (loadings,), offsets = model.scores, model.loadings, model.offsets
    if offsets is not None:
        centre = scores.mean(axis=0)
        scores, offsets = scores - centre, offsets + loadings @ centre
    basis, triangle = np.linalg.qr(loadings)
    left, sizes, right = np.linalg.svd(scores @ triangle.T, full_matrices=False)
    return Model(left * sizes, (basis @ right.T,), offsets)


def congruence(first: Floats, second: Floats) -> Floats:
    """Tucker's coefficient, the cosine, between each column of one and each of the other."""
    return (first / lengths(first)).T @ (second / lengths(second))


def paired(first: Model, second: Model) -> Ints:
    """For each PARAFAC component of `first`, its fellow in `second`: the most alike pair first."""
    modes = zip(first.loadings, second.loadings, strict=True)
    unpaired = np.prod([np.abs(congruence(a, b)) for a, b in modes], axis=0)
    fellows = np.zeros(len(unpaired), dtype=np.intp)
    for _ in fellows:
        one, other = np.unravel_index(unpaired.argmax(), unpaired.shape)
        fellows[one] = other
        unpaired[one] = unpaired[:, other] = -1
    return fellows


def lowest_congruence(first: Model, second: Model) -> float:
    """From 0 to 1, how alike the loadings of the least alike pair of components are.

    PCA's components can turn into one another, so there it is the spaces that are compared.
    """
    modes = [congruence(a, b) for a, b in zip(first.loadings, second.loadings, strict=True)]
    if len(modes) == 1:
        return float(min(np.linalg.svd(modes[0], compute_uv=False).min(), 1.0))
    fellows = paired(first, second)
    return float(min(np.abs(each[:, fellows].diagonal()).min() for each in modes))
