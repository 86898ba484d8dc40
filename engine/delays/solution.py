"""Everything that one fit finds, before it is put into tables and words."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from engine.data.numeric import Floats
from engine.delays.arrivals import Arrival
from engine.delays.brand import State
from engine.delays.moments import Moments
from engine.delays.pair import Pair
from engine.delays.settings import DelaySettings
from engine.delays.survey import Survey
from engine.delays.tracking import UNCLEAR, Frame


@dataclass(eq=False)
class Solution:
    """Filled in as the fit goes, so that the live plots can be drawn from it at any time.

    `sign` is -1 if the recording was turned upside down, and `either_way_up` says that this is in
    doubt. `moved_to` is a delay that only parts of the recording have, and `repeat` the period of
    a sound that repeats itself; `one_click` says that the match rests on one of several.
    `coloured` says that the recording calls for negative gains too.
    """

    pair: Pair
    settings: DelaySettings
    survey: Survey
    rows: range
    moments: Moments
    sign: int
    either_way_up: bool = False
    states: list[State] = field(default_factory=list)
    arrivals: list[Arrival] = field(default_factory=list)
    comparisons: dict[str, Floats] = field(default_factory=dict)
    frames: list[Frame] = field(default_factory=list)
    moved_to: int | None = None
    repeat: int | None = None
    one_click: bool = False
    coloured: bool = False

    @property
    def state(self) -> State:
        return self.states[-1]

    @property
    def explained(self) -> float:
        """The share of the recording's power that the filter accounts for."""
        return 1 - self.moments.misfit(self.state.gains) / self.moments.energy

    @property
    def explained_by_arrivals(self) -> float:
        delays, gains, *_ = np.array(self.arrivals).T
        taps = self.moments.at_taps
        assert taps is not None
        return 1 - taps.misfit(self.survey.grid.weights(delays) @ gains) / taps.energy

    @property
    def noise_db(self) -> float:
        """Against full scale."""
        return 10 * math.log10(self.state.noise_variance)

    @property
    def signal_to_noise_db(self) -> float:
        gains = self.state.gains
        power = float(gains @ self.moments.gram @ gains) / self.moments.points
        return 10 * math.log10(power) - self.noise_db if power > 0 else math.nan

    @property
    def tracked(self) -> Floats:
        """The delays of the frames that have one."""
        return np.array([frame.delay for frame in self.frames if not frame.remark])

    @property
    def erratic(self) -> bool:
        """Whether the track jumps about more than a source that moves, or is moved, explains."""
        delays = self.tracked
        jumps = np.count_nonzero(np.abs(np.diff(delays, 2)) > 2 * self.survey.width + 2)
        unclear = sum(frame.remark == UNCLEAR for frame in self.frames)
        return bool(jumps > len(delays) / 5 and (jumps > 4 or unclear > len(delays)))

    @property
    def moves(self) -> bool:
        """Whether the tracked delay changes by more than a sample, a few stray frames aside."""
        delays = self.tracked
        if len(delays) < 3 or self.erratic:
            return False
        return bool(np.ptp(np.percentile(delays, [10, 90])) > 1)

    def metres(self, delays: Floats) -> Floats:
        return delays * self.settings.sound_speed / self.pair.rate

    def directions(self, delays: Floats) -> Floats:
        """Degrees from straight ahead towards the source's microphone; NaN where none fits."""
        assert self.settings.spacing is not None
        # A sound from the very side may be measured a fraction of a sample too late.
        possible = self.metres(np.abs(delays) - 0.25) <= self.settings.spacing
        sines = np.clip(self.metres(delays) / self.settings.spacing, -1, 1)
        return np.where(possible, np.degrees(np.arcsin(sines)), np.nan)
