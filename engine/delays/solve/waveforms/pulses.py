"""Where a trace holds brief pulses with quiet between them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import fft

from engine.data.numeric import Floats
from engine.delays.solve.sampling.channel import Channel, Samples

LONGEST = 2**21  # samples of a trace that are searched
_MOST_CYCLES = 50  # in a pulse


class Pulse(NamedTuple):
    rows: range
    height: float
    energy: float


def pulses(values: Floats, faintest: float = 0.02) -> list[Pulse]:
    """Those that stand well above the quiet, the earliest first. The baseline must be zero."""
    from scipy.ndimage import maximum_filter1d, uniform_filter1d

    power = np.abs(fft.rfft(values, size := fft.next_fast_len(len(values), real=True))) ** 2
    strong = np.flatnonzero(power >= power.max() / 10)
    period = size / max(float(np.average(strong, weights=power[strong] + 1e-300)), 2)
    # Bridge the zero crossings. The analytic envelope would give a one-sided pulse long tails.
    width = int(np.clip(period / 2, 3, len(values) / 50 + 3)) | 1
    sizes = uniform_filter1d(maximum_filter1d(np.abs(values), width), width)
    quiet = float(np.quantile(sizes, 0.3))
    edges = np.flatnonzero(np.diff(sizes > max(2.5 * quiet, faintest * sizes.max()), 1, -1, 0, 0))
    found = []
    for start, stop in edges.reshape(-1, 2).tolist():
        height, piece = float(sizes[start:stop].max()), values[start:stop]
        if height > max(5 * quiet, 2 * faintest * sizes.max()):
            found.append(Pulse(range(start, stop), height, float(piece @ piece)))
    return found


def lone_pulse(channel: Channel) -> range | None:
    """The rows of a pulse that is nearly all that the channel holds."""
    if len(channel) > LONGEST:
        return None
    found = pulses(values := channel.cut(channel.rows.start, channel.rows.stop))
    best = max(found, key=lambda each: each.energy, default=None)
    if best is None or best.energy < 0.9 * sum(each.energy for each in found):
        return None
    rest = (values @ values - sum(each.energy for each in found)) / len(values)
    if best.height**2 < 150 * rest:  # the loudest moment of a sound that goes on
        return None
    piece = values[best.rows.start : best.rows.stop]
    swings = np.count_nonzero(np.diff(np.sign(piece[np.abs(piece) > best.height / 10])))
    if len(best.rows) > min(len(channel) / 2, 2**14) or swings > 2 * _MOST_CYCLES:
        return None
    margin = len(best.rows) // 4 + 2
    first, last = best.rows.start - margin, best.rows.stop + margin
    return channel.within(range(channel.start + first, channel.start + last))


def first_pulse(samples: Samples) -> range | None:
    """The first strong pulse, if others follow it.

    One that is clipped or starts the trace, as a transmit pulse does, gives way to the next.
    """
    if len(samples) < 32 or not np.isfinite(samples[:LONGEST]).all():
        return None
    values = Channel.of(samples).cut(0, min(len(samples), LONGEST))
    found = pulses(values) if values.any() else []
    if len(found) < 2:
        return None
    highest = max(each.height for each in found[:-1])
    at, first = next(each for each in enumerate(found) if each[1].height > highest / 3)
    if first.rows.start > len(values) / 100 and not _clipped(values, first.rows):
        return first.rows
    # What follows it closely is its own ringing.
    later = [each for each in found[at:] if each.rows.start > first.rows.stop + len(first.rows) / 2]
    if len(later) < 2:
        return first.rows
    best = max(later, key=lambda each: each.height)
    second = next(each for each in later if each.height > best.height / 3)
    sound = second is not later[-1] and not _clipped(values, second.rows)
    return second.rows if sound else first.rows


def earlier_pulse(trace: Channel, pulse: range) -> int | None:
    """How long before this pulse the last one that is at least half as high begins."""
    values = trace.cut(max(pulse.stop - LONGEST, 0), pulse.stop)
    if not np.ptp(values):
        return None
    start, own = len(values) - len(pulse), np.abs(values[-len(pulse) :])
    found = [p for p in pulses(values) if p.rows.stop <= start and p.height > own.max() / 2]
    return start + int(np.argmax(own > own.max() / 5)) - found[-1].rows.start if found else None


def _clipped(values: Floats, rows: range) -> bool:
    piece = values[rows.start : rows.stop]
    return any(np.count_nonzero(piece == limit) > 3 for limit in (values.min(), values.max()))
