"""The figures of points and curves: with residuals beneath, with bands, and with unknowns."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.data import Table
from engine.data.numeric import Flags, Floats
from engine.result import Result
from multifit_gui.plots.figure import NEUTRAL, Band, Figure, Layer, Line, Points, Rule

_AT_ONCE = 8  # as many as there are colours
_DENSE = 200


class Traces:
    """A trace is the points of one curve: a set, or its part at one level of further x columns."""

    def __init__(self, result: Result) -> None:
        self.result, self.arrays = result, result.arrays
        self.names, self.y_label = result.labels["traces"], result.labels["y"][0]
        every = range(len(self.names))
        self.groups = [every[at : at + _AT_ONCE] for at in every[::_AT_ONCE]]
        self.has_curves = "curves" in self.arrays
        self.log_x = self.has_curves and "x" in result.labels["log_axes"]
        x = self.arrays["x"][0] if self.has_curves else self.arrays["fitted"]
        self.x_label = result.labels["x"][0] if self.has_curves else f"Fitted {self.y_label}"
        self._zero = 0.0
        if self.log_x and not x.all():
            # A log axis has no place for a dose of 0, so it is drawn a decade below the least.
            self._zero = float(x[x > 0].min()) / 10
            self.x_label += f" (0 is drawn at {self._zero:.2g})"
        self.x = self._placed(x)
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
        return Points(x[rows], y[rows], label, trace, self.arrays["rows"][rows], (), across, up)

    def fit(self, traces: Sequence[int]) -> list[Figure]:
        layers = (
            self._with_curves(traces) if self.has_curves else [*map(self._data, traces), Rule()]
        )
        figure = self._figure(self.title, [*layers, *self._excluded(traces)], traces)
        return [figure, self._beneath(traces)]

    def bands(self, traces: Sequence[int]) -> list[Figure]:
        layers: list[Layer] = []
        alone = len(traces) == 1
        for trace in traces:
            x, (low, high, *outer) = self._along(trace, self.arrays["bands"][:, trace])
            layers.append(Band(x, low, high, "95% confidence band" * alone, trace))
            layers += [Line(x, y, "95% prediction band", trace, True) for y in outer if alone]
        title = self.title if alone else f"{self.title}, with 95% confidence bands"
        figure = self._figure(title, [*layers, *self._with_curves(traces)], traces)
        return [figure, self._beneath(traces)]

    def unknowns(self, table: Table, name: str) -> list[Figure]:
        """One standard curve, and each x read off it with its interval."""
        trace, own = self.names.index(name), np.array(table["data_set"]) == name
        x, y, low, high = (table[each][own] for each in ("value", "y", "ci_low", "ci_high"))
        # An interval with no end, or none that a log axis has room for, runs to the edge.
        least = min(self.x.min(), x[x > 0].min(initial=np.inf)) if self.log_x else -np.inf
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

    def _placed(self, x: Floats) -> Floats:
        return np.where(x == 0, self._zero, x) if self._zero else x

    def _rows(self, trace: int) -> slice:
        return slice(*self.arrays["edges"][trace : trace + 2])

    def _along(self, trace: int, values: Floats) -> tuple[Floats, Floats]:
        """A trace's x and `values` there. A curve ends on its true value where 0 is drawn."""
        x = self.arrays["grid"][trace]
        kept = (x <= 0) | (x > 2 * self._zero)
        return self._placed(x[kept]), values[..., kept]

    def _data(self, trace: int) -> Points:
        return self.points(trace, self.x, self.arrays["y"], True, self.names[trace])

    def _line(self, trace: int, curves: Floats) -> Line:
        x, y = self._along(trace, curves[trace])
        # A dense cloud would hide a curve of its own colour.
        dense = len(self.names) == 1 and len(self.x) > _DENSE
        return Line(x, y, self.names[trace], trace + dense, dashed=not self.result.converged)

    def _with_curves(self, traces: Sequence[int]) -> list[Layer]:
        return [*map(self._data, traces), *(self._line(at, self.arrays["curves"]) for at in traces)]

    def _excluded(self, traces: Sequence[int]) -> list[Points]:
        """Those near the rest: a wild value is often why a row was excluded."""
        if "excluded" not in self.arrays:
            return []
        (x, y), (rows, owners) = self.arrays["excluded"], self.arrays["excluded_rows"]
        shown = np.isin(owners, traces) & _near(x, self.x) & _near(y, self.arrays["y"])
        if not shown.any():
            return []
        x, y = self._placed(x[shown]), y[shown]
        return [Points(x, y, "Excluded", NEUTRAL, rows[shown], hollow=True)]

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
