"""NIST's Statistical Reference Datasets for regression. They are not in the repository."""

import os
import re
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

NONLINEAR = """Bennett5 BoxBOD Chwirut1 Chwirut2 DanWood Eckerle4 ENSO Gauss1 Gauss2 Gauss3 Hahn1
Kirby2 Lanczos1 Lanczos2 Lanczos3 MGH09 MGH10 MGH17 Misra1a Misra1b Misra1c Misra1d Nelson Rat42
Rat43 Roszman1 Thurber"""
LINEAR = """Filip Longley NoInt1 NoInt2 Norris Pontius Wampler1 Wampler2 Wampler3 Wampler4
Wampler5"""


class Certified(NamedTuple):
    """`formula` is as the file has it. `starts` has two for a nonlinear problem, else none."""

    path: Path
    formula: str
    x: list[str]
    names: list[str]
    starts: list[dict[str, float]]
    values: np.ndarray
    errors: np.ndarray
    rss: float


def certified(name):
    if not (reference := os.environ.get("MULTIFIT_REFERENCE_DATA")):
        sys.exit("Set MULTIFIT_REFERENCE_DATA to the folder of public reference data.")
    path = next((Path(reference) / "curves").glob(f"nist-*/{name}.dat"))
    text = path.read_text()
    lines = [row.split() for row in re.findall(r"(?m)^ +[bB]\d+ [-= ]+\d.*", text)]
    names = [line[0] for line in lines]
    numbers = np.array([[float(cell) for cell in line[1:] if cell != "="] for line in lines]).T
    formula = " ".join(re.search(r"(?ms)^ +(log\[y\]|y) += .*?\n\s*\n", text)[0].split())
    left_out = " + ".join(f"B{power}*(x**{power})" for power in range(3, len(names) - 2))
    return Certified(
        path,
        formula.replace("...", left_out),
        sorted(set(re.findall(r"\bx\d?\b", formula))),
        names,
        [dict(zip(names, start.tolist(), strict=True)) for start in numbers[:-2]],
        *numbers[-2:],
        float(re.search(r"Residual(?: Sum of Squares:| +\d+) +(\S+)", text)[1]),
    )


def digits(found, true):
    """The fewest correct digits of any number, as NIST counts them."""
    error = np.abs(np.asarray(found) - true) / np.where(true == 0, 1, np.abs(true))
    return float(-np.log10(max(np.nan_to_num(error, nan=1).max(), 1e-15)))


def is_minimum(rss, true, y):
    """Lanczos1's sum of squares is all rounding error, which the second term allows for."""
    return rss <= true * (1 + 1e-6) + 1e-24 * float(y @ y)
