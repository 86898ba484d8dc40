"""From the filter to a list of arrivals.

One arrival spreads over neighbouring lags, and noise raises a few others. Neighbours are merged
(summed gain, centroid) until each arrival stands well clear of its own standard error.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import fft

from engine.data.numeric import Floats, Ints
from engine.delays.channel import Channel, blocks
from engine.delays.moments import Grid, Moments
from engine.delays.nonnegative import Pulse, no_pulse

_CLEAR = 4.5  # standard errors: chance reaches this at about one lag in 300,000
_FAINTEST = 0.01  # of the strongest gain
_MOST = 60


class Arrival(NamedTuple):
    delay: float
    gain: float
    std_error: float  # of the delay
    clearance: float  # the gain in standard errors


class Noise(NamedTuple):
    """Power by frequency (radians a sample) of the source, and of the noise while it sounds."""

    frequencies: Floats
    source: Floats
    both: Floats


def noise_of(source: Channel, observed: Channel, rows: range, grid: Grid, gains: Floats) -> Noise:
    """From pieces of the residual. Echoing rooms leave far more in some bands than in others."""
    first, last = int(grid.taps[0]), int(grid.taps[-1])
    centre = int(grid.lags[np.abs(gains).argmax()])
    length = min(256, len(rows))
    filter_ = np.zeros(last - first + 1)
    filter_[grid.taps - first] = grid.spread(gains)
    window, powers = np.hanning(length + 2)[1:-1], np.zeros((2, length // 2 + 1))
    parts = list(blocks(rows.start, rows.stop, 2**14))
    if len(parts) > 32:  # the loudest say the most
        parts = sorted(parts, key=lambda part: -source.later(centre).energy(*part))[:32]
    for start, stop in parts:
        wide = source.cut(start - last, stop - first)
        size = fft.next_fast_len(len(wide), real=True)
        fitted = fft.irfft(fft.rfft(wide, size) * fft.rfft(filter_, size), size)
        residual = observed.cut(start, stop) - fitted[last - first : len(wide)]
        both = np.array([source.cut(start - centre, stop - centre), residual - residual.mean()])
        pieces = np.lib.stride_tricks.sliding_window_view(both, length, axis=1)[:, :: length // 2]
        power = np.abs(fft.rfft(pieces * window)) ** 2
        powers += [power[0].sum(axis=0), (power[0] * power[1]).sum(axis=0) / (window @ window)]
    return Noise(2 * np.pi * fft.rfftfreq(length).astype(float), powers[0], powers[1])


def arrivals(
    moments: Moments,
    grid: Grid,
    gains: Floats,
    variance: float,
    noise: Noise,
    pulse: Pulse = no_pulse,
) -> list[Arrival]:
    """Strongest first."""
    groups = _runs(grid, gains)
    while groups:
        pulse()
        found, likeness = _measure(moments, grid, gains, groups, variance, noise)
        weakest = min(range(len(groups)), key=lambda at: found[at].clearance)
        if found[weakest].clearance >= _CLEAR:
            return _without_ripples(found, grid.step)
        beside = [at for at in (weakest - 1, weakest + 1) if 0 <= at < len(groups)]
        twin = min(beside, key=lambda at: abs(found[at].delay - found[weakest].delay), default=-1)
        if beside and _alike(moments, grid, found[weakest], found[twin], likeness[weakest, twin]):
            groups[twin] = np.union1d(groups[twin], groups[weakest])
        del groups[weakest]
    return []


def _runs(grid: Grid, gains: Floats) -> list[Ints]:
    """The lags with gain, in groups with gaps of no more than a step or half a sample."""
    used = np.flatnonzero(gains > gains.max() * _FAINTEST / 20)
    gaps = np.flatnonzero(np.diff(grid.lags[used]) > 1.01 * max(grid.step, 0.5))
    groups = [group for group in np.split(used, gaps + 1) if len(group)]
    kept = sorted(groups, key=lambda group: -gains[group].sum())[:_MOST]
    return sorted(kept, key=lambda group: group[0])


def _measure(
    moments: Moments, grid: Grid, gains: Floats, groups: list[Ints], variance: float, noise: Noise
) -> tuple[list[Arrival], Floats]:
    """Each group as an arrival whose gain and delay are both free, and how alike they sound."""
    count, used = len(groups), np.concatenate(groups)
    owner = np.repeat(np.arange(count), [len(group) for group in groups])
    sums = np.bincount(owner, gains[used])
    shares = gains[used] / sums[owner]
    # The change of a column with its delay, from the lags on either side where there are such.
    sides = [np.clip(used + side, 0, len(gains) - 1) for side in (-1, 1)]
    before, after = (
        np.where(np.abs(grid.lags[side] - grid.lags[used]) < 1.5 * grid.step, side, used)
        for side in sides
    )
    slopes = shares / np.maximum(grid.lags[after] - grid.lags[before], grid.step)
    places, at = np.unique([used, before, after], return_inverse=True)
    columns = np.zeros((len(places), 2 * count))
    columns[at[0], owner] = shares
    np.add.at(columns, (at[1], count + owner), -slopes)
    np.add.at(columns, (at[2], count + owner), slopes)
    gram = columns.T @ moments.gram[places[:, None], places] @ columns
    scale = np.sqrt(np.maximum(gram.diagonal(), 1e-300))
    likeness = gram / np.outer(scale, scale)
    inverse = np.linalg.inv(likeness + 1e-11 * np.eye(2 * count)) / np.outer(scale, scale)
    # Each estimate meets the noise of the bands that it draws on, which may exceed the average.
    turns = np.exp(1j * np.outer(noise.frequencies, grid.lags[places]))
    drawn = np.abs(turns @ (columns @ inverse * scale)) ** 2
    met = (noise.both @ drawn) / np.maximum(noise.source @ drawn, 1e-300)
    errors = np.sqrt(np.abs(inverse.diagonal()) * np.maximum(met, variance))
    delays = np.bincount(owner, shares * grid.lags[used])
    rows = np.column_stack([delays, sums, errors[count:] / sums, sums / errors[:count]])
    return [Arrival(*row) for row in rows.tolist()], likeness


def _alike(moments: Moments, grid: Grid, one: Arrival, other: Arrival, likeness: float) -> bool:
    """Whether two arrivals lie within one peak of the source's own correlation."""
    first, last = np.searchsorted(grid.lags, sorted([one.delay, other.delay]))
    between = moments.gram[first, first : last + 1]
    return bool(likeness > 0.6 and between.min() > 0.5 * between[0])


def _without_ripples(found: list[Arrival], step: float) -> list[Arrival]:
    """A delay that falls between two lags leaves ripples beside it, larger for a coarser step."""
    kept: list[Arrival] = []
    for each in sorted(found, key=lambda arrival: -arrival.gain):
        ripples = sum(0.4 * step**2 * k.gain / abs(k.delay - each.delay) for k in kept)
        if not kept or each.gain > max(ripples, _FAINTEST * kept[0].gain):
            kept.append(each)
    return kept
