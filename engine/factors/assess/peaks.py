"""Where fluorescent components peak, and how high."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.data import Axis
from engine.data.numeric import Flags, Floats
from engine.factors.solve.model import Model, khatri_rao

_NEAR_SCATTER = 10.0  # nm


class Peaks(NamedTuple):
    """A score times `height` is Fmax. `scatter` marks a component that is higher still on it."""

    emission: Floats
    excitation: Floats
    height: Floats
    scatter: Flags


def find_peaks(model: Model, axes: Sequence[Axis]) -> Peaks:
    """The highest cell of each component, of those where fluorescence can be seen.

    Cells that count for little leave loadings free to grow a false peak (figures 7 and 8).
    """
    em, ex = (each.ravel() for each in np.meshgrid(axes[0].values, axes[1].values, indexing="ij"))
    clear = (em >= ex + _NEAR_SCATTER) | (em < ex + _NEAR_SCATTER).all()
    patterns = khatri_rao(model.loadings)
    at = np.where(clear[:, None], patterns, -np.inf).argmax(axis=0)
    height = patterns[at, np.arange(len(at))]
    return Peaks(em[at], ex[at], height, patterns.max(axis=0) > 1.05 * height)
