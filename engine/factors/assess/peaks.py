"""Where fluorescent components peak, how high, and whether a fluorophore could have that shape."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.data import Axis
from engine.data.numeric import Flags, Floats
from engine.factors.solve.model import Model, congruence, khatri_rao

_NEAR_SCATTER = 10.0  # nm
_SMOOTHED_OVER = 4.0  # nm, a standard deviation
_SAME_EMISSION = 0.99  # congruence
_FLAT = 0.6  # of the highest excitation, below which a baseline never falls
_SECOND_PEAK = 0.25  # of the highest, above the valley between them
_BROADEST = 120.0  # nm, of any fluorophore's excitation at that height
_SEEN = 0.05  # of the weight behind the best determined position


class Peaks(NamedTuple):
    """A score times `height` is Fmax. `scatter` marks a component that is higher still on it.

    `anti_stokes` marks one that emits below its excitation, and `bimodal` two emission peaks.
    `flat` marks a baseline, and `repeated` those that share one emission spectrum.
    """

    emission: Floats
    excitation: Floats
    height: Floats
    scatter: Flags
    anti_stokes: Flags
    bimodal: Flags
    flat: Flags
    repeated: Flags

    @property
    def implausible(self) -> Flags:
        return self.scatter | self.anti_stokes | self.bimodal | self.flat | self.repeated


def find_peaks(model: Model, axes: Sequence[Axis], cells: Floats) -> Peaks:
    """The highest cell of each component, of those where fluorescence can be seen.

    Cells that count for little leave loadings free to grow a false peak (figures 7 and 8).
    """
    emission, excitation = (np.array(axis.values) for axis in axes)
    em, ex = (each.ravel() for each in np.meshgrid(emission, excitation, indexing="ij"))
    clear = (em >= ex + _NEAR_SCATTER) | (em < ex + _NEAR_SCATTER).all()
    patterns = khatri_rao(model.loadings)
    at = np.where(clear[:, None], patterns, -np.inf).argmax(axis=0)
    height = patterns[at, np.arange(len(at))]
    emitted, absorbed = model.loadings
    weights = np.broadcast_to(cells.mean(axis=0), (len(emission), len(excitation)))
    # Corrections make some wavelengths noisier than others; only the scatter's shadow matters here.
    weights = weights / np.maximum(weights.max(axis=1, keepdims=True), 1e-300)
    bimodal = [
        _second_peak(emission[seen], spectrum[seen]) > _SECOND_PEAK
        for spectrum, behind in zip(emitted.T, (weights @ absorbed**2).T, strict=True)
        for seen in [behind >= _SEEN * behind.max()]
    ]
    below = emission[emitted.argmax(axis=0)] < excitation[absorbed.argmax(axis=0)]
    scatter = patterns.max(axis=0) > 1.05 * height
    flat = (absorbed.min(axis=0) > _FLAT * absorbed.max(axis=0)) & (np.ptp(excitation) > _BROADEST)
    repeated = (congruence(emitted, emitted) > _SAME_EMISSION).sum(axis=0) > 1
    marks = scatter, below & (height > 0), np.array(bimodal), flat, repeated
    return Peaks(em[at], ex[at], height, *marks)


def _second_peak(wavelengths: Floats, spectrum: Floats) -> float:
    """How far the spectrum rises again on the way down from its top, as a share of the top."""
    kernel = np.exp(-0.5 * (np.subtract.outer(wavelengths, wavelengths) / _SMOOTHED_OVER) ** 2)
    smooth = np.maximum(kernel @ spectrum / kernel.sum(axis=1), 0.0)
    top = int(smooth.argmax())
    rises = [(side - np.minimum.accumulate(side)).max() for side in (smooth[top:], smooth[top::-1])]
    return float(max(rises) / (smooth[top] or 1.0))
