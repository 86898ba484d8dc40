"""The arrival in one frame of a track."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import fft

from engine.data.numeric import Floats
from engine.delays.solve.sampling.channel import Channel, Checkpoint
from engine.delays.solve.solution import CLEAR, Arrival
from engine.delays.solve.tracking import Plan
from engine.delays.solve.whitened.microphones import onset_response, with_reflections
from engine.delays.solve.whitened.paths import highest_path
from engine.delays.solve.whitened.weighting import correlations


@dataclass(frozen=True)
class WhitenedFrames:
    """A `FrameFit` within `side` samples of the frame's match.

    With an `onset_frame` the signals are microphones, and all of the plan's lags are searched.
    """

    plan: Plan
    sign: int
    onset_frame: int
    side: float

    def __call__(
        self, source: Channel, observed: Channel, rows: range, lag: int, checkpoint: Checkpoint
    ) -> tuple[Arrival, float] | None:
        source = source.later(lag)
        rows = source.within(rows)
        sent, heard = source.cut(rows.start, rows.stop), observed.cut(rows.start, rows.stop)
        if len(rows) < 128 or not (np.ptp(sent) and np.ptp(heard)):
            return None
        if self.onset_frame:
            frame = min(self.onset_frame, len(rows) // 2)
            low, high = np.clip(self.plan.lags[[0, -1]] - lag, -frame / 4, frame / 4)
            sums = onset_response(source, observed, rows, frame, low, high, checkpoint)
        else:
            both = correlations(source, observed, rows, range(0), False, checkpoint)
            sums = both.response(-self.side, self.side, 48)
        (found,) = highest_path(sums, self.sign).arrivals(0)
        if found.clearance < CLEAR:
            return None
        if self.onset_frame:
            found = with_reflections(found, sums)
        gain, noise = _levels(sent, heard, found.delay)
        return found._replace(delay=found.delay + lag, gain=gain), noise


def _levels(sent: Floats, heard: Floats, delay: float) -> tuple[float, float]:
    """The gain of the source at this delay, and the variance of the rest of the recording."""
    turn = np.exp(-2j * np.pi * fft.rfftfreq(len(sent)) * delay)
    moved = fft.irfft(fft.rfft(sent - sent.mean()) * turn, len(sent))
    gain = float(moved @ heard / (moved @ moved))
    return gain, float(max(np.var(heard - gain * moved), 1e-12 * heard.var()))
