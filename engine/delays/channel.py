"""One channel of samples, read a block at a time so that a long one is never copied whole."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.data.numeric import Floats
from engine.delays.nonnegative import Pulse, no_pulse

Samples = NDArray[np.floating[Any]]
BLOCK = 2**16


@dataclass(frozen=True, eq=False)
class Channel:
    """`baseline` is the value of silence: what the channel is taken to hold beyond its ends."""

    samples: Samples
    baseline: float = 0.0
    start: int = 0  # the instant of the first sample

    @classmethod
    def of(cls, samples: Samples) -> Channel:
        spread = np.linspace(0, len(samples) - 1, min(len(samples), 9973)).astype(int)
        return cls(samples, float(np.median(samples[spread])))

    def __len__(self) -> int:
        return len(self.samples)

    def cut(self, start: int, stop: int) -> Floats:
        """These samples less the baseline, with zeros beyond the ends."""
        piece = np.zeros(stop - start)
        start, stop = start - self.start, stop - self.start
        first, last = max(start, 0), min(stop, len(self))
        if first < last:
            inside = piece[first - start : last - start]
            inside += self.samples[first:last]
            inside -= self.baseline
        return piece

    def energy(self, start: int, stop: int, pulse: Pulse = no_pulse) -> float:
        total = 0.0
        for block in blocks(max(start, self.start), min(stop, self.start + len(self))):
            pulse()
            piece = self.cut(*block)
            total += float(piece @ piece)
        return total

    def later(self, lag: int) -> Channel:
        """The channel delayed by a whole number of samples."""
        return replace(self, start=self.start + lag)

    def loudest(self, rows: range, longest: int, pulse: Pulse = no_pulse) -> range:
        """The loudest part of these rows that is no longer than `longest`."""
        parts = list(blocks(rows.start, rows.stop, longest))
        if len(parts) < 2:
            return rows
        return range(*max(parts, key=lambda part: self.energy(part[0], part[1], pulse)))


def blocks(start: int, stop: int, longest: int = BLOCK) -> Iterator[tuple[int, int]]:
    """The start and stop of pieces of about one length that make up a stretch."""
    count = -(-(stop - start) // longest)
    for at in range(count):
        yield start + (stop - start) * at // count, start + (stop - start) * (at + 1) // count
