"""What a person reads off a plot to guess start values: half-way points, peaks, periods."""

import math
from functools import cached_property

import numpy as np

from engine.curves.solve.search.waves import strongest_turns
from engine.data.numeric import Floats

_MOST_POINTS = 400


class Landmarks:
    """`x` ascends whatever the order given, and `y` is averaged over replicates and neighbours."""

    def __init__(self, x: Floats, y: Floats, second_x: Floats | None = None) -> None:
        self._raw, self._second_x = (x, y), second_x
        distinct, group = np.unique(x, return_inverse=True)
        if len(distinct) > _MOST_POINTS:
            group = group * _MOST_POINTS // len(distinct)
        counts = np.bincount(group)
        self.x, self.y = np.bincount(group, x) / counts, np.bincount(group, y) / counts
        self.span = float(np.ptp(x)) or 1.0
        self.gap = self.span / len(self.x)
        end = max(1, len(self.y) // 20)
        self.first, self.last = float(self.y[:end].mean()), float(self.y[-end:].mean())
        self.trend = 1.0 if self.last >= self.first else -1.0

    def reaches(self, share: float) -> float:
        """The x at which y has gone that share of the way from its first level to its last."""
        level = self.first + share * (self.last - self.first)
        # Counting the points that fall short is steadier than looking for a crossing.
        short = np.count_nonzero(self.trend * (self.y - level) < 0)
        return float(np.interp(short - 0.5, np.arange(len(self.x)), self.x))

    def dose(self, share: float = 0.5) -> float:
        """As `reaches`, but above zero."""
        x = self.reaches(share)
        return x if x > 0 else self.gap

    @property
    def second_dose(self) -> float:
        """A middling value of the second x column, above zero."""
        doses = np.unique([] if self._second_x is None else self._second_x)
        return float(np.median(doses[doses > 0])) if (doses > 0).any() else 1.0

    @property
    def flanks(self) -> tuple[float, float]:
        """Where a hump or a trough is half way, on either side."""
        away = self.y - (self.first + self.last) / 2
        top = int(np.abs(away).argmax())
        before = np.abs(self.y[: top + 1] - (self.first + self.y[top]) / 2).argmin()
        after = np.abs(self.y[top:] - (self.last + self.y[top]) / 2).argmin()
        return float(self.x[before]), float(self.x[top + after])

    @property
    def steepest(self) -> float:
        """The middle of a step between sloping baselines."""
        reach = max(1, len(self.x) // 10)
        steps = self.y[reach:] - self.y[:-reach]
        at = int(np.abs(steps - np.median(steps)).argmax()) if len(steps) else 0
        return float(self.x[at : at + reach + 1].mean())

    @property
    def rate(self) -> float:
        """The rate constant of an exponential approach to the last level."""
        return math.log(2) / max(self.reaches(0.5) - float(self.x[0]), self.gap / 100)

    @property
    def steepness(self) -> float:
        """The rate constant of a logistic step."""
        return 2 * math.log(3) / max(self.reaches(0.75) - self.reaches(0.25), self.gap)

    @property
    def growth(self) -> float:
        return self.log_slope(self.x)

    def log_slope(self, along: Floats) -> float:
        """The slope of ln|y| against some function of x, trusting large y most."""
        usable = np.isfinite(along) & (self.y != 0)
        along, size = along[usable], np.abs(self.y[usable])
        if len(along) < 2:
            return 1.0
        centred = along - np.average(along, weights=size)
        return float((size * centred) @ np.log(size) / ((size * centred) @ centred))

    def peaks(self, count: int) -> list[tuple[float, float]]:
        """The centre and full width at half height of the largest peaks or dips, left to right."""
        rest = self.y - np.interp(self.x, self.x[[0, -1]], [self.first, self.last])
        rest *= 1 if rest.max() >= -rest.min() else -1
        found = []
        for _ in range(count):
            top = int(rest.argmax())
            low = self.x[rest < rest[top] / 2] - self.x[top]
            width = 2 * float(np.abs(low).min(initial=self.span / 2))
            found.append((float(self.x[top]), width))
            rest = rest - rest[top] * 0.5 ** np.square(2 * (self.x - self.x[top]) / width)
        return sorted(found)

    @cached_property
    def wave(self) -> dict[str, float]:
        """The frequency and phase of the strongest sine wave."""
        x, y = self._raw
        turn = float(next(iter(strongest_turns(x, y, 1)), 2 * np.pi / self.span))
        centred = y - y.mean()
        phase = math.atan2(centred @ np.cos(turn * x), centred @ np.sin(turn * x))
        return {"frequency": turn / (2 * np.pi), "phase": phase}
