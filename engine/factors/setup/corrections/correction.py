"""One sample's corrections, in the order of eemR, staRdom and drEEM."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.data import Array, Axis
from engine.data.numeric import Floats
from engine.data.samples.grids import on_axes
from engine.data.samples.spectra import values_at
from engine.factors.setup.layout import mean_of_present

RAMAN_EXCITATION = 350.0
RAMAN_BANDS = {"eemr": np.arange(371.0, 428, 2), "dreem": np.arange(378.0, 424.1, 0.5)}

Spectral = tuple[Array | None, Array | None]  # factors along emission and along excitation


@dataclass(frozen=True, eq=False)
class Correction:
    """The mean of `blanks` is subtracted. Every other step multiplies, and makes up the gain.

    `absorbance` is given only where the inner filter is corrected, with its `path` in cm.
    """

    blanks: tuple[Array, ...] = ()
    spectral: Spectral = (None, None)
    absorbance: Array | None = None
    path: float = 1.0
    raman_area: float = 1.0
    dilution: float = 1.0

    @property
    def multiplies(self) -> bool:
        return any([*self.spectral, self.absorbance, self.raman_area != 1, self.dilution != 1])

    def applied(self, values: Floats, axes: Sequence[Axis]) -> Floats:
        """`values` lie on these axes, and may be several samples."""
        if self.blanks:
            values = values - mean_blank(self.blanks, axes)
        return values * self.gain(axes) if self.multiplies else values

    def gain(self, axes: Sequence[Axis]) -> Floats:
        """What each cell of an excitation-emission matrix is multiplied by, and its error too."""
        gain = _spectral_gain(self.spectral, axes) * (self.dilution / self.raman_area)
        return gain * 10 ** (self.total_absorbance(axes) / 2)

    def total_absorbance(self, axes: Sequence[Axis]) -> Floats:
        """At each cell's emission plus at its excitation, per cm.

        Beyond the wavelengths measured, the nearest one stands in.
        """
        if self.absorbance is None:
            return np.zeros((1, 1))
        low, high = measured_range(self.absorbance)
        em, ex = (values_at(self.absorbance, np.clip(a.values, low, high).tolist()) for a in axes)
        total: Floats = np.add.outer(em, ex) / self.path
        return total


def measured_range(spectrum: Array) -> tuple[float, float]:
    nm = np.array(spectrum.axes[1].values)[np.isfinite(spectrum.values[0])]
    return float(nm[0]), float(nm[-1])


def mean_blank(blanks: Sequence[Array], axes: Sequence[Axis]) -> Floats:
    return mean_of_present(np.concatenate([on_axes(a, axes).values[a.included] for a in blanks]))


def raman_area(blanks: Sequence[Array], spectral: Spectral, rule: str) -> float:
    """Under water's Raman peak in the blanks; NaN if they do not reach over it."""
    band, areas = RAMAN_BANDS[rule], []
    wanted = Axis("emission", tuple(band.tolist())), Axis("excitation", (RAMAN_EXCITATION,))
    for blank in blanks:
        values = blank.values * _spectral_gain(spectral, blank.axes[1:])
        corrected = Array(blank.name, values, blank.axes)
        for scan in on_axes(corrected, wanted).values[blank.included, :, 0]:
            baseline = (scan[0] + scan[-1]) / 2 if rule == "dreem" else 0.0
            areas.append(np.trapezoid(scan - baseline, band))
    return float(np.mean(areas))


def _spectral_gain(spectral: Spectral, axes: Sequence[Axis]) -> Floats:
    em, ex = (
        np.ones(len(axis.values)) if factors is None else values_at(factors, axis.values)
        for factors, axis in zip(spectral, axes, strict=True)
    )
    return np.outer(em, ex)
