"""A fit of peaks from tables to result: find them, fit them, and measure the uncertainty."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.curves.assess.peaks.checks import assess_peaks
from engine.curves.report.peaks.drawing import drawn
from engine.curves.report.peaks.result import report
from engine.curves.settings import CurveSettings
from engine.curves.setup.peaks import peak_problem, selection_of
from engine.curves.solve.peaks.descent import Watch
from engine.curves.solve.peaks.model import PeakSystem
from engine.curves.solve.peaks.series import fits_of
from engine.data.numeric import Floats
from engine.errors import InputError
from engine.method import Inputs
from engine.progress import Progress, Step
from engine.result import Result

_TEXT = "Finding and fitting the peaks"


def check_peaks(inputs: Inputs, settings: CurveSettings) -> Sequence[InputError]:
    peak_problem(inputs, settings)
    return []


def fit_peaks(inputs: Inputs, settings: CurveSettings, progress: Progress) -> Result:
    problem = peak_problem(inputs, settings)
    begun: dict[int, None] = {}

    def watching(at: int) -> Watch:
        begun[at] = None
        count = problem.system.set_count
        fraction = (len(begun) - 1) / count if count > 1 else None

        def watch(system: PeakSystem, values: Floats) -> None:
            progress(Step(_TEXT, fraction, lambda: drawn(problem, {at: (system, values[0])})))

        return watch

    with np.errstate(all="ignore"):
        points = replace(problem.system, heartbeat=lambda: progress(Step(_TEXT)))
        selection = replace(selection_of(problem), points=points)
        fits = fits_of(selection, settings.max_iterations, watching)
        return report(problem, fits, assess_peaks(fits, settings.absolute))
