"""Did aligning help? Four ways to pool the sets, each scored in three ways.

Predictions are always mapped back to each set's own scale before they are scored. On the
reference scale a way could lower its error just by shrinking the other sets' scores.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.align.assess.resampling import batches, refit, saying
from engine.align.setup.problem import Problem
from engine.align.solve.inls import Rules, Start, regress
from engine.align.solve.moments import Model, Moments
from engine.data.numeric import Floats
from engine.progress import Progress

# A difference counts when it exceeds this many of its standard errors.
CLEAR = 2.0
# This r² puts nearly all error in the scores, as a least-squares prediction of them does.
PREDICTING_RATIO = 100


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

    def errors(self, way: Pooling, progress: Progress) -> Floats:
        """The mean squared error on each set's own scale, in each fold."""
        return _own_errors(self.held, way.fit(self.rest, progress))

    @np.errstate(all="ignore")
    def errors_after_line(self, way: Pooling, progress: Progress) -> Floats:
        """As `errors`, by the line from prediction to score that suits the rest of each set best.

        This judges the weights alone, apart from how far the gains stretch the predictions.
        """
        model = way.fit(self.rest, progress)
        centre, variance, covariance = self.rest.prediction_terms(model)
        slope = covariance / np.where(variance <= 0, np.inf, variance)
        mean, variance, covariance = self.held.prediction_terms(model)
        bias = self.held.mean[..., -1] - self.rest.mean[..., -1] - slope * (mean - centre)
        spread = self.held.covariance[..., -1, -1] - 2 * slope * covariance + slope**2 * variance
        return np.asarray(np.maximum(spread, 0) + bias**2)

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
        sign = 1 if self.pooled(errors) > self.pooled(before) else -1
        return sign if sign * shares.mean() > CLEAR * shares.std(ddof=1) / len(shares) ** 0.5 else 0


@dataclass(frozen=True, eq=False)
class Comparison:
    """RMSEs by way of pooling and by check: in-sample, k-fold, and with a test left out."""

    ways: tuple[str, ...]
    by_set: Floats  # on each set's own scale, along a third axis
    pooled: Floats  # in per cent of the scales
    fitted: str  # the way that the result uses
    against_ends: int | None  # as `Folds.compare`; None if some fold could not be fitted
    at_high_ratio: float  # the pooled k-fold error at a high r², tried where aligning lost

    def k_fold(self, way: str) -> float:
        return float(self.pooled[self.ways.index(way), 1])


def compare_ways(problem: Problem, model: Model, folds: Folds, progress: Progress) -> Comparison:
    ways = _ways(problem, model)
    by_fold, squares = {}, []
    for at, (name, way) in enumerate(ways.items()):
        report = saying(progress, "Checking whether aligning helped", at / len(ways))
        by_fold[name] = folds.errors(way, report)
        in_sample = _own_errors(problem.plain, way.fit(problem.as_batch, report))[0]
        squares.append([in_sample, folds.by_set(by_fold[name]), _left_out(problem, way, report)])
    errors = np.sqrt(squares)  # by way, check and set
    percent = 100 * errors / folds.spans
    pooled = np.sqrt(percent**2 @ problem.plain.share)
    pooled[:, 1] = [folds.pooled(each) for each in by_fold.values()]

    fitted = "ainls" if problem.rules.anchored else "inls"
    against_ends, at_high_ratio = None, np.nan
    if not np.isnan(by_fold[fitted]).any():
        against_ends = folds.compare(by_fold[fitted], by_fold["scale_ends"])
    if against_ends == 1:
        at_high_ratio = _at_high_ratio(
            problem, model, folds, saying(progress, "Trying a higher r²")
        )
    return Comparison(tuple(ways), errors, pooled, fitted, against_ends, at_high_ratio)


def _ways(problem: Problem, model: Model) -> dict[str, Pooling]:
    ends, fitted = problem.by_ends, problem.start_at(model)
    raw = ends._replace(gains=np.ones_like(ends.gains), offsets=np.zeros_like(ends.gains))
    return {
        "uncorrected": Pooling(raw, None),
        "scale_ends": Pooling(ends, None),
        "inls": Pooling(fitted, replace(problem.rules, anchored=False)),
        "ainls": Pooling(fitted, replace(problem.rules, anchored=True)),
    }


@np.errstate(all="ignore")
def _own_errors(moments: Moments, model: Model) -> Floats:
    errors = moments.squared_errors(model) / model.gains**2
    return np.where(np.isfinite(errors), errors, np.nan)


def _left_out(problem: Problem, way: Pooling, progress: Progress) -> Floats:
    """For each set, the mean squared error of weights that were fitted to the others.

    A test that took no part has no gain or offset, so every way gets the best line for it.
    """
    count, reference = len(problem.names), problem.rules.reference
    # The reference comes first, and when it is left out the largest other set takes its place.
    order = np.lexsort((-problem.rows.counts, np.arange(count) != reference))
    rules = way.rules and replace(way.rules, reference=0)
    errors = np.empty(count)
    for batch in batches(count, problem.moments.covariance.size):
        others = np.array([order[order != at] for at in batch])
        start = Start(*(part[others] for part in way.start))
        model = Pooling(start, rules).fit(problem.moments[others], progress)
        unseen = problem.plain[batch[:, None]]
        unexplained = unseen.covariance[..., -1, -1] * (1 - unseen.correlations(model) ** 2)
        errors[batch] = unexplained[:, 0]
    return errors


def _at_high_ratio(problem: Problem, model: Model, folds: Folds, progress: Progress) -> float:
    ratios = problem.in_own_units(np.full(len(problem.names), float(PREDICTING_RATIO)))
    rules = replace(problem.rules, step="de", anchored=False)
    way = Pooling(problem.start_at(model)._replace(ratios=ratios), rules)
    return folds.pooled(folds.errors(way, progress))
