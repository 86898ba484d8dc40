"""The settings that a new analysis starts with in the window and with --auto."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.data import Array
from engine.data.samples.blanks import fluorescence, is_weak
from engine.data.samples.file_names import is_blank
from engine.data.samples.grids import grid_groups, stack_arrays
from engine.data.samples.modes import take_samples
from engine.data.samples.sheet import measurements
from engine.data.samples.spectra import absorbance_in, corrected_axis, spectra_of
from engine.errors import InputError
from engine.factors.settings import FactorSettings
from engine.factors.setup.corrections.correction import mean_blank
from engine.factors.setup.guess import concentrations_table
from engine.factors.setup.layout import as_array, cropped, joined_names, sample_names
from engine.factors.setup.survey.ranges import useful_ranges
from engine.factors.setup.survey.ridges import fitted_ridges
from engine.method import Inputs

_SURVEYED = 12  # samples, at most
_DOMINANT = 20  # times the usual sample's fluorescence, at which a few would rule the fit


def suggest(inputs: Inputs, given: FactorSettings) -> dict[str, Any]:
    """Known concentrations; and for EEMs, the corrections at hand and a validated PARAFAC."""
    settings: dict[str, Any] = {}
    if known := concentrations_table(inputs.data, list(inputs.others.values())):
        settings["concentrations"] = known
    arrays = inputs.of_type(Array)
    if not arrays or not all(each.is_eem for each in arrays):
        # Samples hold more substances than are known, as a rule.
        if known and given.model != "pca" and {each.values.ndim for each in arrays} == {3}:
            settings["components"] = "auto"
        return settings
    served = {blank.name for each in arrays for blank in measurements(each.sheet)}
    arrays = tuple(each for each in arrays if each.name not in served) or arrays
    if not (given.blank or given.blank_sample):
        settings |= _blank(arrays)
    blank = given.blank or settings.get("blank", "")
    arrays = tuple(each for each in arrays if each.name != blank) or arrays
    if given.errors not in ("noise", "covariance") and not (given.noise or given.covariance):
        settings |= _corrections(arrays, inputs) | {"scatter": True, "zero_below": True}
        chosen = {**inputs.others, **{d.name: d for d in inputs.data}}.get(blank)
        blanks = (chosen,) if isinstance(chosen, Array) and chosen.is_eem else ()
        alike = grid_groups(arrays)[0]
        some = alike[:: 1 + len(alike) // _SURVEYED] if len(alike[0]) == 1 else alike[:1]
        settings |= _surveyed(stack_arrays(some, ""), blanks, given)
    settings["indices"] = True
    if len(grid_groups(arrays)) > 1:
        settings["interpolate"] = True
    count = sum(len(each) - len(each.excluded) for each in arrays)
    if count > 1 and given.model in (None, "parafac"):
        settings |= {"model": "parafac", "components": "auto"}
        settings |= {"nonnegative": True, "split_half": True}
        if settings.get("scatter") and given.errors in (None, "equal") and not given.sigma:
            used = ((a, row) for a in arrays for row in range(len(a)) if a.included[row])
            rises = [fluorescence(*each)[1] for each in used]
            if max(rises) > _DOMINANT * np.median(rises):
                settings["normalise"] = "sd"
    return settings


def _blank(arrays: Sequence[Array]) -> dict[str, Any]:
    """Those of the sample sheet; or else the one data set or sample that is named so, and weak."""
    if any(row.blanks for each in arrays for row in each.sheet):
        return {"sheet_blanks": True}
    every = [
        (each, row, each.name if len(each) == 1 else name)
        for each in arrays
        for row, name in enumerate(sample_names(each))
    ]
    named = [place for place in every if is_blank(place[2])]
    others = [place for place in every if place not in named] if len(named) == 1 else []
    usual = [fluorescence(each, row) for each, row, _ in others[:: 1 + len(others) // 20]]
    if not usual or all("blank" in each.row(row).applied for each, row, _ in others):
        return {}
    array, row, name = named[0]
    if not is_weak(fluorescence(array, row), usual):
        return {}
    return {"blank" if len(array) == 1 else "blank_sample": name}


def _corrections(arrays: Sequence[Array], inputs: Inputs) -> dict[str, Any]:
    settings: dict[str, Any] = {"dilution": True}
    for axis in ("emission", "excitation"):
        found = [name for name, each in inputs.others.items() if corrected_axis(each) == axis]
        if len(found) == 1:
            settings[f"{axis}_correction"] = found[0]
    if any(row.absorbance for each in arrays for row in each.sheet):
        return settings | {"inner_filter": True}
    names = joined_names(arrays)
    for name, each in inputs.others.items():
        if 2 * sum(map(bool, spectra_of(names, absorbance_in(each)))) > len(names):
            return settings | {"inner_filter": True, "absorbance": name}
    return settings


def _surveyed(array: Array, blanks: tuple[Array, ...], given: FactorSettings) -> dict[str, Any]:
    """The ranges and ridges that suit a few of the samples, less their blanks."""
    try:
        rows = np.flatnonzero(array.included).tolist()
        few = take_samples(array, rows[:: 1 + len(rows) // _SURVEYED], array.name)
        few = cropped(as_array(few, given), given)
    except InputError:  # `check` says what is wrong
        return {}
    em, ex = (np.array(axis.values) for axis in few.axes[1:])
    if not (len(few) and len(em) and len(ex)):
        return {}
    values = np.where(np.isfinite(few.values), few.values, np.nan)
    for at, row in enumerate(map(few.row, range(len(few)))):
        own = blanks or (row.blanks if "blank" not in row.applied else ())
        if own and all(axis.values for each in own for axis in each.axes[1:]):
            values[at] -= mean_blank(own, few.axes[1:])
    settings: dict[str, Any] = {}
    kept = list(useful_ranges(values, em, ex))
    for mode, (name, nm) in enumerate({"emission": em, "excitation": ex}.items()):
        if getattr(given, name):
            kept[mode] = np.ones(len(nm), dtype=bool)
        elif not kept[mode].all():
            settings[name] = float(np.floor(nm[kept[mode]][0])), float(np.ceil(nm[kept[mode]][-1]))
    return settings | fitted_ridges(values[:, kept[0]][..., kept[1]], em[kept[0]], ex[kept[1]])
