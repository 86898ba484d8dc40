"""Fit curves: the record that the rest of the program uses."""

from collections.abc import Sequence
from dataclasses import replace

from engine.curves.examples import EXAMPLES
from engine.curves.fit import fit
from engine.curves.fit_peaks import check_peaks, fit_peaks
from engine.curves.report.comparison import compare
from engine.curves.settings import CurveSettings
from engine.curves.setup.check import check
from engine.curves.setup.guess import guess, set_names
from engine.curves.setup.guessing.data_choice import choose_data
from engine.curves.setup.guessing.model_choice import model_doubts
from engine.curves.setup.suggest import suggest
from engine.errors import InputError
from engine.method import Inputs, Method
from engine.progress import Progress
from engine.result import Result


def _fit(inputs: Inputs, settings: CurveSettings, progress: Progress) -> Result:
    if settings.fits_peaks:
        return fit_peaks(inputs, settings, progress)
    result = fit(inputs, settings, progress)
    return replace(result, findings=(*result.findings, *model_doubts(inputs, settings)))


def _check(inputs: Inputs, settings: CurveSettings) -> Sequence[InputError]:
    return (check_peaks if settings.fits_peaks else check)(inputs, settings)


METHOD = Method(
    CurveSettings, guess, _check, _fit, EXAMPLES, set_names, suggest, compare, choose_data
)
