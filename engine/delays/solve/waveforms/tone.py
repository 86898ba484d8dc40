"""The delay between two steady tones, from their phases."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import fft

from engine.data.numeric import Floats
from engine.delays.solve.matching import find_match
from engine.delays.solve.sampling.channel import Channel
from engine.delays.solve.solution import Arrival


class Tone(NamedTuple):
    """Its `arrival` is the one nearest zero. `power` and `noise_variance` are the recording's."""

    period: float
    arrival: Arrival
    power: float
    noise_variance: float
    points: int


def shared_tone(source: Channel, observed: Channel, rows: range) -> Tone | None:
    """None unless both hold one tone, of two cycles or more, and little but harmonics and noise."""
    from scipy.optimize import minimize_scalar

    rows = source.within(rows)[: 2**18]
    if len(rows) < 64:
        return None
    both = np.array([each.cut(rows.start, rows.stop) for each in (source, observed)])
    both -= both.mean(axis=1, keepdims=True)
    taper = np.sqrt(np.hanning(len(rows)))
    power = np.abs(fft.rfft(both * taper**2)) ** 2
    peak = int(power[0].argmax())
    shares = power[:, max(peak - 2, 0) : peak + 3].sum(axis=1) / (power.sum(axis=1) + 1e-300)
    if peak < 2 or shares.min() < 0.7:
        return None

    def fitted(cycles: float) -> tuple[Floats, Floats]:
        phases = 2 * np.pi * cycles * np.arange(len(rows)) / len(rows)
        columns = np.column_stack([np.cos(phases), np.sin(phases), np.ones(len(rows))])
        # The taper keeps harmonics out of the phase, though the cycles are not whole.
        values = np.linalg.lstsq(columns * taper[:, None], (both * taper).T)[0]
        return values, (both.T - columns @ values).T

    bounds = peak - 0.7, peak + 0.7
    cycles = float(
        minimize_scalar(lambda each: np.var(taper * fitted(each)[1][0]), bounds=bounds).x
    )
    (cosines, sines, _), rest = fitted(cycles)
    left = rest.var(axis=1) / both.var(axis=1) + 1e-12
    match = find_match(Channel(rest[0]), range(len(rows)), Channel(rest[1]), range(len(rows)))
    hums = left.min() > 1e-4 and match.is_unrepeated(match.lag, len(rows) / cycles)
    if left.max() > 0.3 or hums:  # a burst, or a hum over another sound
        return None
    sent, heard = cosines + 1j * sines
    turn, error = (
        2 * np.pi * cycles / len(rows),
        np.sqrt(1.5 * np.sum(left / (1 - left)) / len(rows)),
    )
    arrival = Arrival(
        *map(float, (np.angle(heard / sent) / turn, abs(heard / sent), error / turn, 1 / error))
    )
    total = float(both[1].var())
    return Tone(len(rows) / cycles, arrival, total * (1 - left[1]), total * left[1], len(rows))
