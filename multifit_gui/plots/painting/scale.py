"""How much of the plane a figure shows, and where its values fall on the page."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.data.numeric import Flags, Floats
from multifit_gui.plots.figure import (
    Band,
    Figure,
    HeatMap,
    Labels,
    Layer,
    Markers,
    Points,
    Rule,
    Span,
    Stems,
)
from multifit_gui.styling.options import AxisStyle

Range = tuple[float, float]
_MARGIN = 0.04


class Break(NamedTuple):
    """On a log axis, 0 is drawn `at` a place of its own, and the axis `resumes` further on."""

    at: float
    resumes: float


@dataclass(frozen=True)
class Scale:
    """An axis from `low` to `high` (their logarithms with `log`), at pixels `start` to `end`.

    On a reversed axis, `low` is the greater.
    """

    low: float
    high: float
    start: float
    end: float
    log: bool = False
    zero: Break | None = None

    @property
    def ends(self) -> Range:
        return min(self.low, self.high), max(self.low, self.high)

    @property
    def length(self) -> float:
        return abs(self.end - self.start)

    def pixels(self, values: Floats) -> Floats:
        """NaN for what has no place; what lies far outside is pulled in to where Qt copes."""
        with np.errstate(all="ignore"):
            places = placed(values, self.log)
            if self.zero is not None:
                places[places < self.zero.resumes] = np.nan
                places[np.equal(values, 0)] = self.zero.at
            places = places - self.low
            places *= (self.end - self.start) / (self.high - self.low)
        places += self.start
        return np.clip(places, -30_000, 30_000, out=places)

    def pixel(self, value: float) -> float:
        return float(self.pixels(np.array([value]))[0])

    def pixel_of_place(self, place: float) -> float:
        return self.start + (place - self.low) * (self.end - self.start) / (self.high - self.low)

    def place(self, pixel: float) -> float:
        """What lies at a pixel, as the axis counts it."""
        return self.low + (pixel - self.start) * (self.high - self.low) / (self.end - self.start)

    def value(self, pixel: float) -> float:
        return 10.0 ** min(self.place(pixel), 300) if self.log else self.place(pixel)

    def holds(self, pixels: Floats) -> Flags:
        return (pixels >= min(self.start, self.end) - 1) & (pixels <= max(self.start, self.end) + 1)


def placed(values: Floats, log: bool) -> Floats:
    """Values as their axis counts them."""
    values = np.asarray(values, dtype=float)
    return np.log10(np.where(values > 0, values, np.nan)) if log else values


def cell_edges(centres: Floats) -> Floats:
    if len(centres) < 2:
        return np.add.outer(centres, [-0.5, 0.5]).ravel()
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def extent(figure: Figure) -> tuple[Range, Range]:
    """The x and y ranges that show all of the figure, as their axes count them."""
    style = figure.appearance
    if style.zoom is not None:
        return style.zoom
    cells = style.map.drawn in ("cells", "both")
    reach = [pair for layer in figure.layers for pair in _reach(layer, cells)]
    margin = 0 if any(isinstance(layer, HeatMap) for layer in figure.layers) else _MARGIN
    x = _range([x for x, _ in reach], figure.x_range, figure.log_x, margin)
    y = _range([y for _, y in reach], figure.y_range, figure.log_y, 1.5 * margin)
    across = style.x
    if zero := zero_break(figure):
        x, across = (zero.at - 0.5 * (zero.resumes - zero.at), x[1]), replace(across, low=None)
    return _limited(x, across, figure.log_x), _limited(y, style.y, figure.log_y)


def zero_break(figure: Figure) -> Break | None:
    every = [each.x for each in figure.layers if isinstance(each, Points) and figure.log_x]
    if all(each.all() for each in every):
        return None
    x = np.concatenate(every)
    x = x[(x > 0) & (x < 1e150)]
    if not len(x):
        return None
    least, most = math.log10(x.min()), math.log10(x.max())
    width = max(most - least, 1)
    low = figure.appearance.x.low
    if low is not None and low > x.min():  # the user has cut off the low end
        return None
    first = math.log10(low) if low and low > 0 else least
    return Break(first - 0.16 * width, first - 0.06 * width)


def _limited(whole: Range, style: AxisStyle, log: bool) -> Range:
    """With the user's limits. One that lies beyond all the data takes the other end along."""
    low, high = placed(np.array([style.low, style.high], dtype=float), log).tolist()
    width = whole[1] - whole[0]
    if math.isnan(low):
        low = high - width if high <= whole[0] else whole[0]
    if math.isnan(high):
        high = low + width if low >= whole[1] else whole[1]
    if not high - low > 1e-12 * abs(high):
        low, high = whole
    return (high, low) if style.reverse else (low, high)


def _reach(layer: Layer, cells: bool) -> Iterator[tuple[Floats, Floats]]:
    nothing = np.empty(0)
    if isinstance(layer, Rule):
        yield np.array([layer.x], dtype=float), np.array([layer.y], dtype=float)
    elif isinstance(layer, Span):
        yield np.array([layer.low, layer.high]), nothing
    elif isinstance(layer, HeatMap):
        yield (cell_edges(layer.x), cell_edges(layer.y)) if cells else (layer.x, layer.y)
    elif isinstance(layer, Markers | Labels):
        return
    elif isinstance(layer, Band):
        yield from ((layer.x, layer.low), (nothing, layer.high))
    else:
        yield layer.x, layer.y
    if isinstance(layer, Stems):
        yield nothing, np.zeros(1)
    if isinstance(layer, Points):
        yield from ((ends, nothing) for ends in layer.x_bars or ())
        yield from ((nothing, ends) for ends in layer.y_bars or ())


def _range(parts: list[Floats], fixed: Range | None, log: bool, margin: float) -> Range:
    if fixed is not None:
        parts, margin = [np.array(fixed)], 0
    low, high = math.inf, -math.inf
    for part in parts:
        values = placed(part, log)
        if len(values) and not math.isfinite(float(values.min()) - float(values.max())):
            values = values[np.abs(values) < 1e150]
        if len(values):
            low, high = min(low, float(values.min())), max(high, float(values.max()))
    if low > high:
        return 0.0, 1.0
    if high - low <= 1e-12 * max(abs(low), abs(high)):
        half = 0.5 if log or not low else abs(low) / 10
        return low - half, high + half
    return low - margin * (high - low), high + margin * (high - low)
