"""Tones and loops, which match the recording equally well at many delays."""

from __future__ import annotations

import numpy as np
from scipy import fft

from engine.data.numeric import Floats
from engine.delays.channel import Channel


def repeat_of(source: Channel, observed: Channel, rows: range, lag: int) -> int | None:
    """The least shift at which the source repeats itself, and fits as well as it does at `lag`."""
    shared = range(max(rows.start, lag), min(rows.stop, lag + len(source)))
    if len(shared) < 32:
        return None
    part = source.later(lag).loudest(shared, 2**19)
    sent = source.cut(part.start - lag, part.stop - lag)
    heard = observed.cut(part.start, part.stop)
    itself, match = _correlation(sent, sent), _correlation(heard, sent) ** 2
    # The best near the given lag, which may be a little off or fall between two samples.
    lobe = int(np.argmax(itself < 0)) or len(itself)
    best = match[: 2 * lobe + 1].max()
    as_good = (1 - match <= 1.1 * (1 - best) + 0.002) & (match >= 0.9 * best)
    like = itself**2 >= max(0.9 * best, 0.1)
    if not (as_good & like)[lobe:].any():
        return None
    # A tone's repeats fall between samples, so the nearest may not be among the very best.
    near = (itself >= 0.7 * itself[lobe:].max()) & (np.diff(itself, append=-1) <= 0)
    return lobe + int(np.argmax((near | (as_good & like & (itself > 0)))[lobe:]))


def _correlation(later: Floats, earlier: Floats) -> Floats:
    """Correlation coefficients at shifts of up to half the length, each over what overlaps."""
    later, earlier = later - later.mean(), earlier - earlier.mean()
    count, size = len(later) // 2 + 1, fft.next_fast_len(3 * len(later) // 2 + 1, real=True)
    products = fft.irfft(fft.rfft(later, size) * fft.rfft(earlier, size).conj(), size)[:count]
    sizes = np.sqrt(np.cumsum(later[::-1] ** 2)[::-1]) * np.sqrt(np.cumsum(earlier**2)[::-1])
    # A little sound at the ends may agree by chance.
    return np.asarray(products / np.maximum(sizes[:count], max(sizes[0] / 4, 1e-300)), np.float64)
