"""Each sample's corrections, from the settings and its row of the sample sheet."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from engine.data import Array
from engine.data.array import SampleRow
from engine.data.samples.spectra import absorbance_in, spectra_in, spectra_of
from engine.errors import InputError
from engine.factors.settings import FactorSettings
from engine.factors.setup.corrections.correction import (
    RAMAN_BANDS,
    RAMAN_EXCITATION,
    Correction,
    raman_area,
)
from engine.factors.setup.layout import without_saturated
from engine.method import Inputs
from engine.prose import quoted


def rows_in_force(
    rows: Sequence[SampleRow],
    names: Sequence[str],
    blanks: tuple[Array, ...],
    inputs: Inputs,
    settings: FactorSettings,
) -> list[SampleRow]:
    """The sheet, with the `blanks` and absorbance that the settings name in place of its own."""
    if blanks:
        rows = [replace(row, blanks=blanks) for row in rows]
    if not settings.absorbance:
        return list(rows)
    spectra = absorbance_in(inputs.others[settings.absorbance])
    found = spectra_of(names, spectra)
    if len(names) == len(spectra) == 1:
        found = [spectra]
    if not any(len(each) == 1 for each in found):
        raise InputError(
            f'"{settings.absorbance}" has no absorbance spectrum named like a sample, such as '
            f"{quoted(names[:2])}. Give wavelengths in nm, then a column or a file for each.",
            "absorbance",
        )
    return [
        replace(row, absorbance=own[0] if len(own) == 1 else None)
        for row, own in zip(rows, found, strict=True)
    ]


def corrections(
    rows: Sequence[SampleRow], names: Sequence[str], inputs: Inputs, settings: FactorSettings
) -> list[Correction]:
    """Samples that are treated alike share one. What the instrument did is not done again."""
    spectral = _factors(inputs, settings, "emission"), _factors(inputs, settings, "excitation")
    named_blank = bool(settings.blank or settings.blank_sample)
    uncorrectable = [not (row.absorbance or "inner filter" in row.applied) for row in rows]
    if settings.inner_filter and rows and all(uncorrectable):
        text = "No sample has an absorbance spectrum. Choose their data set, or turn this off."
        raise InputError(text, "inner_filter")
    in_raman_units = [bool(settings.raman_units) and "raman" not in row.applied for row in rows]
    if lacking := [
        n for n, r, on in zip(names, rows, in_raman_units, strict=True) if on and not r.blanks
    ]:
        text = f"Raman units come from a blank, and there is none for {quoted(lacking, 3)}."
        raise InputError(f"{text} Choose one, or turn this off.", "raman_units")

    @cache
    def unsaturated(blanks: tuple[Array, ...]) -> tuple[Array, ...]:
        return tuple(without_saturated(each, settings) for each in blanks)

    @cache
    def area(blanks: tuple[Array, ...]) -> float:
        found = raman_area(unsaturated(blanks), spectral, settings.raman_area)
        if not found > 0:
            band = RAMAN_BANDS[settings.raman_area]
            raise InputError(
                f'The blank "{blanks[0].name}" has no Raman peak at excitation '
                f"{RAMAN_EXCITATION:g} nm, emission {band[0]:g} to {band[-1]:g} nm. Choose a blank "
                "of water that covers these, or turn this off.",
                "raman_units",
            )
        return found

    shared = cache(Correction)
    made = []
    for row, normalised in zip(rows, in_raman_units, strict=True):
        subtracts = named_blank or (settings.sheet_blanks and "blank" not in row.applied)
        filtered = settings.inner_filter and "inner filter" not in row.applied
        made.append(
            shared(
                unsaturated(row.blanks) if subtracts else (),
                spectral,
                row.absorbance if filtered else None,
                settings.path_length,
                area(row.blanks) if normalised else 1.0,
                row.dilution if settings.dilution else 1.0,
            )
        )
    return made


def _factors(inputs: Inputs, settings: FactorSettings, axis: str) -> Array | None:
    setting = f"{axis}_correction"
    if not (name := getattr(settings, setting)):
        return None
    found = spectra_in(inputs.others[name])
    if len(found) != 1:
        raise InputError(
            f'"{name}" must have two columns: wavelengths in nm, and factors.', setting
        )
    return replace(found[0], values=np.where(found[0].values > 0, found[0].values, np.nan))
