"""The uncertainty of gains, offsets and weights, from a bootstrap."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, stdtrit

from engine.align.assess.resampling import Resampler, refit
from engine.align.setup.problem import Problem, constants_fitted
from engine.align.solve.moments import Model
from engine.data.numeric import Floats, Ints
from engine.progress import Progress, Step


@dataclass(frozen=True, eq=False)
class Intervals:
    """`spread` has a row each of standard errors, lower and upper ends, in the order of `flat`.

    It is None where fewer than half of the resamples could be fitted.
    """

    spread: Floats | None
    level_errors: Floats | None  # the standard error of each set's mean corrected score
    solved: int
    units: Ints  # the rows or sources that each set had to draw from


def bootstrap(
    problem: Problem, model: Model, resampler: Resampler, progress: Progress
) -> Intervals:
    draws = _draws(problem, model, resampler, progress)
    if len(draws) < (problem.settings.bootstrap or 0) / 2:
        return Intervals(None, None, len(draws), resampler.units)
    pairs = draws[:, : 2 * len(problem.names)]
    levels = pairs[:, ::2] * problem.plain.mean[:, -1] + pairs[:, 1::2]
    spread = _spread(problem, resampler, draws)
    return Intervals(spread, levels.std(axis=0, ddof=1), len(draws), resampler.units)


def flat(model: Model) -> Floats:
    """Each set's gain and offset, the weights, the constant."""
    pairs = np.stack([model.gains, model.offsets], axis=-1).reshape(*model.constant.shape, -1)
    return np.concatenate([pairs, model.weights, model.constant[..., None]], axis=-1)


def _draws(problem: Problem, model: Model, resampler: Resampler, progress: Progress) -> Floats:
    """A row of estimates for each resample that converged."""
    wanted = problem.settings.bootstrap or 0
    draws, done = [], 0

    def report(_: object) -> None:
        progress(Step("Bootstrapping", done / wanted))

    for moments in resampler.resamples(wanted, report):
        models, converged = refit(moments, problem.start_at(model), problem.rules, report)
        draws.append(flat(problem.basis.restore(models))[converged])
        done += len(converged)
    return np.concatenate(draws)


def _spread(problem: Problem, resampler: Resampler, draws: Floats) -> Floats:
    """Standard errors, and the lower and upper ends of expanded percentile intervals.

    Plain percentiles of n units are too narrow by z / t and √((n - 1) / n), and because
    fitting shrinks the residuals. The tails are taken further out by as much. A gain or offset
    rests on the units of its own set and of the reference.
    """
    reference = problem.rules.reference
    units = np.full(draws.shape[1], resampler.units.sum())
    units[: 2 * len(problem.names)] = np.minimum(
        resampler.units, resampler.units[reference]
    ).repeat(2)
    rows = problem.rows.counts.sum()
    overfit = (rows - 1) / (rows - constants_fitted(len(problem.names), len(problem.parameters)))
    tails = ndtr(np.sqrt(overfit * units / (units - 1)) * stdtrit(units - 1, 0.025))
    ends = [np.quantile(each, [tail, 1 - tail]) for each, tail in zip(draws.T, tails, strict=True)]
    spread = np.vstack([draws.std(axis=0, ddof=1), np.transpose(ends)])
    spread[:, 2 * reference : 2 * reference + 2] = [[0, 0], [1, 0], [1, 0]]  # fixed, not fitted
    return spread
