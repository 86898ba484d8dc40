"""When a ringing pulse begins.

A resonant transducer takes many cycles to build up, so its pulse is no copy of what drove it, and
its start is lost in the noise. The rise is fitted as (t - t₀)ᵖ exp(-(t - t₀)/τ) cos(ωt + φ).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import fft

from engine.data.numeric import Floats


class Ringing(NamedTuple):
    """In samples: the `period`, and where the envelope passes a tenth, half and 0.8 of its peak.

    `bandwidth` is a share of the centre frequency.
    """

    period: float
    bandwidth: float
    tenth: int
    half: int
    full: int

    @property
    def rise(self) -> int:
        return self.full - self.tenth


class Onset(NamedTuple):
    """`curve` is the fitted rise, from the first sample on."""

    instant: float
    std_error: float
    period: float
    curve: Floats
    noise_variance: float
    iterations: int
    converged: bool


def ringing(pulse: Floats) -> Ringing:
    from scipy.signal import hilbert

    size, pulse = fft.next_fast_len(4 * len(pulse)), pulse - pulse.mean()
    sizes = np.abs(fft.rfft(pulse, size))
    centre = max(int(sizes.argmax()), 1)
    envelope = np.abs(hilbert(pulse, size)[: len(pulse)])
    rising = envelope[: envelope.argmax() + 1] / envelope.max()
    half, full = (int(np.argmax(rising >= share)) for share in (0.5, 0.8))
    tenth = int(np.flatnonzero(np.append(True, rising[:half] < 0.1))[-1])
    return Ringing(
        size / centre, float(np.sum(sizes > sizes.max() / 2)) / centre, tenth, half, full
    )


def rings_up(sent: Floats, heard: Floats) -> bool:
    """Whether the pulse `heard` has a narrow band, and builds up far more slowly than `sent`."""
    found = ringing(heard)
    return found.bandwidth < 0.35 and found.rise > 2 * ringing(sent).rise + found.period


def onset(pulse: Floats) -> Onset:
    """Of a pulse with some silence before it. One that starts at once needs no fit."""
    from scipy.optimize import least_squares

    found = ringing(pulse)
    if found.rise < found.period or found.bandwidth > 1:
        first = int(np.argmax(np.abs(pulse) > 0.2 * np.abs(pulse).max()))
        noise = float(np.var(pulse[: max(first // 2, 2)]))
        return Onset(first - 0.5, 0.5, found.period, pulse[:0], noise, 0, True)
    rise = pulse[: int(max(found.half, found.tenth + 2 * found.period)) + 1] / np.abs(pulse).max()
    cycles = np.arange(len(rise)) / found.period

    def misfit(values: Floats) -> Floats:
        start, power, decay, tuning = values
        since = np.maximum(cycles - start, 0) / (cycles[-1] - start)
        wave = since**power * np.exp(-decay * since + 2j * np.pi * tuning * cycles)
        columns = np.column_stack([wave.real, wave.imag, np.ones(len(wave))])
        return np.asarray(columns @ np.linalg.lstsq(columns, rise)[0] - rise)

    tenth = found.tenth / found.period
    start = [tenth - (found.half - found.tenth) / found.period / 2, 1.5, 0.5, 1]
    bounds = [-cycles[-1], 0.5, 0, 0.7], [tenth + 0.1, 4, 10, 1.3]
    fit = least_squares(misfit, start, bounds=bounds)
    variance = 2 * fit.cost / max(len(rise) - 7, 1)
    slopes = np.asarray(fit.jac, np.float64)
    error = np.sqrt(np.linalg.pinv(slopes.T @ slopes)[0, 0] * variance)
    return Onset(
        float(fit.x[0] * found.period),
        # The form of the rise is only roughly known, which is worth about half a cycle.
        float(np.hypot(error, 0.5) * found.period),
        float(found.period / fit.x[3]),
        (rise + fit.fun) * np.abs(pulse).max(),
        float(variance * np.abs(pulse).max() ** 2),
        int(fit.nfev),
        bool(fit.success),
    )
