"""Figures along the modes of the data: profiles over one, heat maps over two."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.data import Axis
from engine.data.numeric import Floats
from engine.data.samples.modes import places
from multifit_gui.plots.figure import Figure, HeatMap, Layer, Line

_MOST_TICKS = 60


def caption(axis: Axis) -> str:
    name = axis.name[:1].upper() + axis.name[1:]
    if axis.name == "variable" and axis.unit in ("nm", "µm", "μm", "um"):
        name = "Wavelength"
    unit = axis.unit if axis.values else axis.unit and "number"
    return f"{name} ({unit})" if unit else name


def ticks(axis: Axis) -> dict[float, str]:
    labels = axis.labels if len(axis.labels) <= _MOST_TICKS and not axis.values else ()
    return {float(at): label for at, label in enumerate(labels, 1)}


def profiles(
    title: str,
    axis: Axis,
    y_label: str,
    curves: Sequence[tuple[str, int, Floats]],
    more: Callable[[Floats], Sequence[Layer]] = lambda x: (),
    beneath: bool = False,
) -> Figure:
    """Each curve is a label, a series and its values. `more` gives further layers at the same x."""
    x = places(axis, len(curves[0][2]))
    order = np.argsort(x)
    dots = not axis.values and len(x) <= _MOST_TICKS
    lines = [Line(x[order], y[order], label, n, markers=dots) for label, n, y in curves]
    layers, whole = [*more(x), *lines], not axis.values
    return Figure(
        title, caption(axis), y_label, layers, x_ticks=ticks(axis), whole_x=whole, beneath=beneath
    )


def heat_map(
    title: str,
    axes: Sequence[Axis],
    values: Floats,
    label: str,
    levels: tuple[float, float] | None = None,
    diverging: bool = False,
    veil: Floats | None = None,
) -> Figure:
    """The first of the two `axes` runs across."""
    x, y = (places(axis, length) for axis, length in zip(axes, values.shape, strict=True))
    order = np.ix_(np.argsort(x), np.argsort(y))
    veil = None if veil is None else veil[order]
    layer = HeatMap(np.sort(x), np.sort(y), values[order], label, levels, diverging, veil)
    x_ticks, y_ticks = map(ticks, axes)
    (across, up), whole = map(caption, axes), not axes[0].values
    return Figure(title, across, up, [layer], x_ticks=x_ticks, y_ticks=y_ticks, whole_x=whole)


def colour_range(values: Floats, counts: Floats | None = None) -> tuple[float, float] | None:
    """The range of the cells that count, so that scatter does not use up the colours."""
    shown = np.isfinite(values)
    if counts is not None and shown.any():
        shown &= counts >= 0.5 * np.quantile(counts[shown], 0.75)
    if not shown.any() or np.ptp(values[shown]) == 0:
        return None
    return float(values[shown].min()), float(values[shown].max())
