"""Where, among all lags, the recording matches the source, and whether that could be chance.

This only tells the fit where to look. It is a phase transform with a floor, so that empty bands
are not raised to the level of the sound.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from engine.delays.solve.sampling.channel import Channel, Checkpoint, blocks, no_checkpoint

# A share of the spectrum's mean level. Lower suits echoing rooms, and higher heavy noise.
_FLOOR = np.float32(0.4)
# A fixed number of blocks keeps the work on all their pairs in proportion to the length.
_MOST_BLOCKS = 20
_SHORTEST_BLOCK = 2**19
_FADE = np.sin(np.linspace(0, np.pi / 2, 66)[1:-1]) ** 2


@dataclass(frozen=True, eq=False)
class Match:
    """`curve[i]` is the strength of the match at the lag `first + i`."""

    curve: NDArray[np.float32]
    first: int

    @cached_property
    def lag(self) -> int:
        """The best match, either way up."""
        return self.best(self.first, self.first + len(self.curve))

    @cached_property
    def clear(self) -> bool:
        return self.stands_out(self.lag)

    @cached_property
    def width(self) -> int:
        """How many samples from the best lag the match has fallen to half."""
        after = self.between(self.lag, self.lag + 1000) * np.sign(self.at(self.lag))
        return int(np.argmax(np.append(after, 0) <= after[0] / 2))

    @cached_property
    def ringing(self) -> int:
        """The same for the match's envelope: a narrow band matches for many cycles."""
        after = np.abs(self.between(self.lag, self.lag + 1000))
        high = np.flatnonzero(after >= after[0] / 2)
        return int(high[np.argmax(np.diff(high, append=np.inf) > 3 * self.width)])

    def at(self, lag: int) -> float:
        return float(self.between(lag, lag).sum())

    def between(self, low: float, high: float) -> NDArray[np.float32]:
        start, stop = math.floor(low) - self.first, math.ceil(high) - self.first + 1
        return self.curve[max(start, 0) : max(stop, 0)]

    def best(self, low: float, high: float) -> int:
        part = self.between(low, high)
        if not len(part):
            return math.floor(low)
        ends = int(part.argmax()), int(part.argmin())
        return max(math.floor(low), self.first) + max(ends, key=lambda at: abs(part[at]))

    def score(self, lag: int) -> float:
        """The match at that lag, in standard deviations of the chance matches."""
        near = self.between(lag - 600, lag + 600)
        everywhere = self.curve[:: len(self.curve) // 2000 + 1]
        chance = max(_median_size(near), _median_size(everywhere)) / 0.6745
        return abs(self.at(lag)) / chance if chance else math.inf if self.at(lag) else 0.0

    def stands_out(self, lag: int, among: float = math.inf, by: float = 3) -> bool:
        """Whether it is well above the highest that chance gives `among` that many lags."""
        return self.score(lag) > math.sqrt(2 * math.log(min(among, len(self.curve)) + 1)) + by

    def is_unrepeated(self, delay: float, period: float) -> bool:
        """Whether the match there is decisive, and has no like one a period to either side."""
        best, slack = self.best(delay - 1, delay + 1), period / 20 + 1
        again = (self.best(at - slack, at + slack) for at in (best - period, best + period))
        alone = all(abs(self.at(each)) < abs(self.at(best)) / 4 for each in again)
        return alone and self.stands_out(best, by=8)

    def peaks(self, most: int, checkpoint: Checkpoint) -> list[int]:
        """The highest peaks, either way up and best first."""
        size = max(8, 2 * self.width, len(self.curve) // 2**20)
        starts = np.arange(0, len(self.curve), size)
        highest = np.empty(len(starts), np.float32)
        for first, last in blocks(0, len(starts), 2**14):
            checkpoint()
            part = np.abs(self.curve[first * size : last * size])
            highest[first:last] = np.maximum.reduceat(part, starts[: last - first])
        chosen = np.argpartition(-highest, min(most, len(highest)) - 1)[:most]
        lows = starts[chosen[np.argsort(-highest[chosen])]] + self.first
        return [self.best(low, low + size - 1) for low in lows.tolist()]


def find_match(
    source: Channel,
    columns: range,
    observed: Channel,
    rows: range,
    checkpoint: Checkpoint = no_checkpoint,
) -> Match:
    """Match these `rows` of the recording with these `columns` of the source, at every lag."""
    longest = max(len(columns), len(rows))
    block = min(longest, max(_SHORTEST_BLOCK, -(-longest // _MOST_BLOCKS)))
    size = fft.next_fast_len(min(block, len(columns)) + min(block, len(rows)), real=True)
    sources = _whitened(source, columns, block, size, checkpoint)
    for spectrum in sources:
        np.conjugate(spectrum, out=spectrum)
        checkpoint()
    recorded = _whitened(observed, rows, block, size, checkpoint)
    before, after = min(block, len(columns)), min(block, len(rows))
    lead = (len(sources) - 1) * block + before
    curve = np.zeros(lead + (len(recorded) - 1) * block + after, np.float32)
    for shift in range(1 - len(sources), len(recorded)):
        total = np.zeros(size // 2 + 1, np.complex64)
        for at in range(max(0, -shift), min(len(sources), len(recorded) - shift)):
            checkpoint()
            total += sources[at] * recorded[at + shift]
        around, centre = fft.irfft(total, size), lead + shift * block
        curve[centre - before : centre] += around[size - before :]
        curve[centre : centre + after] += around[:after]
    kept = curve[lead - len(columns) + 1 : lead + len(rows)]
    return Match(kept, rows.start - columns.stop + 1)


def match_near(source: Channel, observed: Channel, rows: range, lag: int, reach: int) -> Match:
    columns = range(rows.start - lag - reach, rows.stop - lag + reach)
    return find_match(source, columns, observed, rows)


def _whitened(
    channel: Channel, stretch: range, block: int, size: int, checkpoint: Checkpoint
) -> NDArray[np.complex64]:
    """The flattened spectrum of each block, weighted by the block's loudness."""
    starts = range(stretch.start, stretch.stop, block)
    spectra, levels = np.zeros((len(starts), size // 2 + 1), np.complex64), np.zeros(len(starts))
    for at, start in enumerate(starts):
        checkpoint()
        piece = channel.cut(start, min(start + block, stretch.stop))
        held = piece[max(channel.start - start, 0) : max(channel.start + len(channel) - start, 0)]
        if not len(held) or not np.ptp(held):
            continue
        held -= held.mean()  # a drifting baseline would leave a step at each end
        energy = piece @ piece
        # Two abrupt ends would match each other. A click at the very end must stay, though.
        fade = _FADE[:: -(-8 * len(_FADE) // len(piece))]
        for end in (piece[: len(fade)], piece[::-1][: len(fade)]):
            if end @ end < energy / 3:
                end *= fade
        levels[at] = math.sqrt(energy)
        spectra[at] = fft.rfft((piece / levels[at]).astype(np.float32), size)
        spectra[at] *= 1 / (np.abs(spectra[at]) + _FLOOR)
    for spectrum, level in zip(spectra, levels / (levels.max() or 1), strict=True):
        spectrum *= np.float32(level)
        checkpoint()
    return spectra


def _median_size(values: NDArray[np.float32]) -> float:
    middle = len(values) // 2
    return float(np.partition(np.abs(values), middle)[middle]) if len(values) else 0.0
