"""Heat maps, as an image of their cells or as contours, and their colour bars."""

import math
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen

from engine.data.numeric import Flags, Floats, Ints
from multifit_gui.plots.figure import HeatMap
from multifit_gui.plots.painting.pens import Pens
from multifit_gui.plots.painting.scale import Range, Scale, cell_edges, placed
from multifit_gui.plots.painting.ticks import round_step
from multifit_gui.styling.options import MapStyle

_VEIL = np.array([205.0, 208.0, 212.0])
_MOST_CONTOURED = 160  # cells along a side
_RAMPS = {"greys": ("#ffffff", "#8c8c8c", "#141414"), "blues": ("#ffffff", "#62a4d6", "#0a2f66")}


def levels(layer: HeatMap, style: MapStyle) -> Range:
    if layer.levels is not None:
        low, high = layer.levels
    else:
        finite = layer.values[np.isfinite(layer.values)]
        low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    if layer.diverging:
        high = max(abs(low), abs(high)) or 1.0
        low = -high
    elif 0 < low < 0.01 * high:  # so that the bar begins with a 0
        low = 0.0
    low, high = low if style.low is None else style.low, high if style.high is None else style.high
    return (low, high) if low < high else (low, low + (abs(low) or 1.0))


def paint_map(painter: QPainter, pens: Pens, layer: HeatMap, across: Scale, up: Scale) -> None:
    style, shades = pens.appearance.map, _shades_for(layer, pens)
    drawn = _drawn(layer, style)
    if drawn in ("cells", "both"):
        ratio = painter.device().devicePixelRatioF() * painter.transform().m11()
        image = _cell_image(
            layer, levels(layer, style), shades, across, up, 3 if pens.printed else ratio
        )
        painter.drawImage(QRectF(across.start, up.end, across.length, up.length), image)
    if drawn == "cells":
        return
    steps = _steps(layer, style)
    outlines, areas = _contours(layer, steps[1:-1])
    if drawn == "filled":
        # Each area holds all that lies above its level, so that no seam shows between two.
        for shade, area in zip(_step_shades(steps, shades), areas, strict=True):
            painter.fillPath(_path(area, across, up), shade)
    for shade, outline in zip(_step_shades(steps, shades)[1:], outlines, strict=True):
        pen = QPen(QColor(0, 0, 0, 130), 0.5)
        if drawn == "lines":
            pen = QPen(QColor(pens.colours.text) if _is_grey(shades) else shade, 1)
        painter.strokePath(_path(outline, across, up), pen)


def paint_bar(painter: QPainter, pens: Pens, layer: HeatMap, bar: QRectF) -> None:
    style, shades = pens.appearance.map, _shades_for(layer, pens)
    if _drawn(layer, style) in ("cells", "both"):
        painter.drawImage(bar, _image(shades[::-1, np.newaxis]))
    else:
        steps = _steps(layer, style)
        for low, shade in zip(steps, _step_shades(steps, shades), strict=False):
            share = (low - steps[0]) / (steps[-1] - steps[0])
            painter.fillRect(bar.adjusted(0, 0, 0, -share * bar.height()), shade)
    painter.setPen(QPen(QColor(pens.colours.text), 0.6))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(bar)


def _drawn(layer: HeatMap, style: MapStyle) -> str:
    """A veil lies on cells, and a single row has no contours."""
    if min(layer.values.shape) < 2:
        return "cells"
    return "both" if layer.veil is not None and style.drawn != "cells" else style.drawn


def _steps(layer: HeatMap, style: MapStyle) -> tuple[float, ...]:
    """The ends of the colours, with round levels between them."""
    low, high = levels(layer, style)
    step = round_step((high - low) / style.levels / 1.5)
    inner = range(math.floor(low / step + 0.3) + 1, math.ceil(high / step - 0.01))
    return (low, *(n * step for n in inner), high)


def _step_shades(steps: tuple[float, ...], shades: NDArray[np.uint8]) -> list[QColor]:
    middles = np.array([(low + high) / 2 for low, high in pairwise(steps)])
    shares = (middles - steps[0]) / (steps[-1] - steps[0])
    shares[0], shares[-1] = 0, 1
    return [QColor(*shades[round(255 * each)].tolist()) for each in shares]


@lru_cache(maxsize=16)
def _contours(layer: HeatMap, steps: tuple[float, ...]) -> tuple[list[Floats], list[Floats]]:
    """The outline at each level; and the whole area, then that above each level."""
    from contourpy import contour_generator

    i, j = (
        np.unique(np.linspace(0, length - 1, min(length, _MOST_CONTOURED)).round().astype(int))
        for length in layer.values.shape
    )
    values = np.ma.masked_invalid(layer.values[np.ix_(i, j)].T)
    tracer: Any = contour_generator(
        layer.x[i], layer.y[j], values, line_type="Separate", fill_type="OuterOffset"
    )

    def joined(rings: list[Floats]) -> Floats:
        gap = np.full((1, 2), np.nan)
        return np.concatenate([gap, *(part for ring in rings for part in (ring, gap))])

    def area(low: float) -> Floats:
        shapes = zip(*tracer.filled(low, np.inf), strict=True)
        return joined([ring for points, at in shapes for ring in np.split(points, at[1:-1])])

    return [joined(tracer.lines(each)) for each in steps], list(map(area, (-np.inf, *steps)))


def _path(points: Floats, across: Scale, up: Scale) -> QPainterPath:
    x, y = across.pixels(points[:, 0]), up.pixels(points[:, 1])
    path: QPainterPath = pg.arrayToQPath(x, y, connect="finite")
    return path


def _cell_image(
    layer: HeatMap, ends: Range, shades: NDArray[np.uint8], across: Scale, up: Scale, sharp: float
) -> QImage:
    """The part in view, `sharp` image pixels to one of the page; missing cells are clear."""
    columns, in_x = _cells(layer.x, across, sharp)
    rows, in_y = _cells(layer.y, up, sharp)
    # Colour each cell once, and only then spread it over its pixels.
    used_x, columns = np.unique(columns, return_inverse=True)
    used_y, rows = np.unique(rows, return_inverse=True)
    values = layer.values[np.ix_(used_x, used_y)].T
    shares = np.nan_to_num((values - ends[0]) / (ends[1] - ends[0])).clip(0, 1)
    colours = shades[(255 * shares).astype(np.intp)]
    if layer.veil is not None:
        veil = 0.9 * np.nan_to_num(layer.veil[np.ix_(used_x, used_y)].T[..., np.newaxis])
        colours[..., :3] = (1 - veil) * colours[..., :3] + veil * _VEIL
    colours[np.isnan(values)] = 0
    pixels = np.ascontiguousarray(colours).view(np.uint32)[..., 0][:, columns][rows]
    pixels[~in_y] = 0
    pixels[:, ~in_x] = 0
    return _image(pixels[::-1])


def _cells(centres: Floats, scale: Scale, sharpness: float) -> tuple[Ints, Flags]:
    count = max(1, round(scale.length * sharpness))
    at = scale.low + (np.arange(count) + 0.5) * (scale.high - scale.low) / count
    edges = np.nan_to_num(placed(cell_edges(centres), scale.log), nan=-np.inf)
    cells = np.searchsorted(edges, at) - 1
    return cells.clip(0, len(centres) - 1), (cells >= 0) & (cells < len(centres))


def _shades_for(layer: HeatMap, pens: Pens) -> NDArray[np.uint8]:
    name = pens.appearance.map.colours
    if name == "auto":
        name = "diverging" if layer.diverging else "viridis"
    return _shades("greys" if pens.appearance.look.palette == "black" else name)


@cache
def _shades(name: str) -> NDArray[np.uint8]:
    if name in _RAMPS:
        colour_map = pg.ColorMap(None, _RAMPS[name])
    else:
        colour_map = pg.colormap.get("CET-D1A" if name == "diverging" else name)
    shades: NDArray[np.uint8] = colour_map.getLookupTable(nPts=256, alpha=True)
    return shades


def _is_grey(shades: NDArray[np.uint8]) -> bool:
    return shades is _shades("greys")


def _image(pixels: NDArray[Any]) -> QImage:
    height, width = pixels.shape[:2]
    content = pixels.tobytes()
    return QImage(content, width, height, 4 * width, QImage.Format.Format_RGBA8888).copy()
