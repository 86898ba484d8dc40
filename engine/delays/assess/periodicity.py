"""Sounds that match the recording at many delays: tones, loops and trains of clicks."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from engine.data.numeric import Floats


def repeat_of(fitted: Floats, heard: Floats) -> int | None:
    """The period of the fitted sound, if whole periods later it would fit the recording as well."""
    itself, match = _correlation(fitted, fitted), _correlation(heard, fitted)
    lobe = int(np.argmax(itself.real < 0))
    if not lobe:
        return None
    # A repeat may fall between two samples. It is then as high as the envelope, within limits.
    dip = max((1 + itself[1].real) / 2, 1e-3)
    like, explained = (np.minimum(np.abs(c) ** 2, c.real**2 / dip) for c in (itself, match))
    best = match[0].real ** 2
    peaks = np.append(False, np.diff(np.sign(np.diff(itself.real)), append=0) < 0)
    peaks[:lobe] = False
    chance = 4 / np.sqrt(len(heard))
    as_good = 1 - explained <= (1 - best) * (1 + chance) + 2e-4
    rivals = peaks & as_good & (explained >= 0.9 * best) & (like >= max(0.9 * best, 0.5))
    if not rivals.any():
        return None
    return int(np.argmax(peaks & (like >= 0.9 * like[rivals].max())))


def rests_on_one_click(around: Floats, heard: Floats) -> bool:
    """Whether one brief sound gives the match, though the source has much else.

    `around` is the source, lined up with what was `heard` and as long again on each side.
    """
    count, brief = len(heard), max(32, len(heard) // 50)
    sums = np.cumsum(np.pad(around[count:-count] * (heard - heard.mean()), (brief, 0)))
    end = int(np.argmax(sums[brief:] - sums[:-brief])) + 1
    there = around[count + end - 2 * brief : count + end + brief]
    gives = sums[end - 1 + brief] - sums[end - 1]
    return bool(gives > 0.8 * sums[-1] and there @ there < 0.7 * (around @ around))


def _correlation(later: Floats, earlier: Floats) -> NDArray[np.complex128]:
    """Analytic correlation coefficients, at shifts of up to half the length, of what overlaps."""
    from scipy.signal import correlate, hilbert

    later, earlier = later - later.mean(), earlier - earlier.mean()
    count = len(later) // 2 + 1
    products = correlate(later, earlier, method="fft")
    analytic = hilbert(products, fft.next_fast_len(len(products)))[len(earlier) - 1 :]
    sizes = np.sqrt(np.cumsum(later[::-1] ** 2)[::-1]) * np.sqrt(np.cumsum(earlier**2)[::-1])
    # A little sound at the ends may agree by chance.
    sizes = np.maximum(sizes[:count], max(sizes[0] / 4, 1e-300))
    return np.asarray(analytic[:count] / sizes, np.complex128)
