"""How the gains depend on the choice of r², and on anchoring the reference."""

from dataclasses import replace

import numpy as np

from engine.align.assess.resampling import refit, saying
from engine.align.setup.problem import Problem
from engine.align.solve.moments import Model
from engine.data.numeric import Floats
from engine.progress import Progress

RATIOS = 10 ** np.linspace(-2, 2, 17)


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
