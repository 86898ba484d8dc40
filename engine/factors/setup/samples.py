"""The samples to fit: all data sets as one array, cropped, and corrected."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.data import Array, Axis, NumberColumn, Table
from engine.data.array import SampleRow
from engine.data.numeric import Flags, Floats, Ints
from engine.data.samples.file_names import is_blank
from engine.data.samples.grids import grid_differences, grid_groups, stack_arrays
from engine.errors import InputError
from engine.factors.settings import FactorSettings
from engine.factors.setup.auxiliary_data import Grid, comparable, on_grid
from engine.factors.setup.corrections.correction import Correction
from engine.factors.setup.layout import as_array, cropped, without_saturated
from engine.factors.setup.measurements import Measurements
from engine.factors.solve.scatter import well_below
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
    measured: Measurements

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def missing(self) -> Flags:
        return np.isnan(self.values)

    @property
    def sheet(self) -> list[SampleRow]:
        return [self.measured.sheet[row] for row in self.rows.tolist()]

    @property
    def corrections(self) -> list[Correction]:
        return [self.measured.corrections[row] for row in self.rows.tolist()]

    def gains(self) -> Floats:
        """What the corrections multiplied each cell by, and so its error."""
        if not any(each.multiplies for each in self.corrections):
            return np.ones((1,) * self.values.ndim)
        shared = len(set(self.corrections)) == 1
        return np.array([c.gain(self.grid.axes) for c in self.corrections[: 1 if shared else None]])

    def places(self, rows: Ints) -> dict[str, Ints]:
        """Some of `rows` as rows of their own data sets, by name."""
        places, start = {}, 0
        for name, length in self.sources:
            own = rows[(rows >= start) & (rows < start + length)] - start
            places[name], start = own, start + length
        return {name: own for name, own in places.items() if len(own)}


def on_one_grid(measured: Sequence[Array], settings: FactorSettings) -> tuple[list[Array], Array]:
    """Each array cropped, if they can be joined; and one of them as it was measured."""
    arrays = [cropped(without_saturated(each, settings), settings) for each in measured]
    groups = grid_groups(arrays)
    alike = len({tuple(axis.name for axis in each.axes[1:]) for each in arrays}) == 1
    if len(groups) > 1 and alike and not settings.interpolate:
        text = f"{grid_differences(groups)} Interpolate them to one grid, or leave some out."
        raise InputError(text, "interpolate")
    return arrays, measured[arrays.index(groups[0][0])]


def gather(inputs: Inputs, settings: FactorSettings) -> tuple[Samples, list[Finding]]:
    """The samples that take part, and findings that account for the others."""
    whole = [as_array(each, settings) for each in inputs.data]
    arrays, typical = on_one_grid(whole, settings)
    stack = stack_arrays(arrays, "samples", settings.interpolate)
    grid = Grid(stack.axes[1:], stack.values.shape[1:], typical)
    measured = Measurements(whole, grid, inputs, settings)
    names, rows, findings = measured.names, measured.rows, _on_the_blank(measured)
    values = corrected(stack.values[rows], grid.axes, list(measured.corrections.values()), settings)
    empty = np.isnan(values).reshape(len(rows), stack.values[0].size).all(axis=1)
    # Where samples are columns, a table's rows are not samples, and findings cannot show them.
    by_row = settings.samples_in != "columns"
    sources = tuple((each.name, len(each)) for each in arrays if by_row)
    kept, values = (rows[~empty], values[~empty]) if empty.any() else (rows, values)
    samples = Samples(values, tuple(names[r] for r in kept), grid, kept, names, sources, measured)
    excluded = np.flatnonzero(~measured.included & ~measured.is_blank)
    for left_out, why in ((excluded, "excluded"), (rows[empty], "left out as empty")):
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


def corrected(
    values: Floats,
    axes: Sequence[Axis],
    corrections: Sequence[Correction],
    settings: FactorSettings,
) -> Floats:
    """`values`, changed in place: corrected, and NaN in each cell that is to be left out."""
    alike: dict[Correction, list[int]] = {}
    for place, each in enumerate(corrections):
        alike.setdefault(each, []).append(place)
    values = values.astype(float, copy=False)
    values[np.isinf(values)] = np.nan
    for each, places in alike.items():
        if each.blanks or each.multiplies:
            values[places] = each.applied(values[places], axes)
    if len(axes) != 2 or not all(axis.values for axis in axes):
        return values
    if settings.skip_below_excitation:
        values[:, np.less.outer(axes[0].values, axes[1].values)] = np.nan
    elif settings.scatter and settings.zero_below:
        below = well_below(axes[0].values, axes[1].values)
        for sample in values:
            sample[below] = np.nan if np.isnan(sample).all() else 0.0
    return values


def _on_the_blank(measured: Measurements) -> list[Finding]:
    if name := measured.settings.blank or measured.settings.blank_sample:
        return [Finding("note", f'The blank "{name}" was subtracted from each sample.')]
    # What the sample sheet has weighed already is not doubted again.
    names = (measured.names[row] for row, cells in measured.sheet.items() if not cells.file)
    likely = [name for name in names if is_blank(name)]
    text = (
        f"{quoted(likely[:1])} may be a blank, but was fitted as a sample. Choose it as the "
        "blank to subtract it."
    )
    return [Finding("note", text)] if likely else []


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
    data, grid = inputs.others[settings.new_samples], samples.grid
    whole = comparable(data, grid, settings, "new_samples")
    if not whole.axes[0].labels and len(whole) == 1:
        whole = whole.named(whole.name)
    measured = Measurements([whole], grid, inputs, settings, samples.measured.blanks)
    values = on_grid(data, grid, settings, "new_samples").values[measured.rows]
    values = corrected(values, grid.axes, list(measured.corrections.values()), settings)
    present = ~np.isnan(values).all(axis=tuple(range(1, values.ndim)))
    if not len(rows := measured.rows[present]):
        raise InputError(f'"{whole.name}" has no values in the range fitted.', "new_samples")
    names, sources = tuple(measured.names[row] for row in rows), ((whole.name, len(whole)),)
    return Samples(values[present], names, grid, rows, measured.names, sources, measured)
