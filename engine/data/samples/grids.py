"""Arrays on grids: put one on other positions, and join several into one."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from engine.data.array import Array, Axis
from engine.data.names import unique_name
from engine.data.numeric import Floats
from engine.errors import InputError
from engine.prose import counted, listed, quoted, rounded

# Instruments store positions in single precision: 232.03 comes back as 232.0299988.
_SAME_WITHIN = 1e-3  # of the smallest step
_MOST_POSITIONS = 1_000_000


def stack_arrays(arrays: Sequence[Array], name: str, interpolate: bool = False) -> Array:
    """The samples of all `arrays` in one, with their names and exclusions.

    Arrays on different grids are refused by name. With `interpolate` they are put on the
    commonest grid instead, cut to the range that all of them cover.
    """
    if len(arrays) == 1:
        return replace(arrays[0], name=name)
    _require_same_modes(arrays)
    groups = grid_groups(arrays)
    if len(groups) > 1:
        if not interpolate:
            raise InputError(f"{grid_differences(groups)} Interpolate them to one grid.", "data")
        arrays = _on_one_grid(arrays, groups[0][0])
    starts = np.cumsum([0, *map(len, arrays)]).tolist()
    excluded = [start + row for a, start in zip(arrays, starts, strict=False) for row in a.excluded]
    samples = Axis(arrays[0].axes[0].name, labels=_sample_names(arrays))
    values = np.concatenate([array.values for array in arrays])
    sheet = (
        [a.row(at) for a in arrays for at in range(len(a))] if any(a.sheet for a in arrays) else []
    )
    return Array(
        name, values, (samples, *arrays[0].axes[1:]), frozenset(excluded), sheet=tuple(sheet)
    )


def grid_groups(arrays: Sequence[Array]) -> list[list[Array]]:
    """The arrays that share a grid, the group with the most samples first."""
    groups: list[list[Array]] = []
    for array in arrays:
        group = next((each for each in groups if same_grid(each[0], array)), None)
        if group is None:
            groups.append([array])
        else:
            group.append(array)
    return sorted(groups, key=lambda each: -sum(map(len, each)))


def same_grid(first: Array, second: Array) -> bool:
    if first.values.shape[1:] != second.values.shape[1:]:
        return False
    return all(_same_axis(a, b) for a, b in zip(first.axes[1:], second.axes[1:], strict=True))


def is_copy(first: Floats, second: Floats) -> bool:
    """Whether these are the same readings, perhaps written with fewer digits."""
    if first.shape != second.shape:
        return False
    slack = 1e-6 * np.abs(np.nan_to_num(first)).max(initial=0)
    return bool(np.allclose(first, second, 1e-4, slack, equal_nan=True))


def grid_differences(groups: Sequence[Sequence[Array]]) -> str:
    """Which arrays are on which grid, as a sentence."""
    parts = [
        f"{quoted([array.name for array in group], 12 if at else 3)} "
        f"{'has' if len(group) == 1 else 'have'} {describe_grid(group[0])}"
        for at, group in enumerate(groups[:2])
    ]
    if rest := [array.name for group in groups[2:] for array in group]:
        parts.append(f"{quoted(rest, 12)} {'is' if len(rest) == 1 else 'are'} different again")
    return f"The samples are on different grids: {'; '.join(parts)}."


def describe_grid(array: Array) -> str:
    """'emission 250 to 600 nm (176 points) and excitation 200 to 450 nm (51 points)'."""
    parts = []
    for axis, length in zip(array.axes[1:], array.values.shape[1:], strict=True):
        span = f" {axis.labels[0]} to {axis.labels[-1]}" if axis.labels else " unknown"
        if axis.values:
            span = f" {rounded(axis.values[0])} to {rounded(axis.values[-1])} {axis.unit}"
        parts.append(f"{axis.name}{span.rstrip()} ({counted(length, 'point')})")
    return listed(parts)


def regrid(array: Array, axis_name: str, positions: ArrayLike) -> Array:
    """`array` at these positions of one axis: copied where measured, else linear between.

    A value is missing outside the measured range, and next to a missing one.
    """
    mode = mode_of(array, axis_name)
    axis = array.axes[mode]
    if not axis.values:
        raise InputError(f'"{array.name}" has no {axis.name} positions. Set that axis first.')
    wanted = np.asarray(positions, dtype=np.float64)
    order = np.argsort(axis.values, kind="stable")
    known = np.asarray(axis.values, dtype=np.float64)[order]
    near = _tolerance(known)
    below = np.clip(np.searchsorted(known, wanted + near, side="right") - 1, 0, None)
    values = array.values.take(order[below], axis=mode)
    along = np.moveaxis(values, mode, -1)
    outside = (wanted < known[0] - near) | (wanted > known[-1] + near)
    between = np.flatnonzero((np.abs(wanted - known[below]) > near) & ~outside)
    low = below[between]
    share = (wanted[between] - known[low]) / (known[low + 1] - known[low])
    upper = np.moveaxis(array.values, mode, -1)[..., order[low + 1]]
    along[..., between] += share * (upper - along[..., between])
    along[..., outside] = np.nan
    moved = Axis(axis.name, tuple(wanted.tolist()), unit=axis.unit)
    return replace(array, values=values, axes=(*array.axes[:mode], moved, *array.axes[mode + 1 :]))


def on_axes(array: Array, axes: Sequence[Axis]) -> Array:
    """`array` at the positions of these axes, one for each mode but the samples."""
    for own, axis in zip(array.axes[1:], axes, strict=True):
        if own.values and axis.values and own.values != axis.values:
            array = regrid(array, own.name, axis.values)
    return array


def with_positions(array: Array, axis_name: str, span: Sequence[float]) -> Array:
    """`array` with one axis set to run evenly: `span` is first, last and perhaps the step."""
    mode = mode_of(array, axis_name)
    length = array.values.shape[mode]
    first, last, *step = span
    if first == last and length > 1:
        raise InputError(f"The first and last {axis_name} positions must differ.", axis_name)
    if step:
        steps = abs((last - first) / step[0]) if step[0] else np.inf
        if abs(steps + 1 - length) > 0.01:
            gives = f"{rounded(steps + 1, 4)} positions" if steps < _MOST_POSITIONS else "too many"
            raise InputError(
                f'"{array.name}" has {counted(length, axis_name + " position")}, but '
                f"{rounded(first)} to {rounded(last)} in steps of {rounded(step[0])} gives "
                f"{gives}. Check the range in the instrument's method.",
                axis_name,
            )
    axes = list(array.axes)
    positions = tuple(float(f"{value:.12g}") for value in np.linspace(first, last, length))
    axes[mode] = Axis(axis_name, positions, unit=axes[mode].unit)
    # Blanks that were measured alike lack the same positions, or have the same wrong ones.
    blanks = {
        blank: with_positions(blank, axis_name, span)
        for blank in {each for row in array.sheet for each in row.blanks}
        if (blank.axes[mode], blank.values.shape[mode]) == (array.axes[mode], length)
    }
    sheet = (replace(r, blanks=tuple(blanks.get(b, b) for b in r.blanks)) for r in array.sheet)
    return in_order(replace(array, axes=tuple(axes), sheet=tuple(sheet)))


def as_eem(array: Array, emission_first: bool = True) -> Array:
    """An array whose last two modes are known to be wavelengths. A matrix becomes one sample."""
    if array.values.ndim == 2:
        samples = Axis("sample", labels=(array.name,))
        array = Array(array.name, array.values[None], (samples, *array.axes))
    names = ("emission", "excitation") if emission_first else ("excitation", "emission")
    axes = (Axis(n, axis.values, unit="nm") for n, axis in zip(names, array.axes[1:], strict=True))
    return in_order(replace(array, axes=(array.axes[0], *axes)))


def in_order(array: Array) -> Array:
    """An excitation-emission array with emission first and both ascending; any other as it is."""
    values, axes = array.values, list(array.axes)
    if [axis.name for axis in axes[1:]] == ["excitation", "emission"]:
        values, axes = values.transpose(0, 2, 1), [axes[0], axes[2], axes[1]]
    elif not array.is_eem:
        return array
    for mode in (1, 2):
        order = np.argsort(axes[mode].values, kind="stable")
        if np.any(np.diff(order) < 0):
            values = values.take(order, axis=mode)
            ascending = tuple(sorted(axes[mode].values))
            axes[mode] = Axis(axes[mode].name, ascending, unit=axes[mode].unit)
    return replace(array, values=np.ascontiguousarray(values), axes=tuple(axes))


def mode_of(array: Array, axis_name: str) -> int:
    names = [axis.name for axis in array.axes]
    if axis_name not in names:
        raise InputError(f'"{array.name}" has no {axis_name} axis. Its axes are {quoted(names)}.')
    return names.index(axis_name)


def _tolerance(positions: Floats) -> float:
    steps = np.abs(np.diff(positions))
    return float(_SAME_WITHIN * steps.min() if len(steps) else 1e-9 * abs(positions[0]))


def _same_axis(first: Axis, second: Axis) -> bool:
    if first.name != second.name or len(first.values) != len(second.values):
        return False
    if not first.values:
        return first.labels == second.labels
    positions = np.asarray(first.values)
    return bool(np.abs(positions - second.values).max() <= _tolerance(positions))


def _require_same_modes(arrays: Sequence[Array]) -> None:
    first = arrays[0]
    modes = [axis.name for axis in first.axes[1:]]
    for array in arrays:
        others = [axis.name for axis in array.axes[1:]]
        if others != modes:
            raise InputError(
                f'"{first.name}" runs over {listed(modes)}, but "{array.name}" over '
                f"{listed(others)}. Leave one out, or give their axes the same names.",
                "data",
            )


def _on_one_grid(arrays: Sequence[Array], model: Array) -> list[Array]:
    moved = list(arrays)
    for mode, axis in enumerate(model.axes[1:], 1):
        length = model.values.shape[mode]
        if all(_same_axis(a.axes[mode], axis) and a.values.shape[mode] == length for a in arrays):
            continue
        if lacking := [array.name for array in arrays if not array.axes[mode].values]:
            raise InputError(
                f"There are no {axis.name} positions in {quoted(lacking)} to interpolate "
                "between. Set that axis first.",
                "data",
            )
        positions = np.asarray(axis.values)
        near = _tolerance(positions)
        low = max(min(array.axes[mode].values) for array in arrays) - near
        high = min(max(array.axes[mode].values) for array in arrays) + near
        shared = positions[(positions >= low) & (positions <= high)]
        if not len(shared):
            raise InputError(
                f"{grid_differences(grid_groups(arrays))} They have no {axis.name} range in "
                "common. Leave some out.",
                "data",
            )
        moved = [regrid(array, axis.name, shared) for array in moved]
    return moved


def _sample_names(arrays: Sequence[Array]) -> tuple[str, ...]:
    """A lone sample goes by its data set's name; no two get the same."""
    names: dict[str, None] = {}
    for array in arrays:
        axis = array.axes[0]
        for row in range(len(array)):
            name = axis.text(row) if axis.labels else f"{array.name} {axis.text(row)}"
            name = array.name if len(array) == 1 else name
            names[unique_name(name, names) if name in names else name] = None
    return tuple(names)
