"""Errors in held-out rows, from each fold's moments.

Predictions are always mapped back to each set's own scale before they are scored. On the
reference scale a way could lower its error just by shrinking the other sets' scores.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.align.assess.resampling import refit
from engine.align.solve.inls import Rules, Start, regress
from engine.align.solve.moments import Model, Moments
from engine.align.solve.prediction import calibrated
from engine.data.numeric import Floats
from engine.progress import Progress

# A difference counts when it exceeds this many of its standard errors.
CLEAR = 2.0
# An error this many times another's is worse, even if only a fold or two went wrong.
_FAR_WORSE = 1.5


class Pooling(NamedTuple):
    """Without `rules` the starting gains and offsets stay, and only the weights are fitted."""

    start: Start
    rules: Rules | None

    def fit(self, moments: Moments, progress: Progress) -> Model:
        """A model for each problem, with NaN for weights where it did not converge."""
        if self.rules is None:
            return regress(moments, self.start)
        model, converged = refit(moments, self.start, self.rules, progress)
        return model._replace(weights=np.where(converged[:, None], model.weights, np.nan))


@dataclass(frozen=True, eq=False)
class Folds:
    """`rest` is fitted and `held` is predicted. `spans` are the lengths of the sets' scales."""

    rest: Moments
    held: Moments
    spans: Floats

    @np.errstate(all="ignore")
    def errors(self, model: Model) -> Floats:
        """The mean squared error on each set's own scale, in each fold."""
        errors = self.held.squared_errors(model) / model.gains**2
        return np.where(np.isfinite(errors), errors, np.nan)

    def calibrated_errors(self, model: Model) -> Floats:
        """As `errors`, by the line from prediction to score that suits the rest of each set."""
        line = calibrated(model, self.rest)
        mean, variance, covariance = self.held.prediction_terms(model)
        bias = self.held.mean[..., -1] - line.lows - line.spans * mean
        spread = self.held.covariance[..., -1, -1] - 2 * line.spans * covariance
        return np.asarray(np.maximum(spread + line.spans**2 * variance, 0) + bias**2)

    def errors_of_means(self) -> Floats:
        """With no parameter, a set's mean score is all there is to predict with."""
        apart = self.held.mean[..., -1] - self.rest.mean[..., -1]
        return np.asarray(self.held.covariance[..., -1, -1] + apart**2)

    def mixed(self, mixing: Floats) -> Folds:
        return Folds(self.rest.mixed(mixing), self.held.mixed(mixing), self.spans)

    @np.errstate(invalid="ignore")
    def by_set(self, errors: Floats) -> Floats:
        return np.asarray(np.sum(errors * self.held.mass, axis=0) / self.held.mass.sum(axis=0))

    def pooled(self, errors: Floats) -> float:
        """The RMSE in per cent of each set's scale."""
        return float(100 * np.sqrt(np.average(errors / self.spans**2, weights=self.held.mass)))

    @np.errstate(all="ignore")
    def change(self, errors: Floats, before: Floats) -> tuple[float, float]:
        """How far the pooled RMSE lies above that of `before`, and the standard error of that."""
        now, then = self.pooled(errors), self.pooled(before)
        by_fold = np.vecdot(self.held.share, (errors - before) * (100 / self.spans) ** 2)
        # A difference of squares over the sum of the roots is the difference of the roots.
        return now - then, float(by_fold.std(ddof=1) / np.sqrt(len(by_fold)) / (now + then))

    @np.errstate(all="ignore")
    def compare(self, errors: Floats, before: Floats) -> int:
        """-1 where the errors are clearly below those of `before`, 1 where above, and else 0.

        Each fold's difference is taken as a share of its errors. Otherwise one wild fold would
        swell the standard error until even a tenfold difference looked like chance.
        """
        now, then = (np.vecdot(self.held.share, each / self.spans**2) for each in (errors, before))
        shares = (now - then) / (now + then)
        if self.pooled(errors) > _FAR_WORSE * self.pooled(before):
            return 1
        sign = 1 if self.pooled(errors) > self.pooled(before) else -1
        return sign if sign * shares.mean() > CLEAR * shares.std(ddof=1) / len(shares) ** 0.5 else 0
