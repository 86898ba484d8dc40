"""Simulated natural waters, as the folder that an Aqualog would leave."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

# Like those common in water: excitation bands as (nm, height), then the emission peak and width.
FLUOROPHORES = (
    (((245, 1.0), (325, 0.55)), 435, 36),
    (((275, 1.0),), 340, 20),
    (((262, 1.0), (385, 0.45)), 495, 38),
    (((240, 0.9), (300, 0.8)), 390, 27),
    (((270, 1.0),), 305, 11),
)


class Waters(NamedTuple):
    """`fmax` is before dilution, a row a sample. The spectra peak at 1."""

    em: np.ndarray
    ex: np.ndarray
    fmax: np.ndarray
    emission: np.ndarray
    excitation: np.ndarray

    def congruences(self, result):
        """For each true component, how like it the emission and excitation of the nearest are."""
        both = []
        for axis, nm, true in (
            ("emission", self.em, self.emission),
            ("excitation", self.ex, self.excitation),
        ):
            table = result.table(f"loadings_{axis}")
            found = np.column_stack([table[name] for name in table.names[1:]])
            true = np.column_stack([np.interp(table[axis], nm, each) for each in true.T])
            lengths = np.outer(np.linalg.norm(true, axis=0), np.linalg.norm(found, axis=0))
            both.append(true.T @ found / lengths)
        return np.minimum(*both).max(axis=1)


def bell(x, centre, width):
    return np.exp(-0.5 * ((x - centre) / width) ** 2)


def waters(components, samples, seed, step=3.0):
    """The amounts rise and fall together, as they do along a river."""
    random = np.random.default_rng(seed)
    em, ex = np.arange(250.0, 700, 1.1 * step), np.arange(240.0, 520, 5 / 3 * step)
    chosen = FLUOROPHORES[:components]
    emission = [bell(em, c, np.where(em < c, w, 1.5 * w)) for _, c, w in chosen]
    excitation = [sum(h * bell(ex, c, 0.08 * c) for c, h in bands) for bands, _, _ in chosen]
    together = random.lognormal(0, 0.5, (samples, 1)) * (1000, 400, 500, 600, 300)[:components]
    fmax = together * random.lognormal(0, 0.35, together.shape)
    return Waters(
        em,
        ex,
        fmax,
        np.transpose(emission),
        np.transpose(excitation / np.max(excitation, axis=1, keepdims=True)),
    )


def write_folder(folder: Path, truth: Waters, seed=0):
    """Raw matrices with scatter and an inner filter, a blank and absorbance for each, and a log."""
    random = np.random.default_rng(seed)
    em, ex = truth.em[:, None], truth.ex
    water = 1 / (1 / ex - 0.00034)
    raman = 300 * (bell(em, water, 3.5) + 0.1 * bell(em, 2 * water, 5))
    rayleigh = 20_000 * (bell(em, ex + 1, 3) + 0.1 * bell(em, 2 * ex, 4))
    noise = 3 * (1 + 6 * bell(ex, 235, 7))
    nm, log = np.arange(240.0, 701, 2), ["sample,dilution"]

    def write(name, values):
        values = values + noise * random.normal(size=values.shape)
        top = "\t".join(["Wavelength", *(f"{each:g}" for each in ex)])
        np.savetxt(folder / name, np.hstack([em, values]), "%.6g", "\t", header=top, comments="")

    for number, amounts in enumerate(truth.fmax, 1):
        name, dilution = f"River{number:02}", 1 + (number % 5 == 0)
        absorbance = 2e-4 * amounts[0] / dilution * np.exp(-0.015 * (nm - 250))
        passed = 10 ** -((np.interp(em, nm, absorbance) + np.interp(ex, nm, absorbance)) / 2)
        signal = (truth.emission * amounts / dilution) @ truth.excitation.T
        turbidity = random.uniform(1, 4)
        write(f"{name}SEM.dat", passed * (signal + raman + turbidity * rayleigh))
        write(f"{name}BEM.dat", raman + rayleigh)
        np.savetxt(folder / f"{name}ABS.dat", np.column_stack([nm, absorbance])[::-1], "%.6g", "\t")
        log.append(f"{name},{dilution}")
    (folder / "log.csv").write_text("\n".join(log), encoding="utf-8")
    return folder
