"""Whether the delay moves during the stretch."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from engine.data.numeric import Floats
from engine.delays.solve.matching import match_near
from engine.delays.solve.sampling.channel import Channel, Checkpoint
from engine.delays.solve.tracking import UNCLEAR, Frame


@dataclass(eq=False)
class Track:
    """The frames so far, of a sound whose match falls to half within `width` samples."""

    width: int
    frames: list[Frame] = field(default_factory=list)

    @property
    def delays(self) -> Floats:
        """The delays of the frames that have one."""
        return np.array([frame.delay for frame in self.frames if not frame.remark])

    @property
    def erratic(self) -> bool:
        """Whether the track jumps about more than a source that moves, or is moved, explains."""
        delays = self.delays
        jumps = np.count_nonzero(np.abs(np.diff(delays, 2)) > 2 * self.width + 2)
        unclear = sum(frame.remark == UNCLEAR for frame in self.frames)
        return bool(jumps > len(delays) / 5 and (jumps > 4 or unclear > len(delays)))

    @property
    def moves(self) -> bool:
        """Whether the tracked delay changes by more than a sample, a few stray frames aside."""
        delays = self.delays
        if len(delays) < 3 or self.erratic:
            return False
        return bool(np.ptp(np.percentile(delays, [10, 90])) > 1)


def other_delay(
    source: Channel, observed: Channel, rows: range, lag: int, checkpoint: Checkpoint
) -> int | None:
    """A delay that some parts of the stretch have in place of `lag`, if the delay moves."""
    length = min(max(2048, len(rows) // 16), 8192)
    count = min(len(rows) // length, 24)
    others, clear = [], 0
    for start in np.linspace(rows.start, rows.stop - length, count).astype(int).tolist():
        checkpoint()
        match = match_near(source, observed, range(start, start + length), lag, length)
        if match.stands_out(match.lag, by=8):
            clear += 1
            here = match.best(lag - 1, lag + 1)
            if abs(match.at(here)) < abs(match.at(match.lag)) / 3:
                others.append(match.lag)
    moved = len(others) >= max(1, clear / 5)
    return max(others, key=lambda other: abs(other - lag)) if moved else None
