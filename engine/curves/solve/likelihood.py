"""Maximum likelihood for counts, as least squares on deviance residuals.

The squares of those residuals sum to the deviance (McCullagh and Nelder 1989, section 2.4), so
the ordinary solver finds the maximum, and a profile of the sum is a profile of the likelihood.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import xlog1py

from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.solution import Solution
from engine.data.numeric import Floats, Ints

# Below this many expected counts a residual goes on along its tangent. That is a steep, smooth
# wall, where the likelihood itself would be undefined.
_FEWEST = 1e-6


@dataclass(frozen=True, eq=False)
class Deviance:
    """Poisson counts or, with `trials`, binomial ones, of which y and the curve are fractions."""

    trials: Floats | None = None

    def of_rows(self, rows: Ints) -> Deviance:
        return self if self.trials is None else Deviance(self.trials[rows])

    def lines(self, system: LeastSquares, values: Floats, rows: slice) -> Floats:
        lines, y = system.slopes(values, rows), system.y[rows]
        curve = y - lines[-1]
        mean = self.possible(curve, rows)
        curvature = _curvature(y, mean)
        if self.trials is not None:  # the successes and the failures are each a Poisson count
            curvature = self.trials[rows] * (curvature + _curvature(1 - y, 1 - mean))
        root = np.sqrt(curvature)
        slope = 1 / (self.variance(mean, rows) * root)
        lines[:-1] *= slope
        lines[-1] = (y - mean) * root + (mean - curve) * slope
        return lines

    def possible(self, curve: Floats, rows: slice = slice(None)) -> Floats:
        """The nearest values that the mean of y can take."""
        if self.trials is None:
            return np.maximum(curve, _FEWEST)
        return np.clip(curve, _FEWEST / self.trials[rows], 1 - _FEWEST / self.trials[rows])

    def variance(self, mean: Floats, rows: slice = slice(None)) -> Floats:
        return mean if self.trials is None else mean * (1 - mean) / self.trials[rows]

    def about_the_mean(self, system: LeastSquares) -> Floats:
        """Each set's null deviance: that of the best horizontal line."""
        trials = np.ones(len(system.y)) if self.trials is None else self.trials
        y = system.y
        mean = self.possible((system.summed(trials * y) / system.summed(trials))[system.sets])
        return np.asarray(system.summed(self.terms(y, mean)))

    def terms(self, y: Floats, mean: Floats) -> Floats:
        """Each point's part of the deviance."""
        curvature = _curvature(y, mean)
        if self.trials is not None:
            curvature = self.trials * (curvature + _curvature(1 - y, 1 - mean))
        return curvature * np.square(y - mean)


def with_expected_weights(
    system: LeastSquares, solution: Solution
) -> tuple[LeastSquares, Solution]:
    """A fit of counts as weighted least squares, with the variances that its curve implies.

    JᵀWJ is then Fisher's information, and the sum of squares Pearson's χ², as in R's glm.
    Any other fit comes back as it is.
    """
    counts = system.misfit
    if not isinstance(counts, Deviance):
        return system, solution
    variance = counts.variance(counts.possible(system.curve(solution.values)))
    plain = replace(system, misfit=None, root_weights=variance**-0.5)
    triangles = plain.triangles(solution.values)
    rss = float(np.square(triangles[:, :, -1]).sum())
    return plain, replace(solution, rss=rss, triangles=triangles)


def _curvature(y: Floats, mean: Floats) -> Floats:
    """The Poisson deviance 2(y ln(y/mean) − y + mean) over (y − mean)², even where both vanish."""
    excess = y / mean - 1
    near = np.abs(excess) < 1e-3
    far = np.where(near, 1.0, excess)
    series = 1 - excess * (1 / 3 - excess * (1 / 6 - excess / 10))
    return np.asarray(np.where(near, series, 2 * (xlog1py(1 + far, far) - far) / far**2) / mean)
