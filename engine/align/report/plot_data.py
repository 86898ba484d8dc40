"""What the plots need beyond the tables and the course of the fit."""

import numpy as np

from engine.align.assess.assessment import Assessment
from engine.align.assess.shared_stimuli import SharedPair
from engine.align.setup.problem import Problem
from engine.data.numeric import Floats
from engine.result import Result

_MOST_PAIRS_DRAWN, _MOST_POINTS_DRAWN = 3, 1000


def plot_arrays(problem: Problem, assessment: Assessment) -> dict[str, Floats]:
    settings, points = problem.settings, assessment.points
    arrays = {"parameter_range": points.parameter_range, "score_range": points.score_range}
    if assessment.comparison:
        spans = np.ptp(problem.ends, axis=1)
        arrays["k_fold_by_set"] = 100 * assessment.comparison.by_set[:, 1] / spans
    if assessment.sweep is not None:
        used = [settings.set_ratio.get(name, settings.ratio) for name in problem.names]
        arrays["ratios_used"] = np.unique(used)
    return arrays | shared_arrays(assessment.shared or [])


def shared_arrays(pairs: list[SharedPair]) -> dict[str, Floats]:
    return {
        f"shared_{place}": pair.corrected[:, :: 1 + pair.stimuli // _MOST_POINTS_DRAWN]
        for place, pair in enumerate(pairs[:_MOST_PAIRS_DRAWN])
    }


def frame(result: Result, at: int) -> tuple[Floats, Floats]:
    """The prediction and corrected score of each drawn row, at one kept iteration."""
    arrays = result.arrays
    sets = arrays["sets"]
    fitted = arrays["stand_ins"] @ arrays["stand_in_weights"][at] + arrays["stand_in_constant"][at]
    corrected = arrays["gains"][at][sets] * arrays["scores"] + arrays["offsets"][at][sets]
    return fitted, corrected
