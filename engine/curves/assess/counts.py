"""How far counts scatter about their curve, beside what chance alone would give."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.likelihood import Deviance
from engine.data.numeric import Floats


class Dispersion(NamedTuple):
    """`chance` is that of so large a Pearson χ², if counts scatter by their law alone."""

    deviance: float
    null_deviance: float
    pearson: float
    dispersion: float
    chance: float

    @property
    def statistics(self) -> dict[str, float]:
        names = ("deviance", "null_deviance", "pearson_chi_squared", "dispersion", "dispersion_p")
        return dict(zip(names, self, strict=True))


def dispersion_of(system: LeastSquares, fitted: Floats, freedom: float) -> Dispersion | None:
    """None unless the points are counts."""
    counts = system.misfit
    if not isinstance(counts, Deviance):
        return None
    mean = counts.possible(fitted)
    variance = counts.variance(mean)
    pearson = float((np.square(system.y - mean) / variance).sum())
    spare = freedom if freedom > 0 else np.nan
    # Where few are expected, χ² varies more than its table says, and 0 or 1 tells nothing at all.
    # Each term's variance is 2 and the count's excess kurtosis (Haldane 1937).
    if counts.trials is None:
        excess, telling = 1 / mean, mean > 0.05
    else:
        spread = variance * counts.trials**2
        excess, telling = 1 / spread - 6 / counts.trials, (spread > 0.05) & (counts.trials > 1)
    terms = (np.square(system.y - mean) / variance)[telling]
    left = spare - np.count_nonzero(~telling)
    scale = max(1 + excess[telling].mean() / 2, 1) if telling.any() else 1
    chance = chdtrc(left / scale, terms.sum() / scale) if left > 0 else np.nan
    deviance, null = counts.terms(system.y, mean).sum(), counts.about_the_mean(system).sum()
    return Dispersion(float(deviance), float(null), pearson, pearson / spare, float(chance))
