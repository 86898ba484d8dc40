"""The samples to fit: all data sets as one array, cropped, with the blank subtracted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.data import Array, Axis, DataSet, NumberColumn, Table
from engine.data.grids import grid_differences, grid_groups, is_blank, stack_arrays
from engine.data.names import name_key
from engine.data.numeric import Flags, Floats, Ints
from engine.errors import InputError
from engine.factors.settings import FactorSettings
from engine.factors.setup.auxiliary_data import Grid, on_grid
from engine.factors.setup.layout import as_array, cropped, sample_names, without_saturated
from engine.method import Inputs
from engine.prose import counted, listed, quoted, rounded
from engine.result import Finding


@dataclass(frozen=True, eq=False)
class Samples:
    """`values` are NaN where missing. `rows` number the samples among `every_name`.

    `every_name` runs through the data sets end to end, and `sources` says how many each has.
    """

    values: Floats
    names: tuple[str, ...]
    grid: Grid
    rows: Ints
    every_name: tuple[str, ...]
    sources: tuple[tuple[str, int], ...]
    blank: Floats | None = None

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def missing(self) -> Flags:
        return np.isnan(self.values)

    def places(self, rows: Ints) -> dict[str, Ints]:
        """Some of `rows` as rows of their own data sets, by name."""
        places, start = {}, 0
        for name, length in self.sources:
            own = rows[(rows >= start) & (rows < start + length)] - start
            places[name], start = own, start + length
        return {name: own for name, own in places.items() if len(own)}


def on_one_grid(data: Sequence[DataSet], settings: FactorSettings) -> tuple[list[Array], Array]:
    """Each data set cropped, if they can be joined; and one of them as it was measured."""
    measured = [as_array(each, settings) for each in data]
    arrays = [cropped(without_saturated(each, settings), settings) for each in measured]
    groups = grid_groups(arrays)
    alike = len({tuple(axis.name for axis in each.axes[1:]) for each in arrays}) == 1
    if len(groups) > 1 and alike and not settings.interpolate:
        text = f"{grid_differences(groups)} Interpolate them to one grid, or leave some out."
        raise InputError(text, "interpolate")
    return arrays, measured[arrays.index(groups[0][0])]


def gather(inputs: Inputs, settings: FactorSettings) -> tuple[Samples, list[Finding]]:
    """The samples that take part, and findings that account for the others."""
    arrays, measured = on_one_grid(inputs.data, settings)
    stack = stack_arrays(arrays, "samples", settings.interpolate)
    grid = Grid(stack.axes[1:], stack.values.shape[1:], measured)
    names = tuple(sample_names(stack))
    blank, blanks, findings = _blank(stack, names, grid, inputs, settings)
    rows = np.flatnonzero(stack.included & ~blanks)
    values = cleaned(stack.values[rows], grid.axes, blank, settings)
    empty = np.isnan(values).reshape(len(rows), stack.values[0].size).all(axis=1)
    # Where samples are columns, a table's rows are not samples, and findings cannot show them.
    by_row = settings.samples_in != "columns"
    sources = tuple((each.name, len(each)) for each in arrays if by_row)
    kept, values = (rows[~empty], values[~empty]) if empty.any() else (rows, values)
    samples = Samples(values, tuple(names[r] for r in kept), grid, kept, names, sources, blank)
    excluded = np.flatnonzero(~stack.included & ~blanks)
    for left_out, why in ((excluded, "excluded by you"), (rows[empty], "left out as empty")):
        if len(left_out):
            were = f"{counted(len(left_out), 'sample')} {'was' if len(left_out) == 1 else 'were'}"
            text = f"{were} {why}: {quoted([names[row] for row in left_out])}."
            findings.append(Finding("note", text, samples.places(left_out)))
    if settings.saturation is not None:
        text = f"Readings of {rounded(settings.saturation)} or more were taken as saturated."
        findings.append(Finding("note", text))
    if settings.interpolate and len(groups := grid_groups(arrays)) > 1:
        moved = quoted([each.name for group in groups[1:] for each in group])
        findings.append(Finding("note", f"Interpolated to the grid of the others: {moved}."))
    return samples, findings + _stray_text(inputs, settings)


def cleaned(
    values: Floats, axes: Sequence[Axis], blank: Floats | None, settings: FactorSettings
) -> Floats:
    """A copy with the blank subtracted, and NaN in each cell that is to be left out."""
    values = np.where(np.isfinite(values), values, np.nan)
    if blank is not None:
        values -= blank
    if settings.skip_below_excitation and len(axes) == 2 and all(axis.values for axis in axes):
        values[:, np.less.outer(axes[0].values, axes[1].values)] = np.nan
    return values


def mean_of_present(values: Floats) -> Floats:
    """The mean over the first mode of the cells that are there; NaN where none is."""
    counts = np.count_nonzero(~np.isnan(values), axis=0)
    mean: Floats = np.nansum(values, axis=0) / np.where(counts, counts, np.nan)
    return mean


def _blank(
    stack: Array, names: Sequence[str], grid: Grid, inputs: Inputs, settings: FactorSettings
) -> tuple[Floats | None, Flags, list[Finding]]:
    """The blank, and which samples are that blank."""
    if settings.blank:
        given = on_grid(inputs.others[settings.blank], grid, settings, "blank")
        values = given.values[given.included]
        # The blank's file may also lie in the folder of samples.
        blanks = np.zeros(len(stack), dtype=bool)
        if len(values) == 1:
            blanks[:] = [np.array_equal(each, values[0], equal_nan=True) for each in stack.values]
    elif settings.blank_sample:
        blanks = np.array([name_key(name) == name_key(settings.blank_sample) for name in names])
        if not blanks.any():
            text = f'There is no sample "{settings.blank_sample}". There are {quoted(names, 12)}.'
            raise InputError(text, "blank")
        values = stack.values[blanks]
    else:
        likely = [n for n, on in zip(names, stack.included, strict=True) if on and is_blank(n)]
        text = (
            f"{quoted(likely[:1])} may be a blank, but was fitted as a sample. Choose it as the "
            "blank to subtract it."
        )
        return None, np.zeros(len(stack), bool), [Finding("note", text)] if likely else []
    blank = mean_of_present(cleaned(values, grid.axes, None, settings))
    name = settings.blank or settings.blank_sample
    if np.isnan(blank).all():
        raise InputError(f'The blank "{name}" has no values in the range fitted.', "blank")
    return blank, blanks, [Finding("note", f'The blank "{name}" was subtracted from each sample.')]


def _stray_text(inputs: Inputs, settings: FactorSettings) -> list[Finding]:
    findings = []
    for table in inputs.of_type(Table):
        used = set(settings.columns or table.names)
        cells = [
            (row, f'"{text}" in row {row + 1} of column "{column.name}"')
            for column in table.columns
            if isinstance(column, NumberColumn) and column.name in used
            for row, text in column.stray.items()
            if row not in table.excluded
        ]
        if cells:
            text = (
                f'"{table.name}" has text where numbers belong, which was taken as missing: '
                f"{listed([words for _, words in cells], 3)}."
            )
            rows = np.unique([row for row, _ in cells])
            findings.append(Finding("warning", text, {table.name: rows}))
    return findings


def new_samples(inputs: Inputs, samples: Samples, settings: FactorSettings) -> Samples:
    """The samples to which the model is applied, prepared as `samples` were."""
    given = on_grid(inputs.others[settings.new_samples], samples.grid, settings, "new_samples")
    values = cleaned(given.values, samples.grid.axes, samples.blank, settings)
    rows = np.flatnonzero(given.included & ~np.isnan(values).reshape(len(values), -1).all(axis=1))
    if not len(rows):
        raise InputError(f'"{given.name}" has no values in the range fitted.', "new_samples")
    every = tuple(sample_names(given)) if given.axes[0].labels or len(given) > 1 else (given.name,)
    names = tuple(every[row] for row in rows)
    sources = ((given.name, len(given)),)
    return replace(
        samples, values=values[rows], names=names, rows=rows, every_name=every, sources=sources
    )
