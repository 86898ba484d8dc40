"""Simulated recordings with known delays."""

from __future__ import annotations

import numpy as np

from engine.data import Signal
from engine.data.numeric import Floats
from engine.method import Example

_RATE = 16_000.0
_SPACING = 0.3


def _babble(seconds: float, random: np.random.Generator) -> Floats:
    """Noise with about the spectrum and the rhythm of speech."""
    count = int(seconds * _RATE)
    hertz = np.fft.rfftfreq(count, 1 / _RATE)
    shape = hertz / (hertz + 100) / (1 + (hertz / 700) ** 2) ** 0.6 * (hertz < 7000)
    sound = np.fft.irfft(np.fft.rfft(random.normal(size=count)) * shape, count)
    sound *= 0.15 + np.sin(np.arange(count) * 3 * np.pi / _RATE) ** 2
    return np.asarray(0.5 * sound / np.abs(sound).max(), np.float64)


def _delayed(sound: Floats, lags: float | Floats) -> Floats:
    """The sound, later by one lag or by a lag for each sample."""
    fine = 32 * np.fft.irfft(np.fft.rfft(sound), 32 * len(sound))
    instants = 32 * (np.arange(len(sound)) - lags)
    return np.asarray(np.interp(instants, np.arange(len(fine)), fine, 0, 0), np.float64)


def _room() -> list[Signal]:
    random = np.random.default_rng(1)
    source = _babble(1, random)
    heard = sum(g * _delayed(source, lag) for lag, g in [(93.25, 0.8), (108.75, 0.4), (121.5, 0.2)])
    heard = heard + random.normal(0, 0.01, len(source))
    return [
        Signal("Source (simulated)", source[:, None], _RATE),
        Signal("Recording (simulated)", heard[:, None], _RATE),
    ]


def _passing() -> list[Signal]:
    random = np.random.default_rng(2)
    sound = _babble(8, random)
    angles = np.radians(np.linspace(-60, 60, len(sound)))
    both = np.column_stack([sound, _delayed(sound, np.sin(angles) * _SPACING / 343 * _RATE)])
    both += random.normal(0, 0.002, both.shape)
    return [Signal("Two microphones (simulated)", both, _RATE)]


def _plate() -> list[Signal]:
    """A 5 MHz pulse that goes to and fro in 12.5 mm of steel."""
    microseconds = np.arange(2500) / 100
    trace = np.random.default_rng(3).normal(0, 0.004, len(microseconds))
    for number in range(5):
        since = microseconds - 3 - number * 2 * 12.5 / 5.9
        trace += 0.8 * (-0.6) ** number * np.exp(-((since / 0.2) ** 2)) * np.cos(10 * np.pi * since)
    return [Signal("A-scan (simulated)", trace[:, None], 1e8)]


EXAMPLES = (
    Example(
        "A sound and two echoes",
        _room,
        {"procedure": "auto"},
        {
            ("delay_samples", ""): (93.25, 0.05),
            ("arrivals", ""): (3, 0.5),
            ("noise_variance", ""): (1e-4, 1e-5),
        },
    ),
    Example(
        "A talker passing two microphones",
        _passing,
        {"procedure": "microphones", "track": True, "spacing": _SPACING},
        {("polarity", ""): (1, 0.5)},
    ),
    Example(
        "Ultrasound in a steel plate",
        _plate,
        {"procedure": "pulse-echo", "sound_speed": 5900, "time_unit": "us"},
        {("thickness_mm", ""): (12.5, 0.01)},
    ),
)
