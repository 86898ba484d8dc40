"""Clock drift: a delay that grows steadily through the recording."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d

from engine.data.numeric import Ints
from engine.delays.solve.matching import match_near
from engine.delays.solve.sampling.channel import Channel, Checkpoint
from engine.delays.solve.sampling.resampling import retimed

_FASTEST = 1e-3  # ten times what a poor crystal does
_MOST_PARTS = 32
_FEWEST_PARTS = 4


class Drift(NamedTuple):
    """Samples of delay gained for each sample of the recording, over this many `points`."""

    rate: float
    std_error: float
    points: int

    @property
    def total(self) -> float:
        """How far the delay moves from start to end."""
        return abs(self.rate) * self.points

    @property
    def clear(self) -> bool:
        return abs(self.rate) > 3.2 * self.std_error and self.total > 0.1


def find_drift(
    source: Channel, observed: Channel, rows: range, lag: int, checkpoint: Checkpoint
) -> Drift | None:
    """The drift at which the responses of the parts of the stretch agree best, echoes and all."""
    rows = source.later(lag).within(rows)
    length = min(max(2048, len(rows) // _MOST_PARTS), 8192)
    count = min(len(rows) // length, _MOST_PARTS)
    if count < _FEWEST_PARTS:
        return None
    starts = np.linspace(rows.start, rows.stop - length, count).astype(int)
    lines = [
        (0.0, float(lag)),
        *_through_matches(source, observed, starts, length, lag, checkpoint),
    ]
    found = [_refined(source, observed, starts, length, *line, checkpoint) for line in lines]
    return max(found, key=lambda each: each[0])[1]


def stretched(source: Channel, rate: float, fixed: float, checkpoint: Checkpoint) -> Channel:
    """The source on the recording's clock. The instant `fixed` stays where it is."""
    return retimed(source, lambda instants: fixed + (instants - fixed) * (1 - rate), checkpoint)


def _through_matches(
    source: Channel, observed: Channel, starts: Ints, length: int, lag: int, checkpoint: Checkpoint
) -> list[tuple[float, float]]:
    """The slope and the middle of a robust line through each part's own match, if it is steep."""
    reach, matches = int(_FASTEST * np.ptp(starts)) + 32, []
    for start in starts.tolist():
        checkpoint()
        match = match_near(source, observed, range(start, start + length), lag, reach)
        best = match.best(lag - reach, lag + reach)
        matches += [(start - starts.mean(), best)] if match.stands_out(best, 2 * reach) else []
    if len(matches) < _FEWEST_PARTS:
        return []
    times, lags = np.array(matches).T
    early, late = np.triu_indices(len(times), 1)
    slope = float(np.median((lags[late] - lags[early]) / (times[late] - times[early])))
    steep = 3 < abs(slope) * np.ptp(starts) < 2 * reach
    return [(slope, float(np.median(lags - slope * times)))] if steep else []


def _refined(
    source: Channel,
    observed: Channel,
    starts: Ints,
    length: int,
    slope: float,
    middle: float,
    checkpoint: Checkpoint,
) -> tuple[float, Drift | None]:
    """The best agreement within a few samples of this line, and the drift that gives it."""
    times, window = starts - starts.mean(), np.hanning(length) ** 0.5
    lags, frequencies = middle + slope * times, 2 * np.pi * fft.rfftfreq(length)
    parts = []
    for start, lag in zip(starts.tolist(), np.rint(lags).astype(int).tolist(), strict=True):
        pieces = observed.cut(start, start + length), source.cut(start - lag, start - lag + length)
        heard, sent = (fft.rfft((each - each.mean()) * window) for each in pieces)
        parts.append(heard * sent.conj())
    spectra = np.array(parts) * np.exp(1j * np.outer(lags - np.rint(lags), frequencies))
    sizes = np.abs(spectra)
    # In a sweep, a delay that changes with time cannot be told from one that does with frequency.
    shares = sizes / (sizes.sum(axis=0) + 1e-300)
    spreads = np.sqrt(np.abs(times**2 @ shares - (times @ shares) ** 2))
    if np.average(spreads, weights=np.sqrt(sizes.sum(axis=0)) + 1e-300) < times.std() / 4:
        return 0.0, None
    spectra /= sizes + uniform_filter1d(sizes.mean(axis=0), 9) + 1e-9 * sizes.mean() + 1e-300
    # Frequencies at which the level hardly changes hold mostly noise, unless all are like that.
    steadiness = uniform_filter1d(np.median(sizes, axis=0) / (sizes.mean(axis=0) + 1e-300), 33)
    spectra *= np.maximum(0.8 - steadiness, 0.1)
    edges = np.arange(0, len(frequencies), 8)  # neighbouring frequencies err together
    speeds = np.outer(times / np.ptp(times), frequencies)  # radians for a sample of drift in all
    shifts, by_band = np.arange(-8, 8.1, 0.5), []
    turned, turn = spectra * np.exp(1j * shifts[0] * speeds), np.exp(0.5j * speeds)
    for _ in shifts:
        checkpoint()
        by_band.append(np.add.reduceat(np.abs(turned.sum(axis=0)) ** 2, edges))
        turned *= turn
    agreement = np.sum(by_band, axis=1)
    shift = shifts[agreement.argmax()]
    # In noise another peak may be the true one, and resampling the bands then finds it.
    draws = np.random.default_rng(0).poisson(size=(len(edges), 200))
    rivals = np.maximum(np.abs(shifts[(np.array(by_band) @ draws).argmax(axis=0)] - shift) - 0.5, 0)
    for _ in range(3):  # Newton's method
        turned = spectra * np.exp(1j * shift * speeds)
        total, first, second = ((turned * (1j * speeds) ** n).sum(axis=0) for n in range(3))
        pulls = (total.conj() * first).real
        bend = max(-np.sum(np.abs(first) ** 2 + (total.conj() * second).real), 1e-100)
        shift += np.clip(pulls.sum() / bend, -0.25, 0.25)
    bands = np.add.reduceat(pulls, edges)
    error = np.sqrt(bands @ bands / bend**2 + np.mean(rivals**2))
    span = int(np.ptp(starts))
    return max(agreement), Drift(float(slope + shift / span), float(error / span), span + length)
