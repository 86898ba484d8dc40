"""Levenberg-Marquardt with a trust region (Moré 1978) and bounds, finished by Gauss-Newton."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from engine.curves.solve.block_arrow import Arrow, by_block, column_lengths, gathered
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.refinement import refined
from engine.curves.solve.solution import Ending, Solution
from engine.data.numeric import Flags, Floats

Watch = Callable[[Floats], None]

# The fit ends once the next step is this small beside the values or their standard errors.
_TOLERANCE = 1e-10
# Beyond this, squares overflow: the fit has stopped at the edge of the numbers, not at a minimum.
_LARGEST = 1e150
_MANY_POINTS = 5000
_KINKS = {"abs", "min", "max", "if", "sign", "<", "<=", ">", ">="}


def solve(
    system: LeastSquares, start: Floats, most: int = 2000, watch: Watch = lambda values: None
) -> Solution:
    """The nearest minimum of the weighted sum of squares, in at most `most` iterations."""
    with np.errstate(all="ignore"):
        run = _Run(system, start, most, watch)
        ending = run.to_the_end() if run.here.defined else "undefined"
        if ending == "converged" and np.abs(run.path[-1]).max() > _LARGEST:
            ending = "stuck"
        if ending == "converged":
            run.path[-1] = refined(system, run.path[-1], run.here.triangles)
    return Solution(tuple(run.path), run.here.rss, ending, run.here.triangles)


class _Place:
    """The linear approximation at one vector of unknowns."""

    def __init__(self, system: LeastSquares, vector: Floats) -> None:
        self.vector, self.own = vector, system.own_count
        self.triangles = system.triangles(vector[system.places])
        self.lengths = column_lengths(self.triangles, self.own)
        rss = float(np.square(self.triangles[:, :, -1]).sum())
        self.defined = math.isfinite(rss + self.lengths.sum())
        self.rss = rss if self.defined else math.inf

    @property
    def downhill(self) -> Floats:
        """Jᵀr."""
        products = self.triangles[:, :, :-1] * self.triangles[:, :, -1:]
        return gathered(products.sum(axis=1), self.own)

    def gain(self, step: Floats) -> float:
        """By how much the linear approximation says that `step` lowers the sum of squares."""
        moved = self.triangles[:, :, :-1] @ by_block(step, len(self.triangles), self.own)[..., None]
        return float((moved * (2 * self.triangles[:, :, -1:] - moved)).sum())


class _Run:
    def __init__(self, system: LeastSquares, start: Floats, most: int, watch: Watch) -> None:
        self.system, self.most, self.watch = system, most, watch
        self.low, self.high = system.vector(system.low), system.vector(system.high)
        self.held = system.vector(system.held)
        self.bounded = bool(np.isfinite([system.low, system.high]).any())
        vector = system.vector(start)
        self.here = _Place(system, np.where(self.held, vector, vector.clip(self.low, self.high)))
        self.path = [self.here.vector[system.places]]

    def to_the_end(self) -> Ending:
        # The trust region remembers how steep each unknown has been. After a long way that
        # misleads it, so it begins afresh for as long as doing so helps.
        while True:
            before = self.here.rss
            self.descend()
            gain = self.finish()
            if gain <= max(1e-8 * self.here.rss, self.noise):
                return "converged"
            if len(self.path) > self.most:
                return "out of iterations"
            if self.here.rss >= before * (1 - 1e-9):
                # At a kink the slope is not zero, even at the minimum.
                kinked = any(node.operation in _KINKS for node in self.system.formula.nodes)
                return "converged" if kinked or self.is_level() else "stuck"

    @property
    def noise(self) -> float:
        """The change in the sum of squares that rounding can hide."""
        # Terms that cancel, as in a polynomial, round far more coarsely than their sum would.
        terms = 2e-16 * float(np.linalg.norm(self.here.lengths * self.here.vector))
        rounding = 4 * (self.system.rounding + terms)
        return 1e-13 * self.here.rss + rounding * (math.sqrt(self.here.rss) + rounding)

    def is_level(self) -> bool:
        """Whether no single unknown can lower the sum of squares, as in an endless valley."""
        slopes = self.here.downhill / self.scale(self.here.lengths)
        return bool(np.square(slopes).max() <= 1e-10 * self.here.rss + self.noise)

    def descend(self) -> None:
        """Take trust-region steps until the sum of squares cannot tell better from worse."""
        steepest = self.here.lengths
        linear = (self.system.linear | self.system.held).all()
        size = float(np.linalg.norm(np.where(self.held, 0, steepest * self.here.vector)))
        radius, damping = size if size and not linear else math.inf, 0.0
        while len(self.path) <= self.most:
            steepest = np.maximum(steepest, self.here.lengths)
            scale, arrow = self.arrow(steepest)
            while True:
                scaled, damping = arrow.step_within(radius, damping)
                step = self.inside(self.here, scaled / scale)
                expected = self.here.gain(step)
                reaches_bound = self.bounded and not np.array_equal(step, scaled / scale)
                if not expected > (0 if reaches_bound else self.noise):
                    return
                trial = self.tried(self.here, step)
                if damping and trial.defined and self.here.rss - trial.rss < 0.75 * expected:
                    trial = self.corrected(trial, scale, damping, radius)
                share = (self.here.rss - trial.rss) / expected
                if reaches_bound and expected <= self.noise and trial.defined:
                    break
                length = float(np.linalg.norm(scaled))
                if share < 0.25:
                    radius = length * (0.5 if share > 0 else 0.25)
                elif share > 0.75:
                    radius = max(radius, 2 * length)
                if share > 1e-4:
                    break
                if expected <= self.noise:
                    return
            self.move(trial)

    def corrected(self, trial: _Place, scale: Floats, damping: float, radius: float) -> _Place:
        """A straight step climbs the side of a curved valley; a short second one comes down."""
        back = Arrow(trial.triangles, trial.own, scale).step(100 * damping)
        if not np.linalg.norm(back) <= 0.5 * radius:
            return trial
        second = self.tried(trial, self.inside(trial, back / scale))
        return second if second.rss < trial.rss else trial

    def finish(self) -> float:
        """Take Gauss-Newton steps while they shrink; the gain that the next one would promise.

        The sum of squares is flat to rounding within 8 digits of the minimum. Its slope is not.
        """
        step, gain = self.gauss_newton()
        while len(self.path) <= self.most:
            variance = self.here.rss / len(self.system.y)
            small = (np.abs(step) <= _TOLERANCE * np.abs(self.here.vector)).all()
            if gain <= variance * (_TOLERANCE if small else _TOLERANCE**2):
                break
            if self.is_last(step, gain, variance):
                self.path.append((self.here.vector + step)[self.system.places])
                break
            before, allowed = self.here, self.here.rss + self.noise
            trial = self.tried(self.here, step)
            if not trial.rss <= allowed:
                break
            self.here = trial
            step, next_gain = self.gauss_newton()
            if not next_gain < 0.98 * gain:
                self.here = before
                break
            gain = next_gain
            self.move(trial)
        return gain

    def is_last(self, step: Floats, gain: float, variance: float) -> bool:
        """Whether steps shrink so fast that this one needs no further pass over many points."""
        few = len(self.system.y) < _MANY_POINTS
        if few or self.bounded or len(self.path) < 2 or gain > 1e-8 * variance:
            return False
        before = self.system.vector(self.path[-1] - self.path[-2])
        shrinks = np.abs(step * self.here.lengths).max() / np.abs(before * self.here.lengths).max()
        return bool(shrinks < 0.01 and (np.abs(step) <= 1e-8 * np.abs(self.here.vector)).all())

    def gauss_newton(self) -> tuple[Floats, float]:
        scale, arrow = self.arrow(self.here.lengths)
        step = arrow.step() / scale
        return step, self.here.gain(step)

    def arrow(self, lengths: Floats) -> tuple[Floats, Arrow]:
        """The linear problem, without the unknowns that a bound keeps from moving."""
        scale = self.scale(lengths)
        while True:
            arrow = Arrow(self.here.triangles, self.here.own, scale)
            if not self.bounded or not (blocked := self.blocked(arrow.step() / scale)).any():
                return scale, arrow
            scale = np.where(blocked, np.inf, scale)

    def scale(self, lengths: Floats) -> Floats:
        still = self.held | (lengths == 0)
        if self.bounded:
            still |= self.blocked(self.here.downhill)
        return np.where(still, np.inf, lengths)

    def blocked(self, direction: Floats) -> Flags:
        at = self.here.vector
        below, above = (at <= self.low) & (direction < 0), (at >= self.high) & (direction > 0)
        return np.asarray(below | above)

    def inside(self, place: _Place, step: Floats) -> Floats:
        """`step` bent along the bounds or, if that is better, ended at the first of them."""
        if not self.bounded:
            return step
        at = place.vector
        bent = step.clip(np.minimum(self.low - at, 0), np.maximum(self.high - at, 0))
        ended = step * np.min(bent / step, where=step != 0, initial=1.0)
        return max(bent, ended, key=place.gain)

    def tried(self, place: _Place, step: Floats) -> _Place:
        vector = place.vector + step
        if self.bounded:
            # A step to a bound must land on it exactly, whatever the rounding.
            slack = 1e-14 * (np.abs(step) + np.abs(vector))
            vector = np.where((step < 0) & (vector <= self.low + slack), self.low, vector)
            vector = np.where((step > 0) & (vector >= self.high - slack), self.high, vector)
        return _Place(self.system, vector)

    def move(self, place: _Place) -> None:
        self.here = place
        self.path.append(place.vector[self.system.places])
        self.watch(self.path[-1])
