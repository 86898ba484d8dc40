"""Simulated data to try curve fits on."""

import numpy as np

from engine.data import Table
from engine.method import Example

_EC50 = {"Compound A": 12.0, "Compound B": 85.0, "Compound C": 640.0}


def _dose_response() -> list[Table]:
    rng = np.random.default_rng(4)
    dose = np.tile(np.repeat([0.3, 1, 3, 10, 30, 100, 300, 1000, 3000, 10000], 2), len(_EC50))
    compound = np.repeat(list(_EC50), 20)
    true = 4 + 96 / (1 + (np.repeat(list(_EC50.values()), 20) / dose) ** 1.2)
    sd = (1.5 + 0.03 * true).round(1)
    response = rng.normal(true, sd).round(1)
    columns = {"Compound": compound, "Dose (nM)": dose, "Response (%)": response, "SD": sd}
    return [Table.of("Dose-response (simulated)", columns)]


def _spectrum() -> list[Table]:
    rng = np.random.default_rng(2)
    x = np.arange(400, 700.5, 1.0)
    peaks = ((820, 478, 14), (540, 521, 19), (300, 612, 11))
    true = 60 + 0.1 * x + sum(h * np.exp(-(((x - c) / s) ** 2) / 2) for h, c, s in peaks)
    return [Table.of("Spectrum (simulated)", {"Wavelength (nm)": x, "Counts": rng.poisson(true)})]


def _standard_curve() -> list[Table]:
    rng = np.random.default_rng(3)
    standards = np.repeat([0, 7.8, 15.6, 31.2, 62.5, 125, 250, 500, 1000], 2)
    true = np.append(standards, [22, 140, 410])
    absorbance = rng.normal(0.06 + 2.9 * true / (260 + true), 0.02).round(3)
    columns = {
        "Well": [f"{row}{n}" for row in "ABC" for n in range(1, 8)],
        "Concentration (pg/mL)": np.append(standards, [np.nan] * 3),
        "Absorbance": absorbance,
    }
    return [Table.of("ELISA plate (simulated)", columns)]


def _decay() -> list[Table]:
    rng = np.random.default_rng(1)
    time = np.linspace(0, 12, 120).round(2)
    angle = 8 * np.exp(-time / 4) * np.cos(2 * np.pi * time / 1.7) + rng.normal(0, 0.3, len(time))
    return [Table.of("Pendulum (simulated)", {"t": time, "Angle (degrees)": angle.round(2)})]


def _two_bars() -> list[Table]:
    rng = np.random.default_rng(5)
    true = np.linspace(1, 12, 12)
    x_sd, y_sd = (0.15 + 0.03 * true).round(2), (0.3 + 0.04 * true).round(2)
    columns = {
        "Force (N)": rng.normal(true, x_sd).round(2),
        "SD of force": x_sd,
        "Stretch (mm)": rng.normal(0.5 + 2 * true, y_sd).round(2),
        "SD of stretch": y_sd,
    }
    return [Table.of("Spring (simulated)", columns)]


def _beetles() -> list[Table]:
    dose = np.repeat([1, 2, 4, 8, 16, 32, 64], 2)
    dead = np.random.default_rng(1).binomial(30, 1 / (1 + (9 / dose) ** 1.8))
    columns = {"Dose (mg/L)": dose, "Dead": dead, "Total": np.full(len(dose), 30)}
    return [Table.of("Beetles (simulated)", columns)]


EXAMPLES = (
    Example(
        "Three dose-response curves with shared plateaus",
        _dose_response,
        {
            "set_column": "Compound",
            "model": "logistic-4",
            "share": ("bottom", "top", "hill"),
            "errors": "sigma",
        },
        {("EC50", name): (value, 0.2 * value) for name, value in _EC50.items()}
        | {("hill", ""): (1.2, 0.15), ("top", ""): (100, 4)},
    ),
    Example(
        "Overlapping peaks in a spectrum",
        _spectrum,
        {"peaks": "auto", "errors": "poisson"},
        {("centre1", ""): (478, 1), ("centre2", ""): (521, 1), ("fwhm3", ""): (25.9, 2)},
    ),
    Example(
        "Unknowns from a standard curve",
        _standard_curve,
        {"model": "logistic-4"},
        {("EC50", ""): (260, 40)},
    ),
    Example(
        "Your own formula, with no start values",
        _decay,
        {"model": "A*exp(-t/τ)*cos(2*pi*t/T + φ)"},
        {("τ", ""): (4, 0.3), ("T", ""): (1.7, 0.02)},
    ),
    Example(
        "Error bars in both x and y",
        _two_bars,
        {"y": "Stretch (mm)", "sigma": "SD of stretch", "x_sigma": "SD of force", "model": "line"},
        {("slope", ""): (2, 0.2)},
    ),
    Example(
        "An LD50 from so many dead out of so many",
        _beetles,
        {"y": "Dead", "trials": "Total", "model": "logit"},
        {("LD50", ""): (9, 1.5), ("slope", ""): (1.8, 0.4)},
    ),
)
