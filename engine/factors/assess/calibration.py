"""Concentrations from scores, by regression on the samples whose concentrations are known."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.data.numeric import Floats, Ints
from engine.factors.assess.diagnostics import leverages
from engine.factors.setup.problem import Problem
from engine.factors.solve.model import Model, congruence, lengths
from engine.factors.solve.search import project, solve
from engine.factors.solve.weights import Weights, equal_weights
from engine.progress import Progress, Step

_UNLIKE_THE_KNOWN = 10.0  # leverage


@dataclass(frozen=True, eq=False)
class Calibration:
    """Of one analyte. `slopes` go with the scores, then with the intercept if there is one.

    `held_out` predicts each known sample without it, and `ordinary` does so by unweighted PCA.
    `component` is the one of PARAFAC that follows the analyte; with `alone` no other is used.
    """

    analyte: str
    known: Floats
    slopes: Floats
    predicted: Floats
    held_out: Floats
    ordinary: Floats | None = None
    component: int | None = None
    alone: bool = False

    @property
    def count(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.known)))

    def predict(self, scores: Floats) -> Floats:
        return _design(scores, len(self.slopes) > scores.shape[1]) @ self.slopes

    def error(self, predicted: Floats | None) -> float:
        """The root mean square over the known samples; NaN unless each has a prediction."""
        if predicted is None:
            return math.nan
        return float(np.sqrt(np.mean((predicted - self.known)[~np.isnan(self.known)] ** 2)))

    def r_squared(self, predicted: Floats, centred: bool = True) -> float:
        """About the mean; or about zero, as in section 3.3, which flatters any prediction."""
        known = self.known[~np.isnan(self.known)]
        spread = np.mean((known - centred * known.mean()) ** 2)
        can_tell = self.count > 1 and (np.ptp(known) > 0 or not centred)
        return float(1 - self.error(predicted) ** 2 / spread) if can_tell else math.nan


class Uncalibrated(NamedTuple):
    """An analyte with fewer known samples than are `needed`, or with one concentration in all."""

    analyte: str
    known_samples: int
    needed: int


def calibrate(
    problem: Problem, model: Model, progress: Progress
) -> tuple[list[Calibration], list[Uncalibrated]]:
    """A calibration for each analyte that has enough known samples, and the other analytes."""
    structure = problem.structure
    needed = 1 if structure.parafac else structure.components + structure.offsets + 1
    calibrations, uncalibrated = [], []
    for analyte, known in zip(problem.settings.analytes or (), problem.known.T, strict=True):
        given = known[~np.isnan(known)]
        if len(given) < needed or not (np.ptp(given) if structure.offsets else given.any()):
            uncalibrated.append(Uncalibrated(analyte, len(given), needed))
        elif structure.parafac:
            calibrations.append(_on_parafac(analyte, known, model.scores, _folds(problem, known)))
        else:
            design = _design(model.scores, structure.offsets)
            slopes = _regress(design, known)
            calibrations.append(
                Calibration(analyte, known, slopes, design @ slopes, known * np.nan)
            )
    if calibrations and not structure.parafac:
        calibrations = _cross_validated(calibrations, problem, model, progress)
    return calibrations, uncalibrated


def _on_parafac(analyte: str, known: Floats, scores: Floats, folds: list[Ints]) -> Calibration:
    """On all scores, as in the paper; or on one where the known samples cannot settle the rest.

    That is so when they are few, or lack a substance that the unknown ones hold.
    """
    given = ~np.isnan(known)
    strength = np.linalg.norm(scores[given], axis=0) / lengths(scores)
    follows = np.abs(congruence(scores[given], known[given, None])[:, 0])
    # With one standard, or all in proportion, each component follows: take the one most present.
    component = int(np.argmax(follows + 0.02 * strength / (strength.max() or 1)))
    unlike = leverages(scores[given], scores, False).max() > _UNLIKE_THE_KNOWN
    alone = bool(len(folds) < scores.shape[1] + 2 or unlike)
    design = scores * (np.arange(scores.shape[1]) == component) if alone else scores
    held_out = known * np.nan
    for fold in folds:
        if np.nan_to_num(others := _without(known, fold)).any():
            held_out[fold] = design[fold] @ _regress(design, others)
    slopes = _regress(design, known)
    return Calibration(analyte, known, slopes, design @ slopes, held_out, None, component, alone)


def _cross_validated(
    calibrations: Sequence[Calibration], problem: Problem, model: Model, progress: Progress
) -> list[Calibration]:
    known = np.column_stack([each.known for each in calibrations])
    weighted = _leave_one_out(problem, problem.weights, model, known, progress, "")
    calibrations = [replace(c, held_out=h) for c, h in zip(calibrations, weighted.T, strict=True)]
    if not problem.is_weighted:
        return calibrations
    equal = equal_weights(problem.samples.missing)
    step = Step("Fitting ordinary PCA for comparison")
    plain = solve(
        problem.values, equal, problem.structure, problem.search, lambda *_: progress(step)
    )
    ordinary = _leave_one_out(problem, equal, plain.model, known, progress, " of ordinary PCA")
    return [replace(c, ordinary=o) for c, o in zip(calibrations, ordinary.T, strict=True)]


def _leave_one_out(
    problem: Problem, weights: Weights, model: Model, known: Floats, progress: Progress, of: str
) -> Floats:
    """Section 3.1: both the PCA and the regression are fitted again without each sample."""
    values, structure = problem.values, problem.structure
    # The direct route reaches the same models, and the paper's loop would take hours.
    search = replace(problem.search, paper_loop=False, tolerance=1e-8)
    predicted = known * np.nan
    folds = _folds(problem, np.fmax.reduce(known, axis=1))
    for done, fold in enumerate(folds):
        step = Step(f"Cross-validation{of}: {done + 1:,} of {len(folds):,}", done / len(folds))
        rest = np.delete(np.arange(len(values)), fold)
        if len(rest) < structure.components + structure.offsets:
            continue
        near = replace(model, scores=model.scores[rest])
        refit = solve(
            values[rest],
            weights.take(rest),
            structure,
            search,
            lambda *_, s=step: progress(s),
            near,
        ).model
        scores = project(values[fold], weights.take(fold), refit, structure).scores
        for column, each in enumerate(known.T):
            slopes = _regress(_design(refit.scores, structure.offsets), each[rest])
            predicted[fold, column] = _design(scores, structure.offsets) @ slopes
    return np.where(np.isnan(known), np.nan, predicted)


def _folds(problem: Problem, known: Floats) -> list[Ints]:
    """The known samples. Those of one name are replicates, and are left out together."""
    folds: dict[str, list[int]] = {}
    for place in np.flatnonzero(~np.isnan(known)).tolist():
        folds.setdefault(problem.samples.names[place], []).append(place)
    return [np.array(places) for places in folds.values()]


def _without(known: Floats, fold: Ints) -> Floats:
    others = known.copy()
    others[fold] = np.nan
    return others


def _design(scores: Floats, intercept: bool) -> Floats:
    return np.column_stack([scores, np.ones(len(scores))]) if intercept else scores


def _regress(design: Floats, known: Floats) -> Floats:
    given = ~np.isnan(known)
    size = lengths(design)  # so that an intercept counts beside scores in any unit
    slopes: Floats = np.linalg.lstsq(design[given] / size, known[given], rcond=1e-10)[0] / size
    return slopes
