"""Changes to the modes of an array: which holds the samples, which samples, and the axes."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from engine.data.array import Array, Axis
from engine.data.numeric import Floats
from engine.data.reshape import light_axis
from engine.data.samples.grids import in_order, with_positions
from engine.errors import InputError


def take_samples(array: Array, rows: Iterable[int], name: str) -> Array:
    """These samples as an array of their own. They keep their names, or else their numbers."""
    kept = list(rows)
    samples = Axis(array.axes[0].name, labels=tuple(map(array.axes[0].text, kept)))
    excluded = frozenset(at for at, row in enumerate(kept) if row in array.excluded)
    sheet = tuple(array.sheet[row] for row in kept) if array.sheet else ()
    return Array(name, array.values[kept], (samples, *array.axes[1:]), excluded, sheet=sheet)


def rename_sample(array: Array, row: int, name: str) -> Array:
    labels = [array.axes[0].text(at) for at in range(len(array))]
    labels[row] = name
    return replace(array, axes=(Axis(array.axes[0].name, labels=tuple(labels)), *array.axes[1:]))


def samples_along(array: Array, mode: int) -> Array:
    """`array` with the samples on another of its modes, as when a file has them last."""
    if mode == 0:
        return array
    chosen = array.axes[mode]
    named = range(array.values.shape[mode]) if chosen.values or chosen.labels else ()
    former = replace(array.axes[0], name=chosen.name if len(array.axes) == 2 else "mode 1")
    others = [axis for at, axis in enumerate(array.axes) if at not in (0, mode)]
    axes = (Axis("sample", labels=tuple(map(chosen.text, named))), former, *others)
    return Array(array.name, np.ascontiguousarray(np.moveaxis(array.values, mode, 0)), axes)


def with_axes(
    array: Array, names: Sequence[str], units: Sequence[str], spans: Sequence[Sequence[float]]
) -> Array:
    """`array` with a name, a unit and a first and last position for each mode but the samples.

    An empty span leaves the positions as they are.
    """
    names = [light_axis(name) or name.strip() for name in names]
    if not all(names) or len({array.axes[0].name, *names}) <= len(names):
        raise InputError("Give each axis a name of its own.")
    axes = (
        replace(axis, name=name, unit=unit.strip() or ("nm" if light_axis(name) else ""))
        for axis, name, unit in zip(array.axes[1:], names, units, strict=True)
    )
    array = replace(array, axes=(array.axes[0], *axes))
    for name, span in zip(names, spans, strict=True):
        if span:
            array = with_positions(array, name, span)
    return in_order(array)


def places(axis: Axis, length: int) -> Floats:
    """Where to draw a mode: at its positions, or else at 1, 2, 3 and so on."""
    return np.array(axis.values or range(1, length + 1), dtype=np.float64)
