"""The wavelengths that are worth fitting. Instruments scan far beyond the fluorescence."""

import numpy as np

from engine.data.numeric import Flags, Floats
from engine.factors.setup.layout import mean_of_present
from engine.factors.solve.scatter import clear_of_scatter

_LAMP_IS_DIM = 250.0  # nm, below which excitation may be too noisy to keep
_NOISIER = 2.5  # times the usual noise
_FAINT, _BRIGHT = 0.02, 0.1  # of the brightest fluorescence
_BLOCK = 10.0  # nm, over which noise is averaged away
_WORTH_CROPPING = 0.15  # of an axis
_MARGIN = 20.0  # nm
_LEAST_SHIFT = 25.0  # nm, from excitation to any emission that shows beside the scatter
_WINGS = 1.06  # times the excitation, up to which strong scatter may still pass for a band
_FEWEST = 15  # positions


def useful_ranges(values: Floats, em: Floats, ex: Floats) -> tuple[Flags, Flags]:
    """Which emission and which excitation wavelengths of these samples to keep."""
    everything = np.ones(len(em), dtype=bool), np.ones(len(ex), dtype=bool)
    if min(len(em), 2 * len(ex)) < _FEWEST:
        return everything
    clear = np.where(clear_of_scatter(em, ex), values, np.nan)
    noise = _noise(clear)
    usual = _quantile(noise[(ex >= _LAMP_IS_DIM) & (ex < _LAMP_IS_DIM + 100)], 0.5)
    # Bright cells are noisy too, so a stretch is dropped only if it is noisy from the start.
    noisy = np.cumprod((ex < _LAMP_IS_DIM) & ~(noise <= _NOISIER * usual)) * (usual > 0) > 0
    clear[..., noisy] = np.nan
    apart = (em[:, None] > _WINGS * ex) & (np.abs(em[:, None] - 3 * ex) > 2 * _MARGIN)
    level = _blocks(np.where(apart, clear, np.nan), em, ex)
    # Well below the excitation there is only the baseline and its noise.
    dark = _blocks(np.where(em[:, None] < ex - 2 * _MARGIN, values, np.nan), em, ex)
    baseline = np.nan_to_num(_quantile(dark, 0.5))
    unrest = np.nan_to_num(_quantile(np.abs(dark - baseline), 0.995))
    level = np.where(level - baseline > 2 * unrest, level - baseline, 0.0)
    if not level.any():
        return everything
    level /= level.max()
    level[em >= _second_image(clear, em, level > _FAINT)] = 0.0
    kept_ex = ~noisy & (ex <= _last(ex, level.max(axis=0), _BRIGHT))
    last_em = _last(em, (level * kept_ex).max(axis=1), _FAINT)
    kept_em = (em >= ex[kept_ex].min(initial=np.inf) + _LEAST_SHIFT) & (em <= last_em)
    return (kept_em, kept_ex) if min(kept_em.sum(), 3 * kept_ex.sum()) >= _FEWEST else everything


def _quantile(values: Floats, share: float) -> float:
    values = values[np.isfinite(values)]
    return float(np.quantile(values, share)) if values.size else np.nan


def _noise(clear: Floats) -> Floats:
    """At each excitation, from the roughness of the emission scans."""
    rough = np.abs(np.diff(clear, 4, axis=1))
    return np.array([_quantile(each, 0.5) for each in np.moveaxis(rough, 2, 0)])


def _blocks(values: Floats, em: Floats, ex: Floats) -> Floats:
    """The mean sample, each cell as the median of its block; NaN where that has few cells."""
    rows, columns = ((each - each[0]) // _BLOCK for each in (em, ex))
    cells = mean_of_present(values)
    for row in np.unique(rows):
        for column in np.unique(columns):
            block = np.ix_(rows == row, columns == column)
            present = np.sort(cells[block], axis=None)  # with NaN last
            count = np.isfinite(present).sum()
            cells[block] = present[count // 2] if 2 * count >= len(present) else np.nan
    return cells


def _second_image(clear: Floats, em: Floats, lit: Flags) -> float:
    """Where the fluorescence shows again at twice its wavelength, if no filter prevented it."""
    spectrum = np.nansum(clear, axis=(0, 2))
    first = em[lit.any(axis=1)][0]
    beyond = np.flatnonzero(em >= 2 * first)
    if not len(beyond):
        return np.inf
    rise = spectrum[beyond] - np.minimum.accumulate(spectrum[beyond])
    top = beyond[rise.argmax()]
    image, source = clear[:, top].ravel(), clear[:, np.abs(em - em[top] / 2).argmin()].ravel()
    both = np.isfinite(image + source)
    image, source = image[both], source[both]
    alike = image @ source > 0.9 * np.linalg.norm(image) * np.linalg.norm(source)
    return 2 * first - _MARGIN if alike and rise.max() > _FAINT * spectrum.max() else np.inf


def _last(wavelengths: Floats, level: Floats, least: float) -> float:
    """Where the last band that rises above `least` has faded."""
    beyond = wavelengths > wavelengths[level > least].max(initial=wavelengths[0])
    end = float(wavelengths[beyond & (level <= _FAINT)].min(initial=np.inf) + _MARGIN)
    return end if np.mean(wavelengths > end) > _WORTH_CROPPING else np.inf
