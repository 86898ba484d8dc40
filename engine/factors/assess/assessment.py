"""Everything that is reported of a fit, worked out once."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.data.numeric import Floats
from engine.factors.assess import diagnostics
from engine.factors.assess.calibration import Calibration, Uncalibrated, calibrate
from engine.factors.assess.indices import indices
from engine.factors.assess.peaks import Peaks, find_peaks
from engine.factors.assess.split_half import ALIKE, ENOUGH_SAMPLES, Comparison, all_comparisons
from engine.factors.assess.sweep import Candidate
from engine.factors.setup.problem import Problem, zero_filled
from engine.factors.setup.samples import Samples
from engine.factors.solve.model import Model
from engine.factors.solve.search import Solution, project
from engine.factors.solve.weights import Weights
from engine.progress import Progress, Step


@dataclass(frozen=True, eq=False)
class SampleScores:
    """Samples with their scores. `residual` is the root mean square of the weighted residuals."""

    samples: Samples
    scores: Floats
    leverage: Floats
    residual: Floats


@dataclass(frozen=True, eq=False)
class Assessment:
    """`comparisons` are those of split halves, or None if the model was not to be validated."""

    problem: Problem
    solution: Solution
    total: float
    shares: Sequence[float]
    core_consistency: float
    fitted: SampleScores
    new: SampleScores | None
    calibrations: Sequence[Calibration]
    uncalibrated: Sequence[Uncalibrated]
    candidates: Sequence[Candidate]
    comparisons: Sequence[Comparison] | None
    indices: Mapping[str, Floats]

    @cached_property
    def peaks(self) -> Peaks | None:
        """Of PARAFAC on excitation-emission matrices."""
        problem = self.problem
        if not problem.is_fluorescence:
            return None
        return find_peaks(self.solution.model, problem.samples.grid.axes, problem.weights.cells)

    @property
    def is_validated(self) -> bool:
        made = self.comparisons or ()
        enough = len(self.problem.values) >= ENOUGH_SAMPLES and bool(made)
        return enough and all(each.lowest >= ALIKE for each in made)

    @property
    def explained(self) -> float:
        return 100 * (1 - self.solution.loss / self.total)

    @property
    def freedom(self) -> int:
        problem = self.problem
        return problem.points - diagnostics.parameters(problem.values.shape, problem.structure)

    @property
    def residual_sd(self) -> float:
        """In units of the errors given: about 1 if model and errors are right."""
        return (
            math.sqrt(max(self.solution.loss, 0) / self.freedom) if self.freedom > 0 else math.nan
        )


def assess(
    problem: Problem, solution: Solution, candidates: Sequence[Candidate], progress: Progress
) -> Assessment:
    values, weights, structure, model = (
        problem.values,
        problem.weights,
        problem.structure,
        solution.model,
    )
    step = Step("Assessing the model")

    def scored(samples: Samples, its_weights: Weights, its_model: Model) -> SampleScores:
        progress(step)
        losses = diagnostics.losses_by_sample(zero_filled(samples), its_weights, its_model)
        cells = np.count_nonzero(~samples.missing.reshape(len(samples), -1), axis=1)
        leverage = diagnostics.leverages(model.scores, its_model.scores, structure.offsets)
        return SampleScores(
            samples, its_model.scores, leverage, np.sqrt(np.maximum(losses, 0) / cells)
        )

    fitted, new = scored(problem.samples, weights, model), None
    if problem.new:
        new = scored(
            *problem.new, project(zero_filled(problem.new[0]), problem.new[1], model, structure)
        )
    total = diagnostics.total_variation(values, weights, structure)
    shares = []
    for share in diagnostics.component_shares(values, weights, model, structure, total):
        progress(step)
        shares.append(share)
    core = (
        diagnostics.core_consistency(values, weights.cells, model)
        if structure.parafac
        else math.nan
    )
    calibrations, uncalibrated = calibrate(problem, model, progress)
    halves = None
    if structure.parafac and (candidates or problem.settings.split_half):
        done = [c for each in candidates if each.solution is solution for c in each.comparisons]
        halves = all_comparisons(problem, model, done, progress)
    indexed = (
        indices(problem.unaveraged, problem.settings, progress) if problem.settings.indices else {}
    )
    return Assessment(
        problem,
        solution,
        total,
        shares,
        core,
        fitted,
        new,
        calibrations,
        uncalibrated,
        candidates,
        halves,
        indexed,
    )
