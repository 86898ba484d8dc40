"""What is shown while the settings are chosen: the samples as they will be fitted."""

from collections.abc import Sequence

import numpy as np

from engine.data import Axis
from engine.data.numeric import Floats
from engine.errors import InputError
from engine.factors.report.preview import Preview
from engine.factors.settings import FactorSettings
from engine.factors.setup.problem import scatter_of
from engine.method import Inputs
from multifit_gui.factors.axes import colour_range, heat_map, profiles
from multifit_gui.plots.figure import NEUTRAL, Figure, Page

_MOST_SPECTRA = 30


def setup(inputs: Inputs, settings: FactorSettings) -> list[Page]:
    try:
        preview = Preview(inputs, settings)
        if not preview.names:
            return []
        first = preview.sample(0)
    except InputError:  # the panel says what is wrong
        return []

    def figures(number: int, compared: bool) -> Sequence[Figure]:
        try:
            before, values, axes = preview.sample(number)
            if values.ndim == 1:
                return [_among_others(preview, number, values, axes[0])]
        except InputError as error:
            return [Figure(str(error), "", "", [])]
        name = preview.names[number]
        if compared:
            return _before_and_after(name, before, values, axes, settings)
        if settings.scatter and all(axis.values for axis in axes):
            return _under_veil(name, values, axes, settings)
        return [heat_map(name, axes, values, "Value")]

    title = "Scatter weights" if settings.scatter else "Samples to fit"
    pages = [Page(title, lambda n: figures(n, False), frames=preview.names, start=0)]
    if preview.corrects and first.after.ndim == 2 and all(axis.values for axis in first.axes):
        pages.insert(
            0, Page("Corrections", lambda n: figures(n, True), 2, frames=preview.names, start=0)
        )
    return pages


def _before_and_after(
    name: str, before: Floats, after: Floats, axes: tuple[Axis, ...], settings: FactorSettings
) -> list[Figure]:
    """The matrices, and beneath each the emission scan through the corrected one's peak."""
    weights = 1 / scatter_of(axes, settings)
    at = int(np.nan_to_num(np.where(weights > 0.8, after, 0)).sum(axis=0).argmax())
    scan = f"At excitation {axes[1].values[at]:g} nm"
    units = "Intensity", "Intensity (RU)" if settings.raman_units else "Intensity"
    both = list(zip((f"{name}, as measured", "Corrected"), (before, after), units, strict=True))
    clear = np.where(weights[:, at] > 0.5, 1.0, np.nan)
    return [
        *(heat_map(t, axes, v, unit, colour_range(v, weights)) for t, v, unit in both),
        *(profiles(scan, axes[0], unit, [("", 0, v[:, at] * clear)]) for _, v, unit in both),
    ]


def _among_others(preview: Preview, number: int, values: Floats, axis: Axis) -> Figure:
    some = range(0, len(preview.names), 1 + len(preview.names) // _MOST_SPECTRA)
    others = [preview.sample(each) for each in some if each != number]
    alike = [y for _, y, axes in others if axes == (axis,) and y.shape == values.shape]
    curves = [*(("Other samples", NEUTRAL, y) for y in alike), (preview.names[number], 0, values)]
    return profiles("Samples to fit", axis, "Value", curves)


def _under_veil(
    name: str, values: Floats, axes: tuple[Axis, ...], settings: FactorSettings
) -> list[Figure]:
    weights = 1 / scatter_of(axes, settings)
    title = f"{name}: grey cells count for less in the fit"
    levels = colour_range(values, weights)
    middle = len(axes[1].values) // 2
    cut = [(f"At excitation {axes[1].values[middle]:g} nm", 0, np.array(weights[:, middle]))]
    return [
        heat_map(title, axes, values, "Intensity", levels, veil=1 - weights),
        profiles("", axes[0], "Weight", cut, beneath=True),
    ]
