"""What the Data tab draws of an array."""

import numpy as np

from engine.data import Array, Axis
from engine.data.samples.blanks import clear_readings
from engine.data.samples.modes import places
from multifit_gui.plots.figure import Figure, HeatMap, Line

_MOST_WORDS = 30  # labels along an axis; more would overlap
_BRIGHTEST = 0.98  # scatter is far brighter than the rest, and would leave it all one colour


def sample_figures(array: Array, sample: int, clipped: bool) -> list[Figure]:
    """A sample's heat map; for a matrix, the heat map of all samples over this one's spectrum."""
    name = array.axes[0].text(sample) if array.axes[0].labels else f"Sample {sample + 1}"
    title = f"{name} (excluded)" if sample in array.excluded else name
    is_matrix = array.values.ndim == 2
    values = array.values.T if is_matrix else array.values[sample]
    across, up = array.axes[1], array.axes[0 if is_matrix else 2]
    x, y = places(across, values.shape[0]), places(up, values.shape[1])
    by_x, by_y = np.argsort(x), np.argsort(y)
    values = values[by_x][:, by_y]
    known = values[np.isfinite(values)] if is_matrix else clear_readings(array, sample)
    levels = None
    if clipped and known.size:
        low, high = np.quantile(known, [1 - _BRIGHTEST, _BRIGHTEST]).tolist()
        levels = (low, high) if low < high else None
    veil = None
    if is_matrix and array.excluded:
        veil = np.broadcast_to(0.8 * ~array.included[by_y], values.shape)
    quantity = "Intensity" if array.is_eem else "Value"
    heat_map = Figure(
        "All samples" if is_matrix else title,
        _caption(across),
        _caption(up),
        [HeatMap(x[by_x], y[by_y], values, quantity, levels, veil=veil)],
        x_ticks=_words(across),
        y_ticks=_words(up),
    )
    if not is_matrix:
        return [heat_map]
    spectrum = Line(x[by_x], array.values[sample, by_x], markers=not across.values and len(x) < 60)
    return [heat_map, Figure(title, _caption(across), "Value", [spectrum], x_ticks=_words(across))]


def _caption(axis: Axis) -> str:
    name = axis.name[:1].upper() + axis.name[1:]
    if not axis.values:
        return name if _words(axis) else f"{name} (number)"
    return f"{name} ({axis.unit})" if axis.unit else name


def _words(axis: Axis) -> dict[float, str]:
    few = not axis.values and len(axis.labels) <= _MOST_WORDS
    return dict(enumerate(axis.labels, 1)) if few else {}
