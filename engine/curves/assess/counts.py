"""How far counts scatter about their curve, beside what chance alone would give; and its bands."""

from typing import Any

import numpy as np
from scipy.special import chdtrc, expit, logit

from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.likelihood import Deviance
from engine.data.numeric import Floats


def count_statistics(
    system: LeastSquares, fitted: Floats, residuals: Floats, freedom: Any, by_set: bool = False
) -> dict[str, Any]:
    """Nothing unless the points are counts. A set with no `freedom` of its own has NaN there.

    `dispersion_p` is the chance of so large a Pearson χ², if counts scatter by their law alone.
    """
    counts = system.misfit
    if not isinstance(counts, Deviance):
        return {}
    summed = system.summed if by_set else np.sum
    mean = counts.possible(fitted)
    variance, spare = counts.variance(mean), np.where(freedom > 0, freedom, np.nan)
    squares = np.square(system.y - mean) / variance
    # Where few are expected, χ² varies more than its table says: by each count's excess kurtosis.
    # Where next to none are, or a single trial gives 0 or 1, it tells nothing.
    trials = np.inf if counts.trials is None else counts.trials
    spread = mean if counts.trials is None else variance * trials**2
    telling = (spread > 0.05) & (trials > 1)
    excess = summed(telling * (1 / spread - 6 / trials)) / np.maximum(summed(telling * 1), 1)
    scale, left = np.maximum(1 + excess / 2, 1), spare - summed(~telling * 1)
    chance = chdtrc(np.where(left > 0, left, np.nan) / scale, summed(telling * squares) / scale)
    deviance, null = summed(np.square(residuals)), counts.about_the_mean(system)
    null = null if by_set else null.sum()
    return {
        "r_squared": np.where(null > 1e-9, 1 - deviance / null, np.nan),
        "deviance": deviance,
        "null_deviance": null,
        "pearson_chi_squared": summed(squares),
        "dispersion": summed(squares) / spare,
        "dispersion_p": chance,
    }


def count_bands(counts: Deviance, curve: Floats, reach: Floats, new: Floats) -> Floats:
    """Both ends of both bands, within what is possible, from the `reach` of the curve's interval.

    That is laid off on the log or logit scale. `new` is the quantile times the dispersion's root.
    """
    if counts.trials is None:
        mean = np.maximum(curve, 1e-12)
        ends, variance, most = mean * np.exp([-reach / mean, reach / mean]), mean, np.inf
    else:
        mean = curve.clip(1e-12, 1 - 1e-12)
        slope = mean * (1 - mean)
        ends = expit(logit(mean) + np.array([-reach, reach]) / slope)
        variance, most = slope / np.median(counts.trials), 1
    # That scale stretches without limit towards 0, where the curve's own doubt does not.
    ends = ends.clip(curve - 3 * reach, curve + 3 * reach)
    wider = np.sqrt(reach**2 + new**2 * variance)
    return np.array([*ends, curve - wider, curve + wider]).clip(0, most)
