"""Tables and settings, put as a problem for the solver."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from engine.curves.library.entry import XKind
from engine.curves.settings import MEASURED, CurveSettings
from engine.curves.setup.errors.weights import Errors, drawn_bars
from engine.curves.setup.guessing.column_names import unit_in, x_kind
from engine.curves.setup.model import Model
from engine.curves.setup.parameters import parameters_of
from engine.curves.setup.points import Points
from engine.curves.solve.least_squares import LeastSquares
from engine.data.numeric import Floats


@dataclass(frozen=True, eq=False)
class Problem:
    """`given` has the start and fixed values, by set and parameter, and NaN for the rest."""

    settings: CurveSettings
    model: Model
    points: Points
    errors: Errors
    system: LeastSquares
    given: Floats

    def label(self, at: int) -> str:
        """A set as result tables name it: not at all, if it is the only one."""
        return self.points.set_names[at] if len(self.points.pool.names) > 1 else ""

    def owner(self, at: int, parameter: int) -> str:
        """The set that a value belongs to; none if it is shared, or fixed alike for all."""
        return "" if self.common(parameter) else self.label(at)

    def common(self, parameter: int) -> bool:
        held, given = self.system.held[:, parameter], self.given[:, parameter]
        return bool(self.system.shared[parameter] or (held.all() and not np.ptp(given)))

    @property
    def x_labels(self) -> tuple[str, ...]:
        return tuple(map(self.points.pool.label, self.model.columns.values()))

    @property
    def y_label(self) -> str:
        """Of what is fitted: y, or the left side of the formula."""
        if self.model.left:
            return self.model.text.partition("=")[0].strip()
        return self.points.pool.y_label

    def unit_of(self, quantity: str) -> str:
        """For a quantity in the model's `answer`; empty unless all its parts are known."""
        pattern = self.model.answer.get(quantity, "")
        labels = dict(zip(self.model.columns, self.x_labels, strict=True), y=self.y_label)
        units = {name: unit_in(labels[name]) for name in re.findall(r"{(\w+)}", pattern)}
        if "/" in pattern:
            units = {name: f"({unit})" if "/" in unit else unit for name, unit in units.items()}
        return pattern.format(**units) if all(units.values()) else ""

    @property
    def bars(self) -> Floats | None:
        """The error bars to draw."""
        if self.settings.errors in MEASURED:
            return np.abs(self.errors.sigma)
        return drawn_bars(self.points, self.model, self.settings)

    @property
    def x_kind(self) -> XKind:
        """What the name and the unit of the first x column say that it is."""
        return x_kind(self.x_labels[0], next(iter(self.system.x.values())))

    @property
    def log_x(self) -> bool:
        """Whether x suits a log axis: doses do, and other x that were spaced by factors."""
        x = next(iter(self.system.x.values()))
        positive = np.unique(x[:: 1 + len(x) // 2000])
        positive = positive[positive > 0]
        if x.min() < 0 or len(positive) < 3:
            return False
        if self.model.entry is not None and self.model.entry.log_x:
            return bool(positive[-1] > 10 * positive[0])
        return bool(positive[-1] > 20 * np.median(positive))


def problem_of(model: Model, points: Points, errors: Errors, settings: CurveSettings) -> Problem:
    """`points` must be in order."""
    given, held, shared, low, high = parameters_of(model, points.pool.names, settings)
    present = points.counts > 0
    system = LeastSquares(
        model.formula,
        model.parameters,
        points.x,
        points.y,
        1 / errors.sigma,
        np.append(0, np.cumsum(points.counts[present])),
        shared,
        held[present],
        low,
        high,
        errors.cholesky,
        misfit=errors.misfit,
    )
    return Problem(settings, model, points, errors, system, given[present])
