"""Scatter ridges to suit the instrument. The paper's are too low for most, and too wide for some.

A rough model of the cells well clear of scatter says what lies beneath it. What is left over
along each ridge, in units of what is left over elsewhere, is the error to be given there.
"""

from itertools import islice

import numpy as np

from engine.data.numeric import Floats
from engine.factors.solve import scatter
from engine.factors.solve.alternating import Alternation, alternate
from engine.factors.solve.model import Structure
from engine.factors.solve.starts import starts

Ridge = tuple[float, float]
_USUAL: dict[str, Ridge] = {
    "rayleigh": scatter.RAYLEIGH,
    "raman": scatter.RAMAN,
    "second_order": scatter.RAYLEIGH,
    "second_raman": (2 * scatter.RAMAN[0], scatter.RAMAN[1]),
}
_ROUGH = Structure(5, parafac=True, nonnegative=True)
_ITERATIONS = 25
_MOST_POSITIONS = (120, 30)
_SHARE = 0.75  # the quantile that stands for a ridge's cells
_LEAST_ERROR = 0.01  # of the bright cells: no real fluorescence is more nearly trilinear
_MARGIN = 2.0  # scatter is systematic, and so does more harm than noise of its size
_WIDTHS = np.arange(1.0, 16.1, 0.5)
_STEEPEST = 100  # times the height needed, for a ridge with a flat top and steep sides
_STEP = 2.0  # nm


def fitted_ridges(values: Floats, em: Floats, ex: Floats) -> dict[str, Ridge]:
    """By the name of its setting, each ridge that crosses these samples."""
    down, across = (
        1 + n // most for n, most in zip(values.shape[1:], _MOST_POSITIONS, strict=True)
    )
    values, em, ex = values[:, ::down, ::across], em[::down], ex[::across]
    offsets = np.abs(em[:, None] - scatter.ridge_lines(ex)[:, None, :])
    reaches = np.array(scatter.REACHES)[:, None, None]
    crossing = [each.any() for each in offsets < reaches]
    ridges = {name: usual for (name, usual), so in zip(_USUAL.items(), crossing, strict=True) if so}
    clear = scatter.clear_of_scatter(em, ex) & np.isfinite(values)
    if clear.sum() < 200 or not (bright := np.quantile(values[clear], 0.95)) > 0:
        return ridges
    below = (em[:, None] < ex - scatter.REACHES[0]) & np.isfinite(values)
    misfit = np.abs(values - _rough_model(np.nan_to_num(values), clear + 0.01 * below))
    misfit /= max(np.quantile(misfit[clear], _SHARE), _LEAST_ERROR * bright)
    nearest = (offsets / reaches).argmin(axis=0)
    for at, name in enumerate(_USUAL):
        own = (nearest == at) & (offsets[at] < reaches[at]) & (em[:, None] >= ex)
        if name in ridges and (seen := own & np.isfinite(values)).any():
            distances = np.broadcast_to(offsets[at], values.shape)[seen]
            ridges[name] = _covering(distances, misfit[seen], _USUAL[name])
    return ridges


def _rough_model(values: Floats, cells: Floats) -> Floats:
    descent = alternate(Alternation(values, cells, _ROUGH), next(starts(values, cells, _ROUGH)))
    model, _ = next(islice(descent, _ITERATIONS, None))
    return model.fitted(values.shape)


def _covering(distances: Floats, misfit: Floats, usual: Ridge) -> Ridge:
    """The usual ridge if it will do; else the narrowest that covers the misfit."""
    bins = distances // _STEP
    places = np.array([distances[bins == each].mean() for each in np.unique(bins)])
    needed = np.array([np.quantile(misfit[bins == each], _SHARE) for each in np.unique(bins)])
    # Scatter falls away from its line. What rises again further out is the rough model's fault.
    standing_out = np.cumprod((needed > _MARGIN) | (np.arange(len(needed)) < needed.argmax())) > 0
    places, needed = places[standing_out], needed[standing_out]

    def shape(width: float, at: Floats) -> Floats:
        return np.exp(-0.5 * (at / width) ** 2)

    if (1 + usual[1] * shape(usual[0], places) >= needed).all() or needed.max() <= _MARGIN:
        return usual
    for width in _WIDTHS.tolist():
        height = (_MARGIN * needed / np.maximum(shape(width, places), 1e-30)).max()
        if height <= _STEEPEST * needed.max():
            break
    return width, float(f"{min(max(height, usual[1]), 1e6):.2g}")
