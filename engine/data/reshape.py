"""Tables as arrays, and arrays as tables."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.data.array import Array, Axis
from engine.data.columns import Column, NumberColumn, TextColumn
from engine.data.names import unique_name
from engine.data.numeric import Ints
from engine.data.samples.grids import in_order
from engine.data.table import Table
from engine.errors import InputError
from engine.prose import counted, exact

_POSITION = re.compile(
    r"(?P<before>[^\W\d]{0,12}[ _.]?)(?P<number>[-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)"
    r"[ _]?[(\[]?(?P<unit>nm|[µμu]m|cm-1|cm⁻¹|1/cm|ppm|eV|Hz|min|ms|s)?[)\]]?"
)
_EMISSION = re.compile(r"(?<![a-z])(em|[eé]mis+i[oó]n\w*|emwl)(?![a-z])|蛍光|发射")
_EXCITATION = re.compile(r"(?<![a-z])(exc?|excita\w+|anregung\w*|exwl)(?![a-z])|励起|激发")
_POSITIONS_NAME = re.compile(r"wave|lambda|λ|\bnm\b|cm-1|cm⁻¹|shift|m/z", re.IGNORECASE)
# A long table that fills less of its grid than this has no grid: its axes are measurements.
_LEAST_FILLED = 0.02


def light_axis(name: str) -> str:
    """'emission' or 'excitation' if `name` says just one of them, like 'EmAx' or 'ex (nm)'."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()
    emission, excitation = _EMISSION.search(words), _EXCITATION.search(words)
    if bool(emission) == bool(excitation):
        return ""
    return "emission" if emission else "excitation"


def measured_columns(table: Table) -> tuple[str, ...]:
    """The columns of a wide table that hold its spectra: those headed by positions, if most are."""
    numbers = [column.name for column in table.columns if isinstance(column, NumberColumn)]
    placed = [name for name in numbers if _POSITION.fullmatch(name.strip())]
    return tuple(placed if len(placed) > len(numbers) / 2 else numbers)


def array_from_table(
    table: Table, columns: Sequence[str] | None = None, label: str | None = None
) -> Array:
    """A wide table as a matrix: a row a sample, and `columns` as its variables.

    `label` is the column that names the samples: "" for none, None for the first text column.
    """
    names = measured_columns(table) if columns is None else columns
    if not names:
        raise InputError(f'"{table.name}" has no columns of numbers to make a matrix of.', "data")
    by_name = {c.name: c for c in table.columns if isinstance(c, NumberColumn)}
    chosen = [by_name[name] if name in by_name else table.numbers(name) for name in names]
    if label is None:
        label = next((c.name for c in table.columns if isinstance(c, TextColumn)), "")
    labels = tuple(map(table.column(label).text, range(len(table)))) if label else ()
    values = np.stack([column.values for column in chosen], axis=1)
    axes = (Axis("sample", labels=labels), _variable_axis([column.name for column in chosen]))
    return Array(table.name, values, axes, table.excluded)


def runs_down(table: Table) -> bool:
    """Whether a table seems to hold a spectrum a column, beside a first column of positions."""
    if len(table.columns) < 2 or len(table) < 3:
        return False
    first = table.columns[0]
    if not all(isinstance(column, NumberColumn) for column in table.columns):
        return False
    steps = np.diff(table[first.name])
    if not (np.all(steps > 0) or np.all(steps < 0)):
        return False
    # Sorted numbers alone prove nothing: they may be the samples' numbers, times or doses.
    return bool(light_axis(first.name) or _POSITIONS_NAME.search(f"{first.name} {first.unit}"))


def array_from_columns(table: Table) -> Array:
    """A matrix with a sample for each column of numbers but the first, which gives positions."""
    spectra = [column for column in table.columns[1:] if isinstance(column, NumberColumn)]
    if not spectra or not table.included.any():
        raise InputError(f'"{table.name}" has no numbers beside its first column.', "data")
    axis, places = _levels(table.columns[0].take(kept := np.flatnonzero(table.included)))
    rows, places = kept[places >= 0], places[places >= 0]
    if not len(rows):
        raise InputError(f'The first column of "{table.name}" is empty. Put positions in it.')
    _require_distinct(table, rows, places)
    values = np.stack([column.values[rows[np.argsort(places)]] for column in spectra])
    samples = Axis("sample", labels=tuple(column.name for column in spectra))
    name = axis.name if light_axis(axis.name) else "variable"
    return Array(table.name, values, (samples, replace(axis, name=name)))


def array_from_long_table(table: Table, axes: Sequence[str], value: str, sample: str = "") -> Array:
    """A table with a row for each cell: `axes` are the one or two columns that place `value`.

    Without a `sample` column there is one sample. Excluded rows become missing cells.
    """
    named = [table.column(name).name for name in (*axes, value, *filter(None, [sample]))]
    if len(set(named)) < len(named):
        raise InputError("Choose a different column for the samples, each axis and the values.")
    numbers = table.numbers(value).values
    modes = [_levels(table.column(name)) for name in axes]
    if sample:
        text = table.column(sample).as_text
        modes.insert(0, (Axis("sample", labels=text.labels), text.codes))
    else:
        modes.insert(0, (Axis("sample", labels=(table.name,)), np.zeros(len(table), np.intp)))
    rows = np.flatnonzero(table.included & np.all([codes >= 0 for _, codes in modes], axis=0))
    shape = tuple(len(axis.values or axis.labels) for axis, _ in modes)
    if not len(rows) or len(rows) < _LEAST_FILLED * np.prod(shape, dtype=float):
        raise InputError(
            f'The {counted(len(rows), "row")} of "{table.name}" would hardly fill a grid of '
            f"{' × '.join(f'{n:,}' for n in shape)}. Choose as axes the columns whose values "
            "repeat from sample to sample."
        )
    cells = np.ravel_multi_index(tuple(codes[rows] for _, codes in modes), shape)
    _require_distinct(table, rows, cells)
    values = np.full(shape, np.nan)
    values.flat[cells] = numbers[rows]
    return in_order(Array(table.name, values, tuple(axis for axis, _ in modes)))


def table_from_array(array: Array) -> Table:
    """The last mode across the header and the others down the first columns.

    One excitation-emission matrix thus has emission down and excitation across.
    """
    *leading, across = array.axes
    *lengths, width = array.values.shape
    places = np.indices(lengths).reshape(len(lengths), -1)
    columns = [_axis_column(*each) for each in zip(leading, lengths, places, strict=True)]
    if len(lengths) > 1 and len(array) == 1:
        del columns[0]
    cells = array.values.reshape(-1, width)
    taken = {column.name for column in columns}
    for at in range(width):
        name = position_text(across, at)
        taken.add(name := unique_name(name, taken) if name in taken else name)
        columns.append(NumberColumn(name, cells[:, at]))
    excluded = np.flatnonzero(~array.included[places[0]])
    return Table(array.name, tuple(columns), frozenset(excluded.tolist()))


def position_text(axis: Axis, index: int) -> str:
    """A place on an axis, in words that cannot be taken for a wavelength where it is unknown."""
    if axis.values or axis.labels:
        return axis.text(index)
    return f"{'scan' if light_axis(axis.name) else axis.name} {index + 1}"


def _axis_column(axis: Axis, length: int, places: Ints) -> Column:
    if axis.values and not axis.labels:
        return NumberColumn(axis.name, np.asarray(axis.values, float)[places], unit=axis.unit)
    return TextColumn.of(axis.name, (position_text(axis, at) for at in range(length))).take(places)


def _variable_axis(names: Sequence[str]) -> Axis:
    """Positions where every header is one ('1100', '450 nm'), else the headers as labels."""
    matches = [match for name in names if (match := _POSITION.fullmatch(name.strip()))]
    forms = {(match["before"], match["unit"]) for match in matches}
    positions = tuple(float(match["number"].replace(",", ".")) for match in matches)
    if len(forms) != 1 or len(set(positions)) < len(names):
        return Axis("variable", labels=tuple(names))
    before, unit = forms.pop()
    if before and positions[0] <= 1:  # 'Column 1', 'V1': counted, not placed
        return Axis("variable", labels=tuple(names))
    return Axis("variable", positions, unit=unit or "")


def _levels(column: Column) -> tuple[Axis, Ints]:
    """A column's distinct values as an axis, and each row's place on it: -1 where empty."""
    if isinstance(column, TextColumn):
        text = column.as_text
        labels = tuple(filter(None, text.labels))
        place = {label: at for at, label in enumerate(labels)}
        codes = np.array([place.get(label, -1) for label in text.labels], np.intp)[text.codes]
        return Axis(column.name, labels=labels), codes
    known = np.isfinite(column.values)
    positions = np.unique(column.values[known])
    codes = np.where(known, np.searchsorted(positions, column.values), -1)
    light = light_axis(column.name)
    unit = column.unit or ("nm" if light else "")
    return Axis(light or column.name, tuple(positions.tolist()), unit=unit), codes


def _require_distinct(table: Table, rows: Ints, cells: Ints) -> None:
    order = np.argsort(cells, kind="stable")
    twice = np.flatnonzero(np.diff(cells[order]) == 0)
    if len(twice):
        first, second = rows[order[twice[0] : twice[0] + 2]] + 1
        raise InputError(
            f'Rows {exact(first)} and {exact(second)} of "{table.name}" give the same cell. '
            "Choose the column that tells the samples apart, or exclude one of the rows."
        )
