"""The fluorescence and absorbance indices of dissolved organic matter. They need no model."""

import math
from collections.abc import Sequence

import numpy as np

from engine.data import Array, Axis
from engine.data.numeric import Floats
from engine.data.samples.grids import on_axes
from engine.data.samples.spectra import values_at
from engine.factors.settings import FactorSettings
from engine.factors.setup.samples import Samples
from engine.progress import Progress, Step

# Excitation, and the emission within which the peak is looked for, in nm (Coble, 1996).
PEAKS = {
    "B": (275, 310, 310),
    "T": (275, 340, 340),
    "A": (260, 380, 460),
    "M": (312, 380, 420),
    "C": (350, 420, 480),
}


def indices(samples: Samples, settings: FactorSettings, progress: Progress) -> dict[str, Floats]:
    """A value for each sample, NaN where its wavelengths were not measured. Cropping is ignored."""
    rows = []
    for at, (cells, correction) in enumerate(zip(samples.sheet, samples.corrections, strict=True)):
        progress(Step("Working out the indices", at / len(samples)))
        one = samples.measured.sample(int(samples.rows[at]))
        row = _of_fluorescence(Array("", correction.applied(one.values, one.axes[1:]), one.axes))
        if spectrum := cells.absorbance:
            row |= _of_absorbance(spectrum, correction.dilution / settings.path_length)
        rows.append(row)
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: np.array([row.get(name, math.nan) for row in rows]) for name in names}


def _of_fluorescence(sample: Array) -> dict[str, float]:
    def scan(excitation: float, first: int, last: int) -> Floats:
        emission = Axis("emission", tuple(map(float, range(first, last + 1))))
        return on_axes(sample, (emission, Axis("excitation", (excitation,)))).values.ravel()

    def ratio(excitation: float, over: int, under: int) -> float:
        return _ratio(scan(excitation, over, over)[0], scan(excitation, under, under)[0])

    high, low = scan(254, 435, 480).sum(), scan(254, 300, 345).sum()
    return {
        "FI": ratio(370, 470, 520),
        "BIX": ratio(310, 380, 430),
        "HIX": _ratio(high, low),
        **{name: float(scan(*place).max()) for name, place in PEAKS.items()},
        "FI_450_500": ratio(370, 450, 500),
        "HIX_fraction": _ratio(high, high + low) if low > 0 else math.nan,
    }


def _of_absorbance(spectrum: Array, per_cm: float) -> dict[str, float]:
    a250, a254, a365 = math.log(10) * 100 * per_cm * values_at(spectrum, (250, 254, 365))
    steep, gentle = _slope(spectrum, range(275, 296)), _slope(spectrum, range(350, 401))
    return {
        "a254": a254,
        "E2_E3": _ratio(a250, a365),
        "S275_295": steep,
        "S350_400": gentle,
        "SR": _ratio(steep, gentle),
    }


def _slope(spectrum: Array, wavelengths: Sequence[float]) -> float:
    """Per nm, by regression of the logarithm (Helms and others, 2008)."""
    values = values_at(spectrum, wavelengths)
    return -float(np.polyfit(wavelengths, np.log(values), 1)[0]) if (values > 0).all() else math.nan


def _ratio(over: float, under: float) -> float:
    """Only of positive readings: noise about zero gives any ratio at all."""
    return float(over / under) if over > 0 and under > 0 else math.nan
