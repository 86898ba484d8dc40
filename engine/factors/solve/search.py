"""Fit a model: choose the route that the weights allow, try several starts, keep the best."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from engine.data.numeric import Floats
from engine.factors.solve.alternating import Alternation, alternate
from engine.factors.solve.miles import alternating_fitter, miles, pca_fitter
from engine.factors.solve.model import Model, Structure, khatri_rao, standardised
from engine.factors.solve.normal_equations import solve_rows, solve_rows_nonnegative
from engine.factors.solve.starts import starts, svd_is_quick
from engine.factors.solve.weights import CellWeights, CorrelatedWeights, Weights, equal_weights

Descent = Iterator[tuple[Model, float]]
# Called at every iteration with the number of the start (from 0), its model and losses so far.
Watch = Callable[[int, Model, Sequence[float]], None]

_SAME_LOSS = 1e-5
_SETTLED_OVER = 5  # iterations
_PACE_OVER = 50


@dataclass(frozen=True)
class Search:
    """`tolerance` bounds the relative change in the loss or, in the paper's loop, the model."""

    starts: int = 10
    paper_loop: bool = False
    max_iterations: int = 2000
    tolerance: float = 1e-10
    seed: int = 0


@dataclass(frozen=True, eq=False)
class Solution:
    """`losses` has the best run's loss at its start and after each iteration."""

    model: Model
    losses: Sequence[float]
    converged: bool
    start_losses: Sequence[float] = ()
    agreeing: int = 1

    @property
    def loss(self) -> float:
        return self.losses[-1]


def unwatched(start: int, model: Model, losses: Sequence[float]) -> None:
    pass


def solve(
    values: Floats,
    weights: Weights,
    structure: Structure,
    search: Search,
    watch: Watch = unwatched,
    near: Model | None = None,
) -> Solution:
    """The best model found for `values` (0 where missing); with `near`, from that start alone."""
    if isinstance(weights, CorrelatedWeights) and _can_whiten(weights, structure, search):
        return _solve_whitened(values, weights, structure, search, watch, near)
    runs = _Runs(values, weights, structure, search, watch)
    if near is not None:
        runs.attempt(near)
    else:
        count = 1 if _has_one_minimum(weights, structure) else search.starts
        for start in islice(starts(values, weights.cells, structure, search.seed), count):
            runs.attempt(start)
            if search.paper_loop and not runs.any_converged and len(runs.losses) == 2:
                break  # the weights are what holds it up, and other starts would crawl too
    start_losses = list(runs.losses)
    if runs.direct and not structure.parafac and runs.agreeing(start_losses) < len(start_losses):
        for _ in range(2 * search.starts):
            runs.attempt(runs.perturbed())
    best = runs.best
    converged = best.converged and not runs.stopped_short()
    return Solution(
        standardised(best.model), best.losses, converged, start_losses, runs.agreeing(start_losses)
    )


def project(values: Floats, weights: Weights, model: Model, structure: Structure) -> Model:
    """The model with the scores that best fit other samples, each on its own."""
    patterns = khatri_rao(model.loadings)
    if model.offsets is not None:
        values = values - model.offsets.reshape(values.shape[1:])

    def against_patterns(array: Floats) -> Floats:
        return weights.apply(array).reshape(len(values), -1) @ patterns

    columns = [np.broadcast_to(each.reshape(values.shape[1:]), values.shape) for each in patterns.T]
    grams = np.stack([against_patterns(each) for each in columns], axis=1)
    solver = solve_rows_nonnegative if structure.nonnegative else solve_rows
    return replace(model, scores=solver(grams, against_patterns(values)))


class _Runs:
    """The runs made on one problem, and the best of them."""

    best: Solution

    def __init__(
        self, values: Floats, weights: Weights, structure: Structure, search: Search, watch: Watch
    ) -> None:
        self.values, self.weights, self.structure = values, weights, structure
        self.search, self.watch = search, watch
        self.direct = isinstance(weights, CellWeights) and not search.paper_loop
        self.steps = Alternation(values, weights.cells, structure)
        self.rounding = 1e-20 * float(np.vdot(weights.apply(values), values))
        self.random = np.random.default_rng(search.seed)
        self.losses: list[float] = []
        self.any_converged = False

    def attempt(self, start: Model) -> None:
        run = self._follow(alternate(self.steps, start) if self.direct else self._miles(start))
        if not self.losses or run.loss < self.best.loss:
            self.best = run
        self.losses.append(run.loss)
        self.any_converged |= run.converged

    def agreeing(self, losses: Iterable[float]) -> int:
        return sum(loss <= self.best.loss * (1 + _SAME_LOSS) + self.rounding for loss in losses)

    def perturbed(self) -> Model:
        """The best model, pulled off its minimum by weighting the samples at random for a while.

        Very uneven weights give PCA many minima close together, which fresh starts rarely find.
        """
        shape = (len(self.values), *[1] * (self.values.ndim - 1))
        cells = self.weights.cells * self.random.exponential(size=shape)
        return self._after(15, Alternation(self.values, cells, self.structure), self.best.model)[0]

    def stopped_short(self) -> bool:
        """The paper's loop can all but stand still far from a minimum; direct steps tell."""
        if self.direct or not isinstance(self.weights, CellWeights):
            return False
        reachable = self._after(20, self.steps, self.best.model)[1]
        return reachable < self.best.loss * (1 - _SAME_LOSS) - self.rounding

    def _after(self, iterations: int, steps: Alternation, start: Model) -> tuple[Model, float]:
        for reached in islice(alternate(steps, start), iterations + 1):  # noqa: B007
            self.watch(len(self.losses), self.best.model, self.best.losses)
        return reached

    def _miles(self, start: Model) -> Descent:
        by_svd = not self.structure.parafac and svd_is_quick(self.values)
        fitter = pca_fitter if by_svd else alternating_fitter(self.structure)
        loadings = self.steps.loadings_of(start)
        start = self.steps.model(self.steps.scores_for(loadings, None)[0], loadings)
        return miles(self.values, self.weights, fitter, start, not self.search.paper_loop)

    def _follow(self, descent: Descent) -> Solution:
        losses: list[float] = []
        before: Model | None = None
        for model, loss in islice(descent, self.search.max_iterations + 1):
            losses.append(loss)
            self.watch(len(self.losses), model, losses)
            if self.search.paper_loop:  # step 4
                settled = before is not None and self._unchanged(before, model)
                before = model
            else:
                recent = losses[-1 - _SETTLED_OVER] if len(losses) > _SETTLED_OVER else np.inf
                settled = recent - loss <= self.search.tolerance * loss + self.rounding
            if settled or self._cannot_catch_up(losses):
                break
        return Solution(model, losses, settled)

    def _unchanged(self, before: Model, model: Model) -> bool:
        fitted = model.fitted(self.values.shape)
        size = np.linalg.norm(fitted)
        fitted -= before.fitted(self.values.shape)
        return bool(np.linalg.norm(fitted) <= self.search.tolerance * size)

    def _cannot_catch_up(self, losses: Sequence[float]) -> bool:
        """Whether at its present pace a run would still be clearly behind at the limit."""
        if not self.losses or len(losses) <= 2 * _PACE_OVER:
            return False
        pace = (losses[-1 - _PACE_OVER] - losses[-1]) / _PACE_OVER
        hope = losses[-1] - pace * (self.search.max_iterations - len(losses))
        return hope > self.best.loss * (1 + _SAME_LOSS)


def _has_one_minimum(weights: Weights, structure: Structure) -> bool:
    """PCA with weights that all samples share is an SVD of scaled data."""
    return not structure.parafac and isinstance(weights, CellWeights) and len(weights.cells) == 1


def _can_whiten(weights: CorrelatedWeights, structure: Structure, search: Search) -> bool:
    """Whether W times the model is again such a model, so that eq. 12 and 13 apply."""
    if search.paper_loop or structure.nonnegative or weights.missing.any():
        return False
    if 0 in weights.modes:
        return weights.modes == (0,) and not structure.offsets
    return len(weights.modes) == 1 or not structure.parafac


def _solve_whitened(
    values: Floats,
    weights: CorrelatedWeights,
    structure: Structure,
    search: Search,
    watch: Watch,
    near: Model | None,
) -> Solution:
    whiten, restore = weights.power(-0.5), weights.power(0.5)

    def times(model: Model, matrix: Floats) -> Model:
        mode = weights.modes[0]
        if mode == 0 or structure.parafac:
            factors = [model.scores, *model.loadings]
            if len(factors[mode]) == len(matrix):  # the scores of a start are not used
                factors[mode] = matrix @ factors[mode]
            return Model(factors[0], tuple(factors[1:]))

        def patterns(rows: Floats) -> Floats:
            return weights.times(rows.reshape(-1, *values.shape[1:]), matrix).reshape(rows.shape)

        offsets = None if model.offsets is None else patterns(model.offsets)
        return Model(model.scores, (patterns(model.loadings[0].T).T,), offsets)

    found = solve(
        np.ascontiguousarray(weights.times(values, whiten)),
        equal_weights(weights.missing),
        structure,
        search,
        lambda start, model, losses: watch(start, times(model, restore), losses),
        None if near is None else times(near, whiten),
    )
    return replace(found, model=standardised(times(found.model, restore)))
