"""How the gains depend on the choice of r², on anchoring the reference, and on a bend."""

from dataclasses import replace

import numpy as np
from scipy.special import fdtrc

from engine.align.assess.resampling import refit, saying
from engine.align.setup.problem import Problem
from engine.align.solve.moments import Model, Moments
from engine.data.numeric import Floats, Ints
from engine.progress import Progress

RATIOS = 10 ** np.linspace(-2, 2, 17)
_ROWS_FOR_BEND, _KNOTS = 4000, (0.05, 0.15, 0.3, 0.5, 0.7, 0.9)
# A bend counts if it takes up this share of the squared residuals, and could hardly be chance.
_BENT, _BY_CHANCE = 0.05, 1e-4


def ratio_sweep(problem: Problem, model: Model, progress: Progress) -> Floats:
    """A row of gains for each of `RATIOS`; NaN where the fit did not converge."""
    count = len(problem.names)
    start = problem.start_at(model)._replace(ratios=problem.in_own_units(RATIOS[:, None]))
    copies = problem.moments[np.tile(np.arange(count), (len(RATIOS), 1))]
    models, converged = refit(copies, start, problem.rules, saying(progress, "Varying r²"))
    return np.where(converged[:, None], models.gains, np.nan)


@np.errstate(all="ignore")
def anchored_shrinkage(problem: Problem, model: Model, progress: Progress) -> float:
    """AINLS can lower its error by squeezing all sets but the reference: its gains over INLS's."""
    rules = replace(problem.rules, anchored=False)
    free, converged = refit(problem.as_batch, problem.by_ends, rules, progress)
    share = np.median(np.delete(model.gains / free.gains[0], problem.rules.reference))
    return float(share) if converged[0] else np.nan


def gains_with_bend(problem: Problem, model: Model, fitted: Floats, progress: Progress) -> Floats:
    """The gains once the scores may follow the predictions along one curve; as they are if none.

    Sets that lie on different parts of a curve have different slopes, which INLS takes for gains.
    """
    rows = problem.rows.sample(_ROWS_FOR_BEND)
    sets, scores = problem.rows.sets[rows], problem.at(rows)
    line = (fitted[rows] - fitted[rows].mean()) / (fitted[rows].std() or 1)
    knots = np.unique(np.quantile(line, _KNOTS))
    curve = np.column_stack([line, np.maximum(line[:, None] - knots[knots > line.min()], 0)])
    costs = np.ones(len(rows)) if problem.costs is None else problem.costs[rows]
    if not _bends(curve, model.gains[sets] * scores, sets):
        return model.gains

    def gains(parameters: Floats) -> Floats:
        cells = np.column_stack([parameters, scores])
        parts = [(cells[sets == at], costs[sets == at] ** 2) for at in range(len(problem.names))]
        moments = Moments(
            problem.moments.mass,
            np.array([np.average(part, 0, weights) for part, weights in parts]),
            np.array([np.cov(part.T, ddof=0, aweights=weights) for part, weights in parts]),
        )
        batch = Moments.stacked([moments])
        found, converged = refit(batch, problem.start_at(model), problem.rules, progress)
        return np.where(converged[0], found.gains[0], np.nan)

    # Both on the same rows, so that taking only some of them moves nothing.
    with np.errstate(all="ignore"):
        return np.asarray(model.gains * gains(curve) / gains(curve[:, :1]))


def _bends(curve: Floats, corrected: Floats, sets: Ints) -> bool:
    """An F test of the hinges, which are `curve` less its first column, beyond a line a set."""
    left = np.column_stack([curve[:, 1:], corrected])
    counts = np.bincount(sets)
    freedom = len(sets) - 2 * len(counts) - (hinges := curve.shape[1] - 1)
    if freedom < 1 or not hinges or counts.min() < 2:
        return False
    for own in (sets == at for at in range(len(counts))):
        line = np.column_stack([curve[own, 0], np.ones(own.sum())])
        left[own] -= line @ np.linalg.lstsq(line, left[own])[0]
    straight = left[:, -1]
    bent = straight - left[:, :-1] @ np.linalg.lstsq(left[:, :-1], straight)[0]
    before, after = straight @ straight, bent @ bent + 1e-12 * corrected.var()
    ratio = (before / after - 1) * freedom / hinges
    return bool(after < (1 - _BENT) * before and fdtrc(hinges, freedom, ratio) < _BY_CHANCE)
