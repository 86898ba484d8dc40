"""The fit of peaks from given start values, in which each stays the peak that it began as."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.peaks.model import (
    CENTRE,
    FORM,
    HEIGHT,
    WIDTH,
    PeakModel,
    PeakSystem,
    peak_system,
    started,
)
from engine.curves.solve.solution import Ending, Solution
from engine.data.numeric import Floats

Watch = Callable[[PeakSystem, Floats], None]
_MOST_STEPS, _MOST_WORK, _CHUNK = 300, 6e7, 5000


@dataclass(frozen=True, eq=False)
class Trial:
    """A fit of one set that is near enough to its minimum to be judged.

    `moments` holds the products of the weighted slopes and residuals with one another.
    """

    system: PeakSystem
    values: Floats
    moments: Floats
    iterations: int = 0

    @classmethod
    def at(cls, system: PeakSystem, values: Floats, iterations: int = 0) -> Trial:
        moments = np.zeros((len(values) + 1,) * 2)
        for first in range(0, len(system.y), _CHUNK):
            lines = system.weighted_slopes(values[None], slice(first, first + _CHUNK))
            # Most peaks do not reach most parts of a long run.
            used = np.flatnonzero(lines.any(axis=1))
            lines = lines[used] if len(used) < len(lines) else lines
            moments[np.ix_(used, used)] += lines @ lines.T
        return cls(system, values, moments, iterations)

    @property
    def model(self) -> PeakModel:
        return self.system.model

    @property
    def rss(self) -> float:
        return float(self.moments[-1, -1])

    @property
    def peaks(self) -> Floats:
        return self.system.peaks(self.values)

    @cached_property
    def residuals(self) -> Floats:
        """Unweighted, and positive where a peak is lacking."""
        return self.model.sign * (self.system.y - self.system.curve(self.values[None]))

    @cached_property
    def scaled(self) -> tuple[Floats, Floats]:
        """The slopes' lengths, and their moments once each has the length 1."""
        lengths = np.sqrt(np.diag(self.moments)[:-1])
        lengths = np.where(lengths > 0, lengths, np.inf)
        return lengths, self.moments[:-1, :-1] / lengths / lengths[:, None]

    def height_over_error(self, variance: float) -> tuple[Floats, Floats]:
        """Each height in standard errors: were all else known, and as it is."""
        moments, heights = self.scaled[1], self.system.peak_places[:, HEIGHT]
        alone = self.peaks[:, HEIGHT] * np.sqrt(
            np.diag(self.moments)[heights] / (variance + 1e-300)
        )
        inflation = np.diag(np.linalg.inv(moments + 1e-12 * np.eye(len(moments))))[heights]
        return alone, alone / np.sqrt(np.maximum(inflation, 1))


def descended(
    points: LeastSquares,
    model: PeakModel,
    peaks: Floats,
    watch: Watch = lambda system, values: None,
    most: int = 40,
) -> Trial:
    """Until a step gains next to nothing."""
    system = peak_system(points, model, len(peaks))
    start = Trial.at(system, started(system, peaks)[0])
    return _descent(start, most, max(1e-4, 0.1 / len(points.y)), watch)[0]


def finished(
    trial: Trial, most: int, watch: Watch = lambda system, values: None
) -> tuple[PeakSystem, Solution]:
    """To the last digits. In a long, flat valley, digits that mean nothing are left unsettled."""
    steps = int(np.clip(_MOST_WORK / len(trial.system.y) / len(trial.values), 60, _MOST_STEPS))
    end, gain = _descent(trial, min(most, steps), 1e-13, watch)
    values, system = end.values[None], end.system
    # Where the sum of squares has all but stopped falling, one step may still gain more than most.
    steps = max(end.iterations - trial.iterations, 1)
    weighted, gain = end.residuals * system.root_weights, min(gain, (trial.rss - end.rss) / steps)
    # A miss that is not noise makes the errors larger, and a further gain matter less.
    level = gain <= 0.05 * end.rss / len(system.y) + 0.005 * abs(weighted[1:] @ weighted[:-1])
    path = [values] * (end.iterations + 1)
    ending: Ending = "converged" if level else "out of iterations"
    return system, Solution(path, end.rss, ending, system.triangles(values))


def _descent(here: Trial, most: int, tolerance: float, watch: Watch) -> tuple[Trial, float]:
    """Marquardt's method on the normal equations, which cost a tenth of a QR factorisation.

    Gives the end, and what the last step gained if that was more than `tolerance` allows.
    """
    system, damping, last = here.system, 1e-3, 0.0
    for _ in range(most):
        tried = Trial.at(system, _stepped(here, damping), here.iterations + 1)
        gain = here.rss - tried.rss
        if gain > 0:
            here, last = tried, gain
            watch(system, here.values[None])
        small = abs(gain) <= here.rss * tolerance * min(1, 1e-2 / damping)
        if small or damping > 1e4 or here.rss < (100 * system.rounding) ** 2:
            return here, 0.0
        damping = max(damping / 8, 1e-10) if gain > 0 else max(6 * damping, 1e-7)
    return here, last


def _stepped(here: Trial, damping: float) -> Floats:
    """The next values. Those that would go too far stop at their limit, and the rest adapt."""
    (lengths, moments), (low, high) = here.scaled, _limits(here)
    damped = moments + damping * np.eye(len(moments))
    downhill = here.moments[:-1, -1] / lengths
    values, free = here.values.copy(), np.isfinite(lengths)
    for _ in range(4):
        taken = (values - here.values)[~free] * np.nan_to_num(lengths[~free], posinf=0)
        pull = downhill[free] - damped[free][:, ~free] @ taken
        step = np.linalg.solve(damped[free][:, free], pull)
        values[free] = here.values[free] + step / lengths[free]
        beyond = (values < low) | (values > high)
        values, free = values.clip(low, high), free & ~beyond
        if not beyond.any():
            break
    return values


def _limits(here: Trial) -> tuple[Floats, Floats]:
    """A step that suits the tall peaks could fling a faint one anywhere."""
    system, peaks = here.system, here.peaks
    low, high = peaks.copy(), peaks.copy()
    low[:, CENTRE] -= 0.3 * peaks[:, WIDTH]
    high[:, CENTRE] += 0.3 * peaks[:, WIDTH]
    low[:, HEIGHT], high[:, HEIGHT] = peaks[:, HEIGHT] / 4, np.inf
    low[:, WIDTH], high[:, WIDTH] = peaks[:, WIDTH] / 1.6, peaks[:, WIDTH] * 1.6
    low[:, FORM], high[:, FORM] = peaks[:, FORM] - 0.5, peaks[:, FORM] + 0.5
    limits, places = np.array([system.low, system.high]), system.peak_places
    limits[:, places] = np.array([low, high])[:, :, : places.shape[1]]
    return np.maximum(limits[0], system.low), np.minimum(limits[1], system.high)
