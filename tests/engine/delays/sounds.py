"""Simulated sounds, and fits of them, for the tests of Find delays."""

import numpy as np

import engine

RATE = 16_000
ECHO = {1: 1.0, 16.5: 0.5}  # eq. 35


def voice(count=4096, seed=0):
    """Noise that is strongest at low frequencies and comes in bursts, as speech does."""
    spectrum = np.fft.rfft(np.random.default_rng([seed, 1]).normal(size=count))
    share = np.linspace(0, 1, len(spectrum))
    sound = np.fft.irfft(spectrum * (share < 0.9) / (1 + (share / 0.1) ** 2) ** 0.5, count)
    return 0.1 * sound / sound.std() * (0.3 + np.sin(np.arange(count) / 700) ** 2)


def band(low, high, count=8192, seed=0):
    """Noise between two shares of the highest frequency."""
    spectrum = np.fft.rfft(np.random.default_rng([seed, 1]).normal(size=count))
    share = np.linspace(0, 1, len(spectrum))
    sound = np.fft.irfft(spectrum * ((low < share) & (share < high)), count)
    return 0.1 * sound / sound.std()


def hiss(count, size, seed=1):
    return np.random.default_rng([seed, 2]).normal(0, size, count)


def signals(source, observed, rates=(RATE, RATE)):
    return [
        engine.Signal("sent", source[:, None], rates[0]),
        engine.Signal("heard", observed[:, None], rates[1]),
    ]


def fit(source, observed, rates=(RATE, RATE), /, **settings):
    return engine.fit("delay", signals(source, observed, rates), **settings)


def paths(result):
    """A row for each arrival: its delay in samples and its gain."""
    table = result.table("paths")
    return np.column_stack([table["delay_samples"], table["gain"]])


def assert_paths(result, truth, samples=0.05, share=0.02):
    found = paths(result)
    assert len(found) == len(truth), found
    np.testing.assert_allclose(found[:, 0], list(truth), atol=samples, rtol=0)
    np.testing.assert_allclose(found[:, 1], list(truth.values()), rtol=share)


def said(result, *levels):
    return " ".join(each.text for each in result.findings if not levels or each.level in levels)
