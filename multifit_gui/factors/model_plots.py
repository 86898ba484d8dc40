"""The model itself: loadings, scores, and how it fits each sample."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from engine.data import Axis, Table
from engine.data.numeric import Floats
from engine.factors.report.plot_data import PlotData
from multifit_gui.factors.axes import caption, colour_range, heat_map, profiles, ticks
from multifit_gui.plots.figure import NEUTRAL, Figure, Line, Page, Points, Rule

_MAPS_AT_ONCE = 4
_MOST_SPELLED_OUT = 3
_MOST_MAPPED = 2_000_000  # cells


def overview(plotted: PlotData, has_fmax: bool) -> Page:
    """Loadings and loss, which is also what is watched during a fit.

    A model taken from a comparison has no descent to show, and its spectra get the whole page.
    """
    model = plotted.model
    modes = plotted.axes if len(model.loadings) == len(plotted.axes) else ()

    def figures(_: int) -> Sequence[Figure]:
        shapes = [
            profiles(_loadings_title(axis), axis, "Loading", _curves(loadings))
            for axis, loadings in zip(modes, plotted.loadings, strict=False)
        ] or [_pattern(plotted, n) for n in range(min(model.scores.shape[1], 2))]
        if has_fmax and _is_level(plotted.losses):
            return shapes
        return [
            *shapes,
            _by_sample(plotted, "Scores", "Score", model.scores),
            _loss(plotted.losses),
        ]

    return Page("Model", figures, columns=2, lead=len(modes) == 1)


def patterns(plotted: PlotData) -> Page:
    count = plotted.model.scores.shape[1]
    runs = [range(n, min(n + _MAPS_AT_ONCE, count)) for n in range(0, count, _MAPS_AT_ONCE)]
    frames = [f"From component {run[0] + 1}" for run in runs] if len(runs) > 1 else []
    return Page(
        "Components",
        lambda frame: [_pattern(plotted, n) for n in runs[frame if frames else 0]],
        columns=min(count, 2),
        frames=frames,
        start=0,
    )


def scores(plotted: PlotData, fmax: Table | None, new: Table | None) -> Page:
    """Each pair of components, after Fmax where there is such a thing."""
    values = plotted.model.scores
    pairs = list(combinations(range(min(values.shape[1], 8)), 2))
    first = []
    if fmax is not None:
        heights = np.column_stack([fmax[name] for name in fmax.names[1:]])
        first = [_by_sample(plotted, "Fmax: each component's peak intensity", "Fmax", heights)]
    elif not pairs:
        first = [_by_sample(plotted, "Scores", "Score", values)]

    def figures(frame: int) -> Sequence[Figure]:
        if frame < len(first):
            return first
        x, y = pairs[frame - len(first)]
        label = "" if new is None else "Fitted samples"
        layers = [Points(values[:, x], values[:, y], label, rows=plotted.rows, names=plotted.names)]
        if new is not None:
            across, up = (new[new.names[n + 1]] for n in (x, y))
            layers.append(Points(across, up, "New samples", 1, names=new["sample"]))
        return [Figure("Scores", _name(x), _name(y), layers)]

    frames = [f.y_label for f in first] + [f"Components {x + 1} and {y + 1}" for x, y in pairs]
    if len(frames) == 1:
        return Page("Scores", lambda _: figures(0))
    return Page("Scores", figures, frames=frames, start=0)


def samples(plotted: PlotData) -> Page:
    def figures(number: int) -> Sequence[Figure]:
        one = slice(number, number + 1)
        data, fitted = plotted.values[number], plotted.fitted(one)[0]
        inverse = plotted.inverse_errors(one)
        weights = None if inverse is None else inverse[0]
        if data.ndim == 1:
            return _spectrum(plotted.names[number], plotted.axes[0], data, fitted, weights)
        levels = colour_range(data, weights)
        return _maps(f"Data: {plotted.names[number]}", plotted.axes, data, fitted, weights, levels)

    columns = plotted.values.ndim - 1
    return Page("Samples", figures, columns=columns, frames=plotted.names, start=0)


def whole_matrix(plotted: PlotData) -> Page:
    def figures(_: int) -> Sequence[Figure]:
        some = slice(None, None, 1 + plotted.values.size // _MOST_MAPPED)
        numbers = tuple(np.arange(1.0, len(plotted.values) + 1)[some].tolist())
        axes = (plotted.axes[0], Axis("sample", numbers))
        data, inverse = plotted.values[some].T, plotted.inverse_errors(some)
        weights = None if inverse is None else inverse.T
        return _maps("Data", axes, data, plotted.fitted(some).T, weights, colour_range(data))

    return Page("Heat maps", figures, columns=2)


def _maps(
    title: str,
    axes: Sequence[Axis],
    data: Floats,
    fitted: Floats,
    weights: Floats | None,
    levels: tuple[float, float] | None,
) -> list[Figure]:
    figures = [
        heat_map(title, axes, data, "Value", levels),
        heat_map("Model", axes, fitted, "Value", levels),
        heat_map("Residuals", axes, data - fitted, "Data − model", diverging=True),
    ]
    if weights is not None:
        weighted = (data - fitted) * weights
        figures.append(
            heat_map("Weighted residuals", axes, weighted, "Residual / SD", diverging=True)
        )
    return figures


def _spectrum(
    name: str, axis: Axis, data: Floats, fitted: Floats, weights: Floats | None
) -> list[Figure]:
    def measured(x: Floats) -> list[Points]:
        dots = Points(x, data, "Data")
        if weights is None:
            return [dots]
        errors = 1 / np.where(weights > 0, weights, np.nan)
        return [replace(dots, label="Data ± 1 SD", y_bars=(data - errors, data + errors))]

    residuals = (data - fitted) * (1 if weights is None else weights)
    y_label = "Residual" if weights is None else "Residual / SD"
    return [
        profiles(name, axis, "Value", [("Model", 1, fitted)], measured),
        profiles("", axis, y_label, [("", 0, residuals)], lambda _: [Rule(y=0)], beneath=True),
    ]


def _name(component: int) -> str:
    return f"Component {component + 1}"


def _curves(matrix: Floats) -> list[tuple[str, int, Floats]]:
    """Of many components only the first is spelled out, or the legend would crowd the plot."""
    few = matrix.shape[1] <= _MOST_SPELLED_OUT
    return [(_name(n) if few or not n else str(n + 1), n, y) for n, y in enumerate(matrix.T)]


def _loadings_title(axis: Axis) -> str:
    if axis.name in ("emission", "excitation"):
        return f"{axis.name.capitalize()} spectra"
    return "Loadings" if axis.name == "variable" else f"Loadings: {axis.name}"


def _pattern(plotted: PlotData, component: int) -> Figure:
    pattern = plotted.pattern(component)
    signed = bool(pattern.min() < -0.2 * pattern.max())
    return heat_map(_name(component), plotted.axes, pattern, "Loading", diverging=signed)


def _by_sample(plotted: PlotData, title: str, y_label: str, values: Floats) -> Figure:
    axis = Axis("sample", labels=plotted.names)
    x = np.arange(1.0, len(values) + 1)
    names = () if ticks(axis) else plotted.names  # the axis says them already
    layers = [Points(x, y, label, n, plotted.rows, names) for label, n, y in _curves(values)]
    return Figure(title, caption(axis), y_label, layers, x_ticks=ticks(axis), whole_x=True)


def _is_level(losses: Floats) -> bool:
    return bool(np.ptp(losses) < 1e-4 * losses[0])


def _loss(losses: Floats) -> Figure:
    line = Line(np.arange(len(losses), dtype=float), losses, series=NEUTRAL)
    wide = bool(losses.max() > 5 * losses.min() > 0)
    # A fit that began at its minimum must not show its rounding errors magnified.
    level = (0.0, 1.2 * losses[0]) if _is_level(losses) else None
    return Figure(
        "Loss", "Iteration", "Sum of squares", [line], log_y=wide, y_range=level, whole_x=True
    )
