"""The scatter model of section 3.3: how many times noisier each cell of an EEM is taken to be."""

from collections.abc import Sequence

import numpy as np

from engine.data.numeric import Floats

# Each ridge is (width in nm, height). These are the paper's, which has no second-order ridges.
RAYLEIGH = (8.0, 25.0)
RAMAN = (2.0, 0.5)
SECOND_ORDER = (8.0, 0.0)
SECOND_RAMAN = (4.0, 0.0)
WATER_SHIFT = 3400.0  # per cm
_BELOW_EXCITATION = 1000.0


def scatter_sigma(
    emission: Sequence[float],
    excitation: Sequence[float],
    rayleigh: Sequence[float] = RAYLEIGH,
    raman: Sequence[float] = RAMAN,
    second_order: Sequence[float] = SECOND_ORDER,
    second_raman: Sequence[float] = SECOND_RAMAN,
) -> Floats:
    """The "standard deviation" of figure 6, emission down and excitation across; 1 is ordinary."""
    em, ex = np.array(emission)[:, None], np.array(excitation)
    sigma: Floats = 1 + _BELOW_EXCITATION * (em < ex)
    water = raman_line(ex, WATER_SHIFT)
    ridges = ((ex, rayleigh), (water, raman), (2 * ex, second_order), (2 * water, second_raman))
    for line, (width, height) in ridges:
        sigma += height * np.exp(-0.5 * ((em - line) / width) ** 2)
    return sigma


def raman_line(excitation: Floats, shift: float) -> Floats:
    """The emission wavelength, in nm, of light that has lost `shift` wavenumbers."""
    return excitation / np.maximum(1 - 1e-7 * shift * excitation, 1e-6)
