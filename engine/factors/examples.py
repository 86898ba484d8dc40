"""Simulations of the paper's three uses. None of these numbers was measured."""

import numpy as np

from engine.data import Array, Axis, DataSet, Table
from engine.data.numeric import Floats
from engine.factors.solve.scatter import WATER_SHIFT, raman_line
from engine.method import Example

_KNOWN = "Known concentrations (simulated)"
_BLANK = "Water blank (simulated)"
_NOISE = "Noise recordings (simulated)"
_SMOOTHED_OVER = 5


def _bell(x: Floats, centre: Floats | float, width: float) -> Floats:
    return np.exp(-0.5 * ((x - centre) / width) ** 2)


def _skewed(x: Floats, centre: float, left: float, right: float) -> Floats:
    return np.where(x < centre, _bell(x, centre, left), _bell(x, centre, right))


def fluorescence(seed: int = 0) -> list[DataSet]:
    """Three fluorophores under Rayleigh and Raman scatter; the last four samples are unknowns."""
    random = np.random.default_rng(seed)
    em, ex = np.arange(270.0, 441.0, 2.0), np.arange(240.0, 306.0, 2.5)
    # As real ones do, emission bands trail off to long wavelengths and excitation to short ones.
    emission = np.array(
        [_skewed(em, c, w, 1.7 * w) for c, w in ((356, 20), (328, 13), (302, 12))]
    ).T
    excitation = np.array([_skewed(ex, c, 2 * w, w) for c, w in ((280, 10), (290, 9), (260, 8))]).T
    amounts = np.round(random.uniform(0.2, 5.0, (16, 3)), 2)
    signal = np.einsum("if,jf,kf->ijk", amounts * (60, 45, 30), emission, excitation)
    rayleigh = _bell(em[:, None], ex, 3.0)
    raman = 25 * _bell(em[:, None], raman_line(ex, WATER_SHIFT), 3.0)
    # Particles scatter too, so a blank takes away only a part of the Rayleigh ridge.
    turbidity = random.uniform(400, 700, (len(amounts), 1, 1))
    values = signal * (em[:, None] >= ex) + turbidity * rayleigh + raman
    values += random.normal(0, 2.0, values.shape)
    blank = 300 * rayleigh + raman + random.normal(0, 0.5, raman.shape)
    axes = (
        Axis("emission", tuple(em.tolist()), unit="nm"),
        Axis("excitation", tuple(ex.tolist()), unit="nm"),
    )
    names = [f"Standard {n}" for n in range(1, 13)] + [f"Unknown {n}" for n in range(1, 5)]
    known = {f"Dye {c} (µM)": each[:12] for c, each in zip("ABC", amounts.T, strict=True)}
    return [
        Array("Mixtures (simulated)", values, (Axis("sample", labels=tuple(names)), *axes)),
        Array(_BLANK, blank[None], (Axis("sample", labels=("Water",)), *axes)),
        Table.of(_KNOWN, {"sample": names[:12], **known}),
    ]


def uneven_spectra(seed: int = 0) -> list[DataSet]:
    """27 mixtures of three salts, five spectra each, far noisier where the lamp is dim."""
    random = np.random.default_rng(seed)
    wavelengths = np.arange(300.0, 651.0, 5.0)
    bands = (((510, 35, 5e-3),), ((410, 30, 14e-3), (575, 35, 12e-3)), ((395, 22, 5e-3),))
    pure = np.array([sum(h * _bell(wavelengths, c, w) for c, w, h in each) for each in bands])
    amounts = (2 * np.indices((3, 3, 3)).reshape(3, -1).T + 1) * (6.9, 3.1, 15.7)
    clean = np.repeat(amounts @ pure, 5, axis=0)
    dim = 1 + 150 * (_bell(wavelengths, 300, 25) + _bell(wavelengths, 650, 25))
    spectra = clean + random.normal(size=clean.shape) * 1e-3 * dim * 10 ** (clean / 2)
    names = [f"Mixture {n}" for n in range(1, len(amounts) + 1)]
    columns = {f"{w:g} nm": each for w, each in zip(wavelengths, spectra.T.round(5), strict=True)}
    known = dict(zip(("Co (mM)", "Cr (mM)", "Ni (mM)"), amounts.T.round(1), strict=True))
    return [
        Table.of("Salt spectra (simulated)", {"sample": np.repeat(names, 5), **columns}),
        Table.of(_KNOWN, {"sample": names, **known}),
    ]


def smoothed_noise(random: np.random.Generator, shape: tuple[int, ...]) -> Floats:
    """White noise of SD 0.1 after a moving average along the last mode."""
    white = random.normal(0, 0.1, (*shape[:-1], shape[-1] + _SMOOTHED_OVER - 1))
    windows = np.lib.stride_tricks.sliding_window_view(white, _SMOOTHED_OVER, axis=-1)
    smoothed: Floats = windows.mean(axis=-1)
    return smoothed


def radio_rays(seed: int) -> tuple[Array, Array, Floats]:
    """Section 3.2: two rays at 2 antennas, 4 symbols and 40 instants; noise; the true symbols."""
    random = np.random.default_rng(seed)
    gains, symbols = random.normal(size=(2, 2)), random.normal(size=(4, 2))
    pulses = 10 * smoothed_noise(random, (2, 40)).T
    clean = np.einsum("if,jf,kf->ijk", gains, symbols, pulses)
    antennas = Axis("sample", labels=("Antenna 1", "Antenna 2"))
    axes = (Axis("symbol"), Axis("instant"))
    values = clean + smoothed_noise(random, clean.shape)
    noise = smoothed_noise(random, (30, *clean.shape)).reshape(-1, *clean.shape[1:])
    signals = Array("Antenna signals (simulated)", values, (antennas, *axes))
    return signals, Array(_NOISE, noise, (Axis("sample"), *axes)), symbols


EXAMPLES = (
    Example(
        "Fluorescence with scatter",
        fluorescence,
        {
            "components": 3,
            "scatter": True,
            "rayleigh": (5.0, 200.0),  # this ridge is narrower and higher than the paper's
            "nonnegative": True,
            "blank": _BLANK,
            "concentrations": _KNOWN,
        },
        {("core_consistency", ""): (100, 1), ("residual_sd", ""): (2.06, 0.3)},
    ),
    Example(
        "Spectra with uneven errors",
        uneven_spectra,
        {"components": 3, "errors": "pooled", "concentrations": _KNOWN},
        {("residual_sd", ""): (1, 0.1)},
    ),
    Example(
        "Signals with correlated noise",
        lambda: radio_rays(1)[:2],
        {"components": 2, "errors": "noise", "noise": _NOISE},
        {("residual_sd", ""): (1, 0.25)},
    ),
)
