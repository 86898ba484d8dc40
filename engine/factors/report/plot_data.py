"""The model and its data as a result keeps them, for plots to be drawn from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.data import Axis
from engine.data.numeric import Floats, Ints
from engine.factors.assess.split_half import Comparison
from engine.factors.setup.problem import Problem
from engine.factors.solve.model import Model, seen_loadings
from engine.factors.solve.weights import CellWeights
from engine.result import Result


@dataclass(frozen=True, eq=False)
class PlotData:
    """`values` are NaN where missing. `cells` are the weights, 1/SD², if errors are independent.

    `rows` number the samples among the analysis's data sets laid end to end.
    """

    model: Model
    losses: Floats
    values: Floats
    cells: Floats | None
    names: tuple[str, ...]
    axes: tuple[Axis, ...]
    rows: Ints | None

    @classmethod
    def of_fit(cls, problem: Problem, model: Model, losses: Sequence[float]) -> PlotData:
        samples, weights = problem.samples, problem.weights
        cells = weights.cells if isinstance(weights, CellWeights) else None
        rows = samples.rows if samples.sources else None
        axes = samples.grid.axes
        return cls(model, np.array(losses), samples.values, cells, samples.names, axes, rows)

    @classmethod
    def of(cls, result: Result) -> PlotData:
        arrays, labels = result.arrays, result.labels
        loadings = tuple(arrays[key] for key in ("loadings_0", "loadings_1") if key in arrays)
        axes = tuple(
            Axis(name, tuple(arrays[f"positions_{m}"].tolist()), labels[f"labels_{m}"], unit)
            for m, (name, unit) in enumerate(zip(labels["axes"], labels["units"], strict=True))
        )
        model = Model(arrays["scores"], loadings, arrays.get("offsets"))
        cells, rows = arrays.get("cells"), arrays.get("rows")
        return cls(model, arrays["losses"], arrays["values"], cells, labels["samples"], axes, rows)

    @property
    def arrays(self) -> dict[str, NDArray[Any]]:
        arrays = {"scores": self.model.scores, "offsets": self.model.offsets, "rows": self.rows}
        arrays |= {"losses": self.losses, "values": self.values, "cells": self.cells}
        arrays |= {f"loadings_{m}": each for m, each in enumerate(self.model.loadings)}
        arrays |= {f"positions_{m}": np.array(a.values, float) for m, a in enumerate(self.axes)}
        return {name: each for name, each in arrays.items() if each is not None}

    @property
    def labels(self) -> dict[str, tuple[str, ...]]:
        return {
            "samples": self.names,
            "axes": tuple(axis.name for axis in self.axes),
            "units": tuple(axis.unit for axis in self.axes),
            **{f"labels_{mode}": axis.labels for mode, axis in enumerate(self.axes)},
        }

    @cached_property
    def loadings(self) -> list[Floats]:
        """With gaps where nothing was measured."""
        return seen_loadings(self.model, ~np.isnan(np.fmax.reduce(self.values)))

    def fitted(self, samples: slice) -> Floats:
        some = Model(self.model.scores[samples], self.model.loadings, self.model.offsets)
        return some.fitted((-1, *self.values.shape[1:]))

    def inverse_errors(self, samples: slice) -> Floats | None:
        """1/SD for each cell of these samples; None where all cells count alike."""
        if (
            self.cells is None
            or np.isin(self.cells[samples if len(self.cells) > 1 else 0], (0, 1)).all()
        ):
            return None
        inverse: Floats = np.sqrt(np.broadcast_to(self.cells, self.values.shape)[samples])
        return inverse

    def pattern(self, component: int) -> Floats:
        """One component's shape over the cells of a sample."""
        loadings = tuple(each[:, [component]] for each in self.model.loadings)
        return Model(np.ones((1, 1)), loadings).fitted(self.values.shape[1:])


def half_arrays(comparisons: Sequence[Comparison]) -> dict[str, Floats]:
    """For each mode, the loadings of all split halves, one after another."""
    loadings = [model.loadings for each in comparisons for model in each.models]
    return {f"halves_{m}": np.array(each) for m, each in enumerate(zip(*loadings, strict=True))}


def half_labels(comparisons: Sequence[Comparison]) -> dict[str, tuple[str, ...]]:
    return {"halves": tuple(name for each in comparisons for name in each.names)}
