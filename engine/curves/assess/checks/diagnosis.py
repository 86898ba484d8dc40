"""All that the residuals show, set by set."""

from typing import NamedTuple

from engine.curves.assess.checks.effect import Effect, effect
from engine.curves.assess.checks.outliers import collapsed, outliers
from engine.curves.assess.checks.residuals import LackOfFit, Runs, funnel, lack_of_fit, runs
from engine.curves.assess.checks.scatter import Scatter
from engine.data.numeric import Flags


class Diagnosis(NamedTuple):
    """`outliers` flags points, and `collapsed` the sets whose robust scale fell to nothing.

    `funnel` is how much wider residuals are at large y than at small; 1 if not clearly so.
    """

    effect: Effect
    runs: Runs
    lack_of_fit: LackOfFit
    funnel: float
    outliers: Flags
    collapsed: Flags


def diagnosis(scatter: Scatter) -> Diagnosis:
    system, lacking = scatter.system, lack_of_fit(scatter)
    far = outliers(scatter)
    # An outlier can hide an effect, as can a curve of the wrong shape.
    hidden = lacking.fails | ((system.summed(far) > 0) & (not scatter.robust))
    found = effect(scatter, hidden)
    judged = scatter.judged & ~found.flat
    pattern = runs(scatter, judged)
    return Diagnosis(found, pattern, lacking, funnel(scatter, judged), far, collapsed(scatter))
