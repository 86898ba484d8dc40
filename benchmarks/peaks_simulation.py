"""Simulated spectra and chromatograms, with shapes from SciPy in place of the program's own."""

from typing import NamedTuple

import numpy as np
from scipy.special import voigt_profile
from scipy.stats import exponnorm

from engine import Table
from engine.data.numeric import Floats

SHAPES = ("gaussian", "lorentzian", "pseudo-voigt", "voigt", "tailing")


class Truth(NamedTuple):
    centre: float
    height: float
    fwhm: float
    area: float


def density(shape: str, t: Floats) -> Floats:
    """Of area 1, and about 1 wide."""
    gaussian, lorentzian = voigt_profile(t, 0.4247, 0), voigt_profile(t, 0, 0.5)
    if shape == "tailing":
        return np.asarray(exponnorm.pdf(t, 1.5, scale=0.3))
    if shape == "voigt":
        return np.asarray(voigt_profile(t, 0.3, 0.24))
    share = {"gaussian": 0, "lorentzian": 1, "pseudo-voigt": 0.45}[shape]
    return np.asarray((1 - share) * gaussian + share * lorentzian)


def peak(shape: str, x: Floats, centre: float, height: float, fwhm: float) -> tuple[Floats, Truth]:
    """Its apex and its width at half height are measured on a fine grid."""
    t = np.linspace(-2, 3, 5001)
    fine = density(shape, t)
    at = int(fine.argmax())
    left = np.interp(fine[at] / 2, fine[:at], t[:at])
    right = np.interp(-fine[at] / 2, -fine[at:], t[at:])
    scale = fwhm / (right - left)
    curve = height / fine[at] * density(shape, t[at] + (x - centre) / scale)
    return curve, Truth(centre, height, fwhm, height * scale / fine[at])


def run(
    seed: int,
    shape: str,
    count: int,
    points: int = 1500,
    drift: float = 0,
    smoothing: int = 1,
    counts: bool = False,
) -> tuple[Table, list[Truth]]:
    """Peaks 10 to 300 times the noise, at least 1.5 of their widths apart, on a sloping line.

    `drift` adds a slow wave, in units of the noise. `smoothing` averages the noise over points.
    With `counts`, y is a Poisson count, in units of the noise of a background of about 25.
    """
    rng, x = np.random.default_rng(seed), np.linspace(0, 100, points)
    widths = rng.uniform(0.4, 1, count) * min(2.5, 40 / (count or 1))
    least = 1.5 * np.maximum(widths, np.roll(widths, 1))
    centres = 5 + np.cumsum(least + (90 - least.sum()) * rng.dirichlet(np.ones(count + 1))[:-1])
    heights = 10 * 30 ** rng.uniform(size=count)
    peaks = [peak(shape, x, *each) for each in zip(centres, heights, widths, strict=True)]
    noise = np.convolve(rng.normal(size=points + smoothing - 1), np.ones(smoothing), "valid")
    ground = (
        20 + rng.normal(0, 0.2) * x + drift * np.sin(x / rng.uniform(12, 30) + rng.uniform(0, 7))
    )
    y = ground + sum(curve for curve, _ in peaks) + noise / np.sqrt(smoothing)
    if counts:
        y = rng.poisson(25 + 5 * sum(curve for curve, _ in peaks) + 0 * x) / 5
    return Table.of("run", {"x": x, "y": y}), [truth for _, truth in peaks]


def matched(found: Floats, truths: list[Truth]) -> list[int]:
    """For each true peak, the found centre within half its width; -1 if there is none."""
    away = [np.abs(found - each.centre) / each.fwhm for each in truths]
    return [int(each.argmin()) if each.min(initial=1) < 0.5 else -1 for each in away]
