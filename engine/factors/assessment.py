"""Everything that is reported of a fit, worked out once."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.data.numeric import Floats
from engine.factors import diagnostics
from engine.factors.calibration import Calibration, calibrate
from engine.factors.model import Model
from engine.factors.peaks import Peaks, find_peaks
from engine.factors.problem import Problem, zero_filled
from engine.factors.samples import Samples
from engine.factors.solve import Solution, project
from engine.factors.sweep import Trial, sweep
from engine.factors.weights import Weights
from engine.progress import Progress, Step
from engine.result import Finding


@dataclass(frozen=True, eq=False)
class Scored:
    """Samples with their scores. `residual` is the root mean square of the weighted residuals."""

    samples: Samples
    scores: Floats
    leverage: Floats
    residual: Floats


@dataclass(frozen=True, eq=False)
class Assessment:
    problem: Problem
    solution: Solution
    total: float
    shares: Sequence[float]
    core_consistency: float
    fitted: Scored
    new: Scored | None
    calibrations: Sequence[Calibration]
    uncalibrated: Sequence[Finding]
    trials: Sequence[Trial]

    @cached_property
    def peaks(self) -> Peaks | None:
        """Of PARAFAC on excitation-emission matrices."""
        grid = self.problem.samples.grid
        is_fluorescence = self.problem.form.parafac and grid.measured.is_eem
        return find_peaks(self.solution.model, grid.axes) if is_fluorescence else None

    @property
    def explained(self) -> float:
        return 100 * (1 - self.solution.loss / self.total)

    @property
    def freedom(self) -> int:
        problem = self.problem
        return problem.points - diagnostics.parameters(problem.values.shape, problem.form)

    @property
    def residual_sd(self) -> float:
        """In units of the errors given: about 1 if model and errors are right."""
        return (
            math.sqrt(max(self.solution.loss, 0) / self.freedom) if self.freedom > 0 else math.nan
        )


def assess(problem: Problem, solution: Solution, progress: Progress) -> Assessment:
    values, weights, form, model = problem.values, problem.weights, problem.form, solution.model
    step = Step("Assessing the model")

    def scored(samples: Samples, its_weights: Weights, its_model: Model) -> Scored:
        progress(step)
        losses = diagnostics.losses_by_sample(zero_filled(samples), its_weights, its_model)
        cells = np.count_nonzero(~samples.missing.reshape(len(samples), -1), axis=1)
        leverage = diagnostics.leverages(model.scores, its_model.scores, form.offsets)
        return Scored(samples, its_model.scores, leverage, np.sqrt(np.maximum(losses, 0) / cells))

    fitted, new = scored(problem.samples, weights, model), None
    if problem.new:
        new = scored(
            *problem.new, project(zero_filled(problem.new[0]), problem.new[1], model, form)
        )
    total = diagnostics.total_variation(values, weights, form)
    shares = []
    for share in diagnostics.component_shares(values, weights, model, form, total):
        progress(step)
        shares.append(share)
    core = diagnostics.core_consistency(values, weights.cells, model) if form.parafac else math.nan
    calibrations, uncalibrated = calibrate(problem, model, progress)
    trials = sweep(problem, solution, progress) if problem.settings.sweep else []
    return Assessment(
        problem, solution, total, shares, core, fitted, new, calibrations, uncalibrated, trials
    )
