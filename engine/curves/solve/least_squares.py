"""A weighted least-squares problem in plain arrays, and its linear approximation."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Protocol

import numpy as np
from scipy.linalg import lapack, solve_triangular

from engine.data.numeric import Flags, Floats, Ints
from engine.formula import Formula

# Rows worked on at once: few enough to stay in the processor's cache.
_CHUNK = 16_000
# From this many sets on, if they are short, a call of LAPACK for each costs more than its work.
_MANY_SETS, _SHORT = 24, 40


class Misfit(Protocol):
    """Residuals of another kind than y − curve, such as deviances or orthogonal distances."""

    def lines(self, system: LeastSquares, values: Floats, rows: slice) -> Floats:
        """As `LeastSquares.slopes`, but weighted."""

    def of_rows(self, rows: Ints) -> Misfit:
        """The same for these points alone."""


@dataclass(frozen=True, eq=False)
class LeastSquares:
    """The points of set s are the rows from `edges[s]` up to `edges[s + 1]`.

    Parameter values are a matrix, sets by `names`, as is `held`; a `shared` column has one value.
    A residual is multiplied by its `root_weights` (1/σ) and then, if errors are correlated,
    divided by `cholesky`, the lower factor of their correlation matrix. A `misfit` replaces
    those residuals, except in the search for start values. `heartbeat` is called every few
    thousand rows, so that a long fit can be stopped.
    """

    formula: Formula
    names: tuple[str, ...]
    x: Mapping[str, Floats]
    y: Floats
    root_weights: Floats
    edges: Ints
    shared: Flags
    held: Flags
    low: Floats
    high: Floats
    cholesky: Floats | None = None
    heartbeat: Callable[[], None] = lambda: None
    misfit: Misfit | None = None

    @property
    def set_count(self) -> int:
        return len(self.edges) - 1

    @cached_property
    def counts(self) -> Ints:
        """The points in each set."""
        return np.diff(self.edges)

    @cached_property
    def sets(self) -> Ints:
        """Each row's set."""
        return np.repeat(np.arange(self.set_count), self.counts)

    @cached_property
    def places(self) -> Ints:
        """Each value's place in the vector of unknowns: each set's own, and then the shared."""
        own = int(np.count_nonzero(~self.shared))
        places = np.empty(self.held.shape, dtype=np.intp)
        places[:, ~self.shared] = np.arange(self.set_count * own).reshape(self.set_count, own)
        places[:, self.shared] = self.set_count * own + np.arange(len(self.names) - own)
        return places

    @property
    def free_count(self) -> int:
        return int(np.count_nonzero(~self.vector(self.held)))

    @property
    def falls_apart(self) -> bool:
        """Whether nothing ties the sets together."""
        return self.cholesky is None and not self.shared.any()

    def summed(self, by_row: Any) -> Any:
        """The sum over each set's points, which lie along the last axis."""
        return np.add.reduceat(by_row, self.edges[:-1], axis=-1)

    def per_fit(self, by_set: Any) -> Any:
        """For each set, the sum over the sets that it is fitted with."""
        return by_set if self.falls_apart else np.full(self.set_count, by_set.sum())

    @cached_property
    def means(self) -> Floats:
        """Each set's weighted mean of y."""
        weights = np.square(self.root_weights)
        return np.asarray(self.summed(weights * self.y) / self.summed(weights))

    @cached_property
    def variation(self) -> Floats:
        """Each set's weighted sum of squares about its mean."""
        about = (self.y - self.means[self.sets]) * self.root_weights
        return np.asarray(self.summed(np.square(about)))

    def roughness(self, y: Floats) -> Floats:
        """By set, von Neumann's ratio halved: about 1 for noise, near 0 for a smooth curve."""
        about = y - (self.summed(y) / self.counts)[self.sets]
        steps = np.diff(about, prepend=0)
        steps[self.edges[:-1]] = 0
        ratio = self.summed(np.square(steps)) / self.summed(2 * np.square(about))
        return np.asarray(np.nan_to_num(ratio, nan=1))

    @cached_property
    def linear(self) -> Flags:
        """Free parameters in which the formula is linear, all at once."""
        found: list[str] = []
        for name, held in zip(self.names, np.atleast_1d(self.held.all(axis=0)), strict=True):
            if not held and self.formula.is_linear_in([*found, name]):
                found.append(name)
        return np.array([name in found for name in self.names], dtype=bool)

    @cached_property
    def rounding(self) -> float:
        """The length of the residuals that rounding alone would leave."""
        return float(np.finfo(float).eps * np.linalg.norm(self.whitened(self.y)))

    @cached_property
    def roundings(self) -> Floats:
        """The same for each set's fit."""
        squares = self.per_fit(self.summed(np.square(self.whitened(self.y))))
        return np.asarray(np.finfo(float).eps * np.sqrt(squares))

    def vector(self, matrix: Any) -> Any:
        """Anything given by set and parameter, in the order of the unknowns."""
        vector = np.empty(int(self.places.max()) + 1, dtype=matrix.dtype)
        vector[self.places] = matrix
        return vector

    def of_sets(self, chosen: Sequence[int] | Ints) -> LeastSquares:
        """These sets alone, taking their errors as independent."""
        counts = self.counts[chosen]
        edges = np.append(0, np.cumsum(counts))
        rows = np.arange(edges[-1]) + np.repeat(self.edges[chosen] - edges[:-1], counts)
        shared = self.shared & (len(chosen) > 1)
        return self._taken(rows, edges=edges, shared=shared, held=self.held[chosen])

    def of_rows(self, rows: Ints) -> LeastSquares:
        """These points alone, which ascend and leave no set empty."""
        return self._taken(rows, edges=np.searchsorted(rows, self.edges))

    def _taken(self, rows: Ints, **changes: Any) -> LeastSquares:
        return replace(
            self,
            x={name: column[rows] for name, column in self.x.items()},
            y=self.y[rows],
            root_weights=self.root_weights[rows],
            cholesky=None,
            misfit=self.misfit and self.misfit.of_rows(rows),
            **changes,
        )

    def arguments(self, values: Floats, rows: slice = slice(None)) -> dict[str, Any]:
        """What each of the formula's names stands for in these rows."""
        sets = self.sets[rows]
        by_row = values[sets[0]] if sets[0] == sets[-1] else values.T.take(sets, axis=1)
        columns = {name: column[rows] for name, column in self.x.items()}
        return columns | dict(zip(self.names, by_row, strict=True))

    def curve(self, values: Floats) -> Floats:
        fitted = np.empty(len(self.y))
        for first in range(0, len(self.y), _CHUNK):
            rows = slice(first, first + _CHUNK)
            fitted[rows] = self.formula.evaluate(self.arguments(values, rows))
        return fitted

    def whitened(self, residuals: Floats) -> Floats:
        """Residuals (along the last axis) made independent and of one variance."""
        weighted = residuals * self.root_weights
        if self.cholesky is None:
            return weighted
        return solve_triangular(self.cholesky, weighted.T, lower=True, check_finite=False).T

    def residuals(self, values: Floats) -> Floats:
        """Those whose squares the fit sums."""
        if self.misfit is not None:
            return np.asarray(self.misfit.lines(self, values, slice(None))[-1])
        return self.whitened(self.y - self.curve(values))

    def weighted_slopes(self, values: Floats, rows: slice = slice(None)) -> Floats:
        if self.misfit is None:
            lines = self.slopes(values, rows)
            return (
                np.multiply(lines, self.root_weights[rows], out=lines) if self._weighted else lines
            )
        self.heartbeat()
        lines = self.misfit.lines(self, values, rows)
        lines[:-1][self.held[self.sets[rows]].T] = 0
        return lines

    def slopes(self, values: Floats, rows: slice = slice(None)) -> Floats:
        """A line for the derivative by each parameter (0 where held), and one for residuals."""
        self.heartbeat()
        fitted, slopes = self.formula.derivatives(self.arguments(values, rows), self.names)
        lines = np.empty((len(self.names) + 1, len(self.y[rows])))
        for at, slope in enumerate(slopes):
            lines[at] = slope
            if self._ever_held[at]:
                lines[at, self.held[self.sets[rows], at]] = 0
        np.subtract(self.y[rows], fitted, out=lines[-1])
        return lines

    @property
    def own_count(self) -> int:
        """How many columns of each of the `triangles` belong to it alone."""
        if self.cholesky is not None:
            return int(self.places.max()) + 1
        return int(np.count_nonzero(~self.shared))

    def triangles(self, values: Floats) -> Floats:
        """For each set, R of the QR factorisation of the weighted [own | shared | residual].

        That small triangle holds all that least squares needs to know about the set's points.
        Correlated errors tie all sets together, and give one triangle for all unknowns.
        """
        if self.cholesky is not None:
            return self._one_triangle(values)
        width = len(self.names) + 1
        order = np.append(np.argsort(self.shared, kind="stable"), width - 1)
        triangles = np.zeros((self.set_count, width, width))
        if self.set_count >= _MANY_SETS and len(self.y) <= _SHORT * self.set_count:
            firsts = np.unique(np.append(self.sets[::_CHUNK], self.set_count)).tolist()
            for first, end in pairwise(firsts):
                lines = self.weighted_slopes(values, slice(self.edges[first], self.edges[end]))
                triangles[first:end] = _gram_schmidt(lines[order], self.counts[first:end])
            return triangles
        edges = self.edges.tolist()
        for first in range(0, len(self.y), _CHUNK):
            rows = slice(first, first + _CHUNK)
            lines = self.weighted_slopes(values, rows)
            if self.shared.any():
                lines = lines[order]
            sets = self.sets[rows]
            for at in range(sets[0], sets[-1] + 1):
                top = _factored(lines[:, max(edges[at] - first, 0) : edges[at + 1] - first].T)
                if edges[at] < first:  # the set began in an earlier chunk
                    top = _factored(
                        np.vstack([triangles[at], top]) * self._two_uppers[: width + len(top)]
                    )
                triangles[at, : len(top)] = top
        return triangles * self._two_uppers[:width]

    @cached_property
    def _two_uppers(self) -> Floats:
        """Ones on and above the diagonal of two squares, one under the other."""
        return np.vstack([np.tri(len(self.names) + 1).T] * 2)

    @cached_property
    def _weighted(self) -> bool:
        return bool((self.root_weights != 1).any())

    @cached_property
    def _ever_held(self) -> list[bool]:
        return list(np.atleast_1d(self.held.any(axis=0)))

    def _one_triangle(self, values: Floats) -> Floats:
        lines = self.slopes(values)
        wide = np.zeros((self.own_count + 1, len(self.y)))
        wide[self.places[self.sets].T, np.arange(len(self.y))] = lines[:-1]
        wide[-1] = lines[-1]
        top = np.triu(_factored(self.whitened(wide).T))
        return np.pad(top, ((0, len(wide) - len(top)), (0, 0)))[None]


def _gram_schmidt(lines: Floats, counts: Ints) -> Floats:
    """R for each run of `counts` points. Modified Gram-Schmidt is as stable here (Björck 1967)."""
    starts = np.cumsum(counts) - counts
    triangles = np.zeros((len(lines), len(lines), len(counts)))
    for at, line in enumerate(lines):
        products = np.add.reduceat(lines[at:] * line, starts, axis=1)
        squares = np.where(products[0] < 1e-290, np.inf, products[0])
        triangles[at, at:] = products / np.sqrt(squares)
        lines[at + 1 :] -= np.repeat(products[1:] / squares, counts, axis=1) * line
    return triangles.transpose(2, 0, 1)


def _factored(matrix: Floats) -> Floats:
    """R on and above the diagonal; below it, LAPACK's workings."""
    factored: Floats = lapack.dgeqrf(matrix, overwrite_a=True)[0]
    return factored[: matrix.shape[1]]
