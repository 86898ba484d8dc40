"""Absorbance spectra and correction factors: tables of values against wavelength."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.data import Array, Axis, DataSet, NumberColumn, Table
from engine.data.numeric import Floats
from engine.data.reshape import array_from_table, light_axis
from engine.data.samples.file_names import matches
from engine.errors import InputError

_ABSORBANCE = re.compile(r"(?<![a-z])(abs(orb\w+|orption)?|od|extinction)(?![a-z])", re.IGNORECASE)
_PERCENT_T = re.compile(r"% ?T\b|\bT ?\(?%|percent t\b|transmi", re.IGNORECASE)
_FACTORS = re.compile(r"corr|^[xm]c\d", re.IGNORECASE)
_HIGHEST = 10.0  # what a spectrometer writes when no light comes through
_FEWEST = 5  # wavelengths


def spectra_in(data: DataSet) -> list[Array]:
    """Each spectrum as an array of its own, ascending. A lone one has the data set's name."""
    if isinstance(data, Array):
        if data.values.ndim != 2 or not data.axes[1].values:
            return []
        nm = np.array(data.axes[1].values)
        names = [data.axes[0].text(row) for row in range(len(data))]
        named = list(zip(names if len(data) > 1 else [data.name], data.values, strict=True))
    elif not isinstance(data, Table) or not (numbers := _numbers(data)):
        return []
    elif len(numbers) > _FEWEST and (wide := array_from_table(data)).axes[1].values[_FEWEST:]:
        return spectra_in(replace(wide, origin=data.origin))
    else:
        nm, named = np.where(data.included, numbers[0].values, np.nan), _columns(data, numbers[1:])
    kept = np.flatnonzero(np.isfinite(nm))
    steps = np.diff(nm[kept])
    if len(kept) < _FEWEST or not (np.all(steps > 0) or np.all(steps < 0)):
        return []
    if not 150 <= nm[kept].min() < 700 or nm[kept].max() > 3500:
        return []
    order = kept[np.argsort(nm[kept])]
    axis = Axis("wavelength", tuple(nm[order].tolist()), unit="nm")
    return [
        Array(name, values[None, order], (Axis("sample", labels=(name,)), axis), origin=data.origin)
        for name, values in named
        if np.isfinite(values[order]).sum() >= _FEWEST
    ]


def absorbance_in(data: DataSet) -> list[Array]:
    """The spectra, if their values can be absorbances."""
    found = spectra_in(data)
    fitting = [np.nanmin(a.values) > -1 and np.nanmax(a.values) <= _HIGHEST for a in found]
    return found if all(fitting) and not corrected_axis(data) else []


def as_one_table(data: Sequence[DataSet], name: str) -> Table:
    """The absorbance spectra of several files, a column each."""
    spectra = [spectrum for each in data for spectrum in absorbance_in(each)]
    if not spectra:
        raise InputError(f'"{name}" holds no absorbance spectra: wavelengths in nm, then values.')
    nm = np.unique(np.concatenate([each.axes[1].values for each in spectra]))
    columns = [NumberColumn("Wavelength", nm, unit="nm")]
    for each in spectra:
        values = np.full(len(nm), np.nan)
        values[np.searchsorted(nm, each.axes[1].values)] = each.values[0]
        columns.append(NumberColumn(each.name, values))
    return Table(name, tuple(columns))


def spectra_of(names: Sequence[str], spectra: Sequence[Array]) -> list[list[Array]]:
    """For each sample, the spectra that bear its name."""
    return [[spectra[at] for at in each] for each in matches(names, [s.name for s in spectra])]


def corrected_axis(data: DataSet) -> str:
    """'emission' or 'excitation', if the name says that these are its correction factors."""
    if not isinstance(data, Table) or len(data.columns) != 2 or not _FACTORS.search(data.name):
        return ""
    letter = re.match(r"(e?[xm])[ _-]?c", data.name, re.IGNORECASE)
    by_letter = {"x": "excitation", "m": "emission"}[letter[1][-1].lower()] if letter else ""
    return light_axis(data.name) or by_letter


def values_at(spectrum: Array, wavelengths: Sequence[float]) -> Floats:
    """Interpolated linearly; NaN beyond the wavelengths measured."""
    nm, values = np.array(spectrum.axes[1].values), spectrum.values[0]
    nm, values = nm[np.isfinite(values)], values[np.isfinite(values)]
    wanted = np.array(wavelengths)
    # Positions in single precision may miss an end by a hair.
    inside = (wanted > nm[0] - 0.01) & (wanted < nm[-1] + 0.01)
    return np.where(inside, np.interp(wanted, nm, values), np.nan)


def _numbers(table: Table) -> list[NumberColumn]:
    numbers = [column for column in table.columns if isinstance(column, NumberColumn)]
    return numbers if len(numbers) > 1 else []


def _columns(table: Table, columns: Sequence[NumberColumn]) -> list[tuple[str, Floats]]:
    """The column that is called absorbance, among an instrument's others; or else each."""
    for sign in (_ABSORBANCE, _PERCENT_T):
        found = [each for each in columns if sign.search(f"{each.name} {each.unit}")]
        if len(found) == 1 and sign is _ABSORBANCE:
            return [(table.name, found[0].values)]
        if len(found) == 1:
            return [(table.name, 2 - np.log10(np.maximum(found[0].values, 1e-7)))]
    return [(each.name if len(columns) > 1 else table.name, each.values) for each in columns]
