"""Other values that fit about as well as those reported, or better."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.curves.assess.assessment import Assessment, piece
from engine.curves.assess.uncertainty import is_degenerate
from engine.curves.solve.least_squares import LeastSquares
from engine.curves.solve.levenberg_marquardt import solve
from engine.curves.solve.search.twins import twin_of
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
        if assessment.flat[first]:
            continue
        sets = range(first, first + len(others[0].values))
        system, best = piece(assessment.system, assessment.solution, sets)
        margin = float(spread.quantile[first] * spread.scatter[first]) ** 2
        kept = [best.values]
        for other in (each for each in others if not _same_curve(system, best, each)):
            apart = np.nan_to_num(np.abs(np.array(kept) - other.values) / spread.std_errors[sets])
            rival = Rival(first, other.values, other.rss, best.rss, apart[0])
            close = other.converged and other.rss <= best.rss + margin
            distinct = close and (apart.max(axis=(1, 2)) > 2).all()
            # The far end of a valley, such as a step for a steep curve, is no other minimum.
            if rival.better or (distinct and not is_degenerate(system, other)):
                kept.append(other.values)
                found.append(rival)
    return found


def twin(assessment: Assessment) -> tuple[int, Floats] | None:
    """A set, and other values that draw its very curve. The library's models have conventions."""
    problem, system, spread = assessment.problem, assessment.system, assessment.uncertainty
    sets = np.flatnonzero(assessment.sound & ~spread.undetermined.any(axis=1))
    if problem.model.entry is not None or not len(sets):
        return None
    at, rng = int(sets[0]), np.random.default_rng(problem.settings.seed)
    values, one = assessment.values[at], system if system.set_count == 1 else system.of_sets([at])
    # A search costs more than a fit from start values, and is kept for where signs are suspect.
    found = twin_of(one, values, rng if (values[~one.linear] < 0).any() else None)
    if found is None:
        return None
    if not system.falls_apart:  # shared parameters must suit the other sets too
        moved = np.where(system.shared, found, assessment.values)
        moved[at] = found
        rss = solve(replace(system, held=system.held | system.shared), moved, 20).rss
        if not rss <= assessment.solution.rss * (1 + 1e-6):
            return None
    return at, found


def _same_curve(system: LeastSquares, best: Solution, other: Solution) -> bool:
    """As when a phase differs by 2π, or two like terms have changed places."""
    apart = system.whitened(system.curve(other.values) - system.curve(best.values))
    return bool(apart @ apart <= 1e-6 * best.rss + (100 * system.rounding) ** 2)
