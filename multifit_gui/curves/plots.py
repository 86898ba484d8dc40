"""The figures of a curve fit: points and curves with residuals beneath, bands, and a replay."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.curves.opening import opening
from engine.curves.settings import CurveSettings
from engine.data import Table
from engine.data.numeric import Floats
from engine.method import Inputs
from engine.result import Result
from multifit_gui.plots.figure import Band, Figure, Layer, Line, Page, Points, Rule

_AT_ONCE = 8  # as many as there are colours


def setup(inputs: Inputs, settings: CurveSettings) -> list[Page]:
    figures = start_figures(inputs, settings)
    return [Page("Start curve", lambda _: figures)] if figures else []


def start_figures(inputs: Inputs, settings: CurveSettings) -> list[Figure]:
    first = opening(inputs, settings) if inputs.of_type(Table) else None
    if first is None:
        return []
    plots = _Plots(first.drawn, dashed=True)
    title = f"{plots.title}, before fitting" if first.starts else "The data"
    return [replace(plots.fit(plots.groups[0])[0], title=title)]


def pages(result: Result) -> list[Page]:
    plots, arrays = _Plots(result, dashed=not result.converged), result.arrays
    groups, names = plots.groups, result.labels["traces"]
    spans = [f"{names[group[0]]} to {names[group[-1]]}" for group in groups]
    found = [
        Page("Fit", lambda at: plots.fit(groups[at]), frames=spans[len(spans) == 1 :], start=0)
    ]
    if "bands" in arrays and result.converged:
        frames = names if len(names) > 1 else ()
        found.append(Page("Bands", plots.bands, frames=frames, start=0))
    if result.tables:
        found.append(Page("Residuals", lambda _: plots.residuals(), columns=2, lead=True))
    if len(arrays.get("replay", ())) > 2:
        steps = [f"Iteration {n}" if n else "Start" for n in arrays["replay_iterations"]]
        found.append(Page("Convergence", plots.replay, frames=steps))
    return found


class _Plots:
    """A trace is the points of one curve: a set, or its part at one level of further x columns."""

    def __init__(self, result: Result, dashed: bool) -> None:
        self.result, self.arrays, self.dashed = result, result.arrays, dashed
        self.names, self.y_label = result.labels["traces"], result.labels["y"][0]
        every = range(len(self.names))
        self.groups = [every[at : at + _AT_ONCE] for at in every[::_AT_ONCE]]
        self.has_curves = "curves" in self.arrays
        self.log_x = self.has_curves and "x" in result.labels["log_axes"]
        self.x = self.arrays["x"][0] if self.has_curves else self.arrays["fitted"]
        self.x_label = result.labels["x"][0] if self.has_curves else f"Fitted {self.y_label}"
        self.zero: float | None = None
        if self.log_x and not self.x.all():
            # A log axis has no place for a dose of 0, so it is drawn a decade below the least.
            self.zero = float(self.x[self.x > 0].min()) / 10
            self.x_label += f" (0 is drawn at {self.zero:.2g})"
            self.x = np.where(self.x == 0, self.zero, self.x)
        self.title = result.labels["title"][0]
        if result.tables and not result.converged:
            self.title += ": not converged"

    def rows(self, trace: int) -> slice:
        return slice(*self.arrays["edges"][trace : trace + 2])

    def points(self, trace: int, x: Floats, y: Floats, bars: bool, label: str = "") -> Points:
        rows = self.rows(trace)
        ends = None
        if bars and "bars" in self.arrays:
            ends = (y[rows] - self.arrays["bars"][rows], y[rows] + self.arrays["bars"][rows])
        return Points(x[rows], y[rows], label, trace, self.arrays["rows"][rows], y_bars=ends)

    def data(self, trace: int) -> Points:
        return self.points(trace, self.x, self.arrays["y"], True, self.names[trace])

    def line(self, trace: int, curves: Floats) -> Line:
        x = self.arrays["grid"][trace]
        return Line(x, curves[trace], self.names[trace], trace, self.dashed)

    def figure(self, title: str, layers: Sequence[Layer], traces: Sequence[int]) -> Figure:
        figure = Figure(title, self.x_label, self.y_label, layers, log_x=self.log_x)
        # A curve that shoots off, as near a pole or from poor start values, must not hide the data.
        y = self.arrays["y"][self.rows(traces[0]).start : self.rows(traces[-1]).stop]
        low, high = float(y.min()), float(y.max())
        reach = high - low
        lines = [layer.y for layer in layers if isinstance(layer, Line)]
        if reach and any(((y < low - reach) | (y > high + reach)).any() for y in lines):
            return replace(figure, y_range=(low - reach / 2, high + reach / 2))
        return figure

    def fit(self, traces: Sequence[int]) -> list[Figure]:
        layers: list[Layer] = [self.data(trace) for trace in traces]
        if self.has_curves:
            layers += [self.line(trace, self.arrays["curves"]) for trace in traces]
        else:
            layers.append(Rule())
        return [self.figure(self.title, layers, traces), self.beneath(traces)]

    def beneath(self, traces: Sequence[int]) -> Figure:
        residuals = self.arrays["y"] - self.arrays["fitted"]
        layers = [Rule(y=0), *(self.points(trace, self.x, residuals, True) for trace in traces)]
        return Figure("", self.x_label, "Residual", layers, log_x=self.log_x, beneath=True)

    def bands(self, trace: int) -> list[Figure]:
        x = self.arrays["grid"][trace]
        low, high, lowest, highest = self.arrays["bands"][:, trace]
        prediction = "95% prediction band"
        layers: list[Layer] = [
            Band(x, low, high, "95% confidence band", trace),
            Line(x, lowest, prediction, trace, dashed=True),
            Line(x, highest, prediction, trace, dashed=True),
            self.data(trace),
            self.line(trace, self.arrays["curves"]),
        ]
        return [
            self.figure(self.names[trace] or self.title, layers, [trace]),
            self.beneath([trace]),
        ]

    def residuals(self) -> list[Figure]:
        weights = np.abs(self.arrays["root_weights"])
        weighted = (self.arrays["y"] - self.arrays["fitted"]) * weights
        label = "Residual" if (weights == 1).all() else "Weighted residual"
        columns = [*self.arrays["x"][:3], self.arrays["fitted"]]
        captions = [*self.result.labels["x"][:3], f"Fitted {self.y_label}"]
        if self.has_curves:
            columns[0], captions[0] = self.x, self.x_label
        figures = []
        for at, (x, caption) in enumerate(zip(columns, captions, strict=True)):
            layers: list[Layer] = [Points(x, weighted, rows=self.arrays["rows"])]
            if len(self.groups) == 1:
                layers = [
                    self.points(trace, x, weighted, False, "" if at else name)
                    for trace, name in enumerate(self.names)
                ]
            figures.append(Figure("", caption, label, [Rule(y=0), *layers], self.log_x and not at))
        counts, edges = np.histogram(weighted, bins=min(5 + int(len(weighted) ** 0.4), 60))
        steps = (np.repeat(edges, 2), np.pad(np.repeat(counts, 2), 1).astype(float))
        histogram = [Band(steps[0], 0 * steps[1], steps[1]), Line(*steps)]
        return [*figures, Figure("", label, "Points", histogram)]

    def replay(self, frame: int) -> list[Figure]:
        curves = self.arrays["replay"][frame]
        traces = range(len(curves))
        layers = [*map(self.data, traces), *(self.line(trace, curves) for trace in traces)]
        return [self.figure(self.title, layers, traces)]
