"""What would stop a fit, found before it starts."""

from collections.abc import Iterator

from engine.data import Array, DataSet, Table
from engine.errors import InputError
from engine.factors.settings import FactorSettings
from engine.factors.setup.layout import as_array
from engine.factors.setup.measurements import without_extras
from engine.factors.setup.problem import prepare, prepare_samples
from engine.factors.setup.samples import on_one_grid
from engine.method import Inputs

_QUICK_CELLS = 1_000_000  # with more, faults in the numbers themselves wait for the fit
_WANTED = {
    "sigma": "the data set of standard deviations",
    "noise": "the data set of noise recordings",
    "covariance": "the covariance matrix",
}
_OF_EEMS = (
    *("scatter", "skip_below_excitation", "emission", "excitation", "unimodal", "indices"),
    *("inner_filter", "raman_units", "emission_correction", "excitation_correction"),
)


def check(inputs: Inputs, settings: FactorSettings) -> list[InputError]:
    inputs = without_extras(inputs, settings)
    if empty := [each.name for each in inputs.data if not _cells(each)]:
        return [InputError(f'"{empty[0]}" is empty. Leave it out.', "data")]
    arrays, _ = on_one_grid([as_array(each, settings) for each in inputs.data], settings)
    problems = [*_of_the_model(arrays, settings), *_of_the_errors(settings)]
    named = [inputs.others.get(getattr(settings, name)) for name in (*_WANTED, "new_samples")]
    if not problems and sum(map(_cells, [*inputs.data, *named])) <= _QUICK_CELLS:
        (prepare_samples if settings.model == "none" else prepare)(inputs, settings)
    return problems


def _cells(data: DataSet | None) -> int:
    if isinstance(data, Table):
        return len(data) * len(data.columns)
    return data.values.size if isinstance(data, Array) else 0


def _of_the_model(arrays: list[Array], settings: FactorSettings) -> Iterator[InputError]:
    first = arrays[0]
    if odd := [each for each in arrays if each.values.ndim != first.values.ndim]:
        flat, cube = sorted([first, odd[0]], key=lambda each: each.values.ndim)
        text = f'"{flat.name}" is a table, but "{cube.name}" holds a matrix for each sample.'
        yield InputError(f"{text} Leave one of them out.", "data")
        return
    if settings.model == "parafac" and first.values.ndim == 2:
        text = f'PARAFAC needs a matrix for each sample, but "{first.name}" has a row for each.'
        yield InputError(f"{text} Choose PCA.", "model")
    if settings.model == "pca" and settings.nonnegative:
        text = "Only PARAFAC can be kept from negative values. Turn this off for PCA."
        yield InputError(text, "nonnegative")
    if settings.variable_range and not (first.values.ndim == 2 and first.axes[1].values):
        text = f'"{first.name}" has no single axis of positions to crop. Leave the range empty.'
        yield InputError(text, "variable_range")
    if settings.blank and settings.blank_sample:
        yield InputError("There are two blanks, a data set and a sample. Choose one.", "blank")
    if settings.model == "none" and not first.is_eem:
        yield InputError(
            f'Indices need excitation-emission matrices, which "{first.name}" is not.', "model"
        )
    elif not first.is_eem:
        for name in _OF_EEMS:
            if getattr(settings, name):
                text = f'This is for excitation-emission matrices, which "{first.name}" is not.'
                if first.values.ndim == 3:
                    text += " Give both its emission and its excitation wavelengths to make it so."
                yield InputError(text, name)
        return
    for mode, name in enumerate(("emission", "excitation"), 1):
        if lacking := [each for each in arrays if not each.axes[mode].values]:
            yield InputError(
                f'"{lacking[0].name}" does not say at which {name} wavelengths its '
                f"{lacking[0].values.shape[mode]:,} scans were made. Give the first and the last.",
                name,
            )


def _of_the_errors(settings: FactorSettings) -> Iterator[InputError]:
    if settings.errors is None:
        yield InputError("Several sources of errors were given. Choose one.", "errors")
    elif settings.errors in _WANTED and not getattr(settings, settings.errors):
        yield InputError(f"Choose {_WANTED[settings.errors]}.", settings.errors)
    if settings.scatter and settings.errors in ("noise", "covariance"):
        text = "Scatter weights cannot be combined with correlated errors. Turn one off."
        yield InputError(text, "scatter")
