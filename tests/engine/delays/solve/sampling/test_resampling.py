"""Resampling, against sines whose values are known at any instant."""

import numpy as np
import pytest

from engine.delays.solve.sampling.resampling import resampled


def sine(hertz, rate, count):
    return np.sin(2 * np.pi * hertz * np.arange(count) / rate)


@pytest.mark.parametrize(
    ("old", "new", "count"),
    [(48_000, 44_100, 2_200_000), (8000, 44_100, 3000), (96_000, 8000, 50_000), (1000, 999, 5000)],
)
def test_a_sine_keeps_its_size_and_phase(old, new, count):
    hertz = 0.43 * min(old, new)
    out = resampled(sine(hertz, old, count), new / old)
    assert len(out) == round(count * new / old)
    apart = (out - sine(hertz, new, len(out)))[300:-300]
    assert np.abs(apart - apart.mean()).max() < 2e-4


def test_what_the_new_rate_cannot_hold_is_removed():
    assert np.ptp(resampled(sine(9000, 48_000, 9000), 1 / 3)[100:-100]) < 4e-4
