"""MILES (Bro, Sidiropoulos and Smilde, section 2.2): any least-squares fitter, with any weights."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from engine.data.numeric import Floats
from engine.factors.solve.alternating import Alternation
from engine.factors.solve.model import Model, Structure
from engine.factors.solve.weights import Weights

# A model that fits the target at least as well as the given one, by ordinary least squares.
Fitter = Callable[[Floats, Model], Model]
_MOST_STEPS = 1_000_000


def miles(
    data: Floats, weights: Weights, fitter: Fitter, model: Model, momentum: bool = False
) -> Iterator[tuple[Model, float]]:
    """Ever better models with their losses ‖W(x - m)‖², from `model` on.

    With `momentum` q is pushed on along its last change, as long as that lowers the loss: a form
    of the line search that the paper suggests.
    """

    def assess(model: Model) -> tuple[float, Floats]:
        fitted = model.fitted(data.shape)
        pull = weights.apply(data - fitted)
        loss = float(np.vdot(pull, data - fitted))
        pull /= weights.largest
        fitted += pull  # step 2: q
        return loss, fitted

    loss, target = assess(model)
    change, streak = np.zeros(1), 0
    while True:
        yield model, loss
        push = streak / (streak + 3)
        trial = fitter(target + push * change if streak else target, model)  # step 3
        trial_loss, trial_target = assess(trial)
        if streak and trial_loss > loss:
            trial, streak = fitter(target, model), 0
            trial_loss, trial_target = assess(trial)
        if momentum:
            change, streak = trial_target - target, streak + 1
        model, loss, target = trial, trial_loss, trial_target


def regress(
    responses: Floats, predictors: Floats, weights: Weights, tolerance: float = 1e-12
) -> Floats:
    """Generalised least squares by MILES: the slopes, a row a predictor and a column a response."""
    start = regression_fitter(responses, Model(predictors, ()))
    before = np.zeros_like(responses)
    for model, _ in islice(miles(responses, weights, regression_fitter, start), _MOST_STEPS):
        fitted = model.fitted(responses.shape)
        if np.linalg.norm(fitted - before) <= tolerance * np.linalg.norm(fitted):  # step 4
            return model.loadings[0].T
        before = fitted
    raise ArithmeticError("the weights are too uneven to reach this tolerance")


def regression_fitter(target: Floats, model: Model) -> Model:
    """Linear regression: the model's scores are the fixed predictors, its loadings the slopes."""
    slopes = np.asarray(np.linalg.lstsq(model.scores, target)[0], float)
    return replace(model, loadings=(slopes.T,))


def pca_fitter(target: Floats, model: Model) -> Model:
    """Steps 3 and 4 of MILES-PCA (section 3.1), with offsets if the model has them."""
    rows, count = target.reshape(len(target), -1), model.scores.shape[1]
    offsets = None if model.offsets is None else rows.mean(axis=0)
    centred = rows if offsets is None else rows - offsets
    left, sizes, right = np.linalg.svd(centred, full_matrices=False)
    return Model(left[:, :count] * sizes[:count], (right[:count].T,), offsets)


def alternating_fitter(structure: Structure) -> Fitter:
    """One sweep of ordinary alternating least squares: for PARAFAC, and PCA too large for SVDs."""

    def sweep(target: Floats, model: Model) -> Model:
        steps = Alternation(target, np.ones((1,) * target.ndim), structure)
        loadings = steps.loadings_of(model)
        scores, _ = steps.scores_for(loadings, model.scores)
        return steps.model(scores, steps.loadings_for(scores, loadings))

    return sweep
