"""The INLS and AINLS iterations of Voran (2002), on each set's moments rather than its rows.

The paper's a is a `gain`, b an `offset`, w the `weights` and `constant`, and r² a `ratio`. Sets
run along the last axis. An axis before it holds separate problems, which are solved together.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.align.solve.gain_steps import GAIN_STEPS
from engine.align.solve.moments import Model, Moments
from engine.data.numeric import Flags, Floats
from engine.progress import Progress, Step, quiet

# Eq. 20 divides by values that may be 0. None counts as less than this share of the scores' SD.
_FLOOR = 0.01
# A move that turns back and keeps this much of the last one's length is a swing.
_SWING = 0.8
_SWINGS_TO_DAMP = 3
# Keeps a resample solvable when it lost all spread in a parameter. Their variances are near 1.
_RIDGE = 1e-13


@dataclass(frozen=True)
class Rules:
    reference: int = 0
    step: str = "de"
    anchored: bool = False
    tolerance: float = 1e-9
    max_iterations: int = 2000


class Start(NamedTuple):
    """For each set. The reference keeps its gain and offset; `ratios` are in its own units."""

    gains: Floats
    offsets: Floats
    ratios: Floats


class Iteration(NamedTuple):
    """`change` is the left side of eq. 20; `stride` is below 1 once the moves are damped."""

    model: Model
    change: float
    stride: float


@dataclass(frozen=True, eq=False)
class Solution:
    """Every iteration so far, from the start."""

    history: Sequence[Iteration]
    converged: bool = False

    @property
    def model(self) -> Model:
        return self.history[-1].model

    @property
    def iterations(self) -> int:
        return len(self.history) - 1

    @property
    def damped_from(self) -> int | None:
        return next((at for at, each in enumerate(self.history) if each.stride < 1), None)


class _Terms(NamedTuple):
    """What stays the same from one iteration to the next."""

    share: Floats  # of the total squared cost
    apart: Floats  # the set's mean parameters, from the pooled mean
    per_gain: Floats  # eq. 10 is linear in gains and levels: the weights for one unit of each
    per_level: Floats
    parameter_covariance: Floats
    cross_covariance: Floats
    score_variance: Floats
    ratios: Floats


class _State(NamedTuple):
    """A set's level is its mean corrected score less the reference's: an offset free of units."""

    gains: Floats
    levels: Floats
    weights: Floats
    middle: Floats  # the level predicted for the pooled mean parameters
    change: Floats
    move: Floats
    swings: Floats
    stride: Floats


def iterate(moments: Moments, start: Start, rules: Rules) -> Iterator[Iteration]:
    """The model before the first iteration and after each, until it settles or the limit."""
    terms, state = _begin(moments, start, rules.reference)
    for number in range(rules.max_iterations + 1):
        if number:
            state = _advance(terms, state, rules)
        model = _model(moments, start, state, rules.reference)
        yield Iteration(model, float(state.change), float(state.stride))
        if not state.change >= rules.tolerance:
            return


def solve_many(
    moments: Moments, start: Start, rules: Rules, progress: Progress = quiet
) -> tuple[Model, Flags]:
    """The last model of each of several problems, and whether it converged."""
    terms, state = _begin(moments, start, rules.reference)
    final = _State(*(np.array(part) for part in state))
    running = np.arange(len(state.change))
    for number in range(1, rules.max_iterations + 1):
        progress(Step(f"Iteration {number}"))
        state = _advance(terms, state, rules)
        going = state.change >= rules.tolerance
        if number < rules.max_iterations and going.mean() > 0.5:
            continue
        # Set the finished ones aside, so that a few slow problems do not cost as much as all.
        for whole, part in zip(final, state, strict=True):
            whole[running] = part
        if not going.any():
            break
        running = running[going]
        terms = _Terms(*(part[going] for part in terms))
        state = _State(*(part[going] for part in state))
    return _model(moments, start, final, rules.reference), final.change < rules.tolerance


def regress(moments: Moments, start: Start) -> Model:
    """Eq. 10 alone: the best weights for the starting gains and offsets."""
    return _model(moments, start, _begin(moments, start, 0)[1], 0)


def _begin(moments: Moments, start: Start, reference: int) -> tuple[_Terms, _State]:
    share = moments.share
    apart = moments.mean[..., :-1] - moments.pooled_mean[..., None, :-1]
    cross = moments.covariance[..., :-1, -1]
    pooled = moments.pooled_covariance[..., :-1, :-1]
    inverse = np.linalg.inv(pooled + _RIDGE * np.eye(pooled.shape[-1]))
    terms = _Terms(
        share,
        apart,
        per_gain=share[..., None] * cross @ inverse,
        per_level=share[..., None] * apart @ inverse,
        parameter_covariance=np.ascontiguousarray(moments.covariance[..., :-1, :-1]),
        cross_covariance=cross,
        score_variance=moments.covariance[..., -1, -1],
        ratios=np.broadcast_to(start.ratios, share.shape),
    )
    gains = np.broadcast_to(start.gains, share.shape)
    levels = gains * moments.mean[..., -1] + start.offsets
    levels = levels - levels[..., reference, None]
    weights, middle = _least_squares(terms, gains, levels)
    zero = np.zeros_like(middle)
    move = np.zeros((*middle.shape, 2 * share.shape[-1]))
    return terms, _State(gains, levels, weights, middle, zero + np.inf, move, zero, zero + 1)


def _least_squares(terms: _Terms, gains: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """Eq. 10."""
    weights = np.vecmat(gains, terms.per_gain) + np.vecmat(levels, terms.per_level)
    return weights, np.vecdot(terms.share, levels)


@np.errstate(all="ignore")  # a problem with no solution ends in NaN, which callers look for
def _advance(terms: _Terms, old: _State, rules: Rules) -> _State:
    reference = rules.reference
    weights, middle = _least_squares(terms, old.gains, old.levels)

    # Eq. 16-18. With levels for offsets, eq. 17 is just the set's mean prediction.
    spread = np.matvec(np.matvec(terms.parameter_covariance, weights[..., None, :]), weights)
    covariance = np.matvec(terms.cross_covariance, weights)
    gains = GAIN_STEPS[rules.step](terms.score_variance, spread, covariance, terms.ratios)
    levels = middle[..., None] + np.matvec(terms.apart, weights)

    if not rules.anchored:  # eq. 19
        scale = old.gains[..., reference, None] / gains[..., reference, None]
        shift = levels[..., reference, None]
        gains, levels, weights = gains * scale, (levels - shift) * scale, weights * scale
        middle = (middle - shift[..., 0]) * scale[..., 0]
    gains[..., reference], levels[..., reference] = old.gains[..., reference], 0

    # Eq. 20, with every value in units of the reference's scores.
    sd = np.sqrt(terms.score_variance)
    before = np.concatenate([old.gains * sd, old.levels, old.weights], axis=-1)
    moves = np.concatenate([gains * sd, levels, weights], axis=-1) - before
    # A level has no natural zero, so its change is always held against at least the whole SD.
    shares = np.repeat([_FLOOR, 1, _FLOOR], [sd.shape[-1], sd.shape[-1], weights.shape[-1]])
    floor = shares * np.abs(before[..., reference, None])
    change = np.max(np.abs(moves) / np.maximum(np.abs(before), floor), axis=-1)

    move = moves[..., : old.move.shape[-1]]
    swings, stride = _damping(old, move)
    gains = old.gains + stride[..., None] * (gains - old.gains)
    levels = old.levels + stride[..., None] * (levels - old.levels)
    return _State(gains, levels, weights, middle, change, move, swings, stride)


def _damping(old: _State, move: Floats) -> tuple[Floats, Floats]:
    """The paper's loop can swing to and fro for ever. Shorter moves reach the same fixed point."""
    turned = np.vecdot(move, old.move) < 0
    undiminished = np.vecdot(move, move) > _SWING**2 * np.vecdot(old.move, old.move)
    swings = old.swings + (turned & undiminished)
    return swings, 0.5 ** np.minimum(swings // _SWINGS_TO_DAMP, 10)


@np.errstate(all="ignore")
def _model(moments: Moments, start: Start, state: _State, reference: int) -> Model:
    means = moments.mean[..., -1]
    anchor = (start.gains * means + start.offsets)[..., reference]
    offsets = anchor[..., None] + state.levels - state.gains * means
    constant = anchor + state.middle - np.vecdot(moments.pooled_mean[..., :-1], state.weights)
    return Model(state.gains, offsets, state.weights, constant)
