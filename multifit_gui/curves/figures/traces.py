"""The figures of points and curves: with residuals beneath, with bands, and with unknowns."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from engine.data import Table
from engine.data.numeric import Flags, Floats
from engine.result import Result
from multifit_gui.plots.figure import NEUTRAL, Band, Figure, Layer, Line, Points, Rule

_AT_ONCE = 8  # as many as there are colours
_DENSE = 200
_GALLERY_CURVE = 5  # a colour that stands out from the first
_CONFIDENCE, _PREDICTION = "95% confidence band", "95% prediction band"
# The x of half the effect, and its table. A model with a parameter logEC50 has log doses as x.
_HALF_WAY = (
    *(("logEC50", "estimates"), ("EC50", "estimates"), ("EC50", "derived")),
    *(("LD50", "estimates"), ("LD50", "derived")),
)
Extras = dict[str, Callable[[], Sequence[Layer]]]


class Traces:
    """A trace is the points of one curve: a set, or its part at one level of further x columns."""

    def __init__(self, result: Result) -> None:
        self.result, self.arrays = result, result.arrays
        self.names, self.y_label = result.labels["traces"], result.labels["y"][0]
        every = range(len(self.names))
        self.groups = [every[at : at + _AT_ONCE] for at in every[::_AT_ONCE]]
        self.has_curves = "curves" in self.arrays
        self.log_x = self.has_curves and "x" in result.labels["log_axes"]
        self.x = self.arrays["x"][0] if self.has_curves else self.arrays["fitted"]
        self.x_label = result.labels["x"][0] if self.has_curves else f"Fitted {self.y_label}"
        self.title = result.labels["title"][0]
        if result.tables and not result.converged:
            self.title += ": not converged"

    def points(self, trace: int, x: Floats, y: Floats, bars: bool, label: str = "") -> Points:
        rows = self._rows(trace)

        def ends(values: Floats, name: str) -> tuple[Floats, Floats] | None:
            if not bars or name not in self.arrays:
                return None
            return values[rows] - self.arrays[name][rows], values[rows] + self.arrays[name][rows]

        across, up = ends(x, "x_bars") if self.has_curves else None, ends(y, "bars")
        along = self.has_curves and x is self.x
        # A spectrum or a long run, with no replicates to tell apart.
        dense = along and len(x[rows]) > _DENSE and bool(np.all(np.diff(x[rows]) > 0))
        return Points(
            *(x[rows], y[rows], label, trace, self.arrays["rows"][rows], (), across, up),
            measured=along and y is self.arrays["y"],
            joined=dense,
        )

    def fit(self, traces: Sequence[int]) -> list[Figure]:
        layers = (
            self._with_curves(traces) if self.has_curves else [*map(self._data, traces), Rule()]
        )
        figure = self._figure(self.title, [*layers, *self._excluded(traces)], traces)
        return [replace(figure, extras=self._extras(traces)), self._beneath(traces)]

    def alone(self, trace: int) -> Figure:
        """For a gallery, where all sets look alike."""
        points = replace(self.points(trace, self.x, self.arrays["y"], False), series=0)
        line = replace(self._line(trace), label="", series=_GALLERY_CURVE)
        return self._figure(self.names[trace], [points, line], [trace])

    def bands(self, traces: Sequence[int]) -> list[Figure]:
        alone = len(traces) == 1
        layers = [*self._confidence(traces), *(self._prediction(traces) if alone else ())]
        title = self.title if alone else f"{self.title}, with 95% confidence bands"
        figure = self._figure(title, [*layers, *self._with_curves(traces)], traces)
        return [replace(figure, extras=self._markers(traces)), self._beneath(traces)]

    def unknowns(self, table: Table, name: str) -> list[Figure]:
        """One standard curve, and each x read off it with its interval."""
        trace, own = self.names.index(name), np.array(table["data_set"]) == name
        x, y, low, high = (table[each][own] for each in ("value", "y", "ci_low", "ci_high"))
        # An interval with no end, or none that a log axis has room for, runs to the edge.
        every = np.append(self.x, x)
        least = every[every > 0].min() if self.log_x else -np.inf
        low = np.where(np.isnan(low), np.minimum(x, self.x.min()), np.maximum(low, least))
        high = np.where(np.isnan(high), np.maximum(x, self.x.max()), high)
        label = "Unknowns, with 95% intervals"
        found = Points(x, y, label, trace + 1, x_bars=(low, high))
        return [self._figure(self.title, [*self._with_curves([trace]), found], [trace])]

    def replay(self, frame: int) -> list[Figure]:
        curves = self.arrays["replay"][frame]
        traces = range(len(curves))
        layers: list[Layer] = [*map(self._data, traces)]
        layers += [self._line(trace, curves) for trace in traces]
        figure = self._figure(self.title, layers, traces)
        if "replay_rss" not in self.arrays:
            return [figure]
        steps, rss = self.arrays["replay_iterations"].astype(float), self.arrays["replay_rss"]
        path: list[Layer] = [Line(steps, rss, series=NEUTRAL, markers=True), Rule(x=steps[frame])]
        return [figure, Figure("", "Iteration", "χ²", path, log_y=True, whole_x=True)]

    def _extras(self, traces: Sequence[int]) -> Extras:
        if "bands" not in self.arrays or not self.result.converged:
            return {}
        return {
            _CONFIDENCE: partial(self._confidence, traces),
            _PREDICTION: partial(self._prediction, traces),
            **self._markers(traces),
        }

    def _confidence(self, traces: Sequence[int]) -> list[Layer]:
        grid, bands, label = (
            self.arrays["grid"],
            self.arrays["bands"],
            _CONFIDENCE * (len(traces) == 1),
        )
        return [Band(grid[at], bands[0, at], bands[1, at], label, at) for at in traces]

    def _prediction(self, traces: Sequence[int]) -> list[Layer]:
        grid, bands, label = (
            self.arrays["grid"],
            self.arrays["bands"],
            _PREDICTION * (len(traces) == 1),
        )
        return [Line(grid[at], y, label, at, True) for at in traces for y in bands[2:, at]]

    def _markers(self, traces: Sequence[int]) -> Extras:
        """A line down from each curve at the dose of half the effect, where the data reach it."""
        tables = {each.table.name: each for each in self.result.tables}
        held = {
            (name, key)
            for key in ("estimates", "derived")
            if key in tables
            for name in set(tables[key].table["name"])
        }
        name, key = next((each for each in _HALF_WAY if each in held), ("", ""))
        if not name or len(self.arrays["x"]) > 1:  # a further x column would shift it
            return {}
        listing = tables[key]

        def layers() -> list[Layer]:
            rows = zip(
                *(listing.table[each] for each in ("name", "data_set", "value")), strict=True
            )
            doses = {data_set: value for own, data_set, value in rows if own == name}
            rules: list[Layer] = []
            for at in traces:
                x, y = self.arrays["grid"][at], self.arrays["curves"][at]
                if x[0] < (dose := doses.get(self.names[at], doses.get("", np.nan))) < x[-1]:
                    rules.append(Rule(dose, float(np.interp(dose, x, y)), series=at))
            return rules

        return {f"{listing.heading(name)[-4:]} marker": layers}

    def _rows(self, trace: int) -> slice:
        return slice(*self.arrays["edges"][trace : trace + 2])

    def _data(self, trace: int) -> Points:
        return self.points(trace, self.x, self.arrays["y"], True, self.names[trace])

    def _line(self, trace: int, curves: Floats | None = None) -> Line:
        x, y = (
            self.arrays["grid"][trace],
            (self.arrays["curves"] if curves is None else curves)[trace],
        )
        # A dense cloud would hide a curve of its own colour.
        dense = len(self.names) == 1 and len(self.x) > _DENSE
        label = "Fit" if dense and self.names[0] else self.names[trace]
        return Line(x, y, label, trace + dense, dashed=not self.result.converged)

    def _with_curves(self, traces: Sequence[int]) -> list[Layer]:
        return [*map(self._data, traces), *map(self._line, traces)]

    def _excluded(self, traces: Sequence[int]) -> list[Points]:
        """Those near the rest: a wild value is often why a row was excluded."""
        if "excluded" not in self.arrays:
            return []
        (x, y), (rows, owners) = self.arrays["excluded"], self.arrays["excluded_rows"]
        shown = np.isin(owners, traces) & _near(x, self.x) & _near(y, self.arrays["y"])
        if not shown.any():
            return []
        return [Points(x[shown], y[shown], "Excluded", NEUTRAL, rows[shown], hollow=True)]

    def _figure(self, title: str, layers: Sequence[Layer], traces: Sequence[int]) -> Figure:
        figure = Figure(title, self.x_label, self.y_label, layers, log_x=self.log_x)
        # A curve that shoots off, as near a pole or from poor start values, must not hide the data.
        y = self.arrays["y"][self._rows(traces[0]).start : self._rows(traces[-1]).stop]
        drawn = [layer.y for layer in layers if isinstance(layer, Line)]
        drawn += [end for each in layers if isinstance(each, Band) for end in (each.low, each.high)]
        reach = float(np.ptp(y))
        if reach and not all((_near(each, y) | np.isnan(each)).all() for each in drawn):
            return replace(figure, y_range=(y.min() - reach / 2, y.max() + reach / 2))
        return figure

    def _beneath(self, traces: Sequence[int]) -> Figure:
        residuals = self.arrays["y"] - self.arrays["fitted"]
        layers: list[Layer] = [Rule(y=0)]
        layers += [self.points(trace, self.x, residuals, True) for trace in traces]
        return Figure("", self.x_label, "Residual", layers, log_x=self.log_x, beneath=True)


def _near(values: Floats, data: Floats) -> Flags:
    """No further beyond the data than they are wide."""
    low, high = data.min(), data.max()
    near: Flags = (values >= 2 * low - high) & (values <= 2 * high - low)
    return near
