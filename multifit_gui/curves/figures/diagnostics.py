"""The figures that judge a fit: its residuals, and the correlations of its parameters."""

import numpy as np

from engine.data import Table
from multifit_gui.curves.figures.traces import Traces
from multifit_gui.plots.figure import Band, Figure, HeatMap, Layer, Line, Page, Points, Rule


def residual_figures(traces: Traces) -> list[Figure]:
    arrays = traces.arrays
    weights = np.abs(arrays["root_weights"])
    weighted = arrays.get("residuals", (arrays["y"] - arrays["fitted"]) * weights)
    label = "Residual" if (weights == 1).all() else "Weighted residual"
    columns = [*arrays["x"][:3], arrays["fitted"]]
    captions = [*traces.result.labels["x"][:3], f"Fitted {traces.y_label}"]
    if traces.has_curves:
        columns[0], captions[0] = traces.x, traces.x_label
    figures = []
    for at, (x, caption) in enumerate(zip(columns, captions, strict=True)):
        layers: list[Layer] = [Points(x, weighted, rows=arrays["rows"])]
        if len(traces.groups) == 1:
            layers = [
                traces.points(trace, x, weighted, False, "" if at else name)
                for trace, name in enumerate(traces.names)
            ]
        figures.append(Figure("", caption, label, [Rule(y=0), *layers], traces.log_x and not at))
    finite = weighted[np.isfinite(weighted)]
    counts, edges = np.histogram(finite, bins=min(5 + int(len(finite) ** 0.4), 60))
    steps = (np.repeat(edges, 2), np.pad(np.repeat(counts, 2), 1).astype(float))
    histogram: list[Layer] = [Band(steps[0], 0 * steps[1], steps[1]), Line(*steps)]
    return [*figures, Figure("", label, "Points", histogram)]


def correlation_page(table: Table) -> Page:
    """The table has a square of parameters for each set, one beneath the other."""
    count = len(table.columns) - 2
    names, sets = table["name"][:count], table["data_set"][::count]
    squares = np.array([table[name] for name in table.names[2:]]).T.reshape(-1, count, count)
    places = np.arange(count, dtype=float)

    def figures(at: int) -> list[Figure]:
        cells = HeatMap(places, places, squares[at, :, ::-1], "Correlation", (-1, 1), True)
        title = "Near +1 or −1, the data can hardly tell two parameters apart"
        across, down = (dict(zip(places.tolist(), n, strict=True)) for n in (names, names[::-1]))
        return [Figure(title, "Parameter", "Parameter", [cells], x_ticks=across, y_ticks=down)]

    return Page("Correlations", figures, frames=sets if len(sets) > 1 else (), start=0)
