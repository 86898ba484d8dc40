"""What the residuals show: a curve of the wrong shape, wrong weights, outliers."""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc, ndtr, stdtrit

from engine.curves.assess.assessment import Assessment
from engine.curves.setup.weights import replicate_starts
from engine.curves.solve.reweighting import robust_scales
from engine.data.numeric import Flags, Floats, Ints

CHANCE = 0.005  # for each test, so that a right model seldom draws a warning


class Diagnosis(NamedTuple):
    """Each chance is that of so extreme a result if the model is right.

    runs, runs_by_set  the runs test
    lack_of_fit        the F test against the scatter of replicates
    funnel             how much wider residuals are at large y than at small; 1 if not clearly so
    outliers           the points far from the curve
    """

    runs: float
    runs_by_set: Floats
    lack_of_fit: float
    funnel: float
    outliers: Flags


def diagnosis(assessment: Assessment) -> Diagnosis | None:
    """None if there is no scatter, or too little of it to judge by."""
    system, spread = assessment.system, assessment.uncertainty
    if not np.linalg.norm(assessment.residuals) > 1e4 * system.rounding or spread.freedom.min() < 3:
        return None
    # In standard deviations, since sets that were fitted alone each have their own scatter.
    z = np.nan_to_num(assessment.residuals / spread.scatter[system.sets])
    starts = replicate_starts(assessment.problem.points)
    return Diagnosis(
        *_runs_along_x(assessment, z, starts),
        _lack_of_fit(assessment, z, starts),
        _funnel(assessment, z),
        _outliers(assessment),
    )


def _runs_along_x(assessment: Assessment, z: Floats, starts: Ints) -> tuple[float, Floats]:
    system = assessment.system
    sums, sets = z, system.sets
    if len(starts) < len(z):  # replicates count as one
        sums, sets = np.add.reduceat(z, starts), sets[starts]
    chances = []
    for column in system.x.values():
        order = np.lexsort([column[starts], sets]) if len(system.x) > 1 else slice(None)
        chances.append(runs_test(sums[order] > 0, sets, system.set_count))
    overall = min(each[0] for each in chances) * len(chances)
    return overall, np.min([each[1] for each in chances], axis=0) * len(chances) * system.set_count


def runs_test(above: Flags, sets: Ints, count: int) -> tuple[float, Floats]:
    """The chance of so few changes of side (Wald and Wolfowitz), overall and in each set."""
    starts = np.searchsorted(sets, np.arange(count))
    turns = np.append(False, above[1:] != above[:-1])
    turns[starts] = False
    total = np.diff(starts, append=len(sets)).astype(float)
    high, changes = (np.add.reduceat(each, starts, dtype=np.intp) for each in (above, turns))
    expected = 2 * high * (total - high) / total
    variance = np.maximum(expected * (expected - 1) / np.maximum(total - 1, 1), 1e-9)
    overall = ndtr(((changes - expected).sum() + 0.5) / np.sqrt(variance.sum()))
    return float(overall), ndtr((changes - expected + 0.5) / np.sqrt(variance))


def _lack_of_fit(assessment: Assessment, z: Floats, starts: Ints) -> float:
    weights, within = assessment.system.root_weights, len(z) - len(starts)
    between = assessment.freedom - within
    if within < 2 or between < 1 or assessment.system.cholesky is not None:
        return 1.0
    sums = np.add.reduceat(z * weights, starts)
    explained = (sums**2 / np.add.reduceat(weights**2, starts)).sum()
    pure = z @ z - explained
    chance = fdtrc(between, within, explained / between / (pure / within))
    return float(chance) if pure > 1e-9 * explained else 1.0


def _funnel(assessment: Assessment, z: Floats) -> float:
    """The third of the points with the largest y against the smallest third."""
    third, settings = len(z) // 3, assessment.problem.settings
    if third < 5 or settings.errors == "covariance" or settings.robust != "off":
        return 1.0
    size = np.abs(assessment.fitted)
    low, high = np.quantile(size[:: 1 + len(z) // 3000], [1 / 3, 2 / 3])
    # Medians, which one outlier does not move; they are worth about a third as many points.
    ratio = np.median(np.abs(z[size >= high][-3000:])) / np.median(np.abs(z[size <= low][-3000:]))
    worse = max(ratio, 1 / ratio)
    clear = worse > 2 and fdtrc(0.4 * third, 0.4 * third, worse**2) < CHANCE / 2
    return float(ratio) if clear else 1.0


def _outliers(assessment: Assessment) -> Flags:
    system, squares = assessment.system, np.square(assessment.residuals)
    if system.cholesky is not None:
        return np.zeros(len(squares), dtype=bool)
    if assessment.problem.settings.robust != "off":
        return squares > (3 * robust_scales(assessment.residuals, system)[system.sets]) ** 2
    # Each against the scatter of the others.
    spare = assessment.uncertainty.freedom - 1
    limit = stdtrit(spare, CHANCE / 2 / len(squares)) ** 2 / spare
    others = system.per_fit(system.summed(squares))[system.sets] - squares
    return np.asarray(squares > limit[system.sets] * others)
