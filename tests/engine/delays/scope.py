"""Simulated oscilloscope traces, with times in microseconds."""

import numpy as np
from scipy import signal

import engine
from engine.data import NumberColumn

TIMES = np.arange(-200, 2800) / 100


def pulses(arrivals, times=TIMES, noise=0.003, seed=0, width=0.2):
    """5 MHz pulses with these gains at these times."""
    since = times[:, None] - list(arrivals)
    shapes = np.exp(-((since / width) ** 2)) * np.sin(10 * np.pi * since)
    return shapes @ list(arrivals.values()) + np.random.default_rng(seed).normal(
        0, noise, len(times)
    )


def plate(first, spacing, count=4, kept=-0.55):
    return {first + number * spacing: 0.8 * kept**number for number in range(count)}


def table(name="scope", times=TIMES, units=(), **columns):
    pairs = zip(columns.items(), units or ["V"] * len(columns), strict=True)
    traces = (NumberColumn.of(*column, unit) for column, unit in pairs)
    return engine.Table(name, (NumberColumn.of("Time", times, "us"), *traces))


def air(flight, crosstalk=0.0, noise=0.001, seed=0, quality=12):
    """Eight square cycles at 40 kHz, heard through two resonant transducers. 1 µs a sample."""
    times, random = np.arange(-200.0, 2800), np.random.default_rng(seed)

    def burst(start):
        return np.sign(np.sin(2 * np.pi * (times - start + 0.5) / 25)) * (
            abs(times - start - 99.5) < 100
        )

    resonance = signal.iirpeak(40e3, quality, fs=1e6)
    heard = signal.lfilter(*resonance, signal.lfilter(*resonance, burst(flight)))
    heard = 0.2 * heard + crosstalk * burst(0) + random.normal(0, noise, len(times))
    return table(
        "air", times, drive=5 * burst(0) + random.normal(0, 0.02, len(times)), receiver=heard
    )
