"""The Dorrit fluorescence set, cut as in the MILES paper. It is not in the repository."""

import os
import sys
from pathlib import Path

import numpy as np

import engine
from engine.data.samples.grids import regrid

EMISSION, EXCITATION = np.arange(246.0, 437, 5), np.arange(245.0, 306, 5)
BELOW = EMISSION[:, None] < EXCITATION
_LEFT_OUT = (1, 2, 3, 4, 9)


def load():
    """The 22 samples, and their concentrations of four fluorophores."""
    if not (reference := os.environ.get("MULTIFIT_REFERENCE_DATA")):
        sys.exit("Set MULTIFIT_REFERENCE_DATA to the folder of public reference data.")
    folder = Path(reference) / "factors" / "dorrit"
    (array,), (known,) = engine.read(folder / "eems"), engine.read(folder / "concentrations.csv")
    array = regrid(regrid(array, "emission", EMISSION), "excitation", EXCITATION)
    amounts = np.column_stack([known[name] for name in known.names[1:]])
    return np.delete(array.values, _LEFT_OUT, axis=0), np.delete(amounts, _LEFT_OUT, axis=0)
