"""Heat maps and their colour bars as images."""

from functools import cache
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtGui import QImage

from engine.data.numeric import Flags, Floats, Ints
from multifit_gui.plots.figure import HeatMap
from multifit_gui.plots.painting.scale import Range, Scale, cell_edges, placed

_VEIL = np.array([205.0, 208.0, 212.0])


def levels(layer: HeatMap) -> Range:
    if layer.levels is not None:
        low, high = layer.levels
    else:
        finite = layer.values[np.isfinite(layer.values)]
        low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    if layer.diverging:
        high = max(abs(low), abs(high)) or 1.0
        return -high, high
    return (low, high) if low < high else (low, low + (abs(low) or 1.0))


def heat_image(layer: HeatMap, across: Scale, up: Scale, sharpness: float) -> QImage:
    """The part in view, `sharpness` image pixels to one of the page; missing cells are clear."""
    columns, in_x = _cells(layer.x, across, sharpness)
    rows, in_y = _cells(layer.y, up, sharpness)
    # Colour each cell once, and only then spread it over its pixels.
    used_x, columns = np.unique(columns, return_inverse=True)
    used_y, rows = np.unique(rows, return_inverse=True)
    values = layer.values[np.ix_(used_x, used_y)].T
    low, high = levels(layer)
    shades = np.nan_to_num((values - low) / (high - low)).clip(0, 1) * 255
    colours = _shades(layer.diverging)[shades.astype(np.intp)]
    if layer.veil is not None:
        veil = 0.9 * np.nan_to_num(layer.veil[np.ix_(used_x, used_y)].T[..., np.newaxis])
        colours[..., :3] = (1 - veil) * colours[..., :3] + veil * _VEIL
    colours[np.isnan(values)] = 0
    pixels = np.ascontiguousarray(colours).view(np.uint32)[..., 0][:, columns][rows]
    pixels[~in_y] = 0
    pixels[:, ~in_x] = 0
    return _image(pixels[::-1])


def bar_image(layer: HeatMap) -> QImage:
    return _image(_shades(layer.diverging)[::-1, np.newaxis])


def _cells(centres: Floats, scale: Scale, sharpness: float) -> tuple[Ints, Flags]:
    count = max(1, round(scale.length * sharpness))
    at = scale.low + (np.arange(count) + 0.5) * (scale.high - scale.low) / count
    edges = np.nan_to_num(placed(cell_edges(centres), scale.log), nan=-np.inf)
    cells = np.searchsorted(edges, at) - 1
    return cells.clip(0, len(centres) - 1), (cells >= 0) & (cells < len(centres))


@cache
def _shades(diverging: bool) -> NDArray[np.uint8]:
    colour_map = pg.colormap.get("CET-D1A" if diverging else "viridis")
    shades: NDArray[np.uint8] = colour_map.getLookupTable(nPts=256, alpha=True)
    return shades


def _image(pixels: NDArray[Any]) -> QImage:
    height, width = pixels.shape[:2]
    content = pixels.tobytes()
    return QImage(content, width, height, 4 * width, QImage.Format.Format_RGBA8888).copy()
