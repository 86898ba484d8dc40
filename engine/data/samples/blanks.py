"""Which matrices are blanks, and which samples each serves."""

from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from engine.data.array import Array
from engine.data.numeric import Floats
from engine.data.samples.file_names import holds, words, words_beside_blank

_WEAK = 0.5  # of a usual sample's fluorescence
_CLEAR_OF_SCATTER = 20.0  # nm
_WATER_SHIFT = 3.4e-4  # per nm


def clear_readings(array: Array, row: int) -> Floats:
    """A sample's readings, without those on scatter or at the noisy ends if enough are left."""
    values = array.values[row]
    if array.is_eem and all(axis.values for axis in array.axes[1:]):
        em, ex = np.array(array.axes[1].values)[:, None], np.array(array.axes[2].values)
        clear = (em > ex + _CLEAR_OF_SCATTER) & (em < 2 * ex - _CLEAR_OF_SCATTER)
        clear &= np.abs(em * (1 - _WATER_SHIFT * ex) - ex) > _CLEAR_OF_SCATTER / 2
        usual = clear & (ex >= 250) & (ex <= 450) & (em <= 600)
        values = next((values[cells] for cells in (usual, clear) if cells.sum() >= 20), values)
    present: Floats = values[np.isfinite(values)]
    return present


def fluorescence(array: Array, row: int = 0) -> Floats:
    """A sample's usual level, and how far it rises above its baseline."""
    values = clear_readings(array, row)
    low, middle, high = np.quantile(values, [0.1, 0.6, 0.95]) if values.size else np.zeros(3)
    return np.array([abs(middle), high - low])


def is_weak(level: Floats, samples: Sequence[Floats]) -> bool:
    return bool(samples and (level < _WEAK * np.median(samples, axis=0)).any())


def shared_blanks(sample: Array, blanks: Sequence[Array], folders: set[str]) -> list[Array]:
    """The blanks named for the sample's day or batch, else those that lie nearest to it.

    A blank among the samples of another of the `folders` is theirs, unless there is no other.
    """
    home = sample.origin.folder
    near = [
        each
        for each in blanks
        if each.origin.folder not in folders or f"{home}/".startswith(f"{each.origin.folder}/")
    ]
    near = near or list(blanks) * (len(blanks) == 1)
    place = words(f"{home} {sample.name}")
    named = [each for each in near if holds(place, words_beside_blank(each.name))]
    return nearest(sample, named or near)


def nearest(sample: Array, others: Sequence[Array]) -> list[Array]:
    """Those whose folders have the most in common with the sample's: day1/abs for day1/eems."""
    home = sample.origin.folder.split("/")

    def closeness(other: Array) -> tuple[int, int, bool]:
        there = other.origin.folder.split("/")
        shared = takewhile(lambda pair: pair[0] == pair[1], zip(home, there, strict=False))
        return len(list(shared)), len(set(home) & set(there)), home == there

    best = max(map(closeness, others), default=None)
    return [each for each in others if closeness(each) == best]
