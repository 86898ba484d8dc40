"""Other values that fit about as well as those reported, or better."""

from typing import NamedTuple

import numpy as np

from engine.curves.assess.assessment import Assessment, piece
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.solution import Solution
from engine.data.numeric import Floats


class Rival(NamedTuple):
    """Another minimum for the sets from `first` on, whose reported one has the sum `against`.

    `distances` are those of its values from the reported ones, in standard errors.
    """

    first: int
    values: Floats
    rss: float
    against: float
    distances: Floats

    @property
    def better(self) -> bool:
        return self.rss < 0.999 * self.against


def rivals(assessment: Assessment) -> list[Rival]:
    """Minima within the 95% limit of χ² that lie outside the intervals of those before them."""
    spread, found = assessment.uncertainty, []
    for first, others in assessment.others.items():
        sets = range(first, first + len(others[0].values))
        system, best = piece(assessment.system, assessment.solution, sets)
        margin = float(spread.quantile[first] * spread.scatter[first]) ** 2
        kept = [best.values]
        for other in (each for each in others if not _same_curve(system, best, each)):
            apart = np.nan_to_num(np.abs(np.array(kept) - other.values) / spread.std_errors[sets])
            rival = Rival(first, other.values, other.rss, best.rss, apart[0])
            close = other.converged and other.rss <= best.rss + margin
            if rival.better or (close and (apart.max(axis=(1, 2)) > 2).all()):
                kept.append(other.values)
                found.append(rival)
    return found


def _same_curve(system: LeastSquares, best: Solution, other: Solution) -> bool:
    """As when a phase differs by 2π, or two like terms have changed places."""
    apart = system.whitened(system.curve(other.values) - system.curve(best.values))
    return bool(apart @ apart <= 1e-6 * best.rss + (100 * system.rounding) ** 2)
