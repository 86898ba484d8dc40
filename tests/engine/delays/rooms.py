"""A simulated room with known paths: mirror images for three bounces, and then a random tail."""

from typing import NamedTuple

import numpy as np
from scipy import signal

from tests.engine.delays.sounds import RATE

PER_METRE = RATE / 343


class Scene(NamedTuple):
    """`heard` is at the first microphone and `pair` at both. Delays are in samples."""

    source: np.ndarray
    heard: np.ndarray
    pair: np.ndarray
    spacing: float
    direct: float
    tdoa: float  # the second microphone's delay less the first's
    first_order: np.ndarray
    early: np.ndarray


def scene(sound, seed, kept=0.7, noise_db=-20, loudspeaker=False, ppm=0):
    """The walls reflect the share `kept` of the amplitude. `ppm` is the recorder's drift.

    In `pair`, only the second microphone's recorder drifts.
    """
    random = np.random.default_rng([seed, 17])
    size = np.array([5, 4, 2.6]) + random.random(3) * [3, 2, 0.8]
    talker = size * random.uniform([0.12, 0.2, 0.4], [0.35, 0.8, 0.6])
    first = size * random.uniform([0.55, 0.2, 0.25], [0.8, 0.8, 0.45])
    spacing, across = random.uniform(0.1, 0.5), np.append(random.normal(size=2), 0)
    second = first + spacing * across / np.linalg.norm(across)
    places, bounces = _mirrored(talker, size)
    metres = [np.linalg.norm(places - microphone, axis=1) for microphone in (first, second)]
    played = through_loudspeaker(sound) if loudspeaker else sound
    one, two = (_heard(played, each, bounces, kept, random) for each in metres)
    noise = random.normal(0, one.std() * 10 ** (noise_db / 20), (len(one), 2))
    middle = sound**2 @ np.arange(len(sound)) / (sound @ sound)
    delays = metres[0] * PER_METRE + 1e-6 * ppm * middle
    return Scene(
        sound,
        drifted(one, ppm) + noise[:, 0],
        np.column_stack([one, drifted(two, ppm)]) + noise,
        spacing,
        delays[0],
        (metres[1][0] - metres[0][0]) * PER_METRE + 1e-6 * ppm * middle,
        delays[(bounces == 1) & (kept > 0)],
        delays if kept else delays[:1],
    )


def through_loudspeaker(sound):
    """A small box: no bass below its resonance, and little treble."""
    bass, treble = signal.bessel(2, 120, "high", fs=RATE), signal.butter(2, 5500, fs=RATE)
    return signal.lfilter(*treble, signal.lfilter(*bass, sound))


def drifted(sound, ppm):
    """The sound with a delay that grows from zero by `ppm` millionths of the time passed."""
    if not ppm:
        return sound
    fine = signal.resample(sound, 32 * len(sound))
    return np.interp(32 * (1 - 1e-6 * ppm) * np.arange(len(sound)), np.arange(len(fine)), fine)


def _mirrored(talker, size):
    """The talker and its images, mirrored in each wall in turn, and how often each was."""
    found = {tuple(talker.round(9)): 0}
    for count in (1, 2, 3):
        for place in list(found):
            for axis, wall in np.ndindex(3, 2):
                image = np.array(place)
                image[axis] = 2 * wall * size[axis] - image[axis]
                found.setdefault(tuple(image.round(9)), count)
    return np.array(list(found)), np.array(list(found.values()))


def _heard(sound, metres, bounces, kept, random):
    lags = np.arange(4000)
    away = lags[:, None] - metres * PER_METRE
    response = (np.sinc(away) * np.exp(-((away / 20) ** 2))) @ (kept**bounces / metres)
    # Sound meets a wall about every 130 samples. Paths of four bounces and more make the tail.
    tail = 0.025 * kept ** (lags / 130) * np.clip((lags - metres[0] * PER_METRE - 250) / 400, 0, 1)
    response += tail * random.normal(size=len(lags))
    return signal.fftconvolve(sound, response)[: len(sound) + 1000]
