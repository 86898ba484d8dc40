"""One channel of samples, read a block at a time so that a long one is never copied whole."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.data.numeric import Floats

Samples = NDArray[np.floating[Any]]
# Called often in long work, so that the caller can report progress or stop it.
Checkpoint = Callable[[], None]
BLOCK = 2**16
_EDGE = 16  # samples at each end of the source, within which it interpolates poorly


def no_checkpoint() -> None:
    """The checkpoint of a caller who is not watching."""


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

    def energy(self, start: int, stop: int, checkpoint: Checkpoint = no_checkpoint) -> float:
        total = 0.0
        for block in blocks(max(start, self.start), min(stop, self.start + len(self))):
            checkpoint()
            piece = self.cut(*block)
            total += float(piece @ piece)
        return total

    @property
    def rows(self) -> range:
        return range(self.start, self.start + len(self))

    def part(self, rows: range) -> Channel:
        """The channel with silence outside these rows."""
        return Channel(self.cut(rows.start, rows.stop), 0.0, rows.start)

    def within(self, rows: range) -> range:
        """Those of the rows for which it has samples."""
        return range(max(rows.start, self.start), min(rows.stop, self.start + len(self)))

    def later(self, lag: int) -> Channel:
        """The channel delayed by a whole number of samples."""
        return replace(self, start=self.start + lag)

    def loudest(self, rows: range, longest: int, checkpoint: Checkpoint = no_checkpoint) -> range:
        """The loudest part of these rows that is no longer than `longest`."""
        parts = list(blocks(rows.start, rows.stop, longest))
        if len(parts) < 2:
            return rows
        return range(*max(parts, key=lambda part: self.energy(part[0], part[1], checkpoint)))


def blocks(start: int, stop: int, longest: int = BLOCK) -> Iterator[tuple[int, int]]:
    """The start and stop of pieces of about one length that make up a stretch."""
    count = -(-(stop - start) // longest)
    for at in range(count):
        yield start + (stop - start) * at // count, start + (stop - start) * (at + 1) // count


def usable_rows(
    source: Channel, rows: range, low: float, high: float, checkpoint: Checkpoint
) -> range:
    """Those of the rows in which the source is known at every lag from `low` to `high`.

    A source may be cut from a longer sound, so what lies beyond its ends is unknown. But if
    leaving those rows out would lose most of it, as with a click, it is taken to be silent there.
    """
    first, last = math.floor(low) + source.start, math.ceil(high) + source.start
    known = range(max(rows.start, last + _EDGE), min(rows.stop, first + len(source) - _EDGE))
    reached = range(max(rows.start, first - _EDGE), min(rows.stop, last + len(source) + _EDGE))
    if len(known) < len(reached) / 2:
        return reached
    for lag in math.floor(low), math.ceil(high):
        moved = source.later(lag)
        lost = moved.energy(reached.start, known.start) + moved.energy(known.stop, reached.stop)
        if lost and lost > moved.energy(known.start, known.stop, checkpoint):
            return reached
    return known
