"""Predicting each set's own scores: score = low + span × f(parameters · weights + constant).

INLS shares the error between scores and predictions, which suits finding gains but stretches the
predictions. These fit each set's low and span for prediction alone.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from engine.align.solve.moments import Model, Moments
from engine.data.numeric import Floats, Ints
from engine.progress import Progress, Step

# Where the scores lie on a straight line the sigmoid could flatten for ever. This share of their
# variance, for each squared unit that the weights move, settles it.
_RESTRAINT = 1e-4
_TOLERANCE, _MOST_ITERATIONS = 1e-5, 40


class Predictor(NamedTuple):
    """f is the logistic sigmoid, or else changes nothing. A first axis may hold several."""

    weights: Floats
    constant: Floats
    lows: Floats
    spans: Floats
    logistic: bool = False

    def shape(self, parameters: Floats) -> Floats:
        """f(...) for each row of parameters."""
        blend = self.weights @ parameters.T + self.constant[..., None]
        return np.asarray(expit(blend) if self.logistic else blend)

    @np.errstate(all="ignore")
    def scores(self, parameters: Floats, sets: Ints) -> Floats:
        return self.lows[..., sets] + self.spans[..., sets] * self.shape(parameters)


@np.errstate(all="ignore")
def linear(model: Model) -> Predictor:
    """Eq. 5 backwards. A gain of 0 has no way back."""
    return Predictor(model.weights, model.constant, -model.offsets / model.gains, 1 / model.gains)


def calibrated(model: Model, moments: Moments) -> Predictor:
    """The model's weights, with each set's least-squares line from prediction to score."""
    centre, variance, covariance = moments.prediction_terms(model)
    slopes = covariance / np.where(variance <= 0, np.inf, variance)
    return Predictor(model.weights, model.constant, moments.mean[..., -1] - slopes * centre, slopes)


def logistic(
    parameters: Floats, scores: Floats, sets: Ints, squared_costs: Floats, progress: Progress
) -> Predictor:
    """A least-squares fit for each row of `squared_costs`.

    The parameters are whitened, the scores on like scales, and the rows in the order of their sets,
    of which none is missing. Lows and spans are solved for (variable projection), and the
    weights follow by Levenberg-Marquardt.
    """
    rows = _Rows(parameters, scores, sets, squared_costs)
    start = rows.straight_start()
    now, damping = start, np.full(len(start), 1e-3)
    fit = rows.fit(now, start)
    going = np.ones(len(start), dtype=bool)
    for _ in range(_MOST_ITERATIONS):
        progress(Step("Fitting a logistic"))
        step = rows.step(fit, now - start, damping)
        trial = rows.fit(now + step, start)
        better = going & (trial.loss < fit.loss)
        going &= np.abs(fit.loss - trial.loss) > _TOLERANCE * fit.loss
        now = now + better[:, None] * step
        damping = np.where(better, damping / 5, damping * 10)
        fit = trial if better.all() else rows.fit(now, start)
        if not going.any():
            break
    return Predictor(now[:, :-1], now[:, -1], fit.lows, fit.spans, logistic=True)


class _Fit(NamedTuple):
    sigmoid: Floats
    centred: Floats  # the sigmoid, less its set's mean
    spread: Floats  # of the sigmoid in each set
    lows: Floats
    spans: Floats
    residuals: Floats
    loss: Floats


class _Rows:
    """Arrays have an axis of problems first, and of rows or sets last."""

    def __init__(self, parameters: Floats, scores: Floats, sets: Ints, costs: Floats) -> None:
        self.design = np.vstack([parameters.T, np.ones(len(sets))])
        self.sets, self.starts = sets, np.flatnonzero(np.diff(sets, prepend=-1))
        self.shares = costs / costs.sum(axis=1, keepdims=True)
        self.mass = np.maximum(self.sums(self.shares), 1e-300)
        self.means = self.sums(self.shares * scores) / self.mass
        self.scores = scores - self.means[:, sets]
        self.restraint = _RESTRAINT * np.vecdot(self.shares, self.scores**2)

    def sums(self, values: Floats) -> Floats:
        return np.asarray(np.add.reduceat(values, self.starts, axis=-1))

    def straight_start(self) -> Floats:
        """The direction of a straight fit within the sets, spread over the sigmoid's bend."""
        weighted = self.shares[:, None] * self.design[:-1]
        normal = weighted @ self.design[:-1].T - self._between_sets(weighted)
        normal += 1e-9 * np.eye(len(self.design) - 1)
        weights = np.linalg.solve(normal, weighted @ self.scores[..., None])[..., 0]
        weights /= np.maximum(np.linalg.norm(weights, axis=1, keepdims=True), 1e-300)
        return np.column_stack([weights, np.zeros(len(weights))])

    def fit(self, weights: Floats, start: Floats) -> _Fit:
        sigmoid = expit(weights @ self.design)
        middle = self.sums(self.shares * sigmoid) / self.mass
        centred = sigmoid - middle[:, self.sets]
        spread = self.sums(self.shares * centred**2) + 1e-14 * self.mass
        spans = self.sums(self.shares * centred * self.scores) / spread
        residuals = self.scores - spans[:, self.sets] * centred
        loss = np.vecdot(self.shares, residuals**2)
        loss += self.restraint * np.sum((weights - start) ** 2, axis=1)
        return _Fit(sigmoid, centred, spread, self.means - spans * middle, spans, residuals, loss)

    def step(self, fit: _Fit, moved: Floats, damping: Floats) -> Floats:
        slope = fit.spans[:, self.sets] * fit.sigmoid * (1 - fit.sigmoid)
        jacobian = slope[:, None] * self.design
        weighted = self.shares[:, None] * jacobian
        along = self.sums(weighted * fit.centred[:, None])  # what the spans can take up
        normal = weighted @ jacobian.mT - self._between_sets(weighted)
        normal -= (along / fit.spread[:, None]) @ along.mT
        ridge = self.restraint * (1 + damping / _RESTRAINT) + 1e-300
        normal += ridge[:, None, None] * np.eye(len(self.design))
        gradient = np.matvec(weighted, fit.residuals) - self.restraint[:, None] * moved
        return np.asarray(np.linalg.solve(normal, gradient[..., None])[..., 0])

    def _between_sets(self, weighted: Floats) -> Floats:
        """The part of the sums of products that the lows can take up."""
        sums = self.sums(weighted)
        return np.asarray((sums / self.mass[:, None]) @ sums.mT)
