"""Points far from the curve, each judged against the fit of the others."""

import numpy as np
from scipy.special import stdtr, stdtrit

from engine.curves.assess.checks.scatter import CHANCE, Scatter
from engine.curves.solve.reweighting import robust_scales
from engine.curves.solve.solution import with_sets
from engine.curves.solve.stacked import projected, solve_stacked
from engine.data.numeric import Flags, Floats, Ints

_SHORT = 60  # in a set of more points, none can pull the curve to itself unseen
# A few points tell their own scatter so poorly that only a laxer test finds anything. It is
# kept for misses above this share of the curve's height.
_GROSS, _LAX = 0.2, 0.04
_SLIGHT = 0.05  # a smaller miss that only refitting shows is the model's, at the end of the data


def outliers(scatter: Scatter) -> Flags:
    system, squares = scatter.system, np.square(scatter.residuals)
    if system.cholesky is not None:
        return np.zeros(len(squares), dtype=bool)
    if scatter.robust:
        far = squares > (3 * robust_scales(scatter.residuals, system)[system.sets]) ** 2
        return np.asarray(far & scatter.judged[system.sets])
    usual, lent = scatter.prior
    spare, sums = scatter.spread.freedom - 1 + lent, system.per_fit(scatter.sums) + usual * lent
    counts = system.per_fit(system.counts)
    # The share of the sum of squares that leaving one point out may take away by chance.
    kinds, kind = np.unique(spare + 1j * counts, return_inverse=True)
    t = stdtrit(kinds.real, CHANCE / 2 / kinds.imag / scatter.tests)[kind]
    limit = np.where(~scatter.exact & (spare >= 2), sums * t**2 / (t**2 + spare), np.inf)
    far = squares > (limit[0] if system.set_count == 1 else limit[system.sets])
    short = np.isfinite(limit) & (system.counts <= _SHORT)
    if not short.any():
        return np.asarray(far)
    gains = squares / np.maximum(1 - _leverages(scatter), 0.02)
    if not system.falls_apart:
        return np.asarray(far | _worst(scatter, gains, gains > limit[system.sets]))
    suspects = short[system.sets]
    if scatter.is_screen:  # too many to refit them all
        suspects &= (sums > 0.8 * limit + 0.6 * usual * spare)[system.sets]
        suspects &= gains > 0.3 * np.maximum.reduceat(gains, system.edges[:-1])[system.sets]
        suspects &= gains > 0.4 * limit[system.sets]
    rows = np.flatnonzero(suspects)
    return _by_refitting(scatter, rows, far) if len(rows) else np.asarray(far)


def collapsed(scatter: Scatter) -> Flags:
    """The sets of a robust fit in which most points lie on the curve exactly, and others do not."""
    system = scatter.system
    if not scatter.robust:
        return np.zeros(system.set_count, dtype=bool)
    scales = robust_scales(scatter.residuals, system)
    misses = np.abs(scatter.residuals) / np.sqrt(system.variation / system.counts)[system.sets]
    tiny = scales < 1e-5 * np.sqrt(system.variation / system.counts)
    return np.asarray(tiny & ~scatter.exact & (system.summed(misses > 1e-3) > 0))


def _leverages(scatter: Scatter) -> Floats:
    """The diagonal of the hat matrix."""
    system, spread = scatter.system, scatter.spread
    slopes = system.weighted_slopes(scatter.solution.values)[:-1]
    roots = (spread.roots / spread.scatter[:, None, None])[system.sets]
    spreads = np.einsum("pr,rpk->rk", slopes, roots)
    return np.asarray(np.nan_to_num(np.vecdot(spreads, spreads)))


def _worst(scatter: Scatter, gains: Floats, among: Flags) -> Flags:
    """In each set, the one of these points with the largest gain."""
    gains, system = np.where(among, gains, 0), scatter.system
    most = np.maximum.reduceat(gains, system.edges[:-1])
    return np.asarray(among & (gains == most[system.sets]))


def _by_refitting(scatter: Scatter, rows: Ints, far: Flags) -> Flags:
    """Fit each of these points' sets without it: least squares can bend a curve to an outlier.

    A point that seemed `far` is cleared if it only was so for its neighbour's pull.
    """
    system, model = scatter.system, scatter.problem.model
    sets = system.sets[rows]
    copies = system.of_sets(sets)
    places = copies.edges[:-1] + rows - system.edges[sets]
    others = copies.of_rows(np.delete(np.arange(len(copies.y)), places))
    spread, steps = scatter.spread, 5 if scatter.is_screen else 15
    start = scatter.solution.values[sets]
    refit = solve_stacked(others, start, model.floor == 0, steps, 0.05)
    # A curve that has bent into a step does not find its way back, and so begins afresh.
    bent = np.flatnonzero(spread.undetermined[sets].any(axis=1))
    if model.entry is not None and len(bent):
        few, (each, back) = others.of_sets(bent), np.unique(sets[bent], return_inverse=True)
        guesses = np.array([model.guess(system.of_sets([at])) for at in each.tolist()])[back]
        guessed = projected(few, np.where(few.held | np.isnan(guesses), start[bent], guesses))[0]
        again = solve_stacked(few, guessed, model.floor == 0, steps, 0.05)
        better = np.flatnonzero(again.sums < refit.sums[bent])
        refit = with_sets(refit, bent[better], again.of_sets(better))
    values, rest = refit.values, refit.sums
    gain = np.maximum(scatter.sums[sets] - rest, 0)
    variance, spare = scatter.moderated(rest, spread.freedom[sets] - 1)
    chance = 2 * stdtr(spare, -np.sqrt(gain / variance)) * system.counts[sets]
    curve, starts = copies.curve(values), others.edges[:-1]
    heights = np.maximum.reduceat(others.y, starts) - np.minimum.reduceat(others.y, starts)
    misses = np.abs(system.y[rows] - curve[places]) / heights
    gross = (misses > _GROSS) & (spare < 20)
    # Where the others do not fix the curve at a point, as beyond their end, it cannot miss.
    tied = scatter.residuals[rows] ** 2
    gross &= tied > 0.05 * gain
    gains, beyond = np.zeros(len(system.y)), np.zeros(len(system.y), dtype=bool)
    lax = _LAX / (1 if scatter.is_screen else np.sqrt(scatter.tests))
    gains[rows], beyond[rows] = gain, chance < np.where(gross, lax, CHANCE / scatter.tests)
    beyond[rows] &= misses > _SLIGHT
    worst, without = _worst(scatter, gains, beyond), scatter.solution.values.copy()
    without[sets[worst[rows]]] = values[worst[rows]]
    return np.asarray(
        worst | (far & (np.abs(system.residuals(without)) > 0.5 * np.abs(scatter.residuals)))
    )
