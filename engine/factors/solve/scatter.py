"""The scatter model of section 3.3: how many times noisier each cell of an EEM is taken to be."""

from collections.abc import Sequence

import numpy as np

from engine.data.numeric import Flags, Floats

# Each ridge is (width in nm, height). These are the paper's, which has no second-order ridges.
RAYLEIGH = (8.0, 25.0)
RAMAN = (2.0, 0.5)
SECOND_ORDER = (8.0, 0.0)
SECOND_RAMAN = (4.0, 0.0)
REACHES = (22.0, 11.0, 24.0, 14.0)  # nm, to either side of each
WATER_SHIFT = 3400.0  # per cm
_BELOW_EXCITATION = 1000.0
_WELL_BELOW = 20.0  # nm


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
    ridges = rayleigh, raman, second_order, second_raman
    for line, (width, height) in zip(ridge_lines(ex), ridges, strict=True):
        sigma += height * np.exp(-0.5 * ((em - line) / width) ** 2)
    return sigma


def well_below(emission: Sequence[float], excitation: Sequence[float]) -> Flags:
    """The cells where nothing can fluoresce, whatever the slits."""
    below: Flags = np.subtract.outer(emission, excitation) < -_WELL_BELOW
    return below


def ridge_lines(excitation: Floats) -> Floats:
    """The emission wavelengths of Rayleigh and Raman scatter, then of their second orders."""
    water = raman_line(excitation, WATER_SHIFT)
    return np.array([excitation, water, 2 * excitation, 2 * water])


def clear_of_scatter(emission: Floats, excitation: Floats) -> Flags:
    """The cells above the excitation that no ridge reaches, even through wide slits."""
    offsets = np.abs(emission[:, None] - ridge_lines(excitation)[:, None, :])
    clear = (offsets >= np.reshape(REACHES, (-1, 1, 1))).all(axis=0)
    return np.asarray(clear & (emission[:, None] > excitation))


def raman_line(excitation: Floats, shift: float) -> Floats:
    """The emission wavelength, in nm, of light that has lost `shift` wavenumbers."""
    return excitation / np.maximum(1 - 1e-7 * shift * excitation, 1e-6)
