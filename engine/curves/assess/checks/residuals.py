"""What the residuals show: a curve of the wrong shape, or wrong weights."""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc, ndtr

from engine.curves.assess.checks.scatter import CHANCE, Scatter
from engine.data.numeric import Flags, Floats, Ints


class Runs(NamedTuple):
    """The chances of so few changes of side, if the model is right: of all sets, and of each."""

    overall: float
    by_set: Floats


class LackOfFit(NamedTuple):
    """The F test against the scatter of replicates, for each set's fit; NaN if there is none."""

    f: Floats
    between: Floats
    within: Floats
    chance: Floats
    fails: Flags


def runs(scatter: Scatter, judged: Flags) -> Runs:
    system, starts = scatter.system, scatter.starts
    sums, sets = scatter.residuals, system.sets
    if len(starts) < len(sums):  # replicates count as one
        sums, sets = np.add.reduceat(sums, starts), sets[starts]
    overall, by_set = 1.0, np.ones(system.set_count)
    for column in system.x.values():
        order = np.lexsort([column[starts], sets]) if len(system.x) > 1 else slice(None)
        excess, variance = _changes(sums[order] > 0, sets, system.set_count)
        pooled = ndtr((excess[judged].sum() + 0.5) / np.sqrt(variance[judged].sum()))
        overall = min(overall, float(pooled) * len(system.x))
        by_set = np.minimum(by_set, ndtr((excess + 0.5) / np.sqrt(variance)) * len(system.x))
    tests = scatter.tests if system.falls_apart else system.set_count
    return Runs(overall, np.where(judged, by_set * tests, 1))


def _changes(above: Flags, sets: Ints, count: int) -> tuple[Floats, Floats]:
    """Each set's changes of side beyond those expected, and their variance (Wald, Wolfowitz)."""
    starts = np.searchsorted(sets, np.arange(count))
    turns = np.append(False, above[1:] != above[:-1])
    turns[starts] = False
    total = np.diff(starts, append=len(sets)).astype(float)
    high, changes = (np.add.reduceat(each, starts, dtype=np.intp) for each in (above, turns))
    expected = 2 * high * (total - high) / total
    variance = np.maximum(expected * (expected - 1) / np.maximum(total - 1, 1), 1e-9)
    return changes - expected, variance


def lack_of_fit(scatter: Scatter) -> LackOfFit:
    system, starts = scatter.system, scatter.starts
    nothing = np.full(system.set_count, np.nan)
    plain = system.cholesky is None and system.misfit is None
    if len(starts) == len(system.y) or not plain or scatter.robust:
        return LackOfFit(nothing, nothing, nothing, nothing, nothing > 0)
    weights, sets = system.root_weights, system.sets[starts]
    sums = np.add.reduceat(scatter.residuals * weights, starts)
    explained = system.per_fit(np.bincount(sets, sums**2 / np.add.reduceat(weights**2, starts)))
    within = system.per_fit(system.counts - np.bincount(sets)).astype(float)
    between, pure = scatter.spread.freedom - within, system.per_fit(scatter.sums) - explained
    possible = (within >= 1) & (between >= 1) & (pure > 1e-9 * explained) & ~scatter.exact
    f = np.where(possible & ~scatter.solution.failed, explained / between / (pure / within), np.nan)
    chance = fdtrc(between, within, f)
    return LackOfFit(f, between, within, chance, chance < 2 * CHANCE / scatter.tests)


def funnel(scatter: Scatter, judged: Flags) -> float:
    """The third of the points with the largest y against the smallest third."""
    system, size = scatter.system, np.abs(scatter.fitted)
    # In standard deviations, since sets that were fitted alone each have their own scatter.
    z = scatter.residuals
    if system.set_count > 1 or not judged.all():
        rows = judged[system.sets]
        z, size = (z / scatter.spread.scatter[system.sets])[rows], size[rows]
    third = len(z) // 3
    if third < 5 or system.cholesky is not None or system.misfit is not None or scatter.robust:
        return 1.0
    low, high = np.quantile(size[:: 1 + len(z) // 3000], [1 / 3, 2 / 3])
    # Medians, which one outlier does not move; they are worth about a third as many points.
    ratio = np.median(np.abs(z[size >= high][-3000:])) / np.median(np.abs(z[size <= low][-3000:]))
    worse = max(ratio, 1 / ratio)
    clear = worse > 2 and fdtrc(0.4 * third, 0.4 * third, worse**2) < CHANCE / 2
    return float(ratio) if clear else 1.0
